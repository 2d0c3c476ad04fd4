"""The battery that a report assumes: what the options say, and for the rest what the log itself suggests."""

import argparse
import math
from dataclasses import dataclass

from cellwarden._native.core import MAX_CELLS
from cellwarden.profiles import SETTINGS, CellProfile, load_profile
from cellwarden.replay import Battery
from cellwarden.replay.battery import settings_from
from cellwarden.report.survey import Survey

_GREATEST_LONE_CELL_V = 4.6
_LEAST_SOC_SWING = 0.25
_STAND_IN_AH = 100.0


@dataclass(frozen=True)
class Assumption:
    battery: Battery | None
    guessed: list[str]
    """The options that were not given."""
    has_capacity: bool = False
    """Without one the core still gives faults, but what its gauge says is not shown."""


def _chemistry(survey: Survey, series: int) -> str | None:
    middle_v, top_v = (survey.pack_v.quantile(share) / series for share in (0.5, 0.99))
    if 3.0 <= middle_v <= 3.45 and top_v <= 3.7:
        return "lfp"
    if 3.2 <= middle_v <= 4.3:
        return "nmc"
    return "lead_acid_agm" if 1.8 <= middle_v <= 2.2 and series >= 3 else None


def _series(survey: Survey, profile: CellProfile | None) -> int | None:
    middle_v = survey.pack_v.quantile(0.5)
    if survey.first.cells or math.isnan(middle_v):
        return survey.first.cells or (1 if profile else None)
    if profile:
        return min(max(1, round(middle_v / profile.ocv_at(0.6))), MAX_CELLS)
    return 1 if middle_v <= _GREATEST_LONE_CELL_V else None  # 13 V may be four cells of LiFePO4 or six of lead.


def _capacity_ah(survey: Survey, profile: CellProfile, series: int) -> float | None:
    """The charge between the log's emptiest and fullest moments, over the share of the cell's curve between them."""
    (low_ah, low_v), (high_ah, high_v) = survey.emptiest, survey.fullest
    if math.isnan(low_v + high_v):
        return None
    swing = profile.soc_at(high_v / series) - profile.soc_at(low_v / series)
    if swing < _LEAST_SOC_SWING:
        return None
    capacity_ah = float(f"{(high_ah - low_ah) / min(swing, 1.0):.2g}")
    return capacity_ah if 0.1 <= capacity_ah <= 5000 and survey.amps.quantile(0.9) < 5 * capacity_ah else None


def _highest_current_limits(profile: CellProfile, capacity_ah: float) -> dict[str, str]:
    """The default limits follow the capacity, so with a guessed one they would report trips that mean nothing."""
    rows = {key: SETTINGS[key] for key in ("charge_overcurrent_a", "discharge_overcurrent_a")}
    return {key: f"{row['max'][profile.chemistry] * capacity_ah:g}" for key, row in rows.items()}


def assume(args: argparse.Namespace, survey: Survey) -> Assumption:
    profile = load_profile(args.profile) if args.profile else None
    series = _series(survey, profile) if args.series is None else args.series
    if profile is None and series and (chemistry := _chemistry(survey, series)):
        profile = load_profile(chemistry)
    capacity_ah = args.capacity_ah or (_capacity_ah(survey, profile, series) if profile and series else None)
    told = {"--profile": args.profile, "--series": args.series or survey.first.cells, "--capacity-ah": args.capacity_ah}
    untold = [option for option, value in told.items() if not value]
    if profile is None or series is None:
        return Assumption(None, untold)
    stand_in_ah = capacity_ah or _STAND_IN_AH
    settings = ({} if args.capacity_ah else _highest_current_limits(profile, stand_in_ah)) | settings_from(args)
    return Assumption(Battery(profile, series, stand_in_ah, args.initial_soc, settings), untold, bool(capacity_ah))
