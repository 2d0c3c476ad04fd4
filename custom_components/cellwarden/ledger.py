"""What Home Assistant keeps about one battery across restarts."""

from collections.abc import Callable, Mapping
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.debounce import Debouncer
from homeassistant.helpers.storage import Store
from homeassistant.util import dt as dt_util

from . import insight
from .const import DOMAIN, LOGGER, Direction
from .meter import Meter

SAVE_EVERY_S = 60


def store_for(hass: HomeAssistant, entry_id: str) -> Store[dict[str, Any]]:
    return Store(hass, 1, f"{DOMAIN}.{entry_id}", atomic_writes=True)


class Ledger:
    """Only totals that are on disk are `published`, so not even a crash makes them fall.

    They start from zero, not from the source's own count: whatever statistics an earlier entry left under the same
    entity id, a fall to zero books nothing.
    """

    def __init__(self, hass: HomeAssistant, store: Store[dict[str, Any]], stored: Mapping[str, Any]) -> None:
        self._store = store
        self._saver = Debouncer(hass, LOGGER, cooldown=SAVE_EVERY_S, immediate=True, function=self._async_publish)
        self._totals = {way: float(stored.get("totals", {}).get(way, 0.0)) for way in Direction}
        self._meters = {name: Meter(*state) for name, state in stored.get("meters", {}).items()}
        self._marks = [insight.Mark(*mark) for mark in stored.get("marks", [])]
        self._samples = [insight.Sample(*sample) for sample in stored.get("health", [])]
        self._notes: dict[str, Any] = dict(stored.get("notes", {}))
        self.published = dict(self._totals)
        self.efficiency_pct = insight.round_trip_efficiency(self._marks)
        self.trend = insight.health_trend(self._samples)
        self.on_published: Callable[[], None] = lambda: None

    @classmethod
    async def async_load(cls, hass: HomeAssistant, entry_id: str) -> "Ledger":
        store = store_for(hass, entry_id)
        return cls(hass, store, await store.async_load() or {})

    @callback
    def follow(self, way: Direction, counter: str, value_kwh: float, capacity_kwh: float) -> None:
        """Books what a counter has gained. A counter that is new only sets its starting point."""
        now = dt_util.utcnow().timestamp()
        if (meter := self._meters.get(f"{way}/{counter}")) is not None:
            self.book(way, meter.feed(value_kwh, now, capacity_kwh))
        elif value_kwh >= 0:
            self._meters[f"{way}/{counter}"] = Meter(value_kwh, now)
            self._save_soon()

    @callback
    def keep_counters(self, counters: set[str]) -> None:
        """Forgets the others, so that one which is chosen again does not book the time between."""
        self._meters = {name: meter for name, meter in self._meters.items() if name.partition("/")[2] in counters}

    @callback
    def book(self, way: Direction, energy_kwh: float) -> None:
        if energy_kwh > 0:
            self._totals[way] += energy_kwh
            self._saver.async_schedule_call()
            self._save_soon()

    @callback
    def observe(self, capacity_kwh: float, soc_pct: float | None, health_pct: float | None) -> None:
        """Adds to the histories behind `efficiency_pct` and `trend`."""
        stored_kwh = None if soc_pct is None else capacity_kwh * soc_pct / 100 * (health_pct or 100) / 100
        mark = insight.Mark(self._totals[Direction.CHARGED], self._totals[Direction.DISCHARGED], stored_kwh)
        if insight.add_mark(self._marks, mark, capacity_kwh):
            self.efficiency_pct = insight.round_trip_efficiency(self._marks)
            self._save_soon()
        if health_pct and insight.add_sample(self._samples, insight.Sample(dt_util.utcnow().timestamp(), health_pct)):
            self.trend = insight.health_trend(self._samples)
            self._save_soon()

    @callback
    def forget_history(self) -> None:
        """Health and efficiency were measured against a capacity that no longer holds."""
        self._marks, self._samples, self.efficiency_pct, self.trend = [], [], None, None

    def recall(self, name: str) -> Any:
        return self._notes.get(name)

    @callback
    def note(self, name: str, value: Any) -> None:
        if self._notes.get(name) != value:
            self._notes[name] = value
            self._save_soon()

    def as_dict(self) -> dict[str, Any]:
        return {
            "totals": {str(way): total for way, total in self._totals.items()},
            "meters": {name: [meter.reading, meter.changed_at] for name, meter in self._meters.items()},
            "marks": [list(mark) for mark in self._marks],
            "health": [list(sample) for sample in self._samples],
            "notes": dict(self._notes),
        }

    async def async_close(self) -> None:
        self._saver.async_shutdown()
        await self.async_save()

    async def async_save(self) -> None:
        await self._store.async_save(self.as_dict())

    @callback
    def _save_soon(self) -> None:
        """This also saves when Home Assistant stops."""
        self._store.async_delay_save(self.as_dict, 2 * SAVE_EVERY_S)

    async def _async_publish(self) -> None:
        totals = dict(self._totals)
        await self.async_save()
        self.published = totals
        self.on_published()
