"""Sets batteries up, and moves time."""

from datetime import timedelta

from homeassistant.helpers import issue_registry as ir
from pytest_homeassistant_custom_component.common import MockConfigEntry, async_fire_time_changed_exact

DOMAIN = "cellwarden"


async def settle(hass):
    """A change reaches a battery, then its reports and entities, then a bank: each takes a turn of the loop."""
    for _ in range(4):
        await hass.async_block_till_done()


async def advance(hass, freezer, seconds, step=None):
    """Moves the clock, in steps where timers have to fire on the way."""
    await settle(hass)
    while seconds > 0:
        freezer.tick(timedelta(seconds=min(step or seconds, seconds)))
        seconds -= step or seconds
        async_fire_time_changed_exact(hass)
        await settle(hass)


async def add_entry(hass, title, data, options=None, **more):
    entry = MockConfigEntry(domain=DOMAIN, title=title, data=data, options=options or {}, **more)
    entry.add_to_hass(hass)
    assert await hass.config_entries.async_setup(entry.entry_id)
    await settle(hass)
    return entry


async def add_device(hass, device, options=None):
    data = {"kind": "device", "device_id": device.device_id}
    return await add_entry(hass, device.name, data, options, unique_id=device.mac)


async def add_monitor(hass, sources, name="Van", series=16, positive="charging", **settings):
    """`sources` are entity ids by role. The battery is LiFePO4 of 280 Ah unless `settings` say otherwise."""
    data = {"kind": "monitor", "series": series, "positive": positive, "sources": sources}
    return await add_entry(hass, name, data, {"settings": {"chemistry": "lfp", "capacity_ah": 280} | settings})


async def add_bank(hass, *members, name="House"):
    return await add_entry(hass, name, {"kind": "bank", "members": [member.entry_id for member in members]})


def put(hass, name, value, unit):
    """Sets `sensor.<name>`, and returns its id."""
    hass.states.async_set(f"sensor.{name}", value, {"unit_of_measurement": unit} if unit else {})
    return f"sensor.{name}"


def state(hass, entity_id):
    """A number where it is one."""
    text = hass.states.get(entity_id).state
    try:
        return float(text)
    except ValueError:
        return text


def repairs(hass):
    """The placeholders of each open notice, by its key."""
    found = ir.async_get(hass).issues.values()
    return {issue.translation_key: issue.translation_placeholders for issue in found if issue.domain == DOMAIN}


async def act(hass, action, target="sensor.shed", *, context=None, **fields):
    """Calls one of the integration's actions, and returns its answer where it has one."""
    responds = action in ("get_status", "export_settings")
    data = {"entity_id": target, **fields}
    answer = await hass.services.async_call(DOMAIN, action, data, True, context, return_response=responds)
    await settle(hass)
    return answer[target] if responds else None
