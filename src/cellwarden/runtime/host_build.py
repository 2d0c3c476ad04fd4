"""ESPHome's command line, arranged so that ccache shares objects between `host` builds. It runs in ESPHome's Python.

Each build's defines.h counts its entities, and every source file includes that through the precompiled header, so by
default no two builds share anything. This depends on the ESPHome version that environments.py pins.
"""

import re
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

# These size vectors that keep their own length, so a larger one only wastes memory.
CAPACITY = re.compile(r"(#define ESPHOME_(?:COMPONENT|ENTITY_\w+)_COUNT) (\d+)")
ROOM = 256


def _is_portable(source: Path) -> bool:
    return source.parent.name.startswith("cellwarden_") and not source.name.endswith("_component.cpp")


def main() -> int:
    writer, generator = import_module("esphome.writer"), import_module("esphome.build_gen.host")
    exact_defines, compile_edges = writer.generate_defines_h, generator.compile_edges

    def roomy_defines() -> str:
        return CAPACITY.sub(lambda match: f"{match[1]} {max(int(match[2]), ROOM)}", exact_defines())

    def edges(lines: list[str], sources: list[Path], *place: Any, **options: Any) -> Any:
        """The portable code needs no ESPHome header, and is what a fast simulation spends its time in."""
        portable = [source for source in sources if _is_portable(source)]
        others = [source for source in sources if source not in portable]
        return compile_edges(lines, others, *place, **options) + compile_edges(lines, portable, *place, flags="-O1")

    vars(writer)["generate_defines_h"] = roomy_defines
    vars(generator)["compile_edges"] = edges
    return int(import_module("esphome.__main__").main())


if __name__ == "__main__":
    sys.exit(main())
