"""The benchmark's pictures."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cellwarden.bench.accuracy.ageing import Block
from cellwarden.bench.accuracy.baselines import BASELINES
from cellwarden.bench.accuracy.scores import Group, Score
from cellwarden.output import whole_file

MOST_POINTS = 1500
COLUMNS = 3


def _plot_errors(axes: Axes, score: Score) -> None:
    every = slice(None, None, 1 + len(score.sigma) // MOST_POINTS)
    time_s = score.trial.log.time_s
    hours = score.trial.scored(time_s - time_s[0])[every] / 3600
    axes.fill_between(
        hours, -3 * score.sigma[every], 3 * score.sigma[every], color="C0", alpha=0.15, linewidth=0, label="3 sigma"
    )
    for index, name in enumerate(BASELINES):
        axes.plot(
            hours, score.errors[name][every], color=f"C{index + 1}", linewidth=0.9, dashes=(3 + index, 2), label=name
        )
    axes.plot(hours, score.errors["kalman"][every], color="C0", linewidth=1.6, label="Kalman")
    axes.set(xlabel="Hours", ylabel="Error (points)", ylim=(-25, 25))
    axes.grid(visible=True, alpha=0.3)


def _save(figure: Figure, path: Path) -> None:
    with whole_file(path) as temporary:
        figure.savefig(temporary, dpi=80)


def plot_groups(groups: Sequence[Group], path: Path) -> None:
    """Of each test, the run with the median error."""
    rows = -(-len(groups) // COLUMNS)
    figure = Figure(figsize=(14, 3.2 * rows), layout="constrained")
    for index, group in enumerate(groups):
        middle = sorted(group.scores, key=Score.mae)[len(group.scores) // 2]
        axes = figure.add_subplot(rows, COLUMNS, index + 1)
        _plot_errors(axes, middle)
        axes.set_title(f"{group.title}\n{middle.trial.name}", fontsize="medium")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    _save(figure, path)


def plot_ageing(blocks: Sequence[Block], path: Path) -> None:
    figure = Figure(figsize=(8, 3.5), layout="constrained")
    axes = figure.subplots()
    cycles = [block.cycle for block in blocks]
    axes.plot(cycles, [block.measured_ah for block in blocks], color="0.5", label="the tester's capacity at 1C")
    axes.plot(cycles, [block.estimated_ah for block in blocks], "o", label="the gauge's, three cycles after a reset")
    axes.set(xlabel="Cycle", ylabel="Ah")
    axes.legend()
    _save(figure, path)
