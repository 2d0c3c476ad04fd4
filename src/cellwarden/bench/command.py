"""Chooses a benchmark. Each is a module of this package with `add_arguments` and `run`."""

import argparse
from importlib import import_module

BENCHMARKS = {
    "accuracy": "state-of-charge error and cost beside three baselines (the default)",
    "faults": "the closed-loop fault campaign",
    "cost": "instructions, memory and code size on the ESP32-C3's instruction set",
    "simulator": "the simulated plant beside an independent model",
    "microgrid": "a year of a 16S pack, steered and with plain cut-off",
    "logs": "replay speed and memory",
    "home_assistant": "recorder rows a day, and the event loop under 50 batteries",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    choice = parser.add_mutually_exclusive_group()
    for name, summary in BENCHMARKS.items():
        flag = f"--{name.replace('_', '-')}"
        choice.add_argument(flag, dest="benchmark", action="store_const", const=name, help=summary)
        import_module(f"cellwarden.bench.{name}").add_arguments(parser.add_argument_group(f"with {flag}"))


def run(args: argparse.Namespace) -> int:
    return int(import_module(f"cellwarden.bench.{args.benchmark or 'accuracy'}").run(args))
