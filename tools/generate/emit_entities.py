"""tables/entities.yaml as JSON for the hub and the integration, as C++, and as a page of the docs."""

import json
from pathlib import Path

import yaml

from tools.generate import NOTICE, ROOT
from tools.generate.tables import Row

HUB = ROOT / "esphome/components/cellwarden"
ABSENT: Row = {"each": None, "needs": None, "show": "enabled", "required": False, "about": ""}
READERS = {
    "sensor": ("float View::read(SensorKey key, size_t n)", "cw::kUnknown"),
    "binary_sensor": ("bool View::read(BinarySensorKey key)", "false"),
    "text_sensor": ("cw::Text &View::read(TextSensorKey key, cw::Text &text)", "text"),
}
TITLES = {
    "sensor": "Sensors",
    "binary_sensor": "Binary sensors",
    "text_sensor": "Text sensors",
    "switch": "Switches",
    "button": "Buttons",
    "text": "Text",
}
NEEDS = {
    "current": "With `current`.",
    "cells": "With several `cell_voltages`.",
    "cell_probe": "With a probe on a cell.",
    "charge_switch": "With `charge_switch`.",
    "discharge_switch": "With `discharge_switch`.",
    "balancer": "With a `balancer`.",
    "bleeders": "With `bleeders`.",
}
SHOWN = {"enabled": "", "disabled": "Disabled at first.", "page": "With `web_server`; disabled at first."}


def _rows() -> list[Row]:
    table = yaml.safe_load((ROOT / "tables/entities.yaml").read_text("utf-8"))
    return [{"platform": platform} | ABSENT | row for platform, rows in table.items() for row in rows]


def _json(rows: list[Row]) -> str:
    lines = ",\n".join(json.dumps(row, ensure_ascii=False) for row in rows)
    return f'{{\n"notice": "{NOTICE}",\n"entities": [\n{lines}\n]\n}}\n'


def _camel(key: str) -> str:
    return key.title().replace("_", "")


def _cpp(rows: list[Row]) -> tuple[str, str]:
    header = [f"// {NOTICE}", "#pragma once", "", "#include <cstdint>", "", "namespace esphome::cellwarden {", ""]
    source = [f"// {NOTICE}", '#include "view.h"', "", "namespace esphome::cellwarden {", ""]
    for platform, (signature, fallback) in READERS.items():
        kind = f"{_camel(platform)}Key"
        readable = [row for row in rows if row["platform"] == platform and "value" in row]
        header += [f"enum class {kind} : uint8_t {{", *(f"  k{_camel(row['key'])}," for row in readable), "};", ""]
        source += [f"{signature} const {{", "  switch (key) {"]
        source += [f"    case {kind}::k{_camel(row['key'])}: return {row['value']};" for row in readable]
        source += ["  }", f"  return {fallback};", "}", ""]
    end = ["}  // namespace esphome::cellwarden", ""]
    return "\n".join(header + end), "\n".join(source + end)


def _doc_row(row: Row) -> str:
    notes = [row["about"], NEEDS.get(row["needs"], ""), SHOWN[row["show"]], "Required." * row["required"]]
    cells = [row["name"].format(n="N"), f"`{row['key']}{'_N' * bool(row['each'])}`"]
    if row["platform"] == "sensor":
        pace = (
            [f"{row['step']}, {row['every_s']} s", f", {row.get('jump')}" * ("jump" in row)] if "every_s" in row else []
        )
        cells += [row.get("unit", ""), "".join(pace)]
    return "| " + " | ".join([*cells, " ".join(filter(None, notes))]) + " |"


def _docs(rows: list[Row]) -> str:
    lines = [f"<!-- {NOTICE} -->", Path(__file__).with_name("entities_intro.md").read_text("utf-8").rstrip()]
    for platform, title in TITLES.items():
        heads = ["Name", "Key", *(["Unit", "Step, period, jump"] * (platform == "sensor")), "Notes"]
        lines += ["", f"## {title}", "", f"| {' | '.join(heads)} |", "|---" * len(heads) + "|"]
        lines += [_doc_row(row) for row in rows if row["platform"] == platform]
    return "\n".join(lines) + "\n"


def outputs() -> dict[Path, str]:
    rows = _rows()
    public = [{field: row[field] for field in ("key", "platform", "name", "each", "required")} for row in rows]
    header, source = _cpp(rows)
    return {
        HUB / "entities_generated.h": header,
        HUB / "entities_generated.cpp": source,
        ROOT / "docs/entities.md": _docs(rows),
        HUB / "entities.json": _json(rows),
        ROOT / "custom_components/cellwarden/entities.json": _json(public),
    }
