"""An integration that the benchmark installs beside Cellwarden. It runs inside Home Assistant."""

import gc
import json
import sys
import threading
import time
from dataclasses import replace
from importlib import import_module
from typing import Any

DOMAIN = "cellwarden_probe"


def _hurry(speed: float) -> None:
    """A pack that runs fast needs waiting times that are as much shorter."""
    sensor: Any = import_module("custom_components.cellwarden.sensor")
    sensor.SENSORS = tuple(replace(each, every_s=each.every_s / speed) for each in sensor.SENSORS)
    ledger: Any = sys.modules["custom_components.cellwarden.ledger"]
    ledger.SAVE_EVERY_S /= speed


def _time_turns(loop: Any, seen: dict[str, float]) -> None:
    """A turn runs every callback that is ready, so nothing else can run for as long as it takes."""
    run_once, process_events = loop._run_once, loop._process_events
    started = (0.0, 0.0)
    thread, collecting_s = threading.get_ident(), 0.0

    def on_collection(phase: str, _: Any) -> None:
        nonlocal collecting_s
        if threading.get_ident() == thread:
            collecting_s += time.thread_time() * (1 if phase == "stop" else -1)

    def after_waiting(events: Any) -> None:
        nonlocal started, collecting_s
        started, collecting_s = (time.thread_time(), time.perf_counter()), 0.0
        process_events(events)

    def timed() -> None:
        run_once()
        seen["turns"] += 1
        spent_s = time.thread_time() - started[0]
        seen["processor_ms"] = max(seen["processor_ms"], 1000 * spent_s)
        seen["without_gc_ms"] = max(seen["without_gc_ms"], 1000 * (spent_s - collecting_s))
        seen["clock_ms"] = max(seen["clock_ms"], 1000 * (time.perf_counter() - started[1]))

    gc.callbacks.append(on_collection)
    loop._run_once, loop._process_events = timed, after_waiting


async def async_setup(hass: Any, config: dict[str, Any]) -> bool:
    nothing = {"turns": 0, "processor_ms": 0.0, "without_gc_ms": 0.0, "clock_ms": 0.0}
    seen: dict[str, float] = dict(nothing)

    async def take(_: Any) -> None:
        hass.states.async_set(f"{DOMAIN}.seen", "on", dict(seen))
        seen.update(nothing)

    async def note_steps(event: Any) -> None:
        if event.data["topic"] == "diagnostics":
            seen["steps"] = json.loads(event.data["json"])["steps"]

    await hass.async_add_executor_job(_hurry, config[DOMAIN]["speed"])
    _time_turns(hass.loop, seen)
    hass.services.async_register(DOMAIN, "take", take)
    hass.bus.async_listen("esphome.cellwarden_report", note_steps)
    return True
