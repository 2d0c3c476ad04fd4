"""The demo's device, and how Home Assistant is connected to it."""

import shutil
from pathlib import Path
from typing import Any

from cellwarden.errors import CellwardenError
from cellwarden.paths import product_root
from cellwarden.runtime.firmware import build
from cellwarden.runtime.home_assistant_client import Client, Json
from cellwarden.runtime.process import wait_for

BATTERY = {"chemistry": "nmc", "capacity_ah": 50}
STATUS = "sensor.cabin"


def require_compiler() -> None:
    if not shutil.which("g++"):
        raise CellwardenError("the firmware needs the C++ compiler g++. On Debian or Ubuntu: sudo apt install g++")


def build_firmware() -> Path:
    text = Path(__file__).with_name("firmware.yaml").read_text("utf-8")
    return build(text.replace("PRODUCT", str(product_root())))


def simulate(client: Client, orders: str) -> None:
    """Give the plant orders from docs/simulator.md, such as `speed 60, sun_w 200`."""
    client.call("esphome.cabin_command", line=f"sim {orders}")


def connect(client: Client, port: int) -> None:
    """Add the device to the ESPHome integration, and wait for its readings."""
    client.add_esphome_device(port)
    wait_for(lambda: reading(client, "sensor.cabin_voltage"), "the first reading")


def reading(client: Client, entity_id: str) -> float | None:
    try:
        return float(client.state(entity_id) or "")
    except ValueError:
        return None


def expect(step: Json, kind: str) -> Json:
    """A flow's step, unless it shows an error or is of another kind."""
    if step["type"] != kind or step.get("errors"):
        cause = step.get("errors") or step.get("reason") or step.get("step_id")
        raise CellwardenError(
            f"Home Assistant's form did not go through: {cause} {step.get('description_placeholders')}"
        )
    return step


def set_up(client: Client) -> str:
    """Go through the integration's set-up flow, and return the entry's id."""
    step = expect(client.answer(client.start_flow("cellwarden"), {"next_step_id": "device"}), "form")
    step = expect(client.answer(step, BATTERY), "form")
    step = expect(client.answer(step, {"add_to_energy": True}), "create_entry")
    wait_for(lambda: client.state(STATUS) not in {None, "offline", "unavailable"}, "the battery to come online")
    return str(step["result"]["entry_id"])


def change_settings(client: Client, entry_id: str, group: str, **settings: Any) -> Json:
    """Submit one group of settings under Configure, and return what follows: the end, or the form with a refusal."""
    step = client.answer(client.start_options(entry_id), {"next_step_id": "settings"})
    return client.answer(expect(client.answer(step, {"next_step_id": f"group_{group}"}), "form"), settings)
