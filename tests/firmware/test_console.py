"""The Command and Reply entities, by which the device's page works."""

import json
import random

import pytest

from tests.firmware.bench import settings_of


@pytest.fixture
def ask(device):
    async def ask(message):
        device.client.text_command(device.entity("command").key, "flush report bench")
        await device.wait_for("reply", lambda reply: reply.startswith("flush "))
        device.client.text_command(device.entity("command").key, message)
        reply = await device.wait_for("reply", lambda reply: not reply.startswith("flush "))
        assert len(reply.encode()) <= 255
        return reply

    return ask


async def test_a_long_report_comes_in_pages(device, ask):
    _, verdict, count, text = (await ask("abcd1234 report settings")).split(" ", 3)
    pages = int(count.removeprefix("1/"))
    assert (verdict, pages > 5) == ("ok", True)
    for page in range(2, pages + 1):
        text += (await ask(f"abcd1234 page {page}")).removeprefix(f"abcd1234 ok {page}/{pages} ")
    assert json.loads(text) == await device.report("settings")
    assert await ask(f"abcd1234 page {pages + 1}") == f"abcd1234 error page: must be from 1 to {pages}"


async def test_field_failure_20_parts_change_nothing_until_the_whole_line_runs(device, ask):
    assert await ask("a part 1 apply_settings") == "a ok 1/1 "
    await ask("a part 2  cell_overvoltage_v=3.")
    await ask("a part 2  cell_overvoltage_v=3.")
    await ask("a part 3 55,capacity_ah=100")
    assert (await settings_of(device))["capacity_ah"] == 280
    assert await ask("a run") == "a ok 1/1 "
    held = await settings_of(device)
    assert (held["cell_overvoltage_v"], held["capacity_ah"]) == (3.55, 100)


async def test_a_line_with_a_lost_part_cannot_run(device, ask):
    await ask("a part 1 apply_settings capacity_ah=1")
    assert await ask("a part 3 0") == "a error part: is out of order; start again"
    assert await ask("a run") == "a error id: is not known; start again"
    assert (await settings_of(device))["capacity_ah"] == 280


async def test_a_repeat_gets_the_same_answer_and_runs_nothing(device, ask):
    assert await ask("a set_soc 50") == "a ok 1/1 "
    await device.call("set_soc", percent=70)
    assert await ask("a set_soc 50") == "a ok 1/1 "
    assert (await device.report("live"))["soc"] == pytest.approx(70, abs=1)


async def test_refusals_name_their_cause(ask):
    assert (await ask("b apply_settings cell_overvoltage_v=4.2")).startswith(
        "b error cell_overvoltage_v: must be at most"
    )
    assert (await ask("reset_faults")).startswith("0 error id: must be")
    assert await ask("c page 2") == "c error id: is not known; start again"
    for part in range(1, 27):
        reply = await ask(f"d part {part} {'x' * 240}")
    assert reply == "d error part: makes the line too long"


async def test_mangled_messages_are_answered_and_leave_valid_settings(device, ask):
    chance = random.Random(7)
    words = [
        "part",
        "page",
        "run",
        "1",
        "2",
        "0",
        "-1",
        "1e99",
        "nan",
        "99999999999999999999",
        "=",
        ",",
        "é",
        "report",
        "live",
        "apply_settings",
        "calibrate",
        "cell1",
    ]
    words += ["capacity_ah=", "chemistry=lfp", "request", "hold", "set_soc", "", "\t", "%s", '"']
    for _ in range(400):
        message = " ".join([chance.choice("abcdef"), *chance.choices(words, k=chance.randrange(5))])
        device.client.text_command(device.entity("command").key, message)
    assert await ask("last reset_faults") == "last ok 1/1 "
    assert (await settings_of(device))["capacity_ah"] == 280
