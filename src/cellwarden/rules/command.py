"""`cellwarden rules`: checks a device's rules, and exports them."""

import argparse
from contextlib import ExitStack
from pathlib import Path

from cellwarden.errors import InputError
from cellwarden.output import whole_file
from cellwarden.rules.build import build_nets
from cellwarden.rules.check import check_levels, check_net
from cellwarden.rules.export import PICTURES, draw, to_pnml
from cellwarden.rules.source import read_rules


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("config", type=Path, metavar="DEVICE.yaml", help="an ESPHome YAML with cellwarden_rules:")
    parser.add_argument("--pnml", type=Path, metavar="FILE.pnml", help="write the net for other Petri net tools")
    parser.add_argument("--picture", type=Path, metavar="FILE.svg", help=f"draw it, as {', '.join(PICTURES)}")


def run(args: argparse.Namespace) -> int:
    """Exits 1 where a check fails. The files are written all the same, since they help to find out why."""
    if args.picture and args.picture.suffix.lower() not in PICTURES:
        raise InputError(f"a picture's name must end in {', '.join(PICTURES)}", args.picture)
    if args.picture and args.pnml and args.picture.resolve() == args.pnml.resolve():
        raise InputError("is given for both --pnml and --picture", args.pnml)
    rules = read_rules(args.config)
    nets = build_nets(rules)
    with ExitStack() as files:
        if args.pnml:
            files.enter_context(whole_file(args.pnml, [args.config])).write_bytes(to_pnml(nets))
        if args.picture:
            picture = files.enter_context(whole_file(args.picture, [args.config]))
            picture.write_bytes(draw(nets, args.picture.suffix.lower()))
    problems = [f"Generator: {problem}" for problem in check_levels(rules)]
    for net in nets:
        found = check_net(net)
        print(f"{net.name}: {len(net.places)} places, {len(net.transitions)} transitions, {found.markings} markings")
        problems += [f"{net.name}: {problem}" for problem in found.problems]
    for problem in problems:
        print(f"FAILED  {problem}")
    if not problems:
        print("No deadlock. Every transition can fire, and every marking leads back to the start.")
        if rules.generator:
            print("The generator never runs under a veto.")
    return int(bool(problems))
