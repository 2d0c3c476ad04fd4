"""The demo's dashboard, and the automations that it makes from the blueprints."""

from pathlib import Path

import yaml

from cellwarden.demo.cabin import STATUS
from cellwarden.runtime.home_assistant_client import Client

PATH = "cellwarden-demo"
HEATER = "switch.cabin_heater"


def add_automation(client: Client, blueprint: str, alias: str, **inputs: object) -> None:
    """Make one for the demo's battery, as the automation editor would."""
    use = {"path": f"cellwarden/{blueprint}.yaml", "input": {"battery": STATUS, **inputs}}
    client.rest(f"/api/config/automation/config/{blueprint}", {"alias": alias, "use_blueprint": use})


def add_automations(client: Client) -> None:
    client.call("switch.turn_on", entity_id=HEATER)
    add_automation(client, "shed_loads", "Shed the heater", loads=[HEATER], first=60, last=60, margin=20)
    add_automation(client, "notify", "Notify on faults")


def add_dashboard(client: Client, page_url: str) -> None:
    """It becomes the one that the bare address opens."""
    text = Path(__file__).with_name("dashboard.yaml").read_text("utf-8").replace("PAGE_URL", page_url)
    client.command("lovelace/dashboards/create", url_path=PATH, title="Cabin", icon="mdi:home-battery")
    client.command("lovelace/config/save", url_path=PATH, config=yaml.safe_load(text))
    client.command("frontend/set_system_data", key="core", value={"default_panel": PATH})
