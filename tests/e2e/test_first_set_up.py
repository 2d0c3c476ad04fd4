"""What a newcomer does, in a real browser, in a Home Assistant that has only custom_components/cellwarden."""

import re

from playwright.sync_api import expect

from cellwarden.demo import cabin
from cellwarden.paths import product_root
from cellwarden.runtime.home_assistant import HomeAssistant
from tests.browser import watched_page


def set_up_the_discovered_battery(page, home, photograph):
    page.goto(f"{home.url}/config/integrations/dashboard")
    page.locator("ha-config-flow-card").filter(has_text="Cabin").get_by_role("button", name="Add").click()
    dialog = page.locator("dialog-data-entry-flow")
    dialog.locator("ha-selector-select").click()
    page.get_by_text(re.compile("NMC")).locator("visible=true").click()
    dialog.get_by_role("spinbutton", name="Capacity").fill("50")
    dialog.get_by_role("button", name="Next").click()

    overvoltage = dialog.get_by_role("spinbutton", name="Cell over-voltage")
    expect(overvoltage).to_have_value(re.compile(r"4\.2"))
    photograph(page, "limits")
    overvoltage.fill("5")
    dialog.get_by_role("button", name="Submit").click()
    expect(dialog.locator("ha-alert")).to_contain_text("at most")
    overvoltage.fill("4.22")
    dialog.get_by_role("button", name="Submit").click()
    dialog.get_by_role("button", name=re.compile("finish", re.IGNORECASE)).click()


def test_from_discovery_to_the_energy_dashboard_the_card_and_the_blueprints(firmware, browser, photograph, tmp_path):
    # Without mDNS, which would leave this computer, the integration has to be loaded before it can discover.
    with HomeAssistant(tmp_path / "home", configuration={"cellwarden": {}}) as home, watched_page(browser) as page:
        cabin.connect(home.client, firmware.port)
        set_up_the_discovered_battery(page, home, photograph)
        held = home.client.rest("/api/services/cellwarden/export_settings?return_response", {"entity_id": cabin.STATUS})
        chosen = cabin.BATTERY | {"cell_overvoltage_v": 4.22}
        assert chosen.items() <= held["service_response"][cabin.STATUS]["settings"].items()

        page.get_by_role("link", name="Energy").click()
        expect(page.locator("hui-energy-distribution-card")).to_contain_text("Battery")
        # The recorder makes its first statistics within five minutes.
        (complaints,) = home.client.command("energy/validate")["energy_sources"]
        assert {complaint["type"] for complaint in complaints} <= {"statistics_not_defined"}

        card = {"type": "custom:cellwarden-card", "entity": cabin.STATUS}
        home.client.command("lovelace/dashboards/create", url_path="my-battery", title="My battery")
        home.client.command("lovelace/config/save", url_path="my-battery", config={"views": [{"cards": [card]}]})
        page.goto(f"{home.url}/my-battery")
        expect(page.locator("cellwarden-card .cell")).to_have_count(6)
        cabin.simulate(home.client, "sensor_dead cell5")
        expect(page.locator("cellwarden-card .notice.trip").first).to_contain_text("cell 5")

        page.goto(f"{home.url}/config/blueprint/dashboard")
        shipped = list((product_root() / "blueprints").rglob("*.yaml"))
        expect(page.get_by_text("Cellwarden: ")).to_have_count(len(shipped))
        page.get_by_text("Cellwarden: charge when cheap").click()
        expect(page.get_by_text("Price entities")).to_be_visible()
        assert home.errors() == []
