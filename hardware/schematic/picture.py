"""Draws a sheet as SVG."""

import textwrap
from dataclasses import dataclass
from typing import Any

import schemdraw
from schemdraw import elements
from schemdraw.segments import Segment, SegmentCircle, SegmentText

from hardware.schematic.block import PIN_PITCH, STUB, Block, Label, Placed, Point, touches

_TWO_PIN: dict[str, Any] = {
    "resistor": elements.ResistorIEC,
    "capacitor": elements.Capacitor,
    "fuse": elements.Fuse,
    "diode": elements.Diode,
    "zener": elements.Zener,
    "schottky": elements.Schottky,
    "led": elements.LED,
    "button": elements.Button,
}
_TRANSISTORS: dict[str, Any] = {
    "nmos": elements.NMos,
    "pmos": elements.PMos,
    "npn": elements.BjtNpn,
    "pnp": elements.BjtPnp,
}
_ANCHORS = {"G": "gate", "D": "drain", "S": "source", "B": "base", "C": "collector", "E": "emitter"}
_AMPLIFIER_ANCHORS = {"-": "in1", "+": "in2", "OUT": "out"}
_NET_COLOUR, _NOTE_COLOUR, _FRAME_COLOUR = "#0b57a4", "#444444", "#b0b0b0"
_POINTS_PER_UNIT = 28.8
_MARGIN = 0.6
_FOOTER = "Cellwarden. Not built or powered by this project. Equal blue labels are connected. * is 0.1 %, 10 ppm/K."


@dataclass(frozen=True)
class Text:
    words: str
    at: Point
    align: Any = "left"
    colour: str = "black"
    size: float = 10

    def bounds(self) -> tuple[float, float, float, float]:
        """Left, bottom, right and top. The font is monospaced, so they hold in any viewer."""
        height = self.size / _POINTS_PER_UNIT
        width = 0.61 * height * len(self.words)
        left = self.at[0] - width * {"left": 0, "center": 0.5, "right": 1}[self.align]
        return left, self.at[1] - height / 2, left + width, self.at[1] + height / 2


class Figure:
    """A block's lines, texts and symbols, in its own coordinates."""

    def __init__(self, block: Block) -> None:
        self.lines: list[list[Point]] = [list(wire) for wire in block.wires]
        self.texts: list[Text] = []
        self.symbols: list[Any] = []
        points = block.points()
        self.dots = sorted(
            point
            for point in set(points)
            if points.count(point) + 2 * sum(touches(w, point) and point not in w for w in block.wires) > 2
        )
        for placed in block.parts:
            if placed.part.symbol in _TWO_PIN:
                self._two_pin(placed)
            elif placed.part.symbol == "box":
                self._box(placed)
            else:
                self._active(placed)
        for label in block.labels:
            self._label(label)
        corners = points + [point for line in self.lines for point in line]
        corners += [corner for text in self.texts for corner in (text.bounds()[:2], text.bounds()[2:])]
        self.left, self.top = min(x for x, _ in corners), max(y for _, y in corners)
        self.width = max(max(x for x, _ in corners) - self.left, 0.28 * len(block.title), 7)
        self.height = self.top - min(y for _, y in corners)

    def _name(self, placed: Placed, x: float, y: float, align: str = "left") -> None:
        first, last = placed.references[0], placed.references[-1]
        reference = first if first == last else f"{first}–{last.removeprefix(placed.part.prefix)}"
        self.texts += [Text(reference, (x, y + 0.2), align)]
        self.texts += [Text(placed.part.value + placed.part.mark, (x, y - 0.2), align)]

    def _two_pin(self, placed: Placed) -> None:
        start, end = placed.ends.values()
        self.symbols.append(lambda move: _TWO_PIN[placed.part.symbol]().endpoints(move(start), move(end)))
        x, y = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        clear = {"led": 0.5, "button": 0.35, "zener": 0.12}.get(placed.part.symbol, 0)
        if start[1] == end[1]:
            self._name(placed, x, y + 0.8 + clear, "center")
        else:
            self._name(placed, x + 0.45 + clear, y)

    def _active(self, placed: Placed) -> None:
        """Leads run from the symbol's own anchors to the pins on the grid."""
        x, y = placed.at
        if placed.part.symbol == "amplifier":
            origin, scale, anchors = (x + 0.4, y), (0.8, -0.8), _AMPLIFIER_ANCHORS
            symbol: Any = elements.Opamp()
            self.lines += [[(x + 1, y + way), (x + 1, y + way * 0.65)] for way in (1, -1)]
            self._name(placed, x + 1.8, y + 0.85)
        else:
            symbol, anchors = _TRANSISTORS[placed.part.symbol](), _ANCHORS
            control, upper = list(placed.ends)[:2]
            way = 1 if placed.ends[control][0] < x else -1
            scale = (way, 1)
            origin = (x - way * symbol.anchors[anchors[upper]][0], y - symbol.anchors[anchors[control]][1])
            self._name(placed, x + way * 0.35, y, "left" if way > 0 else "right")
        for pin, end in placed.ends.items():
            if pin in anchors:
                dx, dy = symbol.anchors[anchors[pin]]
                start = (origin[0] + scale[0] * dx, origin[1] + scale[1] * dy)
                self.lines.append([start, end])
        self.symbols.append(lambda move: type(symbol)().right().scalex(scale[0]).scaley(scale[1]).at(move(origin)))

    def _box(self, placed: Placed) -> None:
        left, top = placed.at[0] + STUB, placed.at[1] + PIN_PITCH
        right, bottom = left + placed.width, min(y for _, y in placed.ends.values()) - PIN_PITCH
        self.lines.append([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)])
        self._name(placed, (left + right) / 2, top + 0.5, "center")
        for name, (x, y) in placed.ends.items():
            edge, way = (left, 1) if x < left else (right, -1)
            self.lines.append([(x, y), (edge, y)])
            self.texts.append(Text(name, (edge + way * 0.12, y), "left" if way > 0 else "right", size=9))
            numbers = [str(pin.number) for pin in placed.part.pins if pin.name == name]
            number = numbers[0] + "+" * (len(numbers) > 1)
            self.texts.append(Text(number, (edge - way * 0.06, y + 0.16), "right" if way > 0 else "left", size=6.5))

    def _label(self, label: Label) -> None:
        x, y = label.at
        if label.net == "GND" and label.side == "below":
            self.lines += [
                [(x - half, y - dy), (x + half, y - dy)] for half, dy in ((0.25, 0), (0.16, 0.1), (0.06, 0.2))
            ]
            return
        dx, dy, align = {
            "left": (-0.12, 0, "right"),
            "right": (0.15, 0, "left"),
            "above": (0, 0.3, "center"),
            "along": (0, 0.3, "center"),
            "below": (0, -0.3, "center"),
        }[label.side]
        self.texts.append(Text(label.net, (x + dx, y + dy), align, _NET_COLOUR))


