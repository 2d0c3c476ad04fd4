"""The `cellwarden_rules:` block, checked. It imports nothing of ESPHome's, because `cellwarden rules` reads it too."""

import difflib
import math
import re
from dataclasses import dataclass
from typing import Any

Keys = tuple[str | int, ...]

# In the order of cw::Quantity and cw::WhenLost.
READINGS = {
    "voltage": "V",
    "cell_voltage": "V",
    "charge_current": "A",
    "discharge_current": "A",
    "discharge_power": "W",
    "state_of_charge": "%",
    "temperature": "°C",
    "inverter_temperature": "°C",
    "tripped": "",
    "charge_blocked": "",
    "sensor": "",
}
FLAGS = ("tripped", "charge_blocked")
WHEN_LOST = ("clear", "set", "keep")
MAX_CONDITIONS = 24
MAX_GENERATOR_CONDITIONS = 10
MAX_LOAD_CONDITIONS = 8
MAX_NAME = 28  # Eight such names fit in one entity's state.
MAX_ALARMS = 8
MAX_DURATION_MS = 45 * 24 * 3600 * 1000
_UNITS_MS = {"ms": 1, "s": 1000, "sec": 1000, "min": 60_000, "h": 3_600_000, "d": 86_400_000, "days": 86_400_000}
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


class RulesError(ValueError):
    """What is wrong, and the keys that lead to it."""

    def __init__(self, cause: str, keys: Keys) -> None:
        super().__init__(cause)
        self.keys = keys


@dataclass(frozen=True)
class Condition:
    name: str
    reading: str
    sensor: str | None
    below: bool
    levels: tuple[float, float]  # Set, then clear.
    quiet_levels: tuple[float, float]
    delay_ms: int
    clear_delay_ms: int
    when_lost: str
    keys: Keys


@dataclass(frozen=True)
class Generator:
    start: tuple[Condition, ...]
    veto: tuple[Condition, ...]
    times_ms: dict[str, int]  # In the order of cw::GeneratorTimes.


@dataclass(frozen=True)
class Load:
    name: str
    shed: tuple[Condition, ...]


@dataclass(frozen=True)
class Rules:
    generator: Generator | None
    alarms: tuple[Condition, ...]
    loads: tuple[Load, ...]  # The most important first.
    lost_hold_ms: int
    load_step_ms: int
    quiet_minutes: tuple[int, int] | None

    @property
    def conditions(self) -> tuple[Condition, ...]:
        """All of them, in the order in which the firmware numbers them."""
        generator = (*self.generator.start, *self.generator.veto) if self.generator else ()
        return (*generator, *self.alarms, *(condition for load in self.loads for condition in load.shed))

    def mask(self, some: tuple[Condition, ...]) -> int:
        return sum(1 << self.conditions.index(condition) for condition in some)


