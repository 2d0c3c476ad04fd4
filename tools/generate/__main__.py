"""Runs every generator: each `emit_*` module of this package has `outputs() -> dict[Path, str]`."""

import argparse
import pkgutil
import sys
from importlib import import_module
from pathlib import Path

from tools.generate import ROOT


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/generate")
    parser.add_argument("--check", action="store_true", help="write nothing; fail if a file is stale")
    parser.add_argument("--list", action="store_true", help="write nothing; name the generated files")
    args = parser.parse_args()

    files: dict[Path, str] = {}
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        if module.name.startswith("emit_"):
            files |= import_module(f"tools.generate.{module.name}").outputs()
    if args.list:
        print("\n".join(str(path.relative_to(ROOT)) for path in files))
        return 0

    stale = [path for path, text in files.items() if not path.exists() or path.read_text("utf-8") != text]
    for path in stale:
        if args.check:
            print(f"{path.relative_to(ROOT)} is stale: run scripts/generate", file=sys.stderr)
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(files[path], "utf-8")
    return int(args.check and bool(stale))


raise SystemExit(main())
