"""Checks nets by visiting every reachable marking, and the levels that the markings know nothing of."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
from numpy.typing import NDArray

from cellwarden.rules.net import Net
from cellwarden.rules.source import Condition, Rules

Markings = NDArray[np.uint64]  # Sorted, with a bit for each place.


@dataclass(frozen=True)
class Findings:
    markings: int
    problems: list[str]


def _explore(start: int, moves: list[tuple[int, int]], within: Markings | None = None) -> Markings:
    """Every marking that `moves`, each a pair of masks to take and to give, lead to from `start`."""
    seen = frontier = np.array([start], np.uint64)
    while frontier.size:
        reached = [frontier[:0]]
        for take, give in np.array(moves, np.uint64).reshape(-1, 2):
            reached.append(frontier[frontier & take == take] & ~take | give)
        frontier = np.setdiff1d(np.concatenate(reached), seen)
        if within is not None:
            frontier = np.intersect1d(frontier, within)
        seen = np.union1d(seen, frontier)
    return seen


def check_net(net: Net) -> Findings:
    """Guards and delays are left out, so what holds here holds for any readings at any times."""
    bits = {place: 1 << index for index, place in enumerate(net.places)}

    def mask(*places: str) -> int:
        return sum(bits[place] for place in set(places))

    def words(marking: int) -> str:
        return "; ".join(label for place, label in net.places.items() if int(marking) & bits[place])

    moves = [(mask(*each.takes, *each.needs), mask(*each.gives, *each.needs)) for each in net.transitions]
    markings = _explore(mask(*net.marked), moves)
    problems = []
    stuck = np.ones(markings.size, bool)
    for transition, (take, give) in zip(net.transitions, moves, strict=True):
        enabled = markings & np.uint64(take) == take
        stuck &= ~enabled
        if not enabled.any():
            problems.append(f"{transition.event} can never happen")
        if (markings[enabled] & np.uint64(give & ~take)).any():
            problems.append(f"{transition.event} puts a second token on a place")
    returning = _explore(mask(*net.marked), [(give, take) for take, give in moves], markings)
    vetoed = (markings & np.uint64(mask(*net.running)) != 0) & (markings & np.uint64(mask(*net.vetoes)) != 0)
    for problem, found in (
        ("deadlock", markings[stuck]),
        ("no way back to the start", np.setdiff1d(markings, returning)),
        ("the generator runs under a veto", markings[vetoed]),
    ):
        if found.size:
            problems.append(f"{problem} in: {words(found[0])}")
    return Findings(markings.size, problems)


def _reached(condition: Condition, value: float, quiet: bool) -> bool:
    level = (condition.quiet_levels if quiet else condition.levels)[0]
    return bool(value <= level if condition.below else value >= level)


def check_levels(rules: Rules) -> Iterator[str]:
    """Start conditions and vetoes that watch the same reading may leave no value at which the generator can run."""
    if not rules.generator:
        return
    watched = (*rules.generator.start, *rules.generator.veto)
    for condition in watched:
        same = [each for each in watched if (each.reading, each.sensor) == (condition.reading, condition.sensor)]
        levels = sorted({level for each in same for level in (*each.levels, *each.quiet_levels)})
        between = [(low + high) / 2 for low, high in pairwise(levels)]
        free = [
            (value, quiet)
            for value, quiet in product([levels[0] - 1, *levels, *between, levels[-1] + 1], (False, True))
            if not any(_reached(veto, value, quiet) for veto in same if veto in rules.generator.veto)
        ]
        if not free:
            yield f"a veto is set at every {condition.reading.replace('_', ' ')}, so the generator can never run"
            return
        if condition in rules.generator.start and not any(_reached(condition, *each) for each in free):
            yield f"a veto is set wherever {condition.name} would start the generator"
