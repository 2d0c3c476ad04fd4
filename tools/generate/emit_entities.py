"""tables/entities.yaml as JSON for the hub and the integration."""

import json
from pathlib import Path

import yaml

from tools.generate import NOTICE, ROOT
from tools.generate.tables import Row

HUB = ROOT / "esphome/components/cellwarden"
ABSENT: Row = {"each": None, "needs": None, "show": "enabled", "required": False, "about": ""}


def _rows() -> list[Row]:
    table = yaml.safe_load((ROOT / "tables/entities.yaml").read_text("utf-8"))
    return [{"platform": platform} | ABSENT | row for platform, rows in table.items() for row in rows]


def _json(rows: list[Row]) -> str:
    lines = ",\n".join(json.dumps(row, ensure_ascii=False) for row in rows)
    return f'{{\n"notice": "{NOTICE}",\n"entities": [\n{lines}\n]\n}}\n'


def outputs() -> dict[Path, str]:
    rows = _rows()
    public = [{field: row[field] for field in ("key", "platform", "name", "each", "required")} for row in rows]
    return {
        HUB / "entities.json": _json(rows),
        ROOT / "custom_components/cellwarden/entities.json": _json(public),
    }
