"""The parts list, as CSV."""

import csv
import io

from hardware.schematic.board import Board


def parts_list(board: Board) -> str:
    lines: dict[tuple[str, str, str, str], list[str]] = {}
    for component in board.components():
        part = component.part
        lines.setdefault((part.prefix, part.description, part.value, part.footprint), []).append(component.reference)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["Quantity", "Value", "Description", "References", "Footprint"])
    for (prefix, description, value, footprint), references in sorted(lines.items()):
        references.sort(key=lambda reference: int(reference.removeprefix(prefix)))
        writer.writerow([len(references), value, description, " ".join(references), footprint])
    return text.getvalue()
