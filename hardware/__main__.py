"""Checks each board's electrical rules, writes its pictures, netlist and parts list, and simulates it."""

import argparse
import sys

from hardware.boards import BOARDS
from hardware.outputs import folder, outputs
from hardware.schematic.netlist import violations
from hardware.simulation.report import REPORT, report

argparse.ArgumentParser(prog="python -m hardware", description=__doc__).parse_args()
for name, build in BOARDS.items():
    board = build()
    if found := violations(board):
        sys.exit("\n".join([f"{name} breaks the electrical rules, and was not written:", *found]))
    folder(board).mkdir(exist_ok=True)
    for file, text in outputs(board).items():
        (folder(board) / file).write_text(text, encoding="utf-8")
    print(f"hardware/{name}: {len(board.components())} parts, no rule broken")
REPORT.write_text(report(), encoding="utf-8")
print(f"hardware/{REPORT.name}: simulated")
