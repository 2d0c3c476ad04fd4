import re

import pytest
import yaml

from tools.generate import ROOT
from tools.generate.bundle import bundle

WEB = ROOT / "esphome/web"


@pytest.mark.parametrize(
    ("main", "why"),
    [
        ('import { a } from "./other.js";\nconst hidden = 2;\n', "hidden is declared by both"),
        ('import { hidden } from "./other.js";\n', "does not export hidden"),
    ],
)
def test_modules_that_cannot_share_a_scope_are_refused(tmp_path, main, why):
    (tmp_path / "other.js").write_text("export const a = 1;\nconst hidden = 1;\n")
    (tmp_path / "main.js").write_text(main)
    with pytest.raises(ValueError, match=why):
        bundle(tmp_path / "main.js", {})


def test_translations_keep_their_placeholders():
    rows = [row for path in WEB.glob("*/texts.yaml") for row in yaml.safe_load(path.read_text("utf-8")).values()]
    assert len(rows) > 100
    assert [row for row in rows if len({frozenset(re.findall(r"\{\w+\}", text)) for text in row}) > 1] == []


def test_every_translated_refusal_is_one_that_the_firmware_gives():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "esphome/components").glob("*/*.cpp"))
    phrases = yaml.safe_load((WEB / "page/phrases.yaml").read_text("utf-8"))["es"]
    assert [phrase for phrase in phrases if f'{phrase}"' not in source] == []
