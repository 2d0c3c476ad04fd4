"""Runs the tests and prints their tables."""

from pathlib import Path

from cellwarden.bench.accuracy import ageing, groups, plots
from cellwarden.bench.accuracy.scores import Group, doubt_table, error_table, run_table


def _cost(tests: list[Group]) -> str:
    scores = [each for group in tests for each in group.scores]
    ratio = sum(each.core_s for each in scores) / max(sum(each.baselines_s for each in scores), 1e-9)
    return (
        f"Cost: the whole core, with all three estimators, takes {ratio:.0f} times a baseline's processor time here.\n"
        "`cellwarden bench --cost` counts its instructions and memory on the ESP32-C3's instruction set."
    )


def report(data: Path | None, plot_folder: Path | None, *, every_run: bool) -> None:
    tests = groups.fitted_cells(data) + groups.unseen_cells(data) + groups.lead_acid(data) if data else []
    tests += groups.simulated_packs()
    blocks = ageing.ageing_blocks(data) if data else []
    parts = ["Mean absolute error of the state of charge, in points", error_table(tests)]
    parts += ["Stated uncertainty", doubt_table(tests)]
    if blocks:
        errors = [abs(block.error) for block in blocks]
        verdict = "met" if max(errors) <= ageing.TARGET else "MISSED"
        parts.append(
            f"Capacity after each of {len(blocks)} ageing blocks: mean error {sum(errors) / len(errors):.1%}, "
            f"worst {max(errors):.1%}. Target {ageing.TARGET:.0%}: {verdict}"
        )
    if every_run:
        parts.append(run_table(tests))
    print("\n\n".join([*parts, _cost(tests)]))
    if plot_folder:
        plots.plot_groups(tests, plot_folder / "accuracy-errors.png")
        if blocks:
            plots.plot_ageing(blocks, plot_folder / "accuracy-ageing.png")
