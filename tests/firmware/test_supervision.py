"""The outputs at boot, without a network, during an update, in a stall and across the clock's wrap."""

import asyncio
import socket
from contextlib import contextmanager
from pathlib import Path

import pytest

from cellwarden.runtime.process import LOOPBACK, free_port
from tests.firmware.bench import pins_on, play

THREE_HIGH_CELLS = "set cells 3.43;set cell2 3.48;set cell6 3.48;set cell9 3.48;set current 50"
BLEEDERS = {"b2", "b6", "b9"}


@contextmanager
def upload(port, program):
    """Begin an update as `esphome upload` does, and send 40 % of it. Leaving the block abandons it."""
    image = program.read_bytes()[:20_000]
    with socket.create_connection((LOOPBACK, port), timeout=60) as link, link.makefile("rb") as replies:

        def exchange(data, answer):
            link.sendall(data)
            assert replies.read(len(answer)) == answer  # An answer can come in pieces; recv() gives the first.

        exchange(bytes([0x6C, 0x26, 0xF7, 0x5C, 0x45]), bytes([0x00, 2]))  # Magic; OK and the protocol's version.
        exchange(bytes([0]), bytes([0x40, 0x41]))  # No features; header and authentication OK.
        exchange(len(image).to_bytes(4, "big"), bytes([0x42]))
        exchange(b"0" * 32, bytes([0x43]))  # The checksum is never reached.
        yield lambda: link.sendall(image[:8000])


async def test_field_failure_1_two_days_without_home_assistant_change_no_output(bench):
    # At -20 A the gauge would run empty, so the pack is charged and discharged by turns.
    two_days = ";".join(["set current -20;run 7200 1000;set current 20;run 7200 1000"] * 12)
    async with bench.boot(f"run 1;set_soc 60;{two_days}") as device:
        assert (await device.report("diagnostics"))["steps"] > 48 * 3600
        assert bench.levels("charge") == bench.levels("discharge") == ["on"]
        await play(device, "set cell7 3.70", "run 2")
        assert "charge" not in await pins_on(device)


async def test_field_failure_2_a_client_that_stops_reading_does_not_hold_up_the_steps(bench, device):
    with socket.socket() as deaf:
        deaf.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        deaf.connect((LOOPBACK, bench.port))
        deaf.sendall(bytes([0, 0, 1, 0, 0, 34]))  # Hello, and a subscription to events.
        for _ in range(3000):  # Megabytes of reports, which fill every buffer on the way to it.
            await device.report("settings")
        await device.command("set cell7 3.70")
        await device.wait_for("charge_switch", False)
    assert "TCP buffer full" in bench.output()
    assert (await device.report("diagnostics"))["stalls"] == 0
    assert bench.levels("discharge") == ["on"]


@pytest.mark.parametrize(("options", "left_on"), [({}, set()), ({"protector": 1}, {"discharge"})])
async def test_field_failure_3_an_upload_starts_with_charge_and_bleeders_off(bench, options, left_on):
    port = free_port()
    async with bench.boot(THREE_HIGH_CELLS, ota_port=port, **options) as device:
        bench.wait(lambda: bench.pins_on() >= BLEEDERS | {"charge", "discharge"}, "three bleeders")
        with upload(port, bench.program) as send:
            assert bench.pins_on() == left_on
            send()
            assert bench.pins_on() == left_on
        bench.wait(lambda: bench.pins_on() >= BLEEDERS | {"charge", "discharge"}, "normal operation")
        assert bench.levels("discharge") == (["on"] if left_on else ["on", "off", "on"])
        assert (await device.report("diagnostics"))["stalls"] == 0
        assert device.fault_events == []


async def test_a_hardware_protector_does_not_let_an_upload_lift_a_trip(bench):
    port = free_port()
    async with bench.boot("set cell4 2.45", ota_port=port, protector=1) as device:
        await device.wait_for("discharge_reason", "cell_undervoltage")
        with upload(port, bench.program):
            assert bench.pins_on() == set()
        bench.wait(lambda: bench.levels("charge") == ["on", "off", "on"], "normal operation")
        assert bench.levels("discharge") == []


