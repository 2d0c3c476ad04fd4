"""Times every turn of Home Assistant's event loop while it looks after many batteries."""

import argparse
import time
from collections.abc import Callable
from functools import partial

from cellwarden.bench.home_assistant.site import BATTERY, add_battery, node, simulate, site, take_probe
from cellwarden.runtime.home_assistant import HomeAssistant

TARGET_MS = 50
STEADY_S = 90


def _report(home: HomeAssistant, label: str, work: Callable[[], object]) -> float:
    take_probe(home)
    work()
    seen = take_probe(home)
    figures = "".join(f"{seen[key]:>11.1f}" for key in ("processor_ms", "without_gc_ms", "clock_ms"))
    print(f"  {label:<52}{seen['turns']:>8}{figures}", flush=True)
    return float(seen["processor_ms"])


def _wait(home: HomeAssistant) -> None:
    for _ in range(STEADY_S):
        time.sleep(1)
        home.client.command("auth/current_user")  # This also takes the cards' messages off the socket.


def measure(args: argparse.Namespace) -> bool:
    packs = range(args.batteries)
    with site(args.batteries) as home:
        client = home.client
        entries: list[str] = []

        steady = partial(_wait, home)

        def set_up() -> None:
            entries.extend(add_battery(home, "device") for _ in packs)
            add_battery(home, "bank", name="Bank", members=entries)
            for entity_id in ("sensor.bank", *(f"sensor.{node(number)}" for number in packs)):
                client.command("cellwarden/subscribe", entity_id=entity_id)

        def freeze() -> None:
            for number in packs:
                simulate(home, number, "temperature_c -5")
            for number in packs:
                client.wait_for_state(f"sensor.{node(number)}", "fault")

        def reload() -> None:
            for entry_id in entries:
                client.call("homeassistant.reload_config_entry", entry_id=entry_id)

        def add_monitors() -> None:
            for number in packs:
                device = client.rest(
                    "/api/template", {"template": f"{{{{ device_id('sensor.{node(number)}') | to_json }}}}"}
                )
                add_battery(home, "monitor", name=f"Monitor {number}", device_id=device, **BATTERY)

        for number in packs:
            simulate(home, number, "hour 12")
        print(f"The longest turn of the event loop in ms (target: under {TARGET_MS} of processor time)")
        print(f"  {'':<52}{'turns':>8}{'processor':>11}{'less GC':>11}{'clock':>11}")
        _report(home, f"{len(packs)} devices in ESPHome alone", steady)
        phases: dict[str, Callable[[], object]] = {
            "adding them, a bank of all, and a card for each": set_up,
            "running": steady,
            "a hold sent to all through the bank": lambda: client.call(
                "cellwarden.hold", entity_id="sensor.bank", duration=5
            ),
            "frost trips them all": freeze,
            "reloading each": reload,
            f"adding {len(packs)} monitors": add_monitors,
            "running with the monitors too": steady,
        }
        return max(_report(home, label, work) for label, work in phases.items()) < TARGET_MS
