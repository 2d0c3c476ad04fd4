"""Turns rules into nets: one for the generator, one for each alarm and one for the loads. They share no place."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from cellwarden.rules.net import Guard, Net, Transition
from cellwarden.rules.source import Condition, Rules, model

STATES = ("stopped", "warming_up", "minimum_run", "running", "cooling_down")
STOPPED, WARMING, MINIMUM, RUNNING, COOLING = (f"generator.{state}" for state in STATES)


def prefix(rules: Rules, condition: Condition) -> str:
    return f"c{rules.conditions.index(condition) + 1}"


def _level(condition: Condition, clearing: bool) -> str:
    reading = condition.sensor or condition.reading.replace("_", " ")
    if condition.reading in model().FLAGS:
        return f"not {reading}" if clearing else str(reading)
    sign = "≥" if condition.below == clearing else "≤"
    unit = model().READINGS[condition.reading]
    usual, quiet = condition.levels[clearing], condition.quiet_levels[clearing]
    return f"{reading} {sign} {usual:g} {unit}".strip() + (f" ({quiet:g} in quiet hours)" if quiet != usual else "")


def _changes(rules: Rules, condition: Condition, clearing: bool, source: str, target: str) -> Iterator[Transition]:
    """The ways in which a condition sets, or clears: by its level, and by a lost reading."""
    name, kind = prefix(rules, condition), "clear" if clearing else "set"
    delay_ms = condition.clear_delay_ms if clearing else condition.delay_ms
    change = Transition(f"{name}.{kind}s", _level(condition, clearing), (source,), (target,))
    yield replace(change, guard=Guard(kind, condition), delay_ms=delay_ms)
    if condition.when_lost == kind:
        lost = Guard("lost", condition)
        yield replace(change, event=f"{name}.lost", label="reading lost", guard=lost, delay_ms=rules.lost_hold_ms)


def _add_condition(net: Net, rules: Rules, condition: Condition) -> tuple[str, str]:
    clear, is_set = net.add_states(prefix(rules, condition), condition.name, ("clear", "set"))
    net.transitions += [
        *_changes(rules, condition, False, clear, is_set),
        *_changes(rules, condition, True, is_set, clear),
    ]
    return clear, is_set


def _stopping(transition: Transition) -> Iterator[Transition]:
    """The transition once for each state of the generator, which it stops in the same instant."""
    yield replace(transition, needs=(STOPPED,))
    for state in (WARMING, MINIMUM, RUNNING, COOLING):
        yield replace(transition, takes=(*transition.takes, state), gives=(*transition.gives, STOPPED))


def _add_vetoes(net: Net, rules: Rules) -> tuple[str, ...]:
    """Returns the places that must all be marked for the generator to start."""
    enabled, disabled = net.add_states("switch", "Switch", ("on", "off"))
    net.transitions += _stopping(
        Transition("switch.opens", "switched off", (enabled,), (disabled,), guard=Guard("disable"))
    )
    net.transitions.append(Transition("switch.closes", "switched on", (disabled,), (enabled,), guard=Guard("enable")))
    permits = [enabled]
    net.vetoes = (disabled,)
    for veto in rules.generator.veto:
        is_set, clear = net.add_states(prefix(rules, veto), f"Veto {veto.name}", ("set", "clear"))
        for change in _changes(rules, veto, False, clear, is_set):
            net.transitions += _stopping(change)
        net.transitions += _changes(rules, veto, True, is_set, clear)
        permits.append(clear)
        net.vetoes += (is_set,)
    return tuple(permits)


def _add_runs(net: Net, times: dict[str, int], permits: tuple[str, ...]) -> list[tuple[Sequence[str], str]]:
    """Manual and test runs. Returns for each its idle places, and the one in which it asks for the generator."""
    off, on = net.add_states("manual", "Manual run", ("off", "on"))
    net.transitions += [
        Transition("manual.starts", "start", (off,), (on,), permits, Guard("start")),
        Transition("manual.expires", "time is up", (on,), (off,), delay_ms=times["manual_run"]),
        Transition("manual.stops", "stop", (on,), (off,), guard=Guard("stop")),
    ]
    if not times["test_interval"]:
        return [((off,), on)]
    waiting, due, testing = net.add_states("test", "Test run", ("waiting", "due", "on"))
    net.transitions += [
        Transition("test.falls_due", "standing still", (waiting,), (due,), (STOPPED,), None, times["test_interval"]),
        Transition("test.starts", "outside quiet hours", (due,), (testing,), permits, Guard("not_quiet")),
        Transition("test.ends", "time is up", (testing,), (waiting,), delay_ms=times["test_run"]),
        Transition("test.stops", "stop", (testing,), (waiting,), guard=Guard("stop")),
    ]
    return [((off,), on), ((waiting, due), testing)]


def generator_net(rules: Rules) -> Net:
    net = Net("Generator", running=(WARMING, MINIMUM, RUNNING, COOLING))
    net.add_states("generator", "Generator", STATES)
    times = rules.generator.times_ms
    starts = [_add_condition(net, rules, condition) for condition in rules.generator.start]
    permits = _add_vetoes(net, rules)
    demands = [*(((clear,), is_set) for clear, is_set in starts), *_add_runs(net, times, permits)]
    for _, asking in demands:
        net.transitions += [
            Transition("generator.starts", "wanted", (STOPPED,), (WARMING,), (asking, *permits)),
            Transition("generator.resumes", "wanted again", (COOLING,), (RUNNING,), (asking,)),
        ]
    for idle in product(*(places for places, _ in demands)):
        net.transitions.append(Transition("generator.unloads", "not wanted", (RUNNING,), (COOLING,), idle))
    net.transitions += [
        Transition("generator.loads", "warm", (WARMING,), (MINIMUM,), delay_ms=times["warm_up"]),
        Transition("generator.has_run", "has run", (MINIMUM,), (RUNNING,), delay_ms=times["minimum_run"]),
        Transition("generator.stops", "cool", (COOLING,), (STOPPED,), delay_ms=times["cool_down"]),
        Transition("generator.aborts", "stop", (WARMING,), (STOPPED,), guard=Guard("stop")),
        Transition("generator.cuts_short", "stop", (MINIMUM,), (RUNNING,), guard=Guard("stop")),
    ]
    return net


def alarm_net(rules: Rules, alarm: Condition) -> Net:
    net, name = Net(f"Alarm {alarm.name}"), prefix(rules, alarm)
    clear, sounding, silenced = net.add_states(name, alarm.name, ("clear", "set", "silenced"))
    net.transitions += _changes(rules, alarm, False, clear, sounding)
    for raised in (sounding, silenced):
        net.transitions += _changes(rules, alarm, True, raised, clear)
    net.transitions.append(Transition(f"{name}.silences", "silence", (sounding,), (silenced,), guard=Guard("silence")))
    return net


def loads_net(rules: Rules) -> Net:
    net = Net("Loads")
    conditions = [[_add_condition(net, rules, condition) for condition in load.shed] for load in rules.loads]
    supplies = [net.add_states(f"load{n}", load.name, ("on", "shed")) for n, load in enumerate(rules.loads, 1)]
    ready, moved = net.add_states("loads", "Loads", ("ready", "just_switched"))
    for index, (on, shed) in enumerate(supplies):
        # A load goes for its own conditions and for those of every more important load.
        causes = [pair for own in conditions[: index + 1] for pair in own]
        lesser_shed = tuple(pair[1] for pair in supplies[index + 1 : index + 2])
        greater_on = (supplies[index - 1][0],) if index else ()
        for _, is_set in causes:
            needs = (is_set, *lesser_shed)
            net.transitions.append(Transition(f"load{index + 1}.sheds", "shed", (on, ready), (shed, moved), needs))
        if causes:
            needs = (*(clear for clear, _ in causes), *greater_on)
            net.transitions.append(Transition(f"load{index + 1}.returns", "restore", (shed, ready), (on, moved), needs))
    net.transitions.append(Transition("loads.settle", "wait", (moved,), (ready,), delay_ms=rules.load_step_ms))
    return net


def build_nets(rules: Rules) -> list[Net]:
    nets = [generator_net(rules)] if rules.generator else []
    nets += [alarm_net(rules, alarm) for alarm in rules.alarms]
    return [*nets, loads_net(rules)] if rules.loads else nets