def _add(drawing: Any, segments: list[Any], at: Point = (0, 0)) -> None:
    element = elements.Element()
    element.segments = segments
    drawing.add(element.right().at(at))


def _segment(text: Text) -> Any:
    baseline = (text.at[0], text.at[1] - 0.35 * text.size / _POINTS_PER_UNIT)
    align: Any = (text.align, "base")
    return SegmentText(baseline, text.words, align=align, color=text.colour, fontsize=text.size, font="monospace")


def _caption(block: Block, width: float) -> list[str]:
    repeated = f"Drawn once, built for n = 1 to {block.copies}. " if block.copies > 1 else ""
    return textwrap.wrap(repeated + block.note, int(width / 0.192))


def _draw_row(drawing: Any, blocks: list[Block], top: float, width: float) -> float:
    """Frames the blocks side by side, and returns the row's bottom."""
    figures = [Figure(block) for block in blocks]
    spare = (width - sum(figure.width for figure in figures)) / len(figures)
    captions = [_caption(b, f.width + spare - 2 * _MARGIN) for b, f in zip(blocks, figures, strict=True)]
    bottom = top - 2.2 - max(f.height + 0.42 * len(c) for f, c in zip(figures, captions, strict=True))
    left = 0.0
    for block, figure, caption in zip(blocks, figures, captions, strict=True):
        right = left + figure.width + spare
        texts = [Text(block.title, (left + _MARGIN, top - 0.6), size=13)]
        for index, line in enumerate(reversed(caption)):
            texts.append(Text(line, (left + _MARGIN, bottom + 0.45 + 0.42 * index), colour=_NOTE_COLOUR, size=9))
        frame = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]
        _add(drawing, [Segment(frame, color=_FRAME_COLOUR, lw=0.8), *map(_segment, texts)])
        dx, dy = left + spare / 2 - figure.left, top - 1.3 - figure.top
        dots = [SegmentCircle(dot, 0.07, fill="black") for dot in figure.dots]
        _add(drawing, [*map(Segment, figure.lines), *dots, *map(_segment, figure.texts)], (dx, dy))
        for symbol in figure.symbols:
            drawing.add(symbol(lambda point, dx=dx, dy=dy: (point[0] + dx, point[1] + dy)))
        left = right
    return bottom


def picture(title: str, rows: list[list[Block]]) -> str:
    drawing = schemdraw.Drawing(canvas="svg", show=False, inches_per_unit=_POINTS_PER_UNIT / 72, lw=1.2)
    width = max(sum(Figure(block).width + 2 * _MARGIN for block in row) for row in rows)
    top = 0.0
    for row in rows:
        top = _draw_row(drawing, row, top, width)
    page = [(-0.4, 1.4), (width + 0.4, 1.4), (width + 0.4, top - 1), (-0.4, top - 1), (-0.4, 1.4)]
    texts = Text(title, (0, 0.7), size=17), Text(_FOOTER, (0, top - 0.5), colour=_NOTE_COLOUR, size=9)
    _add(drawing, [Segment(page, color="white", fill="white", zorder=-1), *map(_segment, texts)])
    return drawing.get_imagedata("svg").decode().replace("><", ">\n<") + "\n"
