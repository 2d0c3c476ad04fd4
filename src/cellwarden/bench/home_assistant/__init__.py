"""`cellwarden bench --home-assistant`: the real firmware and a real Home Assistant, on loopback."""

import argparse
from importlib import import_module


def add_arguments(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--measure", choices=("rows", "loop"), help="only the recorder's rows, or only the event loop")
    parser.add_argument(
        "--batteries", type=int, choices=range(2, 100), default=50, metavar="N", help="2 to 99; default 50"
    )


def run(args: argparse.Namespace) -> int:
    """Exits with 1 where a target is missed."""
    parts = [args.measure] if args.measure else ["rows", "loop"]
    met = [import_module(f"{__name__}.{part}").measure(args) for part in parts]
    return int(not all(met))
