"""Settings as the YAML that is exported, and whatever someone pastes back."""

import math
import re
from collections.abc import Mapping
from typing import Any

import yaml

from . import catalog
from .device_link import as_text
from .errors import InvalidRequestError

MOST_CHARACTERS = 20_000
MOST_BRACKETS = 50  # The parser's time grows with the square of their depth.
_BOOLEANS = {"true": True, "on": True, "yes": True, "1": True, "false": False, "off": False, "no": False, "0": False}
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_NAME = re.compile(r"[a-z0-9_]{1,40}")
_LARGEST = 1e9


def dump(values: Mapping[str, catalog.Value]) -> str:
    return "".join(f"{key}: {as_text(value)}\n" for key, value in values.items())


def load(text: str, held: Mapping[str, catalog.Value]) -> dict[str, catalog.Value]:
    """Reads YAML or JSON, bare or as the export action wraps it."""
    if len(text) > MOST_CHARACTERS:
        raise InvalidRequestError("too_long", most=str(MOST_CHARACTERS))
    text = text.lstrip("\ufeff").replace("\u00a0", " ").replace("\t", " ")
    if text.count("[") + text.count("{") > MOST_BRACKETS:
        raise InvalidRequestError("not_settings", line="1")
    try:
        node = yaml.compose(text, yaml.SafeLoader)
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        raise InvalidRequestError("not_settings", line=str(mark.line + 1 if mark else 1)) from error
    for _wrapper in ("entity id", "settings"):
        if (
            isinstance(node, yaml.MappingNode)
            and len(node.value) == 1
            and isinstance(node.value[0][1], yaml.MappingNode)
        ):
            node = node.value[0][1]
    if not isinstance(node, yaml.MappingNode) or not node.value:
        raise InvalidRequestError("not_settings", line="1")
    pairs: dict[str, str] = {}
    for key, value in node.value:
        if not isinstance(key, yaml.ScalarNode) or not isinstance(value, yaml.ScalarNode):
            raise InvalidRequestError("not_settings", line=str(key.start_mark.line + 1))
        if key.value in pairs:
            raise InvalidRequestError("given_twice", field=_plain(key.value))
        pairs[key.value] = value.value
    return coerce(pairs, held)


def coerce(given: Mapping[str, Any], held: Mapping[str, catalog.Value]) -> dict[str, catalog.Value]:
    """Each value gets the type of the one that the device holds, so settings of newer firmware pass too."""
    values: dict[str, catalog.Value] = {}
    for key, raw in given.items():
        if key not in held:
            raise InvalidRequestError("unknown_setting", field=_plain(key))
        text = str(raw).strip().lower()
        if isinstance(held[key], bool):
            if text not in _BOOLEANS:
                raise InvalidRequestError("not_a_choice", field=key, choices="true, false")
            values[key] = _BOOLEANS[text]
        elif isinstance(held[key], str):
            choices = catalog.SETTINGS.get(key, {}).get("choices", [])
            if not (text in choices if choices else _NAME.fullmatch(text)):
                raise InvalidRequestError("not_a_choice", field=key, choices=", ".join(choices))
            values[key] = text
        elif _NUMBER.fullmatch(text) and math.fabs(float(text)) < _LARGEST:
            values[key] = float(text)
        else:
            raise InvalidRequestError("not_a_number", field=key)
    return values


def _plain(key: object) -> str:
    """Fit to be shown in a page that renders Markdown."""
    return re.sub(r"[^\w ]", "?", str(key)[:40])