class _Block:
    """A mapping, whose values are read with errors that say where they stand."""

    def __init__(self, data: Any, keys: Keys, required: tuple[str, ...], optional: tuple[str, ...]) -> None:
        if not isinstance(data, dict):
            raise RulesError("must hold `key: value` lines", keys)
        self.data, self.keys = data, keys
        known = (*required, *optional)
        for key in data:
            if key not in known:
                guess = difflib.get_close_matches(str(key), known, 1)
                hint = f"did you mean {guess[0]}?" if guess else f"the keys are {', '.join(known)}"
                raise self.error(key, f"is not known here; {hint}")
        for key in required:
            if data.get(key) is None:
                raise RulesError(f"{key} is missing", keys)

    def error(self, key: str, cause: str) -> RulesError:
        value = str(self.data.get(key))
        if value.startswith(("$", "!")):
            cause = f"is {value[:40]}; run `esphome config DEVICE.yaml > whole.yaml` and use that file"
        return RulesError(f"{key} {cause}", (*self.keys, key))

    def block(self, key: str, required: tuple[str, ...], optional: tuple[str, ...] = ()) -> "_Block":
        return _Block(self.data[key], (*self.keys, key), required, optional)

    def items(self, key: str) -> list[tuple[Any, Keys]]:
        value = self.data.get(key, [])
        if isinstance(value, dict):
            return [(value, (*self.keys, key))]
        if not isinstance(value, list) or len(value) > MAX_CONDITIONS:
            raise self.error(key, f"must be a list of at most {MAX_CONDITIONS}")
        return [(item, (*self.keys, key, index)) for index, item in enumerate(value)]

    def name(self) -> str:
        name = self.data["name"]
        if (
            not isinstance(name, str | int)
            or not 0 < len(str(name).encode()) <= MAX_NAME
            or not str(name).isprintable()
        ):
            raise self.error("name", f"must be text of 1 to {MAX_NAME} bytes")
        return str(name)

    def choice(self, key: str, choices: tuple[str, ...], default: str | None = None) -> str:
        value = str(self.data.get(key, default)).lower()
        if value not in choices:
            raise self.error(key, f"must be one of {', '.join(choices)}")
        return value

    def number(self, key: str, unit: str) -> float:
        match = re.fullmatch(rf"({_NUMBER}) *(?:{unit})?", str(self.data.get(key)).strip())
        if not match or not math.isfinite(value := float(match[1])) or abs(value) > 1e9:
            raise self.error(key, f"must be a number{unit and f', in {unit}'}")
        return value

    def duration(self, key: str, default: str = "0s", least_ms: int = 0) -> int:
        match = re.fullmatch(rf"({_NUMBER}) *([a-z]+)", str(self.data.get(key, default)).strip())
        if not match or match[2] not in _UNITS_MS:
            raise self.error(key, "must be a time with its unit, such as 30s, 5min, 2h or 7d")
        if not least_ms <= (value := float(match[1]) * _UNITS_MS[match[2]]) <= MAX_DURATION_MS:
            raise self.error(key, f"must be from {least_ms // 1000} s to 45 days")
        return round(value)

    def minute_of_day(self, key: str) -> int:
        value = self.data[key]
        if isinstance(value, int) and 60 <= value < 1440:  # ESPHome reads an unquoted 22:00 as a number in base 60.
            return int(value)
        if not (match := re.fullmatch(r"([01]?\d|2[0-3]):([0-5]\d)", str(value))):
            raise self.error(key, 'must be a time of day, such as "22:00"')
        return 60 * int(match[1]) + int(match[2])


def _levels(block: _Block, side: str, unit: str) -> tuple[float, float]:
    level, clear = block.number(side, unit), block.number("clear", unit)
    # The firmware compares in single precision.
    if (clear - level if side == "below" else level - clear) <= 1e-6 * max(abs(level), 1):
        raise block.error("clear", f"must be {'above' if side == 'below' else 'below'} {level:g}, or it would chatter")
    return level, clear


def _condition(
    data: Any, keys: Keys, when_lost: str, name: str | None = None, extra: tuple[str, ...] = ()
) -> Condition:
    optional = ("reading", "sensor", "above", "below", "clear", "quiet", "delay", "clear_delay", "when_lost", *extra)
    block = _Block(data, keys, () if name else ("name",), optional)
    if ("reading" in data) == ("sensor" in data):
        raise RulesError("needs either reading or sensor", keys)
    reading = "sensor" if "sensor" in data else block.choice("reading", tuple(READINGS)[:-1])
    side = "below" if "below" in data else "above"
    if reading in FLAGS:
        if given := data.keys() & {"above", "below", "clear", "quiet"}:
            raise block.error(min(given), f"has no meaning for {reading}, which is only on or off")
        levels = quiet_levels = (1.0, 0.0)
    else:
        if ("above" in data) == ("below" in data):
            raise RulesError("needs either above or below", keys)
        levels = quiet_levels = _levels(block, side, READINGS[reading])
        if "quiet" in data:
            quiet_levels = _levels(block.block("quiet", (side, "clear")), side, READINGS[reading])
    if reading == "state_of_charge" and not all(0 <= level <= 100 for level in (*levels, *quiet_levels)):
        raise RulesError("a state of charge lies from 0 to 100", keys)
    return Condition(
        name=name or block.name(),
        reading=reading,
        sensor=str(data["sensor"]) if "sensor" in data else None,
        below=side == "below",
        levels=levels,
        quiet_levels=quiet_levels,
        delay_ms=block.duration("delay"),
        clear_delay_ms=block.duration("clear_delay"),
        when_lost=block.choice("when_lost", WHEN_LOST, when_lost),
        keys=keys,
    )


