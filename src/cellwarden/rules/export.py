"""Writes nets as PNML, and draws them with Graphviz."""

import shutil
import subprocess
from collections.abc import Iterator
from xml.etree import ElementTree as ET

from cellwarden.errors import CellwardenError
from cellwarden.rules.net import Net, Transition

PNML = "http://www.pnml.org/version-2009/grammar/pnml"
PLACE_TRANSITION_NET = "http://www.pnml.org/version-2009/grammar/ptnet"
PICTURES = (".svg", ".png", ".pdf", ".dot")


def _caption(transition: Transition) -> str:
    for unit, size in (("d", 86_400_000), ("h", 3_600_000), ("min", 60_000), ("s", 1000), ("ms", 1)):
        if transition.delay_ms and transition.delay_ms % size == 0:
            return f"{transition.label} [{transition.delay_ms // size} {unit}]"
    return transition.label


def _annotate(node: ET.Element, tag: str, text: str) -> None:
    ET.SubElement(ET.SubElement(node, tag), "text").text = text


def to_pnml(nets: list[Net]) -> bytes:
    """One place/transition net with a page for each part. A place that is only needed has an arc each way."""
    root = ET.Element("pnml", xmlns=PNML)
    whole = ET.SubElement(root, "net", id="rules", type=PLACE_TRANSITION_NET)
    _annotate(whole, "name", "Cellwarden rules")
    for number, net in enumerate(nets, 1):
        page = ET.SubElement(whole, "page", id=f"page{number}")
        _annotate(page, "name", net.name)
        for place, label in net.places.items():
            _annotate(node := ET.SubElement(page, "place", id=place), "name", label)
            if place in net.marked:
                _annotate(node, "initialMarking", "1")
        for index, transition in enumerate(net.transitions, 1):
            name = f"{transition.event}.{index}"
            _annotate(ET.SubElement(page, "transition", id=name), "name", _caption(transition))
            arcs = [(place, name) for place in (*transition.takes, *transition.needs)]
            for source, target in (*arcs, *((name, place) for place in (*transition.gives, *transition.needs))):
                ET.SubElement(page, "arc", id=f"{source}-{target}", source=source, target=target)
    ET.indent(root)
    return bytes(ET.tostring(root, "utf-8", xml_declaration=True))


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;").replace("\n", "\\n") + '"'


def _draw_event(net: Net, variants: list[Transition]) -> Iterator[str]:
    """One box for all of an event's transitions."""
    first = variants[0]
    box = _quoted(first.event)
    fill = "#fde9c9" if first.guard else "#e4e7eb"
    yield f'{box} [shape=box, style=filled, fillcolor="{fill}", height=0.25, label={_quoted(_caption(first))}]'
    stops = any(place in net.vetoes for place in first.gives)
    for place in dict.fromkeys(place for each in variants[: 1 if stops else None] for place in each.takes):
        yield f"{_quoted(place)} -> {box}"
    for place in first.gives:
        yield f"{box} -> {_quoted(place)}"
    if stops:
        yield f'{box} -> {_quoted(first.needs[0])} [color="#c0392b", penwidth=2]'
        return
    for place in dict.fromkeys(place for each in variants for place in each.needs):
        style = "dashed" if all(place in each.needs for each in variants) else "dotted"
        yield f'{_quoted(place)} -> {box} [style={style}, color="#2f6fb0", arrowhead=odot]'


def to_dot(nets: list[Net]) -> str:
    key = "Dashed: all are needed. Dotted: one is needed. Red: stops the generator. Green: marked at the start."
    lines = [f'rankdir=LR; nodesep=0.18; ranksep=0.4; fontname=Helvetica; label="{key}"']
    lines.append("node [fontname=Helvetica, fontsize=11]; edge [arrowsize=0.7]")
    for number, net in enumerate(reversed(nets)):  # Graphviz puts the last on top.
        lines.append(f'subgraph cluster{number} {{ label={_quoted(net.name)}; color="#b8bec6"')
        for place, label in net.places.items():
            fill = "#cdeccd" if place in net.marked else "white"
            text = _quoted("\n".join(label.rsplit(": ", 1)))
            lines.append(f'{_quoted(place)} [shape=ellipse, style=filled, fillcolor="{fill}", label={text}]')
        for event in dict.fromkeys(each.event for each in net.transitions):
            lines += _draw_event(net, [each for each in net.transitions if each.event == event])
        lines.append("}")
    return "digraph rules {\n" + "\n".join(lines) + "\n}\n"


def draw(nets: list[Net], suffix: str) -> bytes:
    """The picture, in the format of one of PICTURES."""
    source = to_dot(nets).encode()
    if suffix == ".dot":
        return source
    if not (dot := shutil.which("dot")):
        raise CellwardenError("a picture needs Graphviz's `dot`; install graphviz, or ask for a .dot file")
    done = subprocess.run([dot, f"-T{suffix[1:]}"], input=source, capture_output=True, check=False)
    if done.returncode:
        raise CellwardenError(f"Graphviz failed: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout
