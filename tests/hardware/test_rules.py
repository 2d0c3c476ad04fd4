"""The electrical rule check, and the rules of our own that it does not know."""

import pytest

from hardware import parts
from hardware.boards import BOARDS
from hardware.schematic.block import Block
from hardware.schematic.board import Board
from hardware.schematic.netlist import violations


def small_board(left=(), right=(), without="", supplies=("GND", "+5V")):
    """A timer that feeds itself, with some of its pins changed."""
    block = Block("Timer")
    inputs = {"TRIG": "OUT", "THRES": "OUT", "RESET": "+5V", "VDD": "+5V", "GND": "GND"} | dict(left)
    inputs.pop(without, None)
    block.box(0, 0, parts.TLC555, inputs, {"OUT": "OUT"} | dict(right))
    block.column(10, 0, "+5V", parts.capacitor("100n"), "GND")
    return Board("small", {"only": [[block]]}, supplies)


def between(components, prefix, nets):
    return [c for c in components if c.part.prefix == prefix and set(c.nets.values()) == set(nets)]


@pytest.mark.parametrize("name", BOARDS)
def test_the_board_passes_the_electrical_rule_check_without_a_warning(name):
    assert violations(BOARDS[name]()) == []


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({"without": "RESET"}, "Unconnected pin"),
        ({"without": "VDD"}, "Unconnected pin"),
        ({"left": {"RESET": "MISSPELT"}}, "Only one pin"),
        ({"supplies": ("GND",)}, "Insufficient drive"),
        ({"right": {"DISCH": "OUT"}}, "Pin conflict"),
    ],
)
def test_the_check_finds_a_fault(fault, words):
    assert violations(small_board()) == []
    assert words in "\n".join(violations(small_board(**fault)))


def test_wires_join_where_one_ends_on_another_and_not_where_they_cross():
    block = Block("Wires")
    block.row(0, 0, "A", 4, parts.resistor("1"))
    block.column(1, 0, parts.resistor("2"))
    block.column(3, 1, "B", 2, parts.resistor("3"))
    assert [c.nets["1"] for c in Board("wires", {"only": [[block]]}, ()).components()] == ["A", "A", "B"]


def test_a_short_between_labels_and_a_label_beside_its_wire_are_refused():
    short, astray = Block("Short"), Block("Astray")
    short.row(0, 0, "A", 1, "B", parts.resistor("1"))
    astray.label("A", (5, 5), "left")
    for block, words in ((short, "a wire joins A and B"), (astray, "nothing is connected")):
        with pytest.raises(ValueError, match=words):
            Board("bad", {"only": [[block]]}, ()).components()


@pytest.mark.parametrize("name", BOARDS)
def test_a_resistor_holds_every_gate_off(name):
    components = BOARDS[name]().components()
    mosfets = [c for c in components if "G" in c.nets]
    assert mosfets
    for mosfet in mosfets:
        stoppers = [c for c in components if c.part.value == "100" and mosfet.nets["G"] in c.nets.values()]
        gates = {mosfet.nets["G"], *(net for stopper in stoppers for net in stopper.nets.values())}
        assert any(between(components, "R", (gate, mosfet.nets["S"])) for gate in gates), mosfet.reference


def test_resistors_hold_the_balancer_off_and_set_the_strapping_pins():
    components = BOARDS["microgrid-6s"]().components()
    nets = next(c.nets for c in components if c.block == "Controller")
    for pin, rail in (("GPIO33", "GND"), ("GPIO12", "GND"), ("GPIO5", "+3V3")):
        assert between(components, "R", (nets[pin], rail)), pin


@pytest.mark.parametrize(("name", "count"), [("microgrid-6s", 10), ("laboratory-10s", 13), ("shunt-monitor", 4)])
def test_every_lead_from_the_battery_meets_a_fuse_first(name, count):
    components = BOARDS[name]().components()
    terminals = [c for c in components if c.part.value in ("Cells", "Shunt", "Battery", "Pack")]
    leads = [net for c in terminals for net in c.nets.values() if net != "GND"]
    assert len(leads) == count
    for lead in leads:
        assert {c.part.prefix for c in components if lead in c.nets.values()} == {"F", "J"}, lead
