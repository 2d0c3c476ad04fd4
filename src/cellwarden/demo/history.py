"""A simulated week in Home Assistant's statistics, so that the Energy dashboard has something to show at once."""

import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import polars as pl

from cellwarden.runtime.home_assistant_client import Client
from cellwarden.runtime.process import wait_for
from cellwarden.simulate.run import simulate
from cellwarden.simulate.scenario import load_scenario

DAYS = 7
STEP_S = 5
CHARGED, DISCHARGED = "sensor.cabin_energy_charged", "sensor.cabin_energy_discharged"
POWER, SOC = "sensor.cabin_discharge_power", "sensor.cabin_state_of_charge"
SUN_ENERGY, SUN_POWER = "sensor.cabin_sim_sun_energy", "sensor.cabin_sim_sun_power"
UNITS = {CHARGED: "kWh", DISCHARGED: "kWh", SUN_ENERGY: "kWh", POWER: "W", SUN_POWER: "W", SOC: "%"}
UNIT_CLASSES = {"kWh": "energy", "W": "power", "%": "unitless"}
NO_MEAN, ARITHMETIC_MEAN = 0, 1


def simulate_week(now: datetime) -> pl.DataFrame:
    """The scenario of the demo's pack, with its days in step with those of `now`, up to the last whole 5 minutes."""
    day = load_scenario("solar-day")
    first = (now - timedelta(days=DAYS + 1)).replace(hour=int(day.site.start_h), minute=0, second=0, microsecond=0)
    last_s = now.timestamp() // 300 * 300
    log = simulate(replace(day, step_ms=STEP_S * 1000, steps=int(last_s - first.timestamp()) // STEP_S)).log
    seconds = pl.col("time_s").cast(pl.Int64)
    return log.select(
        pl.from_epoch(seconds + int(first.timestamp()) - 1).dt.replace_time_zone("UTC").alias("time"),
        (pl.col("energy_in_wh") / 1000).alias(CHARGED),
        (pl.col("energy_out_wh") / 1000).alias(DISCHARGED),
        ((pl.col("supplied_w") * seconds.diff()).cum_sum() / 3.6e6).alias(SUN_ENERGY),
        (-pl.col("current_a") * pl.col("voltage_v")).alias(POWER),
        pl.col("supplied_w").alias(SUN_POWER),
        pl.col("soc_pct").alias(SOC),
    )[1:]


def _periods(week: pl.DataFrame, column: str, unit: str, length: timedelta) -> pl.DataFrame:
    """Rows as the recorder would have made them. A total's state stays 0, where the new device's own starts."""
    value = pl.col(column)
    if unit == "kWh":
        fields = {"sum": value.last(), "state": pl.lit(0.0)}
    else:
        fields = {"mean": value.mean(), "min": value.min(), "max": value.max()}
    rows = week.group_by_dynamic("time", every=length).agg(**fields).rename({"time": "start"})
    return rows.filter(pl.col("start") + length <= week["time"][-1] + timedelta(seconds=1))


def _import_hours(client: Client, entity_id: str, unit: str, rows: pl.DataFrame) -> None:
    is_total = "sum" in rows.columns
    metadata = {"statistic_id": entity_id, "source": "recorder", "name": None, "has_sum": is_total}
    metadata |= {"unit_of_measurement": unit, "unit_class": UNIT_CLASSES[unit]}
    stats = [row | {"start": row["start"].isoformat()} for row in rows.to_dicts()]
    mean_type = NO_MEAN if is_total else ARITHMETIC_MEAN
    client.command("recorder/import_statistics", metadata=metadata | {"mean_type": mean_type}, stats=stats)


def _insert_minutes(database: Path, entity_id: str, rows: pl.DataFrame) -> None:
    """Home Assistant has no way to import its 5-minute rows, yet it carries a total on from the last of them."""
    table = rows.with_columns(pl.col("start").dt.epoch("s")).rename({"start": "start_ts"})
    with closing(sqlite3.connect(database, timeout=60)) as connection:
        find = "SELECT id FROM statistics_meta WHERE statistic_id = ?"
        (number,) = wait_for(lambda: connection.execute(find, (entity_id,)).fetchone(), "the recorder")
        insert = (
            f"INSERT OR REPLACE INTO statistics_short_term (metadata_id, created_ts, {', '.join(table.columns)}) "
            f"VALUES (?, ?{', ?' * table.width})"
        )
        with connection:
            connection.executemany(insert, [(number, datetime.now(UTC).timestamp(), *row) for row in table.rows()])


def add_history(client: Client, folder: Path, week: pl.DataFrame) -> None:
    """Call it before the device is added, or the recorder might start its totals at zero meanwhile."""
    for entity_id, unit in UNITS.items():
        _import_hours(client, entity_id, unit, _periods(week, entity_id, unit, timedelta(hours=1)))
    for entity_id, unit in UNITS.items():
        rows = _periods(week, entity_id, unit, timedelta(minutes=5))
        _insert_minutes(folder / "home-assistant_v2.db", entity_id, rows)


def add_sun(client: Client) -> None:
    """Put the simulated panel beside the battery in the Energy dashboard."""
    sun = {"type": "solar", "stat_energy_from": SUN_ENERGY, "stat_rate": SUN_POWER}
    client.command("energy/save_prefs", energy_sources=[*client.command("energy/get_prefs")["energy_sources"], sun])
