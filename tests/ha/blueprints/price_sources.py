"""Prices as each integration presents them. Each function takes a day's slots: (start, end, price)."""

from datetime import UTC, date, timedelta
from zoneinfo import ZoneInfo

from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import SupportsResponse
from homeassistant.helpers import device_registry, entity_registry
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import MockConfigEntry

PRICE = "sensor.price"


def _attributes(hass, **attributes):
    hass.states.async_set(PRICE, "0.2", attributes)
    return [PRICE]


def _built_in(hass, domain, action, answer, device="Home"):
    entry = MockConfigEntry(domain=domain, state=ConfigEntryState.NOT_LOADED)
    entry.add_to_hass(hass)
    owner = device_registry.async_get(hass).async_get_or_create(
        config_entry_id=entry.entry_id, identifiers={(domain, device)}, name=device
    )
    entity_registry.async_get(hass).async_get_or_create(
        "sensor", domain, "price", config_entry=entry, device_id=owner.id, suggested_object_id="price"
    )
    hass.services.async_register(
        domain, action, lambda call: answer(call.data), supports_response=SupportsResponse.ONLY
    )
    return _attributes(hass)


def nordpool(hass, slots):
    def answer(data):
        day = date.fromisoformat(data["date"])
        of_day = [slot for slot in slots if slot[0].astimezone(ZoneInfo("Europe/Oslo")).date() == day]
        rows = [{"start": a.isoformat(), "end": b.isoformat(), "price": price * 1000} for a, b, price in of_day]
        return {data["areas"]: rows}

    return _built_in(hass, "nordpool", "get_prices_for_date", answer, device="FI")


def tibber(hass, slots):
    def rows(sign):
        return [{"start_time": dt_util.as_local(start).isoformat(), "price": sign * price} for start, _, price in slots]

    return _built_in(hass, "tibber", "get_prices", lambda _: {"prices": {"Cabin": rows(-1), "Home": rows(1)}})


def energyzero(hass, slots):
    rows = [{"price": price, "timestamp": str(a), "start": str(a), "end": str(b)} for a, b, price in slots]
    return _built_in(hass, "energyzero", "get_energy_prices", lambda _: {"prices": rows})


def easyenergy(hass, slots):
    rows = [{"timestamp": str(start), "price": price} for start, _, price in slots]
    return _built_in(hass, "easyenergy", "get_energy_usage_prices", lambda _: {"prices": rows})


def nordpool_from_hacs(hass, slots):
    rows = [{"start": dt_util.as_local(a), "end": dt_util.as_local(b), "value": price} for a, b, price in slots]
    unpublished = [{"start": a + timedelta(days=2), "end": b + timedelta(days=2), "value": None} for a, b, _ in slots]
    return _attributes(hass, today=[price for *_, price in slots], raw_today=rows, raw_tomorrow=unpublished)


def energi_data_service(hass, slots):
    rows = [{"hour": dt_util.as_local(start), "price": price} for start, _, price in slots]
    return _attributes(hass, raw_today=rows, raw_tomorrow=None)


def entso_e(hass, slots):
    rows = [{"time": str(dt_util.as_local(start)), "price": price} for start, _, price in slots]
    return _attributes(hass, prices_today=rows, prices_tomorrow=[], prices=rows)


def octopus(hass, slots):
    rows = [{"start": a.astimezone(UTC), "end": b.astimezone(UTC), "value_inc_vat": price} for a, b, price in slots]
    hass.states.async_set("event.rates", slots[0][0].isoformat(), {"event_types": ["rates"], "rates": rows})
    return ["event.rates"]


def pvpc(hass, slots):
    hours = [(dt_util.as_local(start), price) for start, _, price in slots]
    return _attributes(hass, **{f"price_{at.hour:02}h{'_d' * at.fold}": price for at, price in hours})


def amber(hass, slots):
    second = timedelta(seconds=1)
    rows = [{"start_time": (a + second).isoformat(), "end_time": b.isoformat(), "per_kwh": p} for a, b, p in slots]
    hass.states.async_set("sensor.forecast", "0.2", {"forecasts": rows[1:], "channel_type": "general"})
    return [*_attributes(hass, **rows[0]), "sensor.forecast"]


ALL = [nordpool, tibber, energyzero, easyenergy, nordpool_from_hacs, energi_data_service, entso_e, octopus, pvpc, amber]
