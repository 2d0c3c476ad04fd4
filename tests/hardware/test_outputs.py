"""The committed pictures, netlists and parts lists."""

import csv
import itertools

import pytest
from simp_sexp import Sexp

from hardware.boards import BOARDS
from hardware.outputs import folder, outputs
from hardware.schematic.picture import Figure

pytestmark = pytest.mark.parametrize("name", BOARDS)


def children(expression, key):
    return [child for child in expression if isinstance(child, list) and child[0] == key]


def field(expression, key):
    return str(children(expression, key)[0][1])


def overlap(a, b):
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


def test_the_committed_files_are_current(name):
    board = BOARDS[name]()
    committed = {path.name: path.read_text(encoding="utf-8") for path in folder(board).glob("[!.]*")}
    expected = outputs(board)
    stale = [file for file in committed.keys() | expected.keys() if committed.get(file) != expected.get(file)]
    assert not stale, "run .venv/bin/python -m hardware"


def test_the_netlist_and_the_parts_list_have_the_drawn_parts_and_connections(name):
    board = BOARDS[name]()
    components = board.components()
    export = Sexp((folder(board) / f"{name}.net").read_text(encoding="utf-8"))
    listed = children(children(export, "components")[0], "comp")
    footprints = {c.reference: c.part.footprint for c in components}
    assert {field(comp, "ref"): field(comp, "footprint") for comp in listed} == footprints
    assert len({field(comp, "tstamps") for comp in listed}) == len(components)
    nets = children(children(export, "nets")[0], "net")
    nodes = {(field(n, "ref"), field(n, "pin")): field(net, "name") for net in nets for n in children(net, "node")}
    assert nodes == {
        (c.reference, str(p.number)): c.nets[p.name] for c in components for p in c.part.pins if p.name in c.nets
    }
    with (folder(board) / "parts.csv").open(encoding="utf-8") as file:
        assert sorted(r for row in csv.DictReader(file) for r in row["References"].split()) == sorted(footprints)


def test_no_text_covers_another_or_a_wire(name):
    for block in BOARDS[name]().blocks():
        figure = Figure(block)
        for a, b in itertools.combinations(figure.texts, 2):
            assert not overlap(a.bounds(), b.bounds()), (block.title, a.words, b.words)
        for text, line in itertools.product(figure.texts, figure.lines):
            for ends in itertools.pairwise(line):
                xs, ys = zip(*ends, strict=True)
                assert not overlap(text.bounds(), (min(xs), min(ys), max(xs), max(ys))), (block.title, text.words)
