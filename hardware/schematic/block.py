"""One function of a board, drawn on a grid with y upwards. What touches is connected, and so are equal labels."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

from hardware.schematic.part import Part

Point = tuple[float, float]
Side = Literal["left", "right", "above", "below", "along"]
Item = str | float | Part

PIN_PITCH = 0.5
STUB = 0.5
# Where a transistor's pins lie from its centre.
_TRANSISTOR_PINS: dict[str, dict[str, Point]] = {
    "nmos": {"G": (-2, 0), "D": (0, 1), "S": (0, -1)},
    "pmos": {"G": (-2, 0), "S": (0, 1), "D": (0, -1)},
    "npn": {"B": (-2, 0), "C": (0, 1), "E": (0, -1)},
    "pnp": {"B": (-2, 0), "E": (0, 1), "C": (0, -1)},
}


@dataclass
class Placed:
    part: Part
    at: Point
    ends: dict[str, Point]  # By pin name. A pin that is absent is not drawn.
    width: float = 0  # Of a box.
    references: list[str] = field(default_factory=list)  # One for each copy of the block.


@dataclass(frozen=True)
class Label:
    net: str
    at: Point
    side: Side


def numbered(net: str, copy: int) -> str:
    """TAP2 for "TAP[n-1]" in the third copy."""
    return re.sub(r"\[n([+-]\d)?\]", lambda match: str(copy + int(match[1] or 0)), net)


@dataclass
class Block:
    title: str
    note: str = ""
    copies: int = 1
    parts: list[Placed] = field(default_factory=list)
    wires: list[tuple[Point, Point]] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)

    def wire(self, *points: Point) -> None:
        self.wires += pairwise(points)

    def label(self, net: str, at: Point, side: Side) -> None:
        self.labels.append(Label(net, at, side))

    def row(self, x: float, y: float, *items: Item) -> None:
        """From left to right: a text is a label, a number a length of wire, and a two-pin part is 3 long."""
        self._chain((x, y), (1, 0), 3, items, ("left", "along", "right"))

    def column(self, x: float, y: float, *items: Item) -> None:
        """Downwards, like `row`. A part is 2 long."""
        self._chain((x, y), (0, -1), 2, items, ("above", "right", "below"))

    def _chain(self, at: Point, way: Point, length: float, items: tuple[Item, ...], sides: tuple[Side, ...]) -> None:
        for index, item in enumerate(items):
            if isinstance(item, str):
                self.label(item, at, sides[0 if index == 0 else 2 if index == len(items) - 1 else 1])
                continue
            step = length if isinstance(item, Part) else item
            end = (at[0] + way[0] * step, at[1] + way[1] * step)
            if isinstance(item, Part):
                first, second = (end, at) if item.backwards else (at, end)
                self.parts.append(Placed(item, at, {item.pins[0].name: first, item.pins[1].name: second}))
            else:
                self.wire(at, end)
            at = end

    def transistor(self, x: float, y: float, part: Part, mirrored: bool = False) -> None:
        """Its gate or base is 2 to the left (mirrored: right), and its other pins 1 above and below."""
        way = -1 if mirrored else 1
        ends = {name: (x + way * dx, y + dy) for name, (dx, dy) in _TRANSISTOR_PINS[part.symbol].items()}
        self.parts.append(Placed(part, (x, y), ends))

    def amplifier(self, x: float, y: float, part: Part, supply: str) -> None:
        """Its inputs are 0.5 above (+) and below (−) the point, and its output 3 to the right."""
        ends = {"+": (x, y + 0.5), "-": (x, y - 0.5), "OUT": (x + 3, y), "V+": (x + 1, y + 1), "V-": (x + 1, y - 1)}
        self.parts.append(Placed(part, (x, y), ends))
        self.label(supply, ends["V+"], "above")
        self.label("GND", ends["V-"], "below")

    def box(
        self, x: float, y: float, part: Part, left: Mapping[str, str], right: Mapping[str, str], width: float = 3
    ) -> None:
        """A chip or a connector, with a net for each pin from the top. An empty net leaves the pin to a wire."""
        ends = {}
        sides: tuple[tuple[Side, float, Mapping[str, str]], ...] = ("left", x, left), ("right", x + width + 1, right)
        for side, edge, nets in sides:
            for index, (name, net) in enumerate(nets.items()):
                if name not in {pin.name for pin in part.pins}:
                    raise ValueError(f"{part.value} has no pin {name}")
                ends[name] = (edge, y - index * PIN_PITCH)
                if net:
                    self.label(net, ends[name], side)
        self.parts.append(Placed(part, (x, y), ends, width))

    def points(self) -> list[Point]:
        """Every end of a pin or a wire."""
        return [end for placed in self.parts for end in placed.ends.values()] + [e for w in self.wires for e in w]


def touches(wire: tuple[Point, Point], point: Point) -> bool:
    """Wires run along the grid, so this is whether the point lies between the ends."""
    return all(min(a, b) <= p <= max(a, b) for a, b, p in zip(*wire, point, strict=True))
