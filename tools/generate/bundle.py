"""Joins ES modules into one script, so that building the card and the page needs no JavaScript tools.

The modules share one scope. They may use `import { a, b } from "./x.js"`, `export` before a declaration, and
`import NAME from` a style sheet, which gives its text, or from a name in `data`, which gives that value.
"""

import json
import re
from collections.abc import Mapping
from pathlib import Path

_IMPORT = re.compile(r'^import (?:\{([\w, ]+)\}|(\w+)) from "([^"]+)";\n', re.MULTILINE)
_DECLARATION = re.compile(r"^(export )?(?:const|let|class|(?:async )?function) (\w+)", re.MULTILINE)


def _squeeze(script: str) -> str:
    """Drops indentation, and lines that are empty or all comment. No string in the sources spans lines."""
    lines = (line.strip().removeprefix("export ") for line in script.splitlines())
    return "".join(f"{line}\n" for line in lines if line and not line.startswith(("//", "/**")))


def _style(path: Path) -> str:
    text = re.sub(r"/\*.*?\*/", "", path.read_text("utf-8"), flags=re.DOTALL)
    return re.sub(r"\s*([{};,])\s*|(:) ", r"\1\2", text).replace(";}", "}")


def bundle(entry: Path, data: Mapping[str, object]) -> str:
    pieces: list[str] = []
    owners: dict[str, object] = {}
    exports: dict[Path, set[str]] = {}

    def declare(name: str, owner: object) -> bool:
        new = name not in owners
        if owners.setdefault(name, owner) != owner:
            raise ValueError(f"{name} is declared by both {owners[name]} and {owner}: rename one")
        return new

    def add(module: Path) -> None:
        source = module.read_text("utf-8")
        declarations = _DECLARATION.findall(source)
        exports[module] = {name for exported, name in declarations if exported}
        for names, default, target in _IMPORT.findall(source):
            path = (module.parent / target).resolve()
            if not default:
                if path not in exports:
                    add(path)
                if missing := set(re.findall(r"\w+", names)) - exports[path]:
                    raise ValueError(f"{module}: {target} does not export {', '.join(sorted(missing))}")
            elif declare(default, target if target in data else path):
                value = data[target] if target in data else _style(path)
                pieces.append(f"const {default} = {json.dumps(value, ensure_ascii=False, separators=(',', ':'))};\n")
        for _, name in declarations:
            declare(name, module)
        pieces.append(_squeeze(_IMPORT.sub("", source)))

    add(entry.resolve())
    return "".join(pieces)
