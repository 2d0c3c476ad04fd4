"""A real Home Assistant in a folder of its own: on loopback, offline, onboarded, and with no password.

with HomeAssistant(folder) as home:
    home.client.add_esphome_device(port)
"""

import json
import re
import shutil
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from secrets import token_urlsafe
from typing import Any, Self

import yaml

from cellwarden.paths import product_root
from cellwarden.runtime.home_assistant_client import Client, RefusedError, request
from cellwarden.runtime.home_assistant_install import INTEGRATIONS, install
from cellwarden.runtime.process import LOOPBACK, Process, free_port

LAUNCHER = Path(__file__).with_name("home_assistant_launcher.py")
RESTART_STATUS = 100
LOG_RECORD = re.compile(r"^(?=\d{4}-\d\d-\d\d \d\d:\d\d:\d\d)", re.MULTILINE)
ICONS = [f"{theme}{kind}{size}.png" for theme in ("", "dark_") for kind in ("icon", "logo") for size in ("", "@2x")]
TRANSPARENT_PNG = bytes.fromhex(
    "89504e470d0a1a0a0000000d49484452000000010000000108060000001f15c489"
    "0000000b49444154789c6360000200000500017a5eab3f0000000049454e44ae426082"
)


class HomeAssistant:
    """`configuration` adds to configuration.yaml. A folder that was used before keeps its state."""

    def __init__(
        self,
        folder: Path,
        port: int = 0,
        configuration: Mapping[str, Any] | None = None,
        time_zone: str = "UTC",
        integration: Path | None = None,
    ) -> None:
        self.folder, self.port = folder, free_port(port)
        self.url = f"http://{LOOPBACK}:{self.port}"
        self.log = folder / "output.log"
        self._process: Process | None = None
        self._client: Client | None = None
        if not (folder / ".storage").exists():
            self._furnish(time_zone)
        self._configure(configuration or {})
        source = integration or product_root() / "custom_components/cellwarden"
        if (source / "manifest.json").exists():
            ignored = shutil.ignore_patterns("__pycache__")
            shutil.copytree(source, folder / "custom_components/cellwarden", ignore=ignored, dirs_exist_ok=True)

    def __enter__(self) -> Self:
        try:
            self.start()
        except BaseException:
            self.kill()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def process(self) -> Process:
        assert self._process, "Home Assistant was not started"
        return self._process

    @property
    def client(self) -> Client:
        assert self._client, "Home Assistant is not running"
        return self._client

    def store(self, key: str, data: Mapping[str, Any], version: int = 1, minor_version: int = 1) -> None:
        """Write one of Home Assistant's stores, while it is stopped. It migrates older versions itself."""
        record = {"version": version, "minor_version": minor_version, "key": key, "data": data}
        (self.folder / ".storage" / key).write_text(json.dumps(record))

    def _furnish(self, time_zone: str) -> None:
        (self.folder / ".storage").mkdir(parents=True)
        # Finishing these steps through the API would add weather, radio and speech, which call the internet.
        self.store("onboarding", {"done": ["core_config", "analytics", "integration"]}, version=4)
        place = {"latitude": 0, "longitude": 0, "elevation": 0, "radius": 100, "country": "PT", "currency": "EUR"}
        names = {"location_name": "Home", "language": "en", "unit_system_v2": "metric"}
        self.store("core.config", place | names | {"time_zone": time_zone}, minor_version=4)
        marketplace = {"entry_id": "marketplace", "domain": "marketplace", "title": "Marketplace", "version": 1}
        disabled = {"source": "system", "data": {}, "options": {}, "disabled_by": "user"}
        self.store("core.config_entries", {"entries": [marketplace | disabled]})
        # Integrations' icons come from the internet; with none in the cache, pages show broken images.
        placeholders = self.folder / ".cache/brands/integrations/_placeholder"
        placeholders.mkdir(parents=True)
        for name in ICONS:
            (placeholders / name).write_bytes(TRANSPARENT_PNG)
        (self.folder / "automations.yaml").write_text("[]\n")

    def _configure(self, extra: Mapping[str, Any]) -> None:
        # An `http:` block in YAML is a trial, undone after five minutes; a stored one is final.
        self.store("http", {"server_host": [LOOPBACK], "server_port": self.port, "ip_ban_enabled": False})
        log_in = {"type": "trusted_networks", "trusted_networks": [LOOPBACK], "allow_bypass_login": True}
        configuration: dict[str, Any] = {name: {} for name in INTEGRATIONS if name not in {"esphome", "template"}}
        configuration["homeassistant"] = {"auth_providers": [log_in, {"type": "homeassistant"}]}
        configuration["ffmpeg"] = {"ffmpeg_bin": "true"}  # The ESPHome integration loads it, for speakers.
        # With no camera here, it does not matter that the system has no fast JPEG library.
        configuration["logger"] = {"default": "warning", "logs": {"homeassistant.components.camera.img_util": "fatal"}}
        text = yaml.safe_dump(configuration | dict(extra), sort_keys=False)
        (self.folder / "configuration.yaml").write_text(f"{text}automation: !include automations.yaml\n")

    def launch(self) -> None:
        """Start the process, without waiting for it."""
        self._disconnect()
        words = ["--config", str(self.folder), "--skip-pip", "--log-no-color"]
        self._process = Process("Home Assistant", [install(), "-I", LAUNCHER, *words], self.log)

    def connect(self) -> None:
        """Wait until it has started, and log in."""
        self._client = client = self.process.wait_for(self._try_to_connect, "Home Assistant to answer", 600)
        self.process.wait_for(lambda: client.command("get_config")["state"] == "RUNNING", "its start to end", 600)

    def start(self) -> None:
        self.launch()
        self.connect()

    def _try_to_connect(self) -> Client | None:
        owner = {"name": "Demo", "username": "demo", "password": token_urlsafe(), "language": "en"}
        with suppress(OSError, RefusedError):
            if "user" not in json.loads((self.folder / ".storage/onboarding").read_text())["data"]["done"]:
                request(self.port, "/api/onboarding/users", owner | {"client_id": f"{self.url}/"})
            return Client(self.port)
        return None

    def keep_running(self) -> None:
        """Start it again if a user asked it to restart; raise if it has ended otherwise."""
        if self.process.exit_status == RESTART_STATUS:
            self.start()
        self.process.check()

    def _disconnect(self) -> None:
        if self._client:
            self._client.close()
        self._client = None

    def stop(self) -> None:
        """Shut it down in order, so that its state is saved."""
        self._disconnect()
        if self._process:
            self._process.stop()

    def kill(self) -> None:
        """End it as a power cut would."""
        if self._process:
            self._process.kill()
        self._disconnect()

    def logged(self, *levels: str) -> list[str]:
        """The log's records of these levels, each with its traceback."""
        records = LOG_RECORD.split(self.log.read_text(errors="replace"))
        return [record.strip() for record in records if set(record.split(maxsplit=3)[2:3]) & set(levels)]

    def errors(self) -> list[str]:
        return self.logged("ERROR", "CRITICAL")
