"""A board's sheets, and the connections that their drawings make."""

from collections import Counter
from dataclasses import dataclass

from hardware.schematic.block import Block, Point, numbered, touches
from hardware.schematic.part import Part


@dataclass
class Component:
    reference: str
    part: Part
    block: str
    nets: dict[str, str]  # By pin name, for the pins that are drawn.


@dataclass
class Board:
    name: str  # That of its ESPHome package.
    sheets: dict[str, list[list[Block]]]  # Rows of blocks.
    supplies: tuple[str, ...]  # Nets that are fed from outside or through a passive part, like KiCad's power flags.

    def __post_init__(self) -> None:
        used: Counter[str] = Counter()
        for block in self.blocks():
            for placed in block.parts:
                prefix = placed.part.prefix
                placed.references = [f"{prefix}{used[prefix] + copy + 1}" for copy in range(block.copies)]
                used[prefix] += block.copies

    def blocks(self) -> list[Block]:
        return [block for rows in self.sheets.values() for row in rows for block in row]

    def components(self) -> list[Component]:
        components = []
        for block in self.blocks():
            groups = _groups(block)
            for copy in range(block.copies):
                names = {point: name for group in groups for point, name in _named(block, group, copy).items()}
                for placed in block.parts:
                    nets = {pin: names[end] for pin, end in placed.ends.items()}
                    components.append(Component(placed.references[copy], placed.part, block.title, nets))
        return components


def _groups(block: Block) -> list[set[Point]]:
    """The sets of points that wires join."""
    groups = [{point} for point in {*block.points(), *(label.at for label in block.labels)}]
    for wire in block.wires:
        joined = [group for group in groups if any(touches(wire, point) for point in group)]
        groups = [group for group in groups if group not in joined] + [set().union(*joined)]
    return groups


def _named(block: Block, group: set[Point], copy: int) -> dict[Point, str]:
    labels = {numbered(label.net, copy + 1) for label in block.labels if label.at in group}
    pins = [f"N_{p.references[copy]}_{pin}" for p in block.parts for pin, end in p.ends.items() if end in group]
    if len(labels) > 1:
        raise ValueError(f"{block.title}: a wire joins {' and '.join(sorted(labels))}")
    if not pins:
        raise ValueError(f"{block.title}: nothing is connected at {min(group)}")
    return dict.fromkeys(group, labels.pop() if labels else pins[0].replace("+", "P").replace("-", "N"))
