"""`cellwarden bench --accuracy`: state-of-charge error beside three baselines."""

import argparse
import os
import sys
from importlib import import_module
from pathlib import Path

from cellwarden.errors import InputError
from cellwarden.paths import product_root


def add_arguments(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--data", type=Path, metavar="FOLDER", help="the measured data (default: $CELLWARDEN_DATA)")
    parser.add_argument("--plots", type=Path, metavar="FOLDER", help="write plots into this folder")
    parser.add_argument("--every-run", action="store_true", help="also print each run's error")


def _find_data(chosen: Path | None) -> Path | None:
    named = chosen or os.environ.get("CELLWARDEN_DATA")
    folder = Path(named or product_root().parent / "shared" / "data")
    if (folder / "cells").is_dir():
        return folder
    if chosen:
        raise InputError("has no folder named cells; docs/accuracy.md lists the measured data", folder)
    print("The measured cells are absent, so only simulated packs are scored: give --data.", file=sys.stderr)
    return None


def run(args: argparse.Namespace) -> int:
    if args.plots and not args.plots.is_dir():
        raise InputError("is not a folder", args.plots)
    data = _find_data(args.data)
    import_module("cellwarden.bench.accuracy.report").report(data, args.plots, every_run=args.every_run)
    return 0
