"""The firmware's rules and the Petri net, run side by side on random rules and random traces."""

import math
import random
from collections import Counter

from cellwarden._native.microgrid import Battery
from cellwarden.rules.build import build_nets, prefix
from cellwarden.rules.source import model

RANGE = range(1, 10)
FIELDS = (
    "voltage_v",
    "current_a",
    "soc_pct",
    "inverter_c",
    "coldest_c",
    "hottest_c",
    "lowest_cell_v",
    "highest_cell_v",
)


def read(condition, values):
    """What docs/microgrid.md says that each reading is."""
    return {
        "voltage": values["voltage_v"],
        "cell_voltage": values["lowest_cell_v" if condition.below else "highest_cell_v"],
        "charge_current": values["current_a"],
        "discharge_current": -values["current_a"],
        "discharge_power": -values["current_a"] * values["voltage_v"],
        "state_of_charge": values["soc_pct"],
        "temperature": values["coldest_c" if condition.below else "hottest_c"],
        "inverter_temperature": values["inverter_c"],
        "tripped": values["tripped"],
        "charge_blocked": values["blocked"],
        "sensor": values["sensor"],
    }[condition.reading]


class Player:
    """Plays any timed net. It knows nothing of generators, alarms or loads."""

    def __init__(self, nets):
        self.transitions = [transition for net in nets for transition in net.transitions]
        self.marked = {place for net in nets for place in net.marked}
        self.clocks = {}
        self.fired = Counter()

    def enabled(self, allowed):
        return [each for each in self.transitions if self.marked.issuperset(each.takes + each.needs) and allowed(each)]

    def fire(self, transition):
        self.marked = self.marked.difference(transition.takes).union(transition.gives)
        alive = {each.event for each in self.enabled(lambda _: True)} - {transition.event}
        self.clocks = {event: ms for event, ms in self.clocks.items() if event in alive}
        self.fired[transition.event.split(".")[1]] += 1

    def command(self, name):
        while ready := self.enabled(lambda each: each.guard and each.guard.kind == name):
            self.fire(ready[0])

    def step(self, values, quiet, dt_ms):
        def holds(transition):
            if transition.guard is None:
                return True
            kind, condition = transition.guard.kind, transition.guard.condition
            if condition is None:
                return kind == "not_quiet" and not quiet
            value = read(condition, values)
            if kind == "lost":
                return math.isnan(value)
            level = (condition.quiet_levels if quiet else condition.levels)[kind == "clear"]
            return value <= level if condition.below == (kind == "set") else value >= level

        self.clocks = {each.event: self.clocks.get(each.event, 0) + dt_ms for each in self.enabled(holds)}
        while due := self.enabled(lambda each: self.clocks.get(each.event, 0) >= each.delay_ms and holds(each)):
            self.fire(due[0])


def random_rules(rng):
    def time(*seconds):
        return f"{rng.choice(seconds or (0, 0, 1, 3, 6))}s"

    def levels(side):
        low, high = sorted(rng.sample(RANGE, 2))
        return {side: low, "clear": high} if side == "below" else {side: high, "clear": low}

    def condition(name=None):
        reading, side = rng.choice(list(model().READINGS)), rng.choice(("above", "below"))
        made = {"sensor": "tank"} if reading == "sensor" else {"reading": reading}
        if reading not in model().FLAGS:
            made |= levels(side) | {"quiet": levels(side)}
        made |= {"delay": time(), "clear_delay": time(), "when_lost": rng.choice(model().WHEN_LOST)}
        return made | ({"name": name} if name else {})

    def some(name, least, most):
        return [condition(name and f"{name} {n}") for n in range(rng.randint(least, most))]

    generator = {"run": "relay", "start": some("start", 0, 3), "veto": some("veto", 0, 2), "manual_run": time(2, 9)}
    generator |= {key: time() for key in ("warm_up", "minimum_run", "cool_down")}
    if rng.random() < 0.7:
        generator["test_run"] = {"after": time(4, 12), "duration": time(1, 5)}
    loads = [{"name": f"load {n}", "output": "relay", "shed": some(None, n == 1, 2)} for n in range(rng.randint(2, 4))]
    return model().parse_rules(
        {"generator": generator, "alarms": {"when": some("alarm", 0, 2)}, "loads": loads}
        | {"lost_reading_hold": time(), "load_step": time(), "quiet_hours": {"from": "22:00", "to": "07:00"}}
    )


def drift(values, rng):
    for name in (*FIELDS, "sensor"):
        if name not in values or rng.random() < 0.15:
            sign = rng.choice((1, -1)) if name == "current_a" else 1
            values[name] = math.nan if rng.random() < 0.15 else sign * rng.randint(0, 10)
    for name in ("tripped", "blocked"):
        values[name] = values.get(name, False) ^ (rng.random() < 0.1)
    battery = Battery()
    battery.set_limits(50, 1 - values["blocked"], 1, 40)
    for name in (*FIELDS, "tripped"):
        setattr(battery, name, values[name])
    return battery


def compare(firmware, player, rules):
    marked = player.marked
    assert f"generator.{firmware.state}" in marked
    assert (firmware.manual, firmware.testing) == ("manual.on" in marked, "test.on" in marked)
    for index, condition in enumerate(rules.conditions):
        assert firmware.is_set(index) == (f"{prefix(rules, condition)}.clear" not in marked)
    assert firmware.buzzer == any(f"{prefix(rules, alarm)}.set" in marked for alarm in rules.alarms)
    for index in range(len(rules.loads)):
        assert firmware.load_on(index) == (f"load{index + 1}.on" in marked)


def test_the_firmware_and_the_net_agree_on_random_traces(firmware_rules):
    fired, events = Counter(), set()
    for seed in range(120):
        rng = random.Random(seed)
        rules = random_rules(rng)
        firmware, player = firmware_rules(rules), Player(build_nets(rules))
        commands = {"start": firmware.start, "stop": firmware.stop, "silence": firmware.silence}
        commands |= {"enable": lambda f=firmware: f.enable(True), "disable": lambda f=firmware: f.enable(False)}
        values, quiet = {}, False
        for _ in range(300):
            if rng.random() < 0.15:
                name = rng.choices(list(commands), (2, 3, 2, 5, 1))[0]
                commands[name]()
                player.command(name)
                compare(firmware, player, rules)
            battery, dt_ms = drift(values, rng), rng.choice((500, 1000, 1000, 4000))
            quiet ^= rng.random() < 0.05
            firmware.step(battery, [values["sensor"]] * len(rules.conditions), quiet, dt_ms)
            player.step(values, quiet, dt_ms)
            compare(firmware, player, rules)
        fired += player.fired
        events |= {each.event.split(".")[1] for each in player.transitions}
    assert min(fired[event] for event in events) >= 10, "the traces must reach every kind of event"
