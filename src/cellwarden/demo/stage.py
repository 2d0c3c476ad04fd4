"""Starts everything, in order, and ends it whatever happens."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from tzlocal import get_localzone

from cellwarden.demo import cabin, dashboard, history
from cellwarden.runtime.firmware import Firmware
from cellwarden.runtime.gateway import Gateway
from cellwarden.runtime.home_assistant import HomeAssistant
from cellwarden.runtime.home_assistant_install import install

MORNING_H = 9


@dataclass(frozen=True)
class Stage:
    firmware: Firmware
    home: HomeAssistant
    page_url: str

    def keep_running(self) -> None:
        """Raise if either has ended, unless a user restarted Home Assistant."""
        self.home.keep_running()
        if self.firmware.process:
            self.firmware.process.check()


@contextmanager
def staged(folder: Path, port: int, speed: float, announce: Callable[[str], None]) -> Iterator[Stage]:
    """The running demo. Its state is thrown away, so nothing needs an orderly stop."""
    cabin.require_compiler()
    announce("Getting Home Assistant (a few minutes, the first time)")
    install()
    announce("Building the firmware (a few minutes, the first time)")
    firmware = Firmware(cabin.build_firmware(), folder / "firmware")
    with ExitStack() as stack:
        announce("Starting the firmware and Home Assistant")
        zone = get_localzone()
        home = HomeAssistant(folder / "home-assistant", port, time_zone=str(zone))
        stack.callback(firmware.kill)
        stack.callback(home.kill)
        home.launch()
        firmware.start()
        week = history.simulate_week(datetime.now(zone))
        home.connect()

        announce("Adding a week of history, and setting up the battery")
        history.add_history(home.client, home.folder, week)
        cabin.connect(home.client, firmware.port)
        cabin.set_up(home.client)

        announce("Adding two blueprints and a dashboard")
        history.add_sun(home.client)
        dashboard.add_automations(home.client)
        page_url = stack.enter_context(Gateway(firmware.port)).url
        dashboard.add_dashboard(home.client, page_url)
        cabin.simulate(home.client, f"hour {MORNING_H}")
        home.client.call("number.set_value", entity_id="number.cabin_sim_speed", value=speed)
        yield Stage(firmware, home, page_url)