@pytest.mark.parametrize(("options", "left_on"), [({}, set()), ({"protector": 1}, {"discharge"})])
async def test_the_guard_switches_off_while_the_loop_is_stalled(bench, options, left_on):
    async with bench.boot(THREE_HIGH_CELLS, **options) as device:
        bench.wait(lambda: bench.pins_on() >= BLEEDERS, "three bleeders")
        await device.command("stall 4000")
        during = bench.output().partition("STALL ")[2].partition("STALL OVER")[0]
        assert "EDGE charge off" in during
        assert ("EDGE discharge off" in during) == (not left_on)
        assert f"UNSUPERVISED discharge={len(left_on)}" in during
        before_the_end = bench.output().partition("STALL OVER")[0]
        assert all(before_the_end.rfind(f"{pin} off") > before_the_end.rfind(f"{pin} on") for pin in BLEEDERS)

        bench.wait(lambda: bench.pins_on() >= {"charge", "discharge"}, "normal operation")
        assert (await device.report("diagnostics"))["stalls"] == 1
        assert device.fault_events == []


async def test_a_short_stall_changes_nothing(bench, device):
    await play(device, "stall 600")
    assert bench.levels("charge") == ["on"]


async def test_field_failure_4_no_pulse_at_boot_with_a_cell_over_its_limit(bench):
    for _ in range(10):
        async with bench.boot("set cell7 3.70;switch balance off") as device:
            await device.wait_for("discharge_switch", True)
            assert {pin for pin, _, _ in bench.edges()} == {"discharge"}


@pytest.mark.parametrize(("missing", "value"), [("cell16", 3.43), ("current", 0), ("probe1", 20)])
async def test_field_failure_4_nothing_is_enabled_before_one_whole_scan(bench, missing, value):
    async with bench.boot(f"{THREE_HIGH_CELLS};set current 0;set {missing} silent;run 5") as device:
        assert bench.edges() == []
        await device.wait_for("charge_reason", "starting")
        await play(device, f"set {missing} {value}", "run 1")
        assert await pins_on(device) >= {"charge", "discharge"}


async def test_an_orderly_shutdown_leaves_the_outputs_off(bench, device):
    bench.stop()
    assert bench.levels("charge") == bench.levels("discharge") == ["on", "off"]


async def test_an_output_that_lost_its_level_is_set_again(device):
    await play(device, "run 1", "flip b3", "flip discharge", "run 1")
    assert await pins_on(device) == {"charge", "discharge"}


@pytest.mark.parametrize("wrap", [1, 2])
async def test_field_failure_6_the_millisecond_counter_wraps_unnoticed(bench, wrap):
    """The real clock runs here, so only what the device counted is compared with it."""
    async with bench.boot("set current -60", uptime_ms=wrap * 2**32 - 3000) as device:
        await device.wait_for("discharge_switch", True)
        while (await device.report("bench"))["millis"] > 2**31:  # noqa: ASYNC110
            await asyncio.sleep(0.2)
        await device.command("set cell7 3.70")
        await device.wait_for("charge_reason", "cell_overvoltage")
        before = (await device.report("bench"))["millis"]
        await device.command("reset_faults")  # Any change saves the totals.
        now = (await device.report("bench"))["millis"]
        (_, _, started), *later = bench.edges("discharge")
        assert started > 2**31 > now
        assert later == []
        assert [event["fault"] for event in device.fault_events] == ["cell_overvoltage"]
        least_ah, most_ah = (60 * (ms - started + 2**32) / 3.6e6 for ms in (before, now))
        await device.wait_for("charge_out", lambda ah: least_ah - 0.01 <= ah <= most_ah + 0.01)


@pytest.mark.parametrize("failure", ["silent", "nan"])
async def test_field_failure_7_a_dead_input_is_a_fault_that_names_it(device, failure):
    await play(device, "set current 30", "run 60")
    assert device.fault_events == []  # A steady value that keeps arriving is alive.
    await play(device, f"set cell7 {failure}", "run 5")
    assert "charge" not in await pins_on(device)
    await device.wait_for("cell_voltage_7", None)
    await device.wait_for("charge_current_limit", 0)
    await device.wait_for("summary", lambda text: "cell 7" in text)
    assert (device.fault_events[0]["fault"], device.fault_events[0]["source"]) == ("cell_sensor", "7")


async def test_the_host_binary_listens_on_loopback_only(bench):
    port = free_port()
    async with bench.boot(ota_port=port):
        rows = [line.split() for line in (await asyncio.to_thread(Path("/proc/net/tcp").read_text)).splitlines()[1:]]
    listening = {row[1] for row in rows if row[3] == "0A" and int(row[1].split(":")[1], 16) in (port, bench.port)}
    assert listening == {f"0100007F:{port:04X}", f"0100007F:{bench.port:04X}"}
