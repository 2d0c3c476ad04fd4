"""A profile as the text of its file."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
import yaml

from cellwarden.profiles import RULES


def _number(value: float, digits: int) -> str:
    return np.format_float_positional(round(value, 6) + 0.0, digits, fractional=False, trim="-")


def profile_text(document: Mapping[str, Any]) -> str:
    head = {key: document[key] for key in ("format", "chemistry", "source") if key in document}
    lines = ["# A Cellwarden cell profile.", yaml.safe_dump(head, sort_keys=False, width=116).rstrip()]
    for axis in (None, *RULES.AXES):
        for key in ([axis] if axis else []) + [key for key, field in RULES.FIELDS.items() if field.axis == axis]:
            digits = 5 if key in ("ocv_v", "capacity_ah") else 3
            if isinstance(value := document.get(key), list):
                text = f"{key}: [{', '.join(_number(each, digits) for each in value)}]"
                lines.append(textwrap.fill(text, 120, subsequent_indent="  ", break_on_hyphens=False))
            elif value is not None:
                lines.append(f"{key}: {_number(value, digits)}")
    return "\n".join(lines) + "\n"
