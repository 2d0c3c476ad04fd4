"""Times every turn of Home Assistant's event loop with many batteries, and as a control without the integration."""

import argparse
import time
from collections.abc import Callable

from cellwarden.bench.home_assistant.site import BATTERY, add_battery, node, simulate, site, take_probe
from cellwarden.runtime.home_assistant import HomeAssistant
from cellwarden.runtime.home_assistant_client import Json

TARGET_MS = 50
# Long enough to count full collections, which come every few minutes.
STEADY_MIN = 10
RUNNING = f"running for {STEADY_MIN} minutes"
COLUMNS = {"held_ms": "held", "without_gc_ms": "less GC", "ours_ms": "ours", "full_collections": "full GCs"}


class Control:
    """What can be done with the ESPHome integration alone."""

    title = "Control: ESPHome alone"

    def __init__(self, home: HomeAssistant, batteries: int) -> None:
        self.home, self.packs = home, range(batteries)

    def phases(self) -> dict[str, Callable[[], object]]:
        return {RUNNING: self.wait, "frost trips them all": self.freeze}

    def wait(self, minutes: int = STEADY_MIN) -> None:
        for _ in range(60 * minutes):
            time.sleep(1)
            self.home.client.command("auth/current_user")  # This also takes the cards' messages off the socket.

    def freeze(self) -> None:
        for number in self.packs:
            simulate(self.home, number, "temperature_c -5")
        self.wait_for_trips()

    def wait_for_trips(self) -> None:
        for number in self.packs:
            self.home.client.wait_for_state(f"binary_sensor.{node(number)}_charge_allowed", "off")

    def restart(self) -> None:
        self.home.stop()
        self.home.start()
        self.wait_for_trips()


class WithCellwarden(Control):
    title = "With Cellwarden"

    def phases(self) -> dict[str, Callable[[], object]]:
        return {
            "adding them, a bank of all, and a card for each": self.add_devices,
            RUNNING: self.wait,
            "a hold sent to all through the bank": self.hold,
            "frost trips them all": self.freeze,
            "reloading each": self.reload,
            "adding a monitor for each": self.add_monitors,
            "running for 3 minutes with the monitors too": lambda: self.wait(3),
        }

    def add_devices(self) -> None:
        self._entries = [add_battery(self.home, "device") for _ in self.packs]
        add_battery(self.home, "bank", name="Bank", members=self._entries)
        for name in ("bank", *map(node, self.packs)):
            self.home.client.command("cellwarden/subscribe", entity_id=f"sensor.{name}")

    def hold(self) -> None:
        self.home.client.call("cellwarden.hold", entity_id="sensor.bank", duration=5)

    def wait_for_trips(self) -> None:
        for number in self.packs:
            self.home.client.wait_for_state(f"sensor.{node(number)}", "fault")

    def reload(self) -> None:
        for entry_id in self._entries:
            self.home.client.call("homeassistant.reload_config_entry", entry_id=entry_id)

    def add_monitors(self) -> None:
        for number in self.packs:
            template = f"{{{{ device_id('sensor.{node(number)}') | to_json }}}}"
            device = self.home.client.rest("/api/template", {"template": template})
            add_battery(self.home, "monitor", name=f"Monitor {number}", device_id=device, **BATTERY)


def _report(home: HomeAssistant, label: str) -> Json:
    """Everything since the last report, so that no turn goes uncounted."""
    seen = take_probe(home)
    print(f"  {label:<52}" + "".join(f"{seen[key]:>10.0f}" for key in COLUMNS), flush=True)
    return seen


def _time_a_collection(home: HomeAssistant) -> None:
    """Whether Python collects within a phase is chance, so the pause is also timed by itself."""
    home.client.call("cellwarden_probe.collect")
    seen = take_probe(home)
    label = f"a full collection, of {seen['objects']} objects"
    print(f"  {label:<52}{seen['collection_ms']:>10.0f}", flush=True)


def _run(kind: type[Control], batteries: int) -> list[Json]:
    """What was seen in each phase, and last in a restart."""
    print(f"{kind.title:<54}" + "".join(f"{name:>10}" for name in COLUMNS.values()), flush=True)
    with site(batteries) as home:
        run = kind(home, batteries)
        for number in run.packs:
            simulate(home, number, "hour 12")
        _report(home, "starting, and adding them to ESPHome")
        seen = []
        for label, work in run.phases().items():
            work()
            seen.append(_report(home, label))
        _time_a_collection(home)
        run.restart()
        return [*seen, _report(home, "restarting Home Assistant")]


def _longest(phases: list[Json], key: str) -> float:
    return max(float(seen[key]) for seen in phases)


def measure(args: argparse.Namespace) -> bool:
    print(f"The longest turn of the event loop with {args.batteries} packs, in ms of processor time")
    print("Ours is the most that Cellwarden's code, and all that it calls, takes of one turn")
    print("Control: no pack at all")
    with site(0) as home:
        _time_a_collection(home)
    control, phases = (_run(kind, args.batteries) for kind in (Control, WithCellwarden))
    ours_ms, turn_ms = _longest(phases, "ours_ms"), _longest(phases[:-1], "without_gc_ms")
    held_ms, control_ms = _longest(phases, "held_ms"), _longest(control, "held_ms")
    print(f"Ours: {ours_ms:.0f}; a whole turn less GC, once started: {turn_ms:.0f}")
    print(f"Held for any cause: {held_ms:.0f} (target: under {TARGET_MS}); in the control, {control_ms:.0f}")
    return held_ms < TARGET_MS
