"""`cellwarden demo`, run as a user runs it."""

import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from playwright.sync_api import expect

from cellwarden.cli import main
from cellwarden.demo import cabin, dashboard, history
from cellwarden.runtime.home_assistant_client import Client
from cellwarden.runtime.process import LOOPBACK, Process, free_port, wait_for
from tests.browser import watched_page
from tests.runtime.test_process import is_running

DEMO = [sys.executable, "-m", "cellwarden", "demo"]


def children(pid):
    found = []
    for thread in Path(f"/proc/{pid}/task").iterdir():
        with suppress(FileNotFoundError, ProcessLookupError):  # A thread can end while it is looked at.
            found += map(int, (thread / "children").read_text().split())
    return found


@contextmanager
def running_demo(folder, until, *options):
    (folder / "tmp").mkdir()
    demo = Process("the demo", [*DEMO, *options], folder / "output", {"TMPDIR": str(folder / "tmp")})
    try:
        demo.wait_for(lambda: until(demo), "its start", 800)
        yield demo
    finally:
        demo.kill()


def daily_energy(client):
    """What the Energy dashboard shows for the battery on each of the past days, in kWh."""
    start = (datetime.now(UTC) - timedelta(days=30)).isoformat()
    ids = [history.CHARGED, history.DISCHARGED, history.SUN_ENERGY]
    found = client.command("recorder/statistics_during_period", start_time=start, statistic_ids=ids, period="day")
    return [[day["change"] for day in found[name]] for name in ids]


def test_the_demo_shows_history_a_blueprint_and_a_fault_and_ctrl_c_leaves_nothing(tmp_path, browser, photograph):
    port = free_port()
    options = ["--no-browser", "--port", str(port), "--speed", "30"]
    with running_demo(tmp_path, lambda demo: "Ctrl-C" in demo.log.read_text(), *options) as demo:
        url = f"http://{LOOPBACK}:{port}"
        assert f"Home Assistant: {url}" in demo.log.read_text()
        with closing(Client(port)) as client, watched_page(browser, viewport={"width": 1440, "height": 900}) as page:
            assert cabin.reading(client, "number.cabin_sim_speed") == 30
            for days in daily_energy(client):
                assert len(days) > history.DAYS
                assert all(0.1 < kwh < 2.5 for kwh in days[1:-1])
            client.wait_for_state(dashboard.HEATER, "off")

            page.goto(url)
            expect(page.locator("cellwarden-card .cell")).to_have_count(6)
            page.locator("hui-tile-card").filter(has_text="Frost").click()
            expect(page.locator("cellwarden-card .notice.trip")).to_contain_text("Too cold to charge")
            client.wait_for_state("binary_sensor.cabin_charge_allowed", "off")
            wait_for(lambda: client.command("persistent_notification/get"), "the blueprint's notification")
            expect(page.locator("cellwarden-card").get_by_text(re.compile(r"^0\sW$"))).to_be_visible()
            expect(page.locator("hui-tile-card").filter(has_text="Sun used")).to_contain_text(re.compile(r"\b\d\d\sW"))
            photograph(page, "dashboard")
            expect(page.locator("hui-warning, hui-error-card")).to_have_count(0)

            page.get_by_role("link", name="Energy").first.click()
            page.get_by_role("button", name="Previous").click()
            expect(page.locator("hui-energy-distribution-card")).to_contain_text(re.compile(r"[1-9]\d*\sk?Wh"))
            photograph(page, "energy")

            page.goto(re.search(r"page: (\S+)", demo.log.read_text())[1])
            expect(page.get_by_text("Too cold to charge").first).to_be_visible()
            assert [entry for entry in client.command("system_log/list") if entry["level"] != "WARNING"] == []

        started = children(demo.pid)
        assert len(started) >= 2
        os.kill(demo.pid, signal.SIGINT)
        wait_for(lambda: demo.exit_status is not None, "the demo to end")
    assert demo.exit_status == 0
    assert not any(map(is_running, started))
    assert list((tmp_path / "tmp").iterdir()) == []


def test_a_kill_leaves_nothing_running(tmp_path):
    def both_run(demo):
        return "Starting" in demo.log.read_text() and len(children(demo.pid)) >= 2

    with running_demo(tmp_path, both_run, "--no-browser", "--port", str(free_port())) as demo:
        started = children(demo.pid)
        os.kill(demo.pid, signal.SIGKILL)
    wait_for(lambda: not any(map(is_running, started)), "the firmware and Home Assistant to end")


def test_the_check_passes(tmp_path):
    result = subprocess.run([*DEMO, "--check"], cwd=tmp_path, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    assert "A limit reaches the firmware" in result.stdout


@pytest.mark.parametrize("option", ["--port=0", "--port=70000", "--speed=0", "--speed=nan", "--speed=1e9"])
def test_an_impossible_option_is_refused(option, capsys):
    assert main(["demo", option]) == 2
    assert f"{option.split('=')[0]} must be from 1 to" in capsys.readouterr().err


def test_a_port_in_use_is_named(capsys):
    with socket.create_server((LOOPBACK, 0)) as server:
        port = server.getsockname()[1]
        assert main(["demo", "--port", str(port)]) == 2
    assert f"port {port} cannot be used" in capsys.readouterr().err


def test_a_missing_compiler_is_named(tmp_path):
    variables = os.environ | {"PATH": str(tmp_path)}
    result = subprocess.run([*DEMO, "--check"], env=variables, capture_output=True, text=True, check=False)
    assert (result.returncode, result.stderr.count("\n")) == (1, 1)
    assert "g++" in result.stderr
