"""Reads states in whatever unit they have, and shows the tables' temperatures in the home's unit."""

import math

from homeassistant.const import ATTR_UNIT_OF_MEASUREMENT, UnitOfTemperature
from homeassistant.core import HomeAssistant, State
from homeassistant.util import unit_conversion

from . import texts

_CONVERTERS: dict[str, type[unit_conversion.BaseUnitConverter]] = {
    "V": unit_conversion.ElectricPotentialConverter,
    "A": unit_conversion.ElectricCurrentConverter,
    "W": unit_conversion.PowerConverter,
    "kWh": unit_conversion.EnergyConverter,
    "°C": unit_conversion.TemperatureConverter,
    "s": unit_conversion.DurationConverter,
}
# Home Assistant has no converter for these.
_FACTORS: dict[str, dict[str, float]] = {"Ah": {"Ah": 1.0, "mAh": 1e-3}, "%": {"%": 1.0}}
# As hand-written MQTT and template sensors spell them.
_SPELLINGS = {"kwh": "kWh", "wh": "Wh", "kw": "kW", "w": "W", "v": "V", "a": "A", "c": "°C", "ºc": "°C", "ah": "Ah"}
_SPELLINGS |= {"f": "°F", "ºf": "°F", "vdc": "V", "mah": "mAh"}
# The most that a reading in a sentence has. Other units have one.
_DECIMALS = {"V": 3, "A": 2, "%/d": 2}


def unit_of(state: State) -> str:
    unit = str(state.attributes.get(ATTR_UNIT_OF_MEASUREMENT) or "").strip()
    return _SPELLINGS.get(unit.lower(), unit)


def converts(state: State, unit: str) -> bool:
    """Whether the state's own unit measures the same thing as `unit`."""
    return unit_of(state) in (_CONVERTERS[unit].VALID_UNITS if unit in _CONVERTERS else _FACTORS[unit])


def number(state: State | None, unit: str | None = None) -> float | None:
    """The state in `unit`. None where it is absent, not a finite number, or of another quantity."""
    try:
        value = float(state.state) if state else math.nan
    except ValueError:
        return None
    if state is None or not math.isfinite(value):
        return None
    if unit is None or (own := unit_of(state)) == unit:
        return value
    if not converts(state, unit):
        return None
    return _CONVERTERS[unit].convert(value, own, unit) if unit in _CONVERTERS else value * _FACTORS[unit][own]


def _scale(hass: HomeAssistant, unit: str) -> tuple[float, float, str]:
    """The factor, offset and name with which one of the tables' units is shown. `K` is a difference."""
    if unit not in ("°C", "K"):
        return 1.0, 0.0, unit
    if hass.config.units.temperature_unit == UnitOfTemperature.FAHRENHEIT:
        return 1.8, 32.0 if unit == "°C" else 0.0, "°F"
    return 1.0, 0.0, "°C"


def shown_unit(hass: HomeAssistant, unit: str) -> str:
    return _scale(hass, unit)[2]


def to_shown(hass: HomeAssistant, value: float, unit: str) -> float:
    factor, offset, _ = _scale(hass, unit)
    return round(value * factor + offset, 2 if unit in ("°C", "K") else 4)


def from_shown(hass: HomeAssistant, value: float, unit: str) -> float:
    factor, offset, _ = _scale(hass, unit)
    return round((value - offset) / factor, 4)


def quantity(hass: HomeAssistant, value: float, unit: str) -> str:
    """For instance "26.6 °F" for -3 °C."""
    return f"{texts.figure(to_shown(hass, value, unit), hass.config.language)} {shown_unit(hass, unit)}".strip()


def reading(hass: HomeAssistant, value: float, unit: str, language: str) -> str:
    """A measured value, to four digits at most: "3.701 V", "58.41 V", "129 A", "-3.2 °C"."""
    shown = round(float(f"{to_shown(hass, value, unit):.4g}"), _DECIMALS.get(unit, 1))
    return f"{texts.figure(shown, language)} {shown_unit(hass, unit)}".strip()
