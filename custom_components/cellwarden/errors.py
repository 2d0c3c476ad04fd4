"""Errors that Home Assistant shows in the user's language."""

import json
import re
from pathlib import Path

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from .const import DOMAIN


def _pattern(sentence: str) -> re.Pattern[str]:
    """A placeholder stands for one word or number, which may have a unit."""
    return re.compile(re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>[-\\w.]+(?: [VAKs%])?)", re.escape(sentence)))


_SENTENCES: dict[str, str] = json.loads(Path(__file__).with_name("refusals.json").read_text("utf-8"))
_REFUSALS = {key: _pattern(sentence) for key, sentence in _SENTENCES.items()}


class UnreachableError(HomeAssistantError):
    """The device did not answer."""

    def __init__(self, name: str) -> None:
        super().__init__(
            translation_domain=DOMAIN, translation_key="unreachable", translation_placeholders={"name": name}
        )


class InvalidRequestError(ServiceValidationError):
    """What was asked cannot be done. `key` names the text under `exceptions`."""

    def __init__(self, key: str, **placeholders: str) -> None:
        super().__init__(translation_domain=DOMAIN, translation_key=key, translation_placeholders=placeholders)
        self.key = key
        self.placeholders = placeholders


class RefusedError(InvalidRequestError):
    """The device's own refusal of one field. A reason that only newer firmware gives is passed on in English."""

    def __init__(self, name: str, field: str, reason: str) -> None:
        key, figures = "not_saved" if field == "storage" else "refused", {}
        for known, pattern in _REFUSALS.items():
            if match := pattern.fullmatch(reason):
                key, figures = f"refused_{known}", match.groupdict()
        super().__init__(key, name=name, field=field, reason=reason, **figures)
        self.field = field
