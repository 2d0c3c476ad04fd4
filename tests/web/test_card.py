"""The dashboard card in a real browser, against a stub of Home Assistant's `hass` object."""

import json
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser import watched_page

ROOT = Path(__file__).parents[2]
FILES = {
    "": Path(__file__).with_name("stub_home.html"),
    "cellwarden-card.js": ROOT / "custom_components/cellwarden/frontend/cellwarden-card.js",
}
# The documented example, so that the card and its contract cannot drift apart.
EXAMPLE = json.loads(re.search(r'```json\n(\{\s+"name".*?)```', (ROOT / "docs/home-assistant.md").read_text(), re.S)[1])
NOTHING = {key: [] if isinstance(value, list) else None for key, value in EXAMPLE.items()} | {"entities": {}}


def cells(*volts, balancing=()):
    return [
        {"number": n, "voltage_v": value, "balancing": n in balancing, "entity_id": f"sensor.cell_{n}"}
        for n, value in enumerate(volts, 1)
    ]


def load(page):
    page.route("**/*", lambda route: route.fulfill(path=FILES[route.request.url.rpartition("/")[2]]))
    page.goto("http://127.0.0.1/")


def show(page, battery=None, hass=None, **config):
    page.evaluate(
        """([battery, hass, config]) => {
          home.batteries["sensor.shed"] = battery;
          card.setConfig({ entity: "sensor.shed", ...config });
          home.change(hass);
        }""",
        [EXAMPLE | {"members": []} | (battery or {}), hass or {}, config],
    )


@pytest.fixture(scope="module")
def tab(browser):
    with watched_page(browser, viewport={"width": 320, "height": 800}) as page:
        yield page


@pytest.fixture
def page(tab):
    load(tab)
    return tab


def test_shows_charge_power_and_why_charging_is_stopped(page):
    show(page)
    expect(page.get_by_role("button", name="State of charge 63 % ±1.4 %")).to_be_visible()
    expect(page.get_by_label("Discharging at 660 W")).to_be_visible()
    expect(page.get_by_text("Empty in 13 h 20 min On hold")).to_be_visible()
    expect(page.get_by_role("button", name="Charge Off Too cold to charge")).to_be_visible()
    expect(page.locator(".notice")).to_have_text("Fault: Too cold to charge: probe 2, -3 °C, limit 0 °C")


def test_a_mosfet_that_is_on_for_the_other_direction_is_not_shown_as_allowed(page):
    show(page, {"switches": [EXAMPLE["switches"][0] | {"on": True}]})
    expect(page.locator(".tile.blocked")).to_have_text("Charge Blocked Too cold to charge MOSFET on to spare its diode")


def test_a_fault_is_announced_once_while_its_figure_moves(page):
    show(page, {"faults": []})
    for message in ("Cold: -3 °C", "Cold: -4 °C"):
        battery = EXAMPLE | {"faults": [EXAMPLE["faults"][0] | {"message": message}]}
        page.evaluate("battery => home.subscriptions[0].send(battery)", battery)
        expect(page.locator(".notice")).to_contain_text(message)
        expect(page.locator("[aria-live]")).to_have_text("Cold: -3 °C")


def test_bars_span_the_limits_and_name_what_is_special(page):
    fault = EXAMPLE["faults"][0] | {"source": "cell", "number": 3}
    show(page, {"cells": cells(2.5, 3.075, 3.7, None, balancing=[2]), "faults": [fault]})
    assert page.locator(".cell").evaluate_all(
        "all => all.map(c => [c.ariaLabel, c.querySelector('i').style.height])"
    ) == [
        ["Cell 1, 2.500\xa0V, lowest", "3%"],
        ["Cell 2, 3.075\xa0V, balancing", "50%"],
        ["Cell 3, 3.700\xa0V, highest, Fault", "100%"],
        ["Cell 4, unknown", "0%"],
    ]


def test_names_stay_text_and_fit_a_phone(page):
    name = "<b id=x>Tom & {entity}</b>" + "W" * 60
    battery = {key: [EXAMPLE[key][0] | {"name": name}] for key in ("temperatures", "members")}
    show(page, battery | {"name": name, "cells": cells(*[3.333] * 24)})
    expect(page.get_by_text(name)).to_have_count(3)
    assert page.locator("#x").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 320


