"""`demo --check`: proves both directions between the firmware and Home Assistant."""

import asyncio
from typing import Any

from cellwarden.demo import cabin
from cellwarden.demo.stage import Stage
from cellwarden.errors import CellwardenError
from cellwarden.runtime.device import Device
from cellwarden.runtime.process import wait_for

LOWERED_BY_A = 1


def ask_firmware(port: int, topic: str) -> Any:
    """A report, over a connection of our own, so that Home Assistant cannot be what answers."""

    async def ask() -> Any:
        async with Device(port) as device:
            return await device.report(topic)

    return asyncio.run(ask())


def _readings_arrive(stage: Stage) -> str:
    client = stage.home.client
    cabin.simulate(client, "current_a 7")
    wait_for(lambda: abs((cabin.reading(client, "sensor.cabin_current") or 0) - 7) < 0.5, "7 A to show")
    client.wait_for_state(cabin.STATUS, "charging")
    cabin.simulate(client, "clear")
    return "Readings arrive: 7 A forced through the simulated pack shows in Home Assistant."


def _a_limit_reaches_the_firmware(stage: Stage) -> str:
    def held() -> float:
        return float(ask_firmware(stage.firmware.port, "settings")["settings"]["discharge_overcurrent_a"])

    before = held()
    lowered = {"discharge_overcurrent_a": before - LOWERED_BY_A}
    stage.home.client.call("cellwarden.set_settings", entity_id=cabin.STATUS, settings=lowered)
    if (after := held()) != before - LOWERED_BY_A:
        raise CellwardenError(f"Home Assistant set {lowered}, but the firmware holds {after:g}")
    return f"A limit reaches the firmware: its discharge over-current limit went from {before:g} A to {after:g} A."


def check(stage: Stage) -> None:
    for proof in (_readings_arrive, _a_limit_reaches_the_firmware):
        print(proof(stage), flush=True)
    if errors := stage.home.errors():
        raise CellwardenError("Home Assistant logged errors:\n" + "\n".join(errors))
    print("Home Assistant logged no error. The check passed.", flush=True)
