"""The simulated pack behind the real firmware, on `host`."""

import asyncio

import pytest

from cellwarden.runtime.device import Device, RefusedError
from cellwarden.runtime.firmware import Firmware, build
from cellwarden.simulate.firmware import host_yaml


@pytest.fixture
def firmware(tmp_path):
    with Firmware(build(host_yaml()), tmp_path) as running:
        yield running


@pytest.fixture
async def device(firmware):
    async with Device(firmware.port) as connected:
        await connected.wait_for("Sim discharge MOSFET", True)
        yield connected


async def plant_when(device, condition):
    async with asyncio.timeout(120):
        while True:
            if condition(plant := await device.report("sim")):
                return plant
            await asyncio.sleep(0.05)


async def test_the_hub_reads_the_plant_and_counts_its_energy_in_simulated_time(device):
    await device.command("sim current_a -20, speed 2000")
    await plant_when(device, lambda plant: plant["energy_out_wh"] > 100)
    await device.command("sim current_a 0, speed 1")
    plant = await plant_when(device, lambda plant: plant["current"] == 0)
    assert (await device.report("live"))["cells"] == pytest.approx(plant["cells"], abs=0.01)
    await device.call("apply_settings", settings="balance_delta_v=0.02")  # It saves, and totals follow what is saved.
    await device.wait_for("energy_out", pytest.approx(plant["energy_out_wh"] / 1000, abs=0.012))


async def test_a_cell_over_its_limit_opens_the_simulated_mosfet(device):
    await device.command("sim current_a 10, cell_voltage_v cell3 4.3")
    await device.wait_for("Sim charge MOSFET", False)
    plant = await device.report("sim")
    assert (plant["current"], plant["discharge_switch"]) == (0, True)
    await plant_when(device, lambda plant: plant["bleeders"] & 0b100)


@pytest.mark.parametrize(
    ("button", "fault"),
    [
        ("Sim heat wave", "charge_too_hot"),
        ("Sim frost", "charge_too_cold"),
        ("Sim overload", "discharge_overcurrent"),
        ("Sim loose wire", "loose_sense_wire"),
        ("Sim dead sensor", "cell_sensor"),
        ("Sim runaway charger", "cell_overvoltage"),
    ],
)
async def test_each_button_raises_its_fault_and_mend_clears_it(device, button, fault):
    def heard(severity):
        return any(event["fault"] == fault and event["severity"] == severity for event in device.fault_events)

    await device.command("sim soc_pct 97, speed 200" if "charger" in button else "sim speed 10")
    device.client.button_command(device.entity(button).key)
    await device.until(lambda: heard("trip"), lambda: f"no {fault} in {device.fault_events}", 60)
    device.client.button_command(device.entity("Sim mend").key)
    await device.command("sim soc_pct 50, speed 200")
    await device.until(lambda: heard("none"), lambda: f"{fault} stays", 60)


async def test_the_sun_follows_the_hour(device):
    await device.command("sim hour 12")
    await device.wait_for("Sim sun power", lambda watts: watts > 100)
    await device.command("sim hour 1")
    await device.wait_for("Sim sun power", lambda watts: watts < 0.5)
    device.client.number_command(device.entity("Sim speed").key, 30)
    await plant_when(device, lambda plant: plant["speed"] == 30)


@pytest.mark.parametrize(
    ("line", "refusal"),
    [
        ("sim", "control: is missing"),
        ("sim speed 0", "speed: must be from 1 to 10000"),
        ("sim hour noon", "hour: must be from 0 to 24"),
        ("sim sun_w 1 2", "sun_w: takes a target, if any, and then a number"),
        ("sim sensor_dead cell7", "sensor_dead: needs a target"),
    ],
)
async def test_a_wrong_order_is_refused(device, line, refusal):
    with pytest.raises(RefusedError, match=refusal):
        await device.command(line)


async def test_cells_and_clock_outlive_a_power_cut_and_faults_do_not(firmware):
    async with Device(firmware.port) as device:
        await device.command("sim soc_pct 80, hour 15, charge_switch_stuck_open")
    firmware.kill()
    async with Device(firmware.start().port) as device:
        plant = await plant_when(device, lambda plant: plant["charge_switch"])
    assert plant["soc"] == pytest.approx(80, abs=0.5)
    assert plant["hour"] == pytest.approx(15, abs=0.1)
