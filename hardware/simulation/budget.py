"""A cell voltage's error: each part is moved to its limit in turn, and the circuit is solved again."""

import math
from dataclasses import dataclass

from hardware.parts import ORDINARY, PRECISE, amount
from hardware.simulation.front_ends import Scanner
from hardware.simulation.spice import run

CELL_V, IMBALANCE_V, WARMING_K = 4.2, 0.1, 20

# Limits, as (at first, after warming).
_OFFSET_V = {"OPA196": (100e-6, 0.5e-6 * WARMING_K), "OPA333": (10e-6, 0.05e-6 * WARMING_K)}
_LEAKAGE_A = (1e-9, 10e-9)
_CONVERTER_GAIN = (0.0015, 40e-6 * WARMING_K)
_CONVERTER_OFFSET_STEPS, _INPUT_MATCH = 3, 0.001
_CONVERTER_STEPS = 1.5  # Half a step of rounding, and one of non-linearity.


@dataclass(frozen=True)
class Term:
    """One source's errors in volts at the cell, a value for each part."""

    uncalibrated: list[float]
    calibrated: list[float]


def combined(errors: list[float]) -> float:
    return math.hypot(*errors)


def _shifts(scanner: Scanner, cell: int, others_v: float, moves: dict[str, tuple[float, float]]) -> dict[str, float]:
    """How far the reading shifts when each element goes from its first value to its second."""
    components = scanner.components()
    signs = {cell: 1, cell - 1: -1} if scanner.stacked and cell > 1 else {cell: 1}
    commands = []
    for tap in signs:
        commands += scanner.sample(components, tap, f"base{tap}")
        for element, (nominal, moved) in moves.items():
            sample = scanner.sample(components, tap, f"{element}_{tap}")
            commands += [f"alter {element} {moved}", *sample, f"alter {element} {nominal}"]
    volts = [CELL_V if number == cell else others_v for number in range(1, len(scanner.inputs) + 1)]
    found = run(components, scanner.bench(volts), commands)
    return {
        element: sum(sign * (found[f"{element.lower()}_{t}"] - found[f"base{t}"]) for t, sign in signs.items())
        / scanner.ratio
        for element in moves
    }


def budget(scanner: Scanner, cell: int) -> dict[str, Term]:
    """Calibration is at equal cells. Afterwards the board is warmer, and the other cells are lower."""
    components = scanner.components()
    resistors = [c for c in components if c.part.symbol == "resistor" and amount(c.part.value)]
    grades = {c.reference: PRECISE if c.part.mark else ORDINARY for c in resistors}
    ohms = {c.reference: amount(c.part.value) for c in resistors}
    moves = {name: (ohm, ohm * (1 + grades[name].tolerance)) for name, ohm in ohms.items()}
    offsets = {f"V{c.reference}_offset": _OFFSET_V[c.part.value] for c in components if c.part.symbol == "amplifier"}
    channels = [(c, k) for c in components if c.part.value == "MAX4617" for k in range(8) if c.nets[f"X{k}"] != "GND"]
    leaks = {f"I{c.reference}_leak{k}": _LEAKAGE_A for c, k in channels}
    equal = _shifts(scanner, cell, CELL_V, moves | {name: (0, limit[0]) for name, limit in (offsets | leaks).items()})
    unequal = _shifts(scanner, cell, CELL_V - IMBALANCE_V, moves)

    def scaled(limits: dict[str, tuple[float, float]]) -> Term:
        return Term([equal[name] for name in limits], [equal[name] * b / a for name, (a, b) in limits.items()])

    conversions = 2 if scanner.stacked and cell > 1 else 1
    step_v = scanner.full_scale_v / 2**15 / scanner.ratio
    steps = [_CONVERTER_STEPS * step_v] * conversions
    # Two taps on one input share its offset. On two inputs, the mismatch of their gains acts on all the cells below.
    two_inputs = conversions == 2 and scanner.inputs[cell - 1][1] != scanner.inputs[cell - 2][1]
    offset = [_CONVERTER_OFFSET_STEPS * step_v] * (conversions == 1 or two_inputs)
    match = _INPUT_MATCH * (cell - 1) * two_inputs
    return {
        "Resistors' tolerance": Term([equal[r] for r in grades], [unequal[r] - equal[r] for r in grades]),
        "Resistors' drift": Term([], [equal[r] * g.drift_per_k * WARMING_K / g.tolerance for r, g in grades.items()]),
        "Amplifiers' offset": scaled(offsets),
        "Multiplexer's leakage": scaled(leaks),
        "Converter's gain": Term([CELL_V * _CONVERTER_GAIN[0]], [CELL_V * _CONVERTER_GAIN[1]]),
        "Converter's offset and input match": Term([*offset, match * CELL_V], [match * IMBALANCE_V]),
        "Converter's steps": Term(steps, steps * 2),  # The calibration had its own.
    }
