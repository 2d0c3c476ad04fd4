"""Runs every simulation, and words the results as hardware/simulations.md."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from hardware.simulation import power
from hardware.simulation.budget import CELL_V, IMBALANCE_V, WARMING_K, budget, combined
from hardware.simulation.front_ends import LABORATORY, MICROGRID, shunt_v_per_a

REPORT = Path(__file__).parents[1] / "simulations.md"

# Board, chip, a shunt that is off the board, and the chip's largest offset and its step in volts.
_MONITORS = (
    ("microgrid-6s", "INA3221", 0, 80e-6, 40e-6),
    ("laboratory-10s", "INA219B", 0.01, 100e-6, 10e-6),
    ("shunt-monitor", "INA226", 0.00075, 10e-6, 2.5e-6),
    ("shunt-monitor", "INA228", 0.00075, 1e-6, 0.3125e-6),
)


def _table(heads: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (heads, *rows)]
    return "\n".join([lines[0], "|---" * len(heads) + "|", *lines[1:]])


def _cell_errors() -> str:
    cases = {"Microgrid, cell 1": (MICROGRID, 1), "Cell 6": (MICROGRID, 6), "Cell 8": (MICROGRID, 8)}
    cases |= {"Laboratory, cell 1": (LABORATORY, 1), "Cell 9": (LABORATORY, 9), "Cell 10": (LABORATORY, 10)}
    budgets = [budget(*case) for case in cases.values()]

    def pair(before: float, after: float) -> str:
        return f"{before * 1e3:.1f} / {after * 1e3:.1f}"

    rows = [
        [name, *(pair(combined(b[name].uncalibrated), combined(b[name].calibrated)) for b in budgets)]
        for name in budgets[0]
    ]
    every = [
        ([e for t in b.values() for e in t.uncalibrated], [e for t in b.values() for e in t.calibrated])
        for b in budgets
    ]
    rows.append(["**Root sum of squares**", *(pair(*map(combined, errors)) for errors in every)])
    rows.append(["Every part at its worst", *(pair(sum(map(abs, a)), sum(map(abs, b))) for a, b in every)])
    return _table(["mV, before / after calibration", *cases], rows)


def _current_errors() -> str:
    rows = []
    for board, chip, ohm, offset_v, step_v in _MONITORS:
        gain = shunt_v_per_a(board, ohm)
        amps = [f"{volts / abs(gain) * 1e3:.1f} mA" for volts in (step_v, offset_v)]
        rows.append([f"`{board}`", chip, f"{gain * 1e3:+.2f} mV/A", *amps])
    return _table(["Board", "Chip", "While charging", "One step", "Largest offset"], rows)


def _gates() -> str:
    cases = [("CHARGE", 24, 25), ("CHARGE", 9, 10), ("CHARGE", 33.6, 34.6), ("DISCHARGE", 24, 23), ("DISCHARGE", 9, 8)]
    rows = [
        [f"{gate.capitalize()}, pack at {pack_v} V"]
        + [f"{abs(power.gate_v(gate, duty, pack_v, bus_v)):.1f} V" for duty in (0, 0.25, 0.5, 1, None)]
        for gate, pack_v, bus_v in cases
    ]
    return _table(["Gate to source, at a duty cycle of", "0", "25 %", "50 %", "100 %", "Pin pulled up"], rows)


def _power() -> str:
    step = power.gate_step()
    rows = [
        ["Gate's time constant", f"{step['time_constant_s'] * 1e3:.1f} ms"],
        [f"Ripple while regulating {step['current_a']:.1f} A", f"{step['ripple_a'] * 1e3:.1f} mA"],
        ["Supply lasts after the latch pin floats", f"{power.latch_hold_s(released=False):.1f} s"],
        ["Supply lasts after the latch pin goes low", f"{power.latch_hold_s(released=True):.2f} s"],
        ["Drain of the lowest of 8 cells at 3 V, with the board off", f"{power.off_drain_a(8) * 1e3:.2f} mA"],
        ["Balancer, from a cell 0.1 V above its neighbours", f"{power.balancer_a(3.8) * 1e3:.0f} mA"],
    ]
    return _table(["Microgrid board", "Result"], rows)


def report() -> str:
    return f"""# Simulations

`python -m hardware` writes this page from ngspice runs of the drawn circuits. **None of it is a measurement.**
[The manual](../docs/hardware.md#simulations) has the models and their limits.

## Cell voltage

The cell is at {CELL_V} V. Calibration is at two points with equal cells and a perfect meter. Afterwards the board is
{WARMING_K} K warmer, and the other cells are {IMBALANCE_V} V lower.
A row is the root sum of squares of its parts' limits.

{_cell_errors()}

## Current

Calibration removes the offset, and the shunt's own tolerance. A shunt of 50 ppm/K then adds 0.1 % in 20 K.

{_current_errors()}

## Gate drive, latch and balancer

The bus is 1 V from the pack, behind 0.2 Ω.
"Pulled up" is a pin left to the ESP32's own 45 kΩ, as can happen in a reset.

{_gates()}

{_power()}
"""
