"""Round-trip efficiency and the trend of health, from a short history of each. Unknown until there is evidence."""

import math
import statistics
from dataclasses import dataclass
from typing import NamedTuple

YEAR_S = 365.25 * 86400
END_OF_LIFE_PCT = 80.0

MOST_MARKS = 31
CYCLES_WITH_SOC = 3
CYCLES_WITHOUT_SOC = 25  # One battery's worth of unknown charge is then at most 4 points.

SAMPLE_EVERY_S = 7 * 86400
MOST_SAMPLES = 156
FEWEST_SAMPLES = 8
SHORTEST_SPAN_S = 90 * 86400
NEW_CELLS_RISE_PCT = 10.0
# A gauge's error wanders slowly, so a smooth history proves less than its scatter suggests.
HEALTH_SIGMA_PCT = 0.5


class Mark(NamedTuple):
    """The totals, and the energy held, at one moment."""

    charged_kwh: float
    discharged_kwh: float
    stored_kwh: float | None


class Sample(NamedTuple):
    """Health at a Unix time."""

    time: float
    health_pct: float


@dataclass(frozen=True)
class Life:
    """Years until health reaches 80 %, with a range of two standard deviations."""

    years: float
    low: float
    high: float


@dataclass(frozen=True)
class Trend:
    """`life` is None unless health is surely falling."""

    points_a_year: float
    life: Life | None


def add_mark(marks: list[Mark], mark: Mark, capacity_kwh: float) -> bool:
    """Keeps a mark for each capacity charged. Returns whether this one was kept."""
    if marks and mark.charged_kwh - marks[-1].charged_kwh < capacity_kwh:
        return False
    marks[:] = [*marks, mark][-MOST_MARKS:]
    return True


def round_trip_efficiency(marks: list[Mark]) -> float | None:
    """What came out or stayed in, as a percentage of what went in."""
    with_soc = [mark for mark in marks if mark.stored_kwh is not None]
    if len(with_soc) > CYCLES_WITH_SOC:
        first, last = with_soc[0], with_soc[-1]
        kept = (last.stored_kwh or 0.0) - (first.stored_kwh or 0.0)
    elif len(marks) > CYCLES_WITHOUT_SOC:
        first, last, kept = marks[0], marks[-1], 0.0
    else:
        return None
    percent = 100 * (last.discharged_kwh - first.discharged_kwh + kept) / (last.charged_kwh - first.charged_kwh)
    return percent if 0 < percent <= 100 else None


def add_sample(samples: list[Sample], sample: Sample) -> bool:
    """Keeps a sample a week, starting afresh where the cells must be new. Returns whether this one was kept."""
    if samples and abs(sample.time - samples[-1].time) < SAMPLE_EVERY_S:
        return False
    if samples and sample.health_pct - statistics.median(old.health_pct for old in samples[-3:]) > NEW_CELLS_RISE_PCT:
        samples.clear()
    samples[:] = [*(old for old in samples if old.time < sample.time), sample][-MOST_SAMPLES:]
    return True


def health_trend(samples: list[Sample]) -> Trend | None:
    """A straight line through the samples."""
    if len(samples) < FEWEST_SAMPLES or samples[-1].time - samples[0].time < SHORTEST_SPAN_S:
        return None
    years = [(sample.time - samples[-1].time) / YEAR_S for sample in samples]
    health = [sample.health_pct for sample in samples]
    slope, present = statistics.linear_regression(years, health)
    scatter = sum((y - present - slope * x) ** 2 for x, y in zip(years, health, strict=True)) / (len(years) - 2)
    mean = statistics.fmean(years)
    variance = scatter / sum((x - mean) ** 2 for x in years) + 2 * (HEALTH_SIGMA_PCT / years[0]) ** 2
    doubt = 2 * math.sqrt(variance)
    left = present - END_OF_LIFE_PCT
    if left <= 0:
        return Trend(slope, Life(0.0, 0.0, 0.0))
    if slope + doubt >= 0:
        return Trend(slope, None)
    return Trend(slope, Life(left / -slope, left / -(slope - doubt), left / -(slope + doubt)))
