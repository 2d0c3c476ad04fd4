"""Through Home Assistant's real MQTT integration and a real Mosquitto on loopback."""

import asyncio
import json
import os
import shutil
import socket
import subprocess
from datetime import timedelta
from pathlib import Path

import pytest
from homeassistant.components import mqtt
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import MockConfigEntry, async_fire_time_changed, async_mock_service

from tests.ha.flows import Flow
from tests.ha.helpers import add_device, advance

PATIENCE_S = 60
TOPIC = "cellwarden/test_home/shed"


@pytest.fixture
def broker(socket_enabled, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    settings = tmp_path / "mosquitto.conf"
    settings.write_text(f"listener {port} 127.0.0.1\nallow_anonymous true\nlog_dest stderr\n")
    program = shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin")
    assert program, "no Mosquitto: run scripts/setup --dev"
    with subprocess.Popen([program, "-c", settings], stderr=subprocess.PIPE, text=True) as process:
        assert any(line.strip().endswith("running") for line in process.stderr)
        yield port
        process.terminate()


@pytest.fixture
async def messages(hass, broker):
    """What the broker passes on to a subscriber."""
    await hass.async_add_executor_job(Path(hass.config.path("configuration.yaml")).touch)
    versions = {"version": mqtt.CONFIG_ENTRY_VERSION, "minor_version": mqtt.CONFIG_ENTRY_MINOR_VERSION}
    data = {"broker": "127.0.0.1", "port": broker, "protocol": "5"}
    entry = MockConfigEntry(domain="mqtt", data=data, options={"discovery": False, "birth_message": {}}, **versions)
    entry.add_to_hass(hass)
    assert await hass.config_entries.async_setup(entry.entry_id)
    queue, subscribed = asyncio.Queue(), asyncio.Event()

    async def receive(message):
        queue.put_nowait(json.loads(message.payload))

    mqtt.async_on_subscribe_done(hass, TOPIC, 0, subscribed.set)
    await mqtt.async_subscribe(hass, TOPIC, receive)
    await asyncio.wait_for(subscribed.wait(), PATIENCE_S)
    yield lambda: asyncio.wait_for(queue.get(), PATIENCE_S)
    await hass.config_entries.async_unload(entry.entry_id)


async def test_a_broker_gets_each_interval_and_a_fault_at_once(hass, device, battery, messages):
    flow = await Flow.configure(hass, battery, "telemetry")
    await flow.answer(enabled=True, interval_s=3600)
    first = await messages()
    assert (first["format"], first["name"], first["soc_pct"], first["energy_charged_kwh"]) == (1, "Shed", 60, 0)
    assert first["cells"][15] == {"number": 16, "voltage_v": 3.3, "balancing": False}
    device.fault("cell_overvoltage", source=7, value=3.7, limit=3.65)
    assert (await messages())["faults"][0]["message"] == "Cell over-voltage: cell 7, 3.7 V, limit 3.65 V"
    device.set(state_of_charge=61)
    await hass.async_block_till_done()
    async_fire_time_changed(hass, dt_util.utcnow() + timedelta(hours=1))
    assert (await messages())["soc_pct"] == 61


async def test_the_form_refuses_what_cannot_work_and_switches_it_off(hass, freezer, battery):
    flow = await Flow.configure(hass, battery, "telemetry")
    assert "MQTT integration first" in (await flow.answer(enabled=True)).errors["base"]
    published = async_mock_service(hass, "mqtt", "publish")
    for topic in ("a/#", "a/+/b", "$SYS/a", " ", "a\0", "a" * 201):
        assert list((await flow.answer(topic=topic)).errors) == ["topic"]
    await flow.answer(topic="a/b")
    await (await Flow.configure(hass, battery, "telemetry")).answer(enabled=False)
    await advance(hass, freezer, 120, step=60)
    assert ([call.data["topic"] for call in published], battery.options) == (["a/b"], {})


async def test_a_missing_broker_is_logged_once_and_recovered_from(hass, freezer, device, caplog):
    await add_device(hass, device, {"telemetry": {"topic": TOPIC, "interval_s": 60}})
    await advance(hass, freezer, 180, step=60)
    assert caplog.text.count("Telemetry of Shed is not getting through") == 1
    published = async_mock_service(hass, "mqtt", "publish")
    await advance(hass, freezer, 60)
    assert len(published) == 1
