import json
import re
from pathlib import Path

import pytest

from custom_components.cellwarden import catalog

ROOT = Path(__file__).parents[2]
INTEGRATION = ROOT / "custom_components/cellwarden"
WORDS = json.loads((INTEGRATION / "texts.json").read_text())


def placeholders(tree):
    if isinstance(tree, dict):
        return {key: placeholders(child) for key, child in tree.items()}
    return set(re.findall(r"\{(\w+)\}", tree))


def texts(language):
    return json.loads((INTEGRATION / f"translations/{language}.json").read_text()) | {"words": WORDS[language]}


@pytest.mark.parametrize("language", ["es", "pt-BR"])
def test_each_language_has_every_text_with_the_same_placeholders(language):
    assert placeholders(texts(language)) == placeholders(texts("en"))


def test_every_source_of_a_fault_has_a_label():
    assert {row["source"] for row in catalog.FAULTS.values()} - {None} <= WORDS["en"].keys()


def test_every_reason_and_stage_of_the_firmware_has_a_label():
    core = ROOT / "esphome/components/cellwarden_core"
    reasons = re.findall(r'^ +\{"(\w+)", "', (core / "charge_limits.cpp").read_text(), re.MULTILINE)
    stages = re.findall(
        r'"(\w+)"', re.search(r"kKeys = \{(.*?)\}", (core / "charge_stages.cpp").read_text(), re.DOTALL)[1]
    )
    assert {"high_cell", "bulk"} <= {*reasons, *stages}
    assert {*reasons, *stages} - {"setting", "fault"} <= WORDS["en"].keys() | catalog.FAULTS.keys()
