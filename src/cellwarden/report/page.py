"""Fills the page's template. Everything from a log is escaped, and the page may fetch nothing."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from cellwarden.profiles import CHEMISTRIES
from cellwarden.report import quality
from cellwarden.report.analysis import Analysis

_ASSETS = Path(__file__).with_name("assets")


def number(value: float, decimals: int = 1) -> str:
    return f"{value:z.{decimals}f}" if math.isfinite(value) else "–"


def amount(value: float) -> str:
    """With as many decimals as a coin cell or a house battery needs."""
    return number(value, 1 if value >= 10 or value == 0 else 2 if value >= 1 else 3)


def duration(seconds: float) -> str:
    for unit, size, least in ("days", 86400, 3), ("h", 3600, 1), ("min", 60, 1):
        if seconds >= size * least:
            return f"{seconds / size:.1f} {unit}"
    return f"{seconds:.0f} s"


def render(analysis: Analysis, names: Sequence[str], warnings: Sequence[str]) -> str:
    environment = Environment(
        loader=PackageLoader("cellwarden.report", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": number, "amount": amount, "duration": duration, "when": analysis.axis.label}
    survey, battery = analysis.survey, analysis.assumption.battery
    cells = [cell for cell in analysis.cells.summaries() if math.isfinite(cell.median_v)]
    weak = analysis.weak_cell()
    boxes = [{key: value for key, value in asdict(cell).items() if "offset" not in key} for cell in cells]
    plotted = analysis.lines.for_page()
    plotted["plots"] = [(title, list(lines.items())) for title, lines in plotted["plots"]]
    return environment.get_template("page.html").render(
        names=names,
        warnings=warnings,
        version=version("cellwarden"),
        analysis=analysis,
        seconds=survey.end_s - survey.first.time_s[0],
        has_energy=survey.first.current_a is not None and survey.first.pack_v is not None,
        total=analysis.energy.total(),
        days=analysis.energy.days(),
        battery=battery,
        chemistry=CHEMISTRIES[battery.profile.chemistry]["text"]["en"] if battery else None,
        guessed=analysis.assumption.guessed,
        health=analysis.health(),
        faults=analysis.faults.finish(survey.end_s),
        cells=cells,
        weak=weak,
        quality=quality,
        data=plotted | {"dated": analysis.axis.is_dated, "boxes": boxes, "weak": weak.cell if weak else 0},
        style=(_ASSETS / "page.css").read_text("utf-8"),
        script=(_ASSETS / "page.js").read_text("utf-8"),
        plotly=get_plotlyjs(),
    )
