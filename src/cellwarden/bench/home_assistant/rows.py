"""Counts the rows that one noisy 16S pack writes to the recorder in a solar day."""

import argparse
import sqlite3
import time
from contextlib import closing

from tqdm import trange

from cellwarden.bench.home_assistant.site import add_battery, node, simulate, site, take_probe
from cellwarden.runtime.home_assistant import HomeAssistant

TARGET_ROWS = 50_000
# The firmware publishes at most ten times a real second, which at this speed still resolves its 15 s pace.
SPEED = 60
DAY_S = 86_400
STATES = """SELECT meta.entity_id, COUNT(*) FROM states JOIN states_meta AS meta USING (metadata_id)
    WHERE last_updated_ts BETWEEN ? AND ? AND meta.entity_id LIKE ? GROUP BY 1 ORDER BY 2 DESC"""
EVENTS = "SELECT COUNT(*) FROM events WHERE time_fired_ts BETWEEN ? AND ?"


def _simulated_s(home: HomeAssistant) -> float:
    home.client.call(f"esphome.{node(0)}_report", topic="diagnostics")
    return float(take_probe(home)["steps"]) / 10


def measure(_: argparse.Namespace) -> bool:
    with site(1, SPEED) as home:
        add_battery(home, "device")
        registry = home.client.command("config/entity_registry/list")
        ours = {entity["entity_id"] for entity in registry if entity["platform"] == "cellwarden"}
        simulate(home, 0, f"speed {SPEED}")
        started_s, started_at = _simulated_s(home), time.time()
        for _second in trange(DAY_S // SPEED, desc="A simulated day", disable=None, leave=False):
            time.sleep(1)
        days, span = (_simulated_s(home) - started_s) / DAY_S, (started_at, time.time())
        home.stop()
        with closing(sqlite3.connect(home.folder / "home-assistant_v2.db")) as database:
            rows = dict(database.execute(STATES, (*span, f"%.{node(0)}%")))
            events = database.execute(EVENTS, span).fetchone()[0]
    integration = sum(count for entity_id, count in rows.items() if entity_id in ours)
    total = sum(rows.values()) + events
    print(f"Recorder rows a day, from {days * 24:.1f} simulated hours of a 16S pack with 2 mV of noise")
    for label, count in (
        ("the device's entities", sum(rows.values()) - integration),
        ("the integration's entities", integration),
        ("events", events),
        (f"all (target: under {TARGET_ROWS})", total),
        *list(rows.items())[:6],
    ):
        print(f"  {label:<44}{count / days:>8.0f}")
    return bool(total / days < TARGET_ROWS)
