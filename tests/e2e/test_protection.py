"""The real firmware and a real Home Assistant. What the pack does is read from the plant, not from Home Assistant."""

import asyncio
import re
from pathlib import Path

import pytest

from cellwarden.demo import cabin
from cellwarden.demo.check import ask_firmware
from cellwarden.demo.dashboard import add_automation
from cellwarden.demo.history import CHARGED
from cellwarden.runtime.device import Device, RefusedError
from cellwarden.runtime.home_assistant import HomeAssistant
from cellwarden.runtime.process import wait_for


class System:
    def __init__(self, firmware, home):
        self.firmware, self.home = firmware, home
        cabin.connect(home.client, firmware.port)
        self.entry_id = cabin.set_up(home.client)
        add_automation(home.client, "notify", "Notify")

    def report(self, topic):
        return ask_firmware(self.firmware.port, topic)

    def command(self, line):
        async def send():
            async with Device(self.firmware.port) as device:
                await device.command(line)

        asyncio.run(send())

    def wait_for_mosfet(self, name, closed):
        wait_for(lambda: self.report("sim")[f"{name}_switch"] == closed, f"the {name} MOSFET to be closed: {closed}")

    def wait_until_online(self):
        wait_for(lambda: self.home.client.state(cabin.STATUS) not in {"offline", "unavailable"}, "the battery")

    def configure(self, group, **settings):
        return cabin.change_settings(self.home.client, self.entry_id, group, **settings)

    def notifications(self):
        return " ".join(each["message"] for each in self.home.client.command("persistent_notification/get"))


@pytest.fixture(scope="module")
def started(firmware, tmp_path_factory):
    with HomeAssistant(tmp_path_factory.mktemp("home")) as home:
        yield System(firmware, home)


@pytest.fixture
def system(started):
    """A healthy pack at its default settings, charging in the sun."""
    started.command("apply_settings reset=true,chemistry=nmc,capacity_ah=50")
    started.command("sim clear, soc_pct 50, sun_w 250, load_w 0, speed 10")
    started.command("set_soc 50")
    wait_for(lambda: started.report("sim")["current"] > 5, "the pack to charge")
    started.wait_until_online()
    yield started
    assert started.home.errors() == []


def test_a_limit_lowered_in_the_flow_trips_the_simulated_mosfet(system):
    step = system.configure("temperature", charge_temperature_max_c=15)
    assert step["type"] == "create_entry"
    system.wait_for_mosfet("charge", closed=False)
    plant = system.report("sim")
    assert plant["current"] <= 0
    assert plant["discharge_switch"]
    system.home.client.wait_for_state(cabin.STATUS, "fault")
    wait_for(lambda: "limit 15" in system.notifications(), "the blueprint's notification")

    system.configure("temperature", charge_temperature_max_c=45)
    system.wait_for_mosfet("charge", closed=True)


def test_an_impossible_limit_is_refused_by_the_flow_and_by_the_device_itself(system):
    before = system.report("settings")
    step = system.configure("voltage", cell_overvoltage_v=5)
    assert list(step["errors"]) == ["cell_overvoltage_v"]
    with pytest.raises(RefusedError, match="cell_overvoltage_v: must be at most"):
        system.command("apply_settings cell_undervoltage_v=3,cell_overvoltage_v=5")
    assert system.report("settings") == before


def test_with_home_assistant_killed_the_pack_stays_protected_and_a_request_lapses(system):
    registry = system.home.folder / ".storage/core.entity_registry"
    wait_for(lambda: registry.exists() and "automation.notify" in registry.read_text(), "the set-up to be on disk")
    system.command("sim speed 1")
    system.home.client.call("cellwarden.hold", entity_id=cabin.STATUS, duration={"minutes": 5})
    wait_for(lambda: system.report("sim")["current"] < 0.5, "the hold")
    system.home.kill()
    system.command("sim speed 100")
    wait_for(lambda: system.report("sim")["current"] > 5, "the hold to lapse")

    system.command("sim speed 10, cell_voltage_v cell3 4.3")
    system.wait_for_mosfet("charge", closed=False)
    trip = next(trip for trip in system.report("trips")["trips"] if trip["fault"] == "cell_overvoltage")
    assert trip["source"] == 3

    system.home.start()
    wait_for(lambda: "cell 3" in system.notifications().lower(), "the fault to be told after the restart")


def test_settings_and_totals_survive_a_kill_of_the_firmware(system):
    client = system.home.client
    system.configure("voltage", cell_undervoltage_v=2.95)
    settings = system.report("settings")
    assert settings["settings"]["cell_undervoltage_v"] == 2.95
    system.command("sim speed 300")
    wait_for(lambda: cabin.reading(client, "sensor.cabin_energy_in") > 0.1, "a tenth of a kWh")
    system.command("sim speed 1, current_a 0")
    wait_for(lambda: cabin.reading(client, "number.cabin_sim_speed") == 1, "Home Assistant to catch up")
    shown, soc = cabin.reading(client, "sensor.cabin_energy_in"), system.report("live")["soc"]

    system.firmware.kill()
    client.wait_for_state(cabin.STATUS, "offline")
    system.firmware.start()
    system.wait_until_online()

    assert system.report("settings") == settings
    assert wait_for(lambda: system.report("live")["soc"], "a state of charge") == pytest.approx(soc, abs=1.5)
    restored = wait_for(lambda: cabin.reading(client, "sensor.cabin_energy_in"), "the total")
    assert shown <= restored < shown + 0.03
    # The Energy dashboard's total follows within a minute, and books nothing twice.
    wait_for(lambda: cabin.reading(client, CHARGED) > restored - 0.03, "the dashboard's total")
    assert cabin.reading(client, CHARGED) <= cabin.reading(client, "sensor.cabin_energy_in") + 0.001


def test_blueprints_steer_the_real_firmware(system):
    client = system.home.client

    def run_once(blueprint, **inputs):
        add_automation(client, blueprint, blueprint, **inputs)
        client.wait_for_state(f"automation.{blueprint}", "on")
        client.call("automation.trigger", entity_id=f"automation.{blueprint}", skip_condition=False)
        client.call("automation.turn_off", entity_id=f"automation.{blueprint}", stop_actions=False)

    wait_for(lambda: (cabin.reading(client, "sensor.cabin_state_of_charge") or 0) > 30, "a state of charge")
    client.rest("/api/states/sensor.tomorrow", {"state": 9000, "attributes": {"unit_of_measurement": "Wh"}})
    run_once("forecast_reserve", forecast="sensor.tomorrow", dull_reserve=30)
    wait_for(lambda: system.report("settings")["settings"]["soc_reserve_pct"] == 20, "the reserve")

    system.command("sim speed 1")
    run_once("cheapest_hours", cheap_until="00:00:00", dear_until="17:00:00", hold=True)
    wait_for(lambda: system.report("sim")["current"] < 0.5, "the hold")
    client.call("cellwarden.resume", entity_id=cabin.STATUS)


def test_neither_has_a_socket_beyond_loopback(system):
    loopback, nobody = "0100007F", "00000000:0000"
    for process in (system.home.process, system.firmware.process):
        folder = Path(f"/proc/{process.pid}")
        own = {match[1] for file in folder.glob("fd/*") if (match := re.search(r"socket:\[(\d+)", str(file.resolve())))}
        tables = [folder / "net" / name for name in ("tcp", "udp", "tcp6", "udp6")]
        rows = [line.split() for table in tables if table.exists() for line in table.read_text().splitlines()[1:]]
        assert {end.split(":")[0] for row in rows if row[9] in own for end in row[1:3] if end != nobody} == {loopback}
