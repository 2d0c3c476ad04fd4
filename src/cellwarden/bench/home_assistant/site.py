"""Simulated 16S packs, each with the real firmware, in a real Home Assistant."""

import json
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import yaml

from cellwarden.bench.home_assistant import probe
from cellwarden.errors import CellwardenError
from cellwarden.runtime.firmware import Firmware, build
from cellwarden.runtime.home_assistant import HomeAssistant
from cellwarden.runtime.home_assistant_client import Json

SERIES = 16
BATTERY = {"chemistry": "lfp", "capacity_ah": 280}
# Copies of one program stand in for separate builds: the name and the address's first four bytes are replaced in it.
NAME, MAC = "benchpack00", "06:c3:a7:00:5b:01"


def _firmware_yaml() -> str:
    cells = [f"cell{n}" for n in range(1, SERIES + 1)]
    bleeders = [f"bleeder{n}" for n in range(1, SERIES + 1)]
    probes = [f"temperature{n}" for n in range(1, 5)]

    def simulated(*channels: str) -> list[dict[str, str]]:
        return [{"platform": "cellwarden_sim", "channel": channel, "id": f"sim_{channel}"} for channel in channels]

    hub = {
        "cell_voltages": [f"sim_{cell}" for cell in cells],
        "temperatures": [f"sim_{probe}" for probe in probes],
        "balancer": {"bleeders": [f"sim_{bleeder}" for bleeder in bleeders]},
        "settings": BATTERY,
    } | {name: f"sim_{name}" for name in ("current", "charge_switch", "discharge_switch")}
    plant = BATTERY | {
        "soc_pct": 55,
        "soc_spread_pct": 1.5,
        "cell_sensor": {"noise": 0.002},
        "current_sensor": {"noise": 0.2},
        "charger": {"max_current_a": 100, "obeys_voltage": True, "obeys_current": True},
        "site": {
            "sun_peak_w": 3500,
            "base_load_w": 300,
            "evening_load_w": 800,
            "appliance_w": 1500,
            "ambient_swing_k": 4,
        },
    }
    return yaml.safe_dump(
        {
            "esphome": {"name": NAME},
            "host": {"mac_address": MAC},
            "logger": {"level": "INFO"},
            "api": {"reboot_timeout": "0s"},
            "cellwarden": hub,
            "cellwarden_sim": plant,
            "sensor": simulated(*cells, *probes, "current"),
            "output": simulated("charge_switch", "discharge_switch", *bleeders),
        }
    )


def _copy(program: Path, number: int, folder: Path) -> Path:
    code, prefix = program.read_bytes(), bytes.fromhex(MAC.replace(":", ""))[:4]
    if prefix not in code:
        raise CellwardenError("this compiler has not kept the firmware's address in one piece, so it cannot be copied")
    folder.mkdir()
    copy = folder / "program"
    copy.write_bytes(code.replace(prefix, prefix[:3] + bytes([number])).replace(NAME.encode(), node(number).encode()))
    copy.chmod(0o755)
    return copy


def _install_probe(folder: Path) -> None:
    """Its manifest is written here because hassfest would check any that lay in the repository."""
    manifest = {"domain": probe.DOMAIN, "name": "Benchmark probe", "version": "1.0.0"}
    folder.mkdir()
    (folder / "manifest.json").write_text(json.dumps(manifest))
    (folder / "services.yaml").write_text("take:\ncollect:\n")
    shutil.copy(probe.__file__, folder / "__init__.py")


def node(number: int) -> str:
    return f"{NAME[:-2]}{number:02}"


@contextmanager
def site(packs: int, speed: float = 1) -> Iterator[HomeAssistant]:
    """The packs are in the ESPHome integration, and Cellwarden is not loaded until a battery is added.

    `speed` shortens Cellwarden's waiting times, to match a fast pack's.
    """
    program = build(_firmware_yaml())
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        home = HomeAssistant(folder / "home", configuration={probe.DOMAIN: {"speed": speed}})
        _install_probe(home.folder / "custom_components" / probe.DOMAIN)
        copies = [_copy(program, number, folder / node(number)) for number in range(packs)]
        devices = [stack.enter_context(Firmware(copy, copy.parent)) for copy in copies]
        stack.enter_context(home)
        for number, device in enumerate(devices):
            home.client.add_esphome_device(device.port)
            home.client.wait_for_state(f"sensor.{node(number)}_cellwarden_api", "1")
        yield home
        if errors := home.errors():
            raise CellwardenError(f"Home Assistant logged errors:\n{errors[0]}")


def add_battery(home: HomeAssistant, kind: str, **answers: Any) -> str:
    """Goes through the flow with these answers, and otherwise with what it offers. Returns the entry's id."""
    step = home.client.answer(home.client.start_flow("cellwarden"), {"next_step_id": kind})
    while step["type"] == "form" and not step["errors"]:
        step = home.client.answer(step, _first_choices(step) | answers)
    if step["type"] != "create_entry":
        raise CellwardenError(f"Home Assistant did not add the {kind}: {step.get('errors') or step}")
    return str(step["result"]["entry_id"])


def _first_choices(step: Json) -> Json:
    if step["step_id"] != "device":
        return {}
    return {"device_id": step["data_schema"][0]["selector"]["select"]["options"][0]["value"]}


def simulate(home: HomeAssistant, number: int, orders: str) -> None:
    home.client.call(f"esphome.{node(number)}_command", line=f"sim {orders}")


def take_probe(home: HomeAssistant) -> Json:
    """What the probe has seen since it was last asked."""
    home.client.call("cellwarden_probe.take")
    return dict(home.client.rest("/api/states/cellwarden_probe.seen")["attributes"])
