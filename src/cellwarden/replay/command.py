"""`cellwarden replay`: one row of the core's state for each row of a log."""

import argparse
import gzip
import io
import math
from collections import Counter
from itertools import chain
from pathlib import Path
from typing import IO, Any, cast

import polars as pl
import polars.selectors as cs

from cellwarden.logs import Log, LogReader, ReadOptions, add_log_arguments
from cellwarden.output import whole_file
from cellwarden.replay.battery import add_battery_arguments, battery_from, check_fit
from cellwarden.replay.engine import Replay
from cellwarden.replay.reference import SocError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", required=True, type=Path, metavar="FILE.csv", help="gzipped if it ends in .gz")
    add_battery_arguments(parser, required=True)
    add_log_arguments(parser)


def _for_csv(results: pl.DataFrame, log: Log) -> pl.DataFrame:
    """Rounded to what is meaningful, with a bare empty field where there is no fault."""
    if log.soc_ref is not None:
        results = results.with_columns(soc_ref=log.soc_ref)
    shares, amounts = cs.ends_with("_pct"), cs.ends_with("_ah", "_wh")
    return results.with_columns(
        shares.cast(pl.Float64).round(4), amounts.cast(pl.Float64).round(6), cs.string().replace("", None)
    )


def _csv(table: pl.DataFrame, with_header: bool) -> memoryview:
    buffer = io.BytesIO()
    table.write_csv(buffer, include_header=with_header)
    return buffer.getbuffer()


def _summary(last: dict[str, Any], rows: int, hours: float, trips: Counter[str]) -> str:
    soc = "unknown" if math.isnan(last["soc_pct"]) else f"{last['soc_pct']:.1f} % +/- {last['soc_sigma_pct']:.1f}"
    return (
        f"{rows:,} rows over {hours:.2f} h\n"
        f"energy: {last['energy_in_wh']:.2f} Wh in, {last['energy_out_wh']:.2f} Wh out\n"
        f"state of charge at the end: {soc}\n"
        f"trips: {', '.join(f'{fault} ({count})' for fault, count in trips.items()) or 'none'}"
    )


def run(args: argparse.Namespace) -> int:
    battery = battery_from(args)
    reader = LogReader(args.logs, ReadOptions.from_args(args))
    rows, trips, error = 0, Counter[str](), SocError()
    with whole_file(args.out, [*args.logs, Path(args.profile)]) as temporary:
        stretches = iter(reader)
        first = next(stretches)
        core = Replay(first, battery)
        check_fit(first, battery, reader)
        with gzip.open(temporary, "wb", 1) if args.out.suffix.lower() == ".gz" else temporary.open("wb") as out:
            for log in chain([first], stretches):
                results = core.run(log)
                table = _for_csv(results, log)
                cast(IO[bytes], out).write(_csv(table, with_header=rows == 0))
                rows += len(log)
                trips.update(change.fault for change in core.changes if change.severity == "trip")
                if log.soc_ref is not None:
                    error.add(results["soc_pct"].to_numpy(), log.soc_ref)
    reader.print_warnings()
    print(_summary(table.row(-1, named=True), rows, (log.time_s[-1] - first.time_s[0]) / 3600, trips))
    if sentence := error.sentence():
        print(sentence)
    return 0
