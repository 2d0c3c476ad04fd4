"""The rules of a cell profile file, and its C++ form. Standard library only: ESPHome and the command line share it."""

import math
from bisect import bisect_right
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

FORMAT = 1
MAX_FILE_BYTES = 256 * 1024
MAX_POINTS = 2001
# The device holds every table on one of these two grids, in percent.
CURVE_GRID = (0, 0.5, 1, 2, 3, 4, 5, 6.5, 8, *(10 + 2.5 * step for step in range(35)), 96.5, 98, 99, 99.5, 100)
COARSE_GRID = (0, 5, 10, 15, 22, 35, 50, 65, 80, 90, 96, 100)
AXES = {"soc_pct": CURVE_GRID, "resistance_soc_pct": COARSE_GRID}


class Field(NamedTuple):
    default: float | None
    low: float
    high: float
    axis: str | None = None


# In the order of cw::CellProfile. docs/profiles.md says what each means.
FIELDS = {
    "capacity_ah": Field(0, 0, 20000),
    "reference_c": Field(25, -40, 400),
    "voltage_error_v": Field(0.015, 0.0005, 0.5),
    "soc_error_pct": Field(2, 0.1, 20),
    "resistance_error": Field(1, 0.01, 5),
    "tau1_s": Field(8, 0.1, 1e5),
    "tau2_s": Field(80, 0.1, 1e5),
    "tau3_s": Field(1000, 0.1, 1e5),
    "diffusion_tau_s": Field(300, 0.1, 1e5),
    "r0_activation_k": Field(2000, -12000, 12000),
    "r1_activation_k": Field(3500, -12000, 12000),
    "r2_activation_k": Field(3000, -12000, 12000),
    "r3_activation_k": Field(3000, -12000, 12000),
    "diffusion_activation_k": Field(3000, -12000, 12000),
    "hysteresis_activation_k": Field(0, -12000, 12000),
    "diffusion_pct": Field(2, 0, 200),
    "saturation_c_rate": Field(10, 0.01, 1000),
    "hysteresis_width_pct": Field(5, 0.1, 100),
    "ocv_v": Field(None, 0.5, 5, "soc_pct"),
    "hysteresis_v": Field(0, 0, 0.5, "soc_pct"),
    "ocv_v_per_k": Field(0, -0.02, 0.02, "soc_pct"),
    "r0_ohm_ah": Field(0.06, 0, 50, "resistance_soc_pct"),
    "r1_ohm_ah": Field(0.02, 0, 50, "resistance_soc_pct"),
    "r2_ohm_ah": Field(0.02, 0, 50, "resistance_soc_pct"),
    "r3_ohm_ah": Field(0.02, 0, 50, "resistance_soc_pct"),
    "charge_ohm_ah": Field(0, 0, 50, "resistance_soc_pct"),
}
OTHER_KEYS = ("format", "chemistry", "source", *AXES)


class ProfileError(ValueError):
    """A profile is wrong. `key` is the entry at fault, if there is one."""

    def __init__(self, key: str | None, cause: str) -> None:
        super().__init__(cause if key is None else f"{key}: {cause}")
        self.key = key


@dataclass(frozen=True)
class Profile:
    """A checked profile. `values` has every field: one number, or a table on the device's grid."""

    chemistry: str
    values: Mapping[str, tuple[float, ...]]

    @property
    def capacity_ah(self) -> float | None:
        """Of the cell that was fitted."""
        return self.values["capacity_ah"][0] or None

    def numbers(self) -> list[float]:
        return [number for key in FIELDS for number in self.values[key]]

    def cpp_initialiser(self) -> str:
        """An expression of type cw::CellProfile."""
        parts = [f"cw::Chemistry::k{self.chemistry.title().replace('_', '')}"]
        for key, field in FIELDS.items():
            text = ", ".join(f"{float(f'{number:.7g}')!r}f" for number in self.values[key])
            parts.append(f"{{{text}}}" if field.axis else text)
        return f"cw::CellProfile{{{', '.join(parts)}}}"


def _number(key: str, value: object, low: float, high: float) -> float:
    try:
        # YAML 1.1 reads 1e-3 as text.
        number = float(value) if isinstance(value, int | float | str) and not isinstance(value, bool) else math.nan
    except (ValueError, OverflowError):
        number = math.nan
    if not low <= number <= high:
        found = f"{number:g}" if not math.isnan(number) else "something else"
        raise ProfileError(key, f"needs a number from {low:g} to {high:g}, not {found}")
    return round(number, 12)


def _numbers(key: str, value: object, low: float, high: float) -> list[float]:
    if not isinstance(value, list) or not 2 <= len(value) <= MAX_POINTS:
        raise ProfileError(key, f"needs a list of 2 to {MAX_POINTS} numbers")
    return [_number(key, each, low, high) for each in value]


def _axis(key: str, document: Mapping[str, object]) -> list[float]:
    points = _numbers(key, document.get(key), 0, 100)
    if points[0] != 0 or points[-1] != 100 or any(a >= b for a, b in pairwise(points)):
        raise ProfileError(key, "must rise from 0 to 100")
    return points


def _interpolate(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    right = min(bisect_right(xs, x), len(xs) - 1)
    return ys[right - 1] + (ys[right] - ys[right - 1]) * (x - xs[right - 1]) / (xs[right] - xs[right - 1])


def _field(key: str, field: Field, document: Mapping[str, object]) -> tuple[float, ...]:
    value = document.get(key, field.default)
    if field.axis is None:
        return (_number(key, value, field.low, field.high),)
    if field.default is not None and not isinstance(value, list):
        return (_number(key, value, field.low, field.high),) * len(AXES[field.axis])
    table = _numbers(key, value, field.low, field.high)
    axis = _axis(field.axis, document)
    if len(table) != len(axis):
        raise ProfileError(key, f"has {len(table)} numbers, and {field.axis} has {len(axis)}")
    if key == "ocv_v" and (any(a > b for a, b in pairwise(table)) or table[-1] - table[0] < 0.05):
        raise ProfileError(key, "must never fall, and must rise by at least 0.05 V from empty to full")
    return tuple(_interpolate(point, axis, table) for point in AXES[field.axis])


def validate(document: object, chemistries: Mapping[str, Mapping[str, object]]) -> Profile:
    """Check a loaded file. `chemistries` is the catalog's CHEMISTRIES. Raises ProfileError."""
    if not isinstance(document, Mapping):
        raise ProfileError(None, "is not a cell profile; `cellwarden fit` writes one")
    if document.get("format", FORMAT) != FORMAT:
        raise ProfileError("format", f"this version reads format {FORMAT} only")
    _refuse_unknown(document)
    named = document.get("chemistry")
    chemistry = named.lower() if isinstance(named, str) else ""
    if chemistry not in chemistries:
        raise ProfileError("chemistry", f"must be one of {', '.join(chemistries)}")
    values = {key: _field(key, field, document) for key, field in FIELDS.items()}
    middle_v = _interpolate(50, CURVE_GRID, values["ocv_v"])
    nominal_v = float(str(chemistries[chemistry]["nominal_v"]))
    if abs(middle_v / nominal_v - 1) > 0.12:
        raise ProfileError("ocv_v", f"is {middle_v:.2f} V at 50 %, and one {chemistry} cell has about {nominal_v:g} V")
    return Profile(chemistry, values)


def _refuse_unknown(keys: Collection[object]) -> None:
    for key in keys:
        if key not in FIELDS and key not in OTHER_KEYS:
            raise ProfileError(str(key)[:40], "is not an entry of a cell profile")
