"""Runs a blueprint in Home Assistant, against the real integration and a fake device."""

import asyncio
import logging
import shutil
from contextlib import asynccontextmanager
from datetime import datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
import yaml
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util

from tests.ha.fake_device import FakeDevice
from tests.ha.helpers import add_bank, add_device, add_monitor, advance, put, settle

BLUEPRINTS = Path(__file__).parents[3] / "blueprints"
SWITCHES = ("charger", "inverter", "generator", "heater", "pump", "fridge")


class House:
    volts = 52.8

    def __init__(self, hass, freezer, device, entry):
        self.hass, self.device, self.entry = hass, device, entry
        self._freezer, self._battery, self._automations = freezer, "sensor.shed", []
        self._request_ends = dt_util.utcnow()
        self._configuration = Path(hass.config.path("configuration.yaml"))
        device._request = self._note_request
        hass.services.async_register("esphome", "shed_report", self._report)
        self.requests = []
        """What the device was asked: mode, current and seconds."""

    async def _report(self, call):
        """A turn later, as over a network: an event fired while another is being handled would miss the answer."""
        await asyncio.sleep(0)
        self.device._run("report", call)

    def _note_request(self, mode, current_a, duration_s):
        self.requests.append((mode, current_a, duration_s))
        self._request_ends = dt_util.utcnow() + timedelta(seconds=duration_s)

    def request_in_force(self):
        return self.requests[-1][0] if dt_util.utcnow() < self._request_ends else "none"

    async def _load(self, automations):
        self._configuration.write_text(yaml.safe_dump({"automation": automations}))
        await self.hass.services.async_call("automation", "reload", blocking=True)
        await settle(self.hass)
        assert [state.state for state in self.hass.states.async_all("automation")] == ["on"] or not automations

    async def install(self, name, **inputs):
        blueprint = {"path": f"cellwarden/{name}.yaml", "input": {"battery": self._battery, **inputs}}
        self._automations = [{"id": "1", "alias": name, "use_blueprint": blueprint}]
        await self._load(self._automations)

    @asynccontextmanager
    async def switched_off(self, minutes=10):
        """Home Assistant is off for so long, and for the block. Only what it has stored outlives that."""
        await self._load([])
        await self.hass.config_entries.async_unload(self.entry.entry_id)
        await self.wait(minutes=minutes, in_one_step=True)
        yield
        await self.hass.config_entries.async_setup(self.entry.entry_id)
        await self._load(self._automations)

    async def use_monitor(self, **sources):
        """Another maker's battery, half full and at rest, in place of the device."""
        readings = {"voltage": (self.volts, "V"), "current": (0, "A"), "soc": (50, "%")}
        sources |= {role: put(self.hass, f"jk_{role}", *reading) for role, reading in readings.items()}
        self.entry, self._battery = await add_monitor(self.hass, sources), "sensor.van"

    async def use_bank(self, *members):
        """Without members: the device, and one of half its capacity, which is returned."""
        barn = None
        if not members:
            barn = FakeDevice(self.hass, "Barn", settings={"capacity_ah": 140})
            members = (self.entry, await add_device(self.hass, barn))
        self.entry, self._battery = await add_bank(self.hass, *members), "sensor.house"
        return barn

    async def wait(self, minutes=0, seconds=0, in_one_step=False):
        await advance(self.hass, self._freezer, 60 * minutes + seconds, None if in_one_step else 60 if minutes else 5)

    async def set_clock(self, local_time, zone):
        await self.hass.config.async_set_time_zone(zone)
        self._freezer.move_to(datetime.fromisoformat(local_time).replace(second=1, tzinfo=ZoneInfo(zone)))
        await self._load([])  # Timers that were set before the jump would be late.
        await self._load(self._automations)

    async def _publish(self, **values):
        self.device.set(**values)
        await settle(self.hass)

    async def set_soc(self, percent):
        await self._publish(state_of_charge=percent)

    async def set_power(self, charging_w):
        await self._publish(power=charging_w, current=charging_w / self.volts)
        await self.wait(seconds=15)

    async def set_limits(self, volts, charge_a, discharge_a):
        await self._publish(
            charge_voltage_limit=volts, charge_current_limit=charge_a, discharge_current_limit=discharge_a
        )

    async def set_faults(self, **severities):
        for key, severity in (dict.fromkeys(self.device.faults, "none") | severities).items():
            self.device.fault(key, severity, source=7, value=3.7, limit=3.65)
        await settle(self.hass)

    async def set_online(self, online):
        self.device.set_online(online)
        await settle(self.hass)

    async def set_settings(self, **settings):
        self.device.change_settings(**settings)
        await settle(self.hass)

    def setting(self, key):
        return self.device.settings[key]

    async def turn(self, entity_id, state):
        await self.hass.services.async_call("input_boolean", f"turn_{state}", {"entity_id": entity_id}, blocking=True)

    def is_on(self, entity_id):
        return self.hass.states.get(entity_id).state == "on"

    async def add_numbers(self, **numbers):
        assert await async_setup_component(self.hass, "input_number", {"input_number": numbers})

    def number(self, name):
        return float(self.hass.states.get(f"input_number.{name}").state)


@pytest.fixture
def frozen(freezer):
    freezer.move_to("2026-10-01 12:00:01")
    return freezer


@pytest.fixture
async def house(frozen, hass, device, battery, caplog):
    """Fails the test if an automation or a template logs a complaint."""
    shutil.copytree(BLUEPRINTS, hass.config.path("blueprints"), dirs_exist_ok=True)
    configuration = {"input_boolean": dict.fromkeys(SWITCHES)}
    for domain in ("homeassistant", "persistent_notification", "input_boolean", "automation"):
        assert await async_setup_component(hass, domain, configuration)
    house = House(hass, frozen, device, battery)
    yield house
    await house._load([])
    loud = [record for record in caplog.get_records("call") if record.levelno >= logging.WARNING]
    assert [record.getMessage() for record in loud if record.name.startswith("homeassistant")] == []
