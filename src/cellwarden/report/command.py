"""`cellwarden report`: one HTML page, and perhaps a SQLite database, from logs."""

import argparse
from contextlib import ExitStack
from dataclasses import astuple
from pathlib import Path

from cellwarden.errors import InputError
from cellwarden.logs import LogReader, ReadOptions, add_log_arguments
from cellwarden.output import whole_file
from cellwarden.profiles import load_profile
from cellwarden.replay.battery import add_battery_arguments, check_fit, settings_from
from cellwarden.report.analysis import Analysis
from cellwarden.report.database import Database, new_database
from cellwarden.report.guess import assume
from cellwarden.report.page import amount, render
from cellwarden.report.survey import Survey


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", required=True, type=Path, metavar="FILE.html")
    parser.add_argument("--sqlite", type=Path, metavar="FILE.sqlite", help="also write every row and table there")
    add_battery_arguments(parser, False, "For state of charge, faults and health. What is left out is guessed.")
    add_log_arguments(parser)


def _store_tables(analysis: Analysis, names: list[str], database: Database) -> None:
    days = analysis.energy.days().items()
    database.insert("days", [(analysis.axis.day_label(day), *astuple(flow), flow.efficiency_pct) for day, flow in days])
    database.insert("cells", [astuple(cell) for cell in analysis.cells.summaries()])
    database.insert("noise", analysis.noise.rows())
    total, weak, battery = analysis.energy.total(), analysis.weak_cell(), analysis.assumption.battery
    summary = {
        "files": "\n".join(names),
        "rows": analysis.survey.rows,
        "energy_in_wh": total.energy_in_wh,
        "energy_out_wh": total.energy_out_wh,
        "weak_cell": weak.cell if weak else None,
        "rows_with_bad_readings": analysis.bad.rows,
        "chemistry": battery.profile.chemistry if battery else None,
        "series": battery.series if battery else None,
        "capacity_ah": battery.capacity_ah if battery and analysis.assumption.has_capacity else None,
        "guessed": " ".join(analysis.assumption.guessed) if battery else None,
    }
    database.insert("summary", list(summary.items()))


def _print_summary(analysis: Analysis) -> None:
    total, weak, assumption = analysis.energy.total(), analysis.weak_cell(), analysis.assumption
    print(f"{analysis.survey.rows:,} rows, {analysis.bad.rows:,} with bad readings")
    print(f"energy: {amount(total.energy_in_wh)} Wh in, {amount(total.energy_out_wh)} Wh out")
    if weak:
        print(f"weak cell: cell {weak.cell}")
    if (battery := assumption.battery) is None:
        print(f"for state of charge, faults and health, give {', '.join(assumption.guessed)}")
    elif assumption.guessed:
        capacity = f"{battery.capacity_ah:g} Ah" if assumption.has_capacity else "capacity unknown"
        assumed = f"{battery.series}S {battery.profile.chemistry}, {capacity}"
        print(f"assumed {assumed}; to correct that, give {', '.join(assumption.guessed)}")


def _printable(text: str) -> str:
    """A file's name may hold bytes that are no text."""
    return text.encode("utf-8", "surrogateescape").decode("utf-8", "replace")


def run(args: argparse.Namespace) -> int:
    options = ReadOptions.from_args(args)
    settings_from(args)  # Wrong options are refused before a long log is read.
    inputs = [*args.logs, *([Path(args.profile)] if args.profile and load_profile(args.profile) else [])]
    if args.sqlite and args.sqlite.resolve() == args.out.resolve():
        raise InputError("is given as both --out and --sqlite", args.out)
    names = [_printable(path.name) for path in args.logs]
    with ExitStack() as outputs:
        page = outputs.enter_context(whole_file(args.out, inputs))
        stored = outputs.enter_context(whole_file(args.sqlite, inputs)) if args.sqlite else None
        reader = LogReader(args.logs, options)
        survey = Survey(reader)
        assumption = assume(args, survey)
        if assumption.battery:
            check_fit(survey.first, assumption.battery, reader)
        database = outputs.enter_context(new_database(stored)) if stored else None
        analysis = Analysis(survey, assumption, reader.timezone, database)
        for log in LogReader(args.logs, options):
            analysis.add(log)
        if database:
            _store_tables(analysis, names, database)
        warnings = [_printable(sentence) for sentence in reader.warnings]
        for path, name in zip(args.logs, names, strict=True):  # A page that is passed on shows no folder names.
            warnings = [sentence.replace(_printable(str(path)), name) for sentence in warnings]
        page.write_text(render(analysis, names, warnings), "utf-8")
    reader.print_warnings()
    _print_summary(analysis)
    return 0
