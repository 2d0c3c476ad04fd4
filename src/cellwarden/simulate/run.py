"""Runs a scenario closed loop."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from cellwarden._native import sim
from cellwarden.errors import InputError
from cellwarden.simulate.scenario import Event, Scenario

_STEPS_AT_ONCE = 500_000


@dataclass(frozen=True)
class Run:
    scenario: Scenario
    log: pl.DataFrame
    meters: sim.Meters
    extremes: sim.Recorder


def _switch(words: str) -> bool:
    if words not in ("on", "off"):
        raise ValueError("a user switch is set with on or off")
    return words == "on"


def _number(words: str) -> float:
    try:
        return float(words)
    except ValueError:
        raise ValueError("this order ends in one number") from None


_CONTROLLER_ORDERS: dict[str, Callable[[sim.Rig, str], None]] = {
    "charge": lambda rig, words: rig.request_charge(_switch(words)),
    "discharge": lambda rig, words: rig.request_discharge(_switch(words)),
    "balance": lambda rig, words: rig.request_balance(_switch(words)),
    "apply_settings": lambda rig, words: rig.apply(words),
    "set_soc": lambda rig, words: rig.set_soc(_number(words)),
    "emergency_discharge": lambda rig, words: rig.emergency_discharge(_number(words)),
}
_BARE_ORDERS: dict[str, Callable[[sim.Rig], None]] = {
    "reset_faults": lambda rig: rig.reset_faults(),
    "restart": lambda rig: rig.restart(orderly=True),
    "power_cut": lambda rig: rig.restart(orderly=False),
}


def _obey(rig: sim.Rig, event: Event) -> None:
    name, _, words = event.order.partition(" ")
    if name in _BARE_ORDERS and words:
        raise event.source.error(f"{name} takes nothing after it")
    try:
        if name in _BARE_ORDERS:
            _BARE_ORDERS[name](rig)
        elif name in _CONTROLLER_ORDERS:
            _CONTROLLER_ORDERS[name](rig, words.strip())
        else:
            rig.plant.order(event.order)
    except ValueError as error:
        raise event.source.error(str(error)) from error


def _settle(rig: sim.Rig, scenario: Scenario) -> None:
    """One step at rest, long enough for every sensor to speak."""
    spec = scenario.spec
    slowest_ms = max(s.period_ms for s in (spec.cell_sensor, spec.pack_sensor, spec.current_sensor, spec.probe_sensor))
    rig.drive(np.zeros(1), max(slowest_ms, scenario.step_ms))


def _start(scenario: Scenario, overrides: Mapping[str, str]) -> tuple[sim.Rig, pl.DataFrame]:
    """A rig whose sensors have all spoken, and the log's first row."""
    settings = ",".join(f"{key}={value}" for key, value in {**scenario.settings, **overrides}.items())
    try:
        rig = sim.Rig(scenario.spec, settings, stored=True, profile=scenario.profile)
    except ValueError as error:
        key = str(error).partition(":")[0]
        if key in overrides:
            raise InputError(f"--set {error}") from error
        raise scenario.root.file.error(str(error), "settings", key) from error
    _settle(rig, scenario)
    if scenario.initial_soc_pct is not None:
        rig.set_soc(scenario.initial_soc_pct)
    recorder = sim.Recorder(scenario.step_ms)
    rig.drive(np.zeros(1), scenario.step_ms, recorder)
    rig.plant.time_ms = 0
    rig.plant.site = scenario.site
    return rig, pl.DataFrame(recorder.take()).with_columns(time_s=0.0)


def _advance(rig: sim.Rig, scenario: Scenario, steps: range, recorder: sim.Recorder) -> None:
    step_s = scenario.step_ms / 1000
    if scenario.cycle is None:
        rig.run(len(steps) * step_s, scenario.step_ms, recorder)
        return
    times_s, amps = scenario.cycle.T
    for first in steps[::_STEPS_AT_ONCE]:
        middles_s = (np.arange(first, min(first + _STEPS_AT_ONCE, steps.stop)) + 0.5) * step_s
        rig.drive(np.interp(middles_s % times_s[-1], times_s, amps), scenario.step_ms, recorder)


def simulate(scenario: Scenario, settings: Mapping[str, str] | None = None) -> Run:
    """`settings` win over the scenario's. Raises InputError where the device or the plant refuses something."""
    rehearsal, _ = _start(scenario, settings or {})
    for event in scenario.events:  # So that a slip in the last order does not cost the whole run.
        _obey(rehearsal, event)
        _settle(rehearsal, scenario)
    rig, first_row = _start(scenario, settings or {})
    recorder = sim.Recorder(scenario.log_every_ms)
    done = 0
    for event in scenario.events:
        if event.step >= scenario.steps:
            break
        _advance(rig, scenario, range(done, event.step), recorder)
        _obey(rig, event)
        done = event.step
    _advance(rig, scenario, range(done, scenario.steps), recorder)
    log = pl.concat([first_row, pl.DataFrame(recorder.take())]).fill_nan(None)
    flags = pl.col("charge_allowed", "discharge_allowed", "balancing")
    return Run(scenario, log.with_columns(flags.cast(pl.Int8)), rig.plant.meters, recorder)
