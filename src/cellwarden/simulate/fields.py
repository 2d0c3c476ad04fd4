"""Checked access to the values of a scenario file."""

import difflib
import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from cellwarden.errors import InputError
from cellwarden.yaml_file import Keys, YamlFile

MAX_SHOWN = 40
_QUOTED_NUMBER = re.compile(r" *[-+]?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)? *")


def shown(value: object) -> str:
    """A user's value, short and on one line."""
    text = repr(value)
    return text if len(text) <= MAX_SHOWN else text[:MAX_SHOWN] + "…"


def hint(word: object, known: Collection[str]) -> str:
    """What to write in place of an unknown word."""
    close = difflib.get_close_matches(str(word)[:MAX_SHOWN].lower(), known, n=1)
    return f"did you mean {close[0]}?" if close else f"use one of {', '.join(known)}"


@dataclass(frozen=True)
class Field:
    """One value of the file and its place. `value` is None where the file does not give it."""

    file: YamlFile
    keys: Keys
    value: Any

    @property
    def given(self) -> bool:
        return self.value is not None

    def error(self, cause: str) -> InputError:
        name = ".".join(key for key in self.keys if isinstance(key, str))
        return self.file.error(f"{name}: {cause}" if name else cause, *self.keys)

    def __getitem__(self, key: str) -> "Field":
        return Field(self.file, (*self.keys, key), (self.value or {}).get(key))

    def mapping(self, known: Collection[str] | None = None) -> "Field":
        """Refuse what is not `key: value` lines with these keys."""
        if self.given and not isinstance(self.value, dict):
            raise self.error(f"must hold `key: value` lines, not {shown(self.value)}")
        for key in self.value or {}:
            if known is not None and key not in known:
                raise self.file.error(f"{shown(key)} is not a key here; {hint(key, known)}", *self.keys, str(key))
        return self

    def items(self, most: int) -> list["Field"]:
        if self.given and not isinstance(self.value, list):
            raise self.error(f"must be a list, not {shown(self.value)}")
        if len(self.value or []) > most:
            raise self.error(f"has more than {most:,} entries")
        return [Field(self.file, (*self.keys, index), item) for index, item in enumerate(self.value or [])]

    def _or(self, default: object) -> Any:
        if not self.given and default is None:
            raise self.error("is missing")
        return self.value if self.given else default

    def number(self, low: float, high: float, default: float | None = None) -> float:
        value = self._or(default)
        if isinstance(value, str) and _QUOTED_NUMBER.fullmatch(value):
            value = float(value)
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise self.error(f"must be a number, not {shown(value)}")
        if not low <= value <= high:
            raise self.error(f"must be from {low:,.10g} to {high:,.10g}, not {shown(value)}")
        return float(value)

    def integer(self, low: int, high: int, default: int | None = None) -> int:
        value = self.number(low, high, default)
        if not value.is_integer():
            raise self.error(f"must be a whole number, not {value}")
        return int(value)

    def boolean(self, default: bool | None = None) -> bool:
        value = self._or(default)
        if not isinstance(value, bool):
            raise self.error(f"must be true or false, not {shown(value)}")
        return value

    def text(self, default: str | None = None) -> str:
        value = self._or(default)
        if not isinstance(value, str) or not value.isprintable():
            raise self.error(f"must be one line of text, not {shown(value)}")
        return value

    def choice(self, known: Collection[str], default: str | None = None) -> str:
        value = self.text(default).strip().lower()
        if value not in known:
            raise self.error(f"{shown(value)} is unknown; {hint(value, known)}")
        return value
