"""The microgrid board's balancer: each capacitor lies across one cell and then across its neighbour."""

from hardware import parts
from hardware.parts import capacitor, resistor
from hardware.schematic.block import Block


def _clock() -> Block:
    block = Block("Balancer clock", "About 20 kHz while BALANCE is high.")
    inputs = {"RESET": "BALANCE", "TRIG": "TIMING", "THRES": "TIMING"}
    block.column(-3.5, 0, "BALANCE", resistor("4.7k"), "GND")
    block.box(1, 0, parts.TLC555, inputs, {"VDD": "+5V", "OUT": "CLOCK", "GND": "GND"})
    block.column(8, 1, "CLOCK", resistor("36k"), "TIMING", capacitor("1n"), "GND")
    block.column(11, 1, "+5V", capacitor("100n"), "GND")
    return block


def _driver() -> Block:
    block = Block("Balancer driver")
    inputs = {"INA": "CLOCK", "INB": "CLOCK", "GND": "GND"}
    block.box(0, 0, parts.MIC4427, inputs, {"VS": "+5V", "OUTA": "EDGE_P", "OUTB": "EDGE_N"}, 2.5)
    block.column(7, 0.5, "+5V", capacitor("1u"), "GND")
    return block


def _dead_time() -> Block:
    block = Block("Dead time", "Each side turns off through its diode, and on slowly through its resistor.")
    for y, side, diode in ((0, "P", parts.LOW_DROP_SCHOTTKY), (-4.5, "N", parts.LOW_DROP_SCHOTTKY.flipped)):
        block.row(0, y, f"EDGE_{side}", 0.5, resistor("330"), 0.5, f"DRIVE_{side}")
        block.wire((0.5, y), (0.5, y - 2))
        block.row(0.5, y - 2, diode)
        block.wire((3.5, y), (3.5, y - 2))
    return block


def _half_bridges(cells: int) -> Block:
    block = Block(
        "Half bridges",
        "Without a clock, the resistors hold both gates off. Leave out the stages above your last cell.",
        cells,
    )
    for y, side in ((2, "P"), (-2, "N")):
        block.row(0, y, f"DRIVE_{side}", capacitor("47n", 100), 5)
    for top in (4.5, -2):
        block.column(3.5, top, 0.25, resistor("47k"), 0.25)
        block.column(6, top, 0.25, parts.zener("6.8").flipped, 0.25)
    block.transistor(10, 2, parts.AO3401A)
    block.transistor(10, -2, parts.AO3400A)
    block.wire((10, 4.5), (10, 3))
    block.wire((10, 1), (10, -1))
    block.wire((10, -3), (10, -4.5))
    block.row(10, 0, 0.5, "MID[n]")
    block.row(3.5, 4.5, 10.5, "TAP[n]")
    block.row(3.5, -4.5, 10.5, "TAP[n-1]")
    block.column(13, 4.5, 3.5, capacitor("22u", 25), 3.5)
    return block


def _flying_capacitors(cells: int) -> Block:
    block = Block("Flying capacitors", copies=cells - 1)
    block.column(0, 0, "MID[n+1]", resistor("0.22"), capacitor("47u", 16), "MID[n]")
    return block


def sheet(cells: int) -> list[list[Block]]:
    return [[_clock(), _driver()], [_dead_time(), _half_bridges(cells), _flying_capacitors(cells)]]
