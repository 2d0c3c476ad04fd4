"""The committed files that come from a board's source."""

from pathlib import Path

from hardware.schematic.board import Board
from hardware.schematic.netlist import netlist
from hardware.schematic.parts_list import parts_list
from hardware.schematic.picture import picture


def folder(board: Board) -> Path:
    return Path(__file__).parent / board.name


def outputs(board: Board) -> dict[str, str]:
    """Their texts, by file name."""
    files = {f"{sheet}.svg": picture(f"{board.name}: {sheet}", rows) for sheet, rows in board.sheets.items()}
    return files | {f"{board.name}.net": netlist(board), "parts.csv": parts_list(board)}
