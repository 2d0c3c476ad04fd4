"""Words that the integration puts together itself, in English, Spanish and Brazilian Portuguese."""

import json
import re
from collections.abc import Mapping
from pathlib import Path

from . import catalog

_WORDS: dict[str, dict[str, str]] = json.loads(Path(__file__).with_name("texts.json").read_text("utf-8"))


def _known(language: str) -> str:
    """The nearest language that there are texts in."""
    return {"es": "es", "pt": "pt-BR"}.get(language[:2].lower(), "en")


def figure(value: float, language: str) -> str:
    """With the language's decimal mark: in Brazil, "4.277 V" is thousands of volts. Latin America's Spanish varies."""
    comma = language == "es" or _known(language) == "pt-BR"
    return f"{value + 0.0:g}".replace(".", "," if comma else ".")  # Adding zero turns -0 into 0.


def word(key: str, language: str) -> str:
    """The label of a fault, reason, stage or source. One that newer firmware has added is shown as its key."""
    if key in catalog.FAULTS:
        return str(catalog.FAULTS[key]["text"][_known(language)])
    return _WORDS[_known(language)].get(key, key.replace("_", " ").capitalize())


def with_plain_name(placeholders: Mapping[str, str]) -> dict[str, str]:
    """A name goes into texts that are Markdown and texts that are not, so markup is taken out, not escaped."""
    named = ("name", "sources")
    return {key: re.sub(r"[<>\[\]*`]", "", text) if key in named else text for key, text in placeholders.items()}


def setting(key: str, language: str) -> str:
    return str(catalog.SETTINGS[key]["text"][_known(language)][0]) if key in catalog.SETTINGS else key


def choice(value: str, language: str) -> str:
    if value in catalog.CHEMISTRIES:
        return str(catalog.CHEMISTRIES[value]["text"][_known(language)])
    return word(value, language)
