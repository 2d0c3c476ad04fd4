"""The options that describe the battery, and whether a log can be of that battery."""

import argparse
import math
import re

import numpy as np

from cellwarden.errors import InputError
from cellwarden.logs import Log, LogReader
from cellwarden.logs.source import quoted
from cellwarden.logs.units import CURRENTS
from cellwarden.profiles import CHEMISTRIES, load_profile
from cellwarden.replay.engine import Battery

_IMPLAUSIBLE_C_RATE = 15.0


def add_battery_arguments(parser: argparse.ArgumentParser, required: bool, description: str | None = None) -> None:
    add = parser.add_argument_group("the battery", description).add_argument
    add(
        "--profile",
        required=required,
        metavar="NAME_OR_FILE",
        help=f"a fitted file, or one of {', '.join(CHEMISTRIES)}",
    )
    add("--series", required=required, type=int, metavar="N", help="cells in series; 2 V cells for lead-acid")
    add("--capacity-ah", required=required, type=float, metavar="X")
    add("--initial-soc", type=float, metavar="PERCENT", help="without it the gauge starts knowing nothing")
    add("--estimator", choices=["kalman", "hybrid", "counting"])
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="a device setting; may be repeated")


def settings_from(args: argparse.Namespace) -> dict[str, str]:
    """The settings of --set and --estimator. Of a key given twice, the last counts."""
    if args.initial_soc is not None and not 0 <= args.initial_soc <= 100:
        raise InputError(f"--initial-soc must be from 0 to 100, not {args.initial_soc:g}")
    if args.capacity_ah is not None and not 0 < args.capacity_ah < math.inf:
        raise InputError(f"--capacity-ah must be above 0, not {args.capacity_ah:g}")
    settings = {}
    for text in args.set:
        for pair in re.split(r"[,;](?=\s*\w+\s*=)", text):
            key, _, value = (part.strip() for part in pair.partition("="))
            if not (re.fullmatch(r"\w+", key, re.ASCII) and re.fullmatch(r"[\w.+-]+", value, re.ASCII)):
                raise InputError(f"--set takes KEY=VALUE, with a point for decimals, not {quoted(text)}")
            settings[key] = value
    return settings | ({"estimator": args.estimator} if args.estimator else {})


def battery_from(args: argparse.Namespace) -> Battery:
    settings, profile = settings_from(args), load_profile(args.profile)
    if settings.get("chemistry", profile.chemistry) != profile.chemistry:
        raise InputError(f"--set chemistry={settings['chemistry']} is at odds with --profile {args.profile}")
    return Battery(profile, args.series, args.capacity_ah, args.initial_soc, settings)


def check_fit(first: Log, battery: Battery, reader: LogReader) -> None:
    """Refuse a log that cannot be of this battery, and warn of one that seems not to be."""
    source, line = reader.source, reader.header_line
    if first.cells and first.cells != battery.series:
        raise source.error(f"has voltages of {first.cells} cells, but --series is {battery.series}", line)
    unitless = [column for column in reader.columns.values() if column.role in CURRENTS and column.unit is None]
    if unitless and first.current_a is not None:
        too_great = np.abs(first.current_a) > _IMPLAUSIBLE_C_RATE * battery.capacity_ah
        if too_great.mean() > 0.02:
            raise source.error(
                f"{quoted(unitless[0].name)} states no unit, and {np.abs(first.current_a[too_great]).max():g} A is a "
                f"great deal for {battery.capacity_ah:g} Ah; use --current-unit mA or A",
                line,
            )
    if (pack_v := first.pack_v) is not None and np.isfinite(pack_v).any():
        chemistry = CHEMISTRIES[battery.profile.chemistry]
        cell_v = np.nanmedian(pack_v) / battery.series
        if not chemistry["floor_v"] <= cell_v <= chemistry["ceiling_v"]:
            text = f"{cell_v:.2f} V a cell is outside the range of {chemistry['key']}; check --series and --profile"
            source.note("series", text)
