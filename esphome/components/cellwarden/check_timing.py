"""Refuses sensors that are too slow for protection, and filters that would hide a failure."""

import math
from typing import Any, NamedTuple

import esphome.config_validation as cv
from esphome.core import Lambda
from esphome.types import ConfigType

from .lookup import Declared, declared

NEVER_MS = 2**32 - 1
WINDOWS = ("median", "quantile", "min", "max", "sliding_window_moving_average")
BARRED = {
    "heartbeat": "repeats the last value of a sensor that has died",
    "delta": "makes a steady value look like a dead sensor",
    "debounce": "passes nothing on while readings keep coming",
    "or": "can repeat or withhold readings",
}


class Timing(NamedTuple):
    """How often a sensor publishes, and how far back the samples behind a value go. Zero is not known."""

    period_ms: float = 0
    lag_ms: float = 0


def _ms(period: Any) -> float:
    ms = getattr(period, "total_milliseconds", period)
    return float(ms) if isinstance(ms, int | float) and ms != NEVER_MS else 0


def _hides_failure(name: str, options: Any) -> str | None:
    if name == "clamp" and not options["ignore_out_of_range"]:
        return "turns an impossible reading into a plausible one"
    if name == "timeout" and not (isinstance(options["value"], float) and math.isnan(options["value"])):
        return "makes up a value for a sensor that has died"
    return BARRED.get(name)


def _through(timing: Timing, name: str, options: Any) -> Timing:
    period, lag = timing
    if name in WINDOWS:
        return Timing(period * options["send_every"], lag + period * (options["window_size"] - 1))
    if name == "exponential_moving_average":
        return Timing(period * options["send_every"], lag + period * (1 / max(options["alpha"], 1e-6) - 1))
    if name in ("throttle", "throttle_average", "throttle_with_priority"):
        gap = _ms(options["timeout"] if isinstance(options, dict) else options)
        return Timing(max(period, gap), lag + gap * (name == "throttle_average"))
    return timing


def _check_template(sensor: Declared) -> None:
    code = sensor.own.get("lambda")
    if sensor.platform != "template" or not isinstance(code, Lambda):
        return
    for id_ in code.requires_ids:
        if "force_update" in declared(id_).own:  # Every sensor has that option.
            raise cv.Invalid(
                f"the template '{sensor.id}' would go on repeating '{id_}' after that has died: "
                "use `platform: copy` with filters"
            )


def timing_of(sensor: Declared, seen: tuple[str, ...] = ()) -> Timing:
    """Raises where something on the way hides a failure."""
    _check_template(sensor)
    if (interval := sensor.option("update_interval")) is not None:
        timing = Timing(_ms(interval))
    else:  # It publishes when its source does.
        seen = (*seen, sensor.id.id)
        timing = max((timing_of(each, seen) for each in sensor.sources() if each.id.id not in seen), default=Timing())
    for entry in sensor.own.get("filters", []):
        name, options = next((name, options) for name, options in entry.items() if name != "type_id")
        if why := _hides_failure(name, options):
            raise cv.Invalid(f"remove the {name} filter from '{sensor.id}': it {why}")
        timing = _through(timing, name, options)
    return timing


def check_timing(sensor: Declared, kind: str, config: ConfigType, is_cell: bool) -> None:
    timeout_ms = config["timeouts"][kind].total_milliseconds
    period_ms, lag_ms = timing_of(sensor)
    if 2 * period_ms > timeout_ms:
        raise cv.Invalid(
            f"'{sensor.id}' publishes every {period_ms / 1000:g} s, and counts as dead after {timeout_ms / 1000:g} s: "
            f"set its update_interval (times any filter's send_every) to {timeout_ms / 2000:g} s or less, "
            f"or raise `timeouts: {kind}:`"
        )
    if lag_ms > timeout_ms:
        raise cv.Invalid(
            f"the filters of '{sensor.id}' average over {lag_ms / 1000:g} s, which would delay a trip and hide a "
            f"failed reading: shorten them to {timeout_ms / 1000:g} s or less"
        )
    balancer = config.get("balancer", {})
    if is_cell and "bleeders" in balancer and lag_ms > balancer["settle_time"].total_milliseconds:
        raise cv.Invalid(
            f"the filters of '{sensor.id}' average over {lag_ms / 1000:g} s, and would mix in readings that bleeding "
            "has disturbed: shorten them, or raise the balancer's settle_time"
        )
