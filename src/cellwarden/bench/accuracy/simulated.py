"""Trials on the simulated plant, whose cell model and tables are not the gauge's."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cellwarden._native import core, sim
from cellwarden.bench.accuracy.trial import Trial
from cellwarden.fit.runs import prepare
from cellwarden.fit.solver import fit
from cellwarden.logs.log import Floats, Log
from cellwarden.profiles import CellProfile, load_profile, profile_from
from cellwarden.simulate.run import simulate
from cellwarden.simulate.scenario import load_scenario

SIMULATED = "simulated"
STEP_S = 20
SERIES, CAPACITY_AH, OFFSET_A = 16, 280, 0.06
START_PCT = 60
# The pack is curtailed at the top and sheds its load at the bottom: (lowest %, highest %, offset's sign).
MONTHS = ((15, 90, 1), (15, 90, -1), (30, 85, 1), (30, 85, -1))


def log_of(columns: Mapping[str, Any], series: int = core.MAX_CELLS) -> Log:
    cells = [columns[key] for number in range(1, series + 1) if (key := f"cell{number}_v") in columns]
    return Log(
        time_s=np.asarray(columns["time_s"], dtype=float),
        current_a=np.asarray(columns["current_a"], dtype=float),
        voltage_v=np.asarray(columns["voltage_v"], dtype=float),
        cell_v=np.stack(cells, axis=1) if cells else None,
        temperature_c=np.asarray(columns["temperature_c"], dtype=float)[:, None],
        soc_ref=np.asarray(columns["soc_ref"], dtype=float),
    )


def scenario_trial(name: str) -> Trial:
    scenario = load_scenario(name)
    series = scenario.layout.series
    log = log_of(simulate(scenario).log.to_dict(), series)
    profile = load_profile(scenario.settings["chemistry"])
    return Trial(name, SIMULATED, log, profile, series, scenario.spec.capacity_ah, scenario.initial_soc_pct)


def household_c_rate(days: int, lowest_pct: float, highest_pct: float, seed: int) -> Floats:
    """Sun less a household's load, a step of STEP_S at a time from midnight, that starts at START_PCT."""
    random = np.random.default_rng(seed)
    hour = np.arange(days * 86400 // STEP_S) * STEP_S / 3600

    def spells(hours: float, low: float, high: float) -> Floats:
        return np.asarray(random.uniform(low, high, int(hour[-1] / hours) + 1)[(hour / hours).astype(int)])

    sun = 0.16 * np.clip(np.sin((hour % 24 - 6) * np.pi / 12), 0, 1) * spells(24, 0.15, 1) * spells(0.25, 0.5, 1)
    evening = 0.03 * np.exp(-(((hour % 24 - 20) / 2) ** 2))
    appliances = 0.12 * (spells(1 / 6, 0, 1) > 0.93) * (hour % 24 > 7)
    wanted = sun - 0.008 - evening - appliances
    percent, rates = float(START_PCT), []
    for rate in wanted.tolist():
        after = percent + rate * STEP_S / 36
        allowed = lowest_pct <= after <= highest_pct
        percent = after if allowed else percent
        rates.append(rate if allowed else 0.0)
    return np.array(rates)


def house_pack(chemistry: str, series: int, capacity_ah: float, seed: int) -> sim.PlantSpec:
    layout = core.Layout()
    layout.series, layout.probe_count = series, 1
    spec = sim.PlantSpec(layout, chemistry, capacity_ah)
    spec.soc, spec.seed = START_PCT / 100, seed
    return spec


def drive(plant: sim.Plant, current_a: Floats, step_s: int = STEP_S) -> Log:
    recorder = sim.Recorder(1000 * step_s)
    plant.drive(np.append(0.0, current_a), 1000 * step_s, recorder)
    return log_of(recorder.take())


def bench_tests(chemistry: str, capacity_ah: float = 10) -> dict[str, Log]:
    """What a user would give `cellwarden fit`: a slow discharge and charge, and a run of mixed loads."""
    slow = np.repeat([0, -1 / 20, 0, 1 / 20], [120, 2400, 240, 2400])
    mixed = np.repeat(np.random.default_rng(0).choice([0, 0, 0.3, -0.2, -0.5, -1], 400), 60)
    mixed = mixed[: np.argmax(np.cumsum(mixed) * 2 < -0.97 * 3600)]
    logs = {}
    for name, c_rate, step_s in (("slow", slow, 30), ("mixed", mixed, 2)):
        spec = house_pack(chemistry, 1, capacity_ah, seed=0).ideal()
        spec.soc, spec.cell_sensor.noise = 1, 0.001
        logs[name] = drive(sim.Plant(spec), capacity_ah * c_rate, step_s)
    return logs


def fit_to_plant(chemistry: str) -> CellProfile:
    runs, capacity_ah = prepare(bench_tests(chemistry), chemistry)
    return profile_from(fit(runs, chemistry, capacity_ah).document)


def month_trial(lowest_pct: float, highest_pct: float, sign: int, seed: int) -> Trial:
    spec = house_pack("lfp", SERIES, CAPACITY_AH, seed)
    spec.current_sensor.offset = sign * OFFSET_A
    log = drive(sim.Plant(spec), CAPACITY_AH * household_c_rate(30, lowest_pct, highest_pct, seed))
    name = f"{lowest_pct} to {highest_pct} %, offset {1000 * sign * OFFSET_A:+.0f} mA"
    return Trial(name, SIMULATED, log, load_profile("lfp"), SERIES, CAPACITY_AH, START_PCT)


def month_trials() -> list[Trial]:
    return [month_trial(*month, seed) for seed, month in enumerate(MONTHS, 1)]
