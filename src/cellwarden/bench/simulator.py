"""`cellwarden bench --simulator`: the plant beside the `thevenin` package, for agreement and for speed."""

import argparse
import time
from dataclasses import dataclass
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cellwarden._native import core, sim
from cellwarden.errors import CellwardenError

CHEMISTRIES = ("lfp", "nmc", "nca", "lto", "sodium_ion")
CAPACITY_AH = 20.0
SERIES = 16
STEP_MS = 100
KELVIN = 273.15
RISE_WIDTH = 0.1
TOLERANCE_V = 0.001
LEAST_SPEED_RATIO = 20
# Seconds and C, from 95 %: pulses both ways, a discharge into the lower knee, and a charge back across the plateau.
PROGRAMME = (
    *((30, 0), (120, -2), (120, 0), (60, 1), (60, 0), (10, -3), (10, 1), (10, -3), (120, 0)),
    *((2900, -1), (600, 0), (1800, 1), (360, 0)),
)


@dataclass(frozen=True)
class Trace:
    """One cell's voltage and temperature at the end of each second, and the processor time that it took."""

    voltage_v: NDArray[np.float64]
    temperature_c: NDArray[np.float64]
    cpu_s: float


def make_spec(chemistry: str) -> sim.PlantSpec:
    layout = core.Layout()
    layout.series, layout.probe_count = SERIES, 1
    spec = sim.PlantSpec(layout, chemistry, CAPACITY_AH).ideal()
    spec.soc, spec.ambient_c = 0.95, 15
    return spec


def run_plant(spec: sim.PlantSpec) -> Trace:
    rates = np.concatenate([np.full(seconds * 1000 // STEP_MS, rate) for seconds, rate in PROGRAMME])
    plant, recorder = sim.Plant(spec), sim.Recorder(1000)
    started = time.process_time()
    plant.drive(rates * CAPACITY_AH, STEP_MS, recorder)
    log = recorder.take()
    return Trace(log["cell1_v"], log["temperature_c"], (time.process_time() - started) / SERIES)


def _parameters(spec: sim.PlantSpec) -> dict[str, Any]:
    """The same cell in the package's terms: kelvin, farads and functions of state."""
    kind = spec.type
    socs, volts = np.array(kind.ocv).T

    def ohm(ohm_ah: float, kelvin: Any) -> Any:
        return ohm_ah / CAPACITY_AH * np.exp(kind.resistance_per_k * (kind.reference_c + KELVIN - kelvin))

    def slow_ohm(soc: Any, kelvin: Any) -> Any:
        return ohm(kind.r2_ohm_ah, kelvin) * (1 + kind.empty_rise * (RISE_WIDTH / (RISE_WIDTH + soc)) ** 2)

    return {
        "num_RC_pairs": 2,
        "soc0": spec.soc,
        "capacity": CAPACITY_AH,
        "ce": 1.0,
        "gamma": kind.hysteresis_rate,
        "mass": CAPACITY_AH,
        "Cp": kind.heat_capacity_j_k_ah,
        "isothermal": False,
        "T_inf": spec.ambient_c + KELVIN,
        "h_therm": kind.cooling_w_k_ah,
        "A_therm": CAPACITY_AH,
        "ocv": lambda soc: np.interp(soc, socs, volts),
        "M_hyst": lambda _: kind.hysteresis_v,
        "R0": lambda _, kelvin: ohm(kind.r0_ohm_ah, kelvin),
        "R1": lambda _, kelvin: ohm(kind.r1_ohm_ah, kelvin),
        "C1": lambda _, kelvin: kind.tau1_s / ohm(kind.r1_ohm_ah, kelvin),
        "R2": slow_ohm,
        "C2": lambda soc, kelvin: kind.tau2_s / slow_ohm(soc, kelvin),
    }


def run_thevenin(spec: sim.PlantSpec) -> Trace:
    """Its solver picks its own steps, which is its fastest way through this programme."""
    import thevenin

    model = thevenin.Simulation(_parameters(spec))
    experiment = thevenin.Experiment()
    for seconds, rate in PROGRAMME:
        experiment.add_step("current_A", -rate * CAPACITY_AH, np.arange(seconds + 1.0))
    started = time.process_time()
    solution = model.run(experiment)
    cpu_s = time.process_time() - started
    # Each part's first row is its starting instant, under the new current.
    rows = np.concatenate([np.arange(seconds + 1) > 0 for seconds, _ in PROGRAMME])
    return Trace(solution.vars["voltage_V"][rows], solution.vars["temperature_K"][rows] - KELVIN, cpu_s)


def add_arguments(_parser: argparse.ArgumentParser) -> None:
    """It has no options."""


def run(_args: argparse.Namespace) -> int:
    if find_spec("thevenin") is None:
        raise CellwardenError("this benchmark needs the independent model: pip install thevenin")
    seconds = sum(seconds for seconds, _ in PROGRAMME)
    print(f"{seconds} s of pulses, discharge and charge; best of 3; the plant in steps of {STEP_MS} ms")
    print("Chemistry     Worst voltage  Worst temperature    thevenin  Plant, a cell   Ratio")
    passed = True
    for chemistry in CHEMISTRIES:
        spec = make_spec(chemistry)
        ours, theirs = (min((go(spec) for _ in range(3)), key=lambda t: t.cpu_s) for go in (run_plant, run_thevenin))
        worst_v = np.abs(ours.voltage_v - theirs.voltage_v).max()
        worst_k = np.abs(ours.temperature_c - theirs.temperature_c).max()
        ratio = theirs.cpu_s / ours.cpu_s
        passed &= bool(worst_v <= TOLERANCE_V and ratio >= LEAST_SPEED_RATIO)
        times = f"{1000 * theirs.cpu_s:>9.1f} ms{1000 * ours.cpu_s:>12.2f} ms"
        print(f"{chemistry:<12}{1000 * worst_v:>12.3f} mV{worst_k:>17.3f} K{times}{ratio:>8.0f}")
    print(
        f"Within {1000 * TOLERANCE_V:g} mV and at least {LEAST_SPEED_RATIO} times as fast: {'yes' if passed else 'NO'}"
    )
    return int(not passed)
