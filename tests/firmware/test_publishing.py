"""What reaches Home Assistant's recorder, and how soon."""

import json
import random

import pytest

from cellwarden.paths import product_root
from tests.firmware.bench import near, pins_on, play

ROWS = json.loads((product_root() / "custom_components/cellwarden/entities.json").read_text("utf-8"))["entities"]


async def test_the_bench_has_every_entity_of_the_table_and_each_has_a_state(device):
    for row in ROWS:
        assert row["name"].format(n=1) in device.entities
    await device.wait_for("cell_voltage_16", near(3.3))
    await device.wait_for("Tercera celda", near(3.3))
    energy, power = device.entity("energy_in"), device.entity("power")
    assert (energy.device_class, energy.unit_of_measurement, energy.state_class) == ("energy", "kWh", 2)
    assert (power.device_class, power.unit_of_measurement, power.state_class) == ("power", "W", 1)


async def test_field_failure_35_a_noisy_day_stays_under_50000_rows(bench):
    """The day has a new load every 30 s."""
    chance = random.Random(35)
    noise = "noise cells 0.002;noise current 0.5;noise probe1 0.2;noise probe2 0.2"
    async with bench.boot(f"{noise};run 1;set_soc 50") as device:
        for period in range(2880):
            amps = (20 if period // 720 % 2 else -20) + chance.uniform(-40, 40)
            for line in (f"set current {amps:.2f}", f"set cells {3.3 + amps * 0.0006:.4f}", "run 30"):
                await device.command(line)
        rows = (await device.report("bench"))["rows"]
        print(f"{rows} rows")
        assert 5000 < rows < 50_000

        # Protection sees every sample, and a fault does not wait for its turn.
        await play(device, "noise cells 0", "set current 10", "set cells 3.3", "set cell7 3.70", "run 1.2")
        assert "charge" not in await pins_on(device)
        await device.wait_for("faults", "cell_overvoltage")
        await device.wait_for("charge_current_limit", 0)


async def test_a_jump_shows_within_a_second_and_a_drift_shows_in_the_end(device):
    await play(device, "run 10", "set current -20", "set cell2 3.25", "set cell3 3.301", "run 1")
    await device.wait_for("current", near(-20))
    await device.wait_for("power", near(-20 * (14 * 3.3 + 3.25 + 3.301), 0.1))
    await device.wait_for("cell_voltage_2", near(3.25))
    assert device.state("cell_voltage_3") == pytest.approx(3.3)
    await play(device, "run 1200")
    await device.wait_for("cell_voltage_3", near(3.301))


async def test_a_falling_limit_and_its_reason_show_within_two_seconds(device):
    await play(device, "run 10", "set probe1 8", "run 2")
    await device.wait_for("charge_limit_reason", "cold")
    await device.wait_for("charge_limit_detail", lambda text: "probe 1, 8 °C" in text)
    limit = (await device.report("limits"))["charge_current"]
    assert (limit["reason"], limit["source"], limit["seen"]) == ("cold", 1, 8)
    await device.wait_for("charge_current_limit", near(limit["value"], 0.06))