def _generator(top: _Block) -> Generator:
    times = ("warm_up", "minimum_run", "cool_down")
    block = top.block("generator", ("run",), ("load", "start", "veto", *times, "manual_run", "test_run"))
    times_ms = {key: block.duration(key) for key in times}
    times_ms |= {"manual_run": block.duration("manual_run", "1h", 1000), "test_interval": 0, "test_run": 0}
    if "test_run" in block.data:
        test = block.block("test_run", ("after", "duration"))
        times_ms["test_interval"] = test.duration("after", least_ms=1000)
        times_ms["test_run"] = test.duration("duration", least_ms=1000)
    start = tuple(_condition(*item, "clear") for item in block.items("start"))
    veto = tuple(_condition(*item, "set") for item in block.items("veto"))
    _check_count(len(start) + len(veto), MAX_GENERATOR_CONDITIONS, block.keys)
    return Generator(start, veto, times_ms)


def _load(data: Any, keys: Keys) -> Load:
    block = _Block(data, keys, ("name", "output"), ("shed",))
    return Load(block.name(), tuple(_condition(*item, "keep", block.name()) for item in block.items("shed")))


def _check_count(count: int, most: int, keys: Keys) -> None:
    if count > most:
        raise RulesError(f"has {count} entries; the most is {most}", keys)


def _quiet_minutes(top: _Block, conditions: tuple[Condition, ...]) -> tuple[int, int] | None:
    if "quiet_hours" not in top.data:
        for condition in conditions:
            if condition.quiet_levels != condition.levels:
                raise RulesError("quiet needs quiet_hours", (*condition.keys, "quiet"))
        return None
    block = top.block("quiet_hours", ("from", "to"), ("time_id",))
    if block.minute_of_day("from") == block.minute_of_day("to"):
        raise block.error("to", "must differ from from")
    return block.minute_of_day("from"), block.minute_of_day("to")


def parse_rules(data: Any) -> Rules:
    """Check the block. Raises RulesError."""
    keys = ("generator", "alarms", "loads", "load_step", "quiet_hours", "lost_reading_hold", "sensor_timeout")
    top = _Block(data, (), (), (*keys, "entities", "id", "cellwarden_id"))
    generator = _generator(top) if "generator" in data else None
    alarm_items = top.block("alarms", ("when",), ("relay", "buzzer")).items("when") if "alarms" in data else []
    alarms = tuple(_condition(*item, "set", extra=("output",)) for item in alarm_items)
    loads = tuple(_load(*item) for item in top.items("loads"))
    if not (generator or alarms or loads):
        raise RulesError("needs a generator, alarms or loads", ())
    _check_count(len(alarms), MAX_ALARMS, ("alarms",))
    _check_count(max(len(loads), sum(len(load.shed) for load in loads)), MAX_LOAD_CONDITIONS, ("loads",))
    if loads and not any(load.shed for load in loads):
        raise RulesError("no load has a shed condition", ("loads",))
    timing = top.duration("lost_reading_hold", "300s"), top.duration("load_step", "5s")
    conditions = Rules(generator, alarms, loads, *timing, None).conditions
    _check_count(len(conditions), MAX_CONDITIONS, ())
    return Rules(generator, alarms, loads, *timing, _quiet_minutes(top, conditions))
