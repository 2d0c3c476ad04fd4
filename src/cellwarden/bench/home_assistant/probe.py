"""An integration that the benchmark installs beside Cellwarden. It runs inside Home Assistant."""

import gc
import json
import sys
import threading
import time
from dataclasses import replace
from importlib import import_module
from types import CodeType
from typing import Any

DOMAIN = "cellwarden_probe"
OURS = "/custom_components/cellwarden/"
OLDEST_GENERATION = 2
NOTHING = {"held_ms": 0.0, "without_gc_ms": 0.0, "ours_ms": 0.0, "full_collections": 0}


def _hurry(speed: float) -> None:
    """A pack that runs fast needs waiting times that are as much shorter."""
    sensor: Any = import_module("custom_components.cellwarden.sensor")
    sensor.SENSORS = tuple(replace(each, every_s=each.every_s / speed) for each in sensor.SENSORS)
    ledger: Any = sys.modules["custom_components.cellwarden.ledger"]
    ledger.SAVE_EVERY_S /= speed


class Stopwatch:
    """Keeps the longest turn of the loop, in processor time. A turn runs every callback that is ready.

    A garbage collection stops every thread, so it counts in whichever thread it runs. Often that is the recorder's.
    """

    def __init__(self, loop: Any) -> None:
        self.seen: dict[str, float] = dict(NOTHING)
        self._thread = threading.get_ident()
        self._collection_began_s = 0.0
        self._collected_here_s = self._collected_s = self._ours_s = 0.0
        self._turn_began_s = 0.0
        self._entered_s, self._depth = 0.0, 0
        self._run_once, self._process_events = loop._run_once, loop._process_events
        loop._run_once, loop._process_events = self._turn, self._begin_turn
        gc.callbacks.append(self._on_collection)
        self._watch_our_code()

    def _worked_s(self) -> float:
        return time.thread_time() - self._collected_here_s

    def _keep(self, key: str, seconds: float) -> None:
        self.seen[key] = max(self.seen[key], 1000 * seconds)

    def _begin_turn(self, events: Any) -> None:
        self._turn_began_s, self._collected_s, self._ours_s = self._worked_s(), 0.0, 0.0
        self._process_events(events)

    def _turn(self) -> None:
        self._run_once()
        worked_s = self._worked_s() - self._turn_began_s
        self._keep("held_ms", worked_s + self._collected_s)
        self._keep("without_gc_ms", worked_s)
        self._keep("ours_ms", self._ours_s)

    def _on_collection(self, phase: str, info: dict[str, int]) -> None:
        if phase == "start":
            self._collection_began_s = time.thread_time()
            return
        took_s = time.thread_time() - self._collection_began_s
        self._keep("held_ms", took_s)  # It may have come between two turns.
        self._collected_s += took_s
        self._collected_here_s += took_s if threading.get_ident() == self._thread else 0.0
        self.seen["full_collections"] += info["generation"] == OLDEST_GENERATION

    def _watch_our_code(self) -> None:
        """Ours is the time in Cellwarden's functions, with everything of Home Assistant's that they call."""
        monitoring: Any = vars(sys)["monitoring"]
        tool, events = monitoring.PROFILER_ID, monitoring.events

        def watcher(step: int, for_other_code: object) -> Any:
            def on_event(code: CodeType, *_: Any) -> object:
                if OURS not in code.co_filename:
                    return for_other_code
                if threading.get_ident() == self._thread:
                    self._step(step)
                return None

            return on_event

        watchers = dict.fromkeys((events.PY_START, events.PY_RESUME), watcher(1, monitoring.DISABLE))
        watchers |= dict.fromkeys((events.PY_RETURN, events.PY_YIELD), watcher(-1, monitoring.DISABLE))
        watchers |= {events.PY_THROW: watcher(1, None), events.PY_UNWIND: watcher(-1, None)}  # Cannot be disabled.
        monitoring.use_tool_id(tool, DOMAIN)
        for event, on_event in watchers.items():
            monitoring.register_callback(tool, event, on_event)
        monitoring.set_events(tool, sum(watchers))

    def _step(self, step: int) -> None:
        if self._depth == 0:
            self._entered_s = self._worked_s()
        self._depth += step
        if self._depth == 0:
            self._ours_s += self._worked_s() - self._entered_s


def _collect() -> dict[str, float]:
    """The least of three full collections, and how many objects each goes through."""
    times_s = []
    for _ in range(3):
        began_s = time.thread_time()
        gc.collect()
        times_s.append(time.thread_time() - began_s)
    return {"collection_ms": 1000 * min(times_s), "objects": len(gc.get_objects())}


async def async_setup(hass: Any, config: dict[str, Any]) -> bool:
    stopwatch = Stopwatch(hass.loop)
    if hass.config_entries.async_loaded_entries("cellwarden"):
        raise RuntimeError("The probe came too late to time Cellwarden's start")

    async def take(_: Any) -> None:
        assert stopwatch._depth == 0, "The probe has lost count of Cellwarden's calls"
        hass.states.async_set(f"{DOMAIN}.seen", "on", stopwatch.seen)
        stopwatch.seen = dict(NOTHING)

    async def collect(_: Any) -> None:
        stopwatch.seen |= _collect()

    async def note_steps(event: Any) -> None:
        if event.data["topic"] == "diagnostics":
            stopwatch.seen["steps"] = json.loads(event.data["json"])["steps"]

    if (speed := config[DOMAIN]["speed"]) != 1:
        await hass.async_add_executor_job(_hurry, speed)
        hass.bus.async_listen("esphome.cellwarden_report", note_steps)
    hass.services.async_register(DOMAIN, "take", take)
    hass.services.async_register(DOMAIN, "collect", collect)
    return True
