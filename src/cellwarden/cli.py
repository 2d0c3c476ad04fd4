"""The `cellwarden` command. Each subcommand is `cellwarden.<name>.command`, with `add_arguments` and `run`."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version

from cellwarden.errors import CellwardenError

COMMANDS = {
    "demo": "run the firmware and Home Assistant on this computer, with a simulated pack",
    "simulate": "run a scenario closed loop and write its log",
    "replay": "run a log through the firmware's core",
    "fit": "work out a cell profile from measured logs",
    "report": "turn logs into one HTML page",
    "rules": "export and check the generator and relay rules as a Petri net",
    "bench": "measure accuracy, cost and behaviour under faults",
}
INTERRUPTED = 130


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="cellwarden", description="An open battery management system.")
    parser.add_argument("--version", action="version", version=f"cellwarden {version('cellwarden')}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.")
        if name == chosen:  # The others stay unimported: SciPy and the plotting libraries load slowly.
            module = import_module(f"cellwarden.{name}.command")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one subcommand and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    args = _parser(words[0] if words else None).parse_args(words)
    try:
        return int(args.run(args))
    except (CellwardenError, OSError) as error:
        print(f"cellwarden {args.command}: {error}", file=sys.stderr)
        return error.exit_status if isinstance(error, CellwardenError) else 1
    except KeyboardInterrupt:
        return INTERRUPTED