@pytest.mark.parametrize(
    ("hass", "texts"),
    [
        ({"language": "es-419"}, ["Vacía en 13 h", "Celdas"]),
        ({"language": "pt-BR"}, ["Vazia em 13 h", "52,80 V"]),
        ({"locale": {"language": "de", "number_format": "comma_decimal"}}, ["Empty in", "52.80 V"]),
        ({"config": {"unit_system": {"temperature": "°F"}}}, ["27 °F"]),
    ],
)
def test_follows_the_users_language_and_units(page, hass, texts):
    show(page, hass=hass)
    for text in texts:
        expect(page.get_by_text(text)).to_be_visible()


def test_the_keyboard_opens_an_entity_and_keeps_its_place_through_updates(page):
    show(page, {"cells": cells(3.3, 3.31), "faults": []})
    page.get_by_label("Cell 1").focus()
    page.keyboard.press("Tab")
    page.evaluate("battery => home.subscriptions[0].send(battery)", EXAMPLE | {"members": [], "cells": cells(3.3, 3.2)})
    expect(page.get_by_label("Cell 2, 3.200")).to_be_focused()
    page.keyboard.press("Enter")
    assert page.evaluate("home.opened") == ["sensor.cell_2"]


def test_only_a_latched_fault_offers_a_reset(page):
    show(page)
    expect(page.get_by_role("button", name="Reset faults")).to_have_count(0)
    latched = EXAMPLE | {"faults": [EXAMPLE["faults"][0] | {"latched": True}]}
    page.evaluate("battery => home.subscriptions[0].send(battery)", latched)
    page.get_by_role("button", name="Reset faults").click()
    assert page.evaluate("home.calls") == [["cellwarden", "reset_faults", {}, {"entity_id": "sensor.shed"}]]


@pytest.mark.parametrize(
    ("battery", "text"),
    [
        ({"kind": "monitor", "online": True, "status": "idle"}, "It cannot protect it"),
        ({"kind": "bank", "online": True, "status": "idle", "members": EXAMPLE["members"]}, "Left Idle 63 % 0 W"),
        ({"kind": "device", "online": False, "status": "offline"}, "No readings are arriving"),
    ],
)
def test_each_kind_draws_with_nothing_known(page, battery, text):
    show(page, NOTHING | {"name": "Shed"} | battery)
    expect(page.locator("ha-card")).to_contain_text(text)
    expect(page.get_by_label("State of charge unknown")).to_be_visible()
    expect(page.locator("ha-card")).not_to_contain_text(re.compile("null|NaN|undefined|false|Cells"))


def test_holds_one_subscription_and_none_when_removed(page):
    show(page)
    page.evaluate("home.change({ states: {} }); home.change({ language: 'es' })")
    page.wait_for_function("home.subscriptions.map(each => each.message.language).join() == 'es'")
    page.evaluate("card.remove()")
    page.wait_for_function("home.subscriptions.length == 0")


def test_is_stale_while_home_assistant_is_away_and_subscribes_again(page):
    show(page)
    page.evaluate("home.subscriptions.length = 0; home.change({ connected: false })")
    expect(page.get_by_role("alert")).to_contain_text("These readings are old")
    page.evaluate("home.change({ connected: true })")
    expect(page.get_by_role("alert")).to_have_count(0)
    assert page.evaluate("home.subscriptions.length") == 1


def test_options_rename_and_hide_and_mistakes_are_named(page):
    show(page, name="Barn", hide=["cells", "limits"])
    expect(page.get_by_role("heading")).to_have_text(["Barn", "Temperatures", "Switches"])
    with pytest.raises(Exception, match='hide: "faults" is not one of'):
        show(page, hide=["faults"])
    show(page, entity="sensor.kettle")
    expect(page.get_by_role("alert")).to_contain_text("sensor.kettle is not a Cellwarden battery")


def test_the_editor_is_translated_and_starts_with_a_battery(page):
    labels, stub = page.evaluate("""() => {
      document.documentElement.lang = "pt-BR";
      const { schema, computeLabel } = card.constructor.getConfigForm();
      const choice = { attributes: { device_class: "enum" } };
      const states = { "sensor.other": choice, "sensor.energy": { attributes: {} }, "sensor.shed": choice };
      const entities = { "sensor.energy": { platform: "cellwarden" }, "sensor.shed": { platform: "cellwarden" } };
      return [schema.map(computeLabel), card.constructor.getStubConfig({ states, entities })];
    }""")
    assert (labels, stub) == (["Bateria", "Nome", "Ocultar"], {"entity": "sensor.shed"})
