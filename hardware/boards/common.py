"""Blocks that several boards have."""

from collections.abc import Mapping

from hardware import parts
from hardware.parts import capacitor, fuse, resistor
from hardware.schematic.block import Block
from hardware.schematic.part import Part

I2C = {"SDA": "SDA", "SCL": "SCL"}
SELECT = {"A": "SELECT0", "B": "SELECT1", "C": "SELECT2"}


def controller(module: Part, gpios: Mapping[int, str], note: str) -> Block:
    block = Block("Controller", note)
    signals = [(f"GPIO{number}", net) for number, net in gpios.items()]
    split = max(0, (len(signals) - 3) // 2)
    left = {"5V": "+5V", "3V3": "+3V3", "GND": "GND"} | dict(signals[:split])
    block.box(0, 0, module, left, dict(signals[split:]), width=4)
    return block


def pulls(up: Mapping[str, str], down: Mapping[str, str]) -> Block:
    block = Block("Pull resistors")
    chains = [("+3V3", value, net) for net, value in up.items()] + [(net, value, "GND") for net, value in down.items()]
    for index, (top, value, bottom) in enumerate(chains):
        block.column(2.5 * index, 0, top, resistor(value), bottom)
    return block


def decoupling(chips: int) -> Block:
    block = Block("Decoupling", "One at each chip on +3V3.", copies=chips)
    block.column(0, 0, "+3V3", capacitor("100n"), "GND")
    return block


def regulator(part: Part, source: str) -> Block:
    block = Block("5 V supply", "The diode keeps USB power out of the regulator.")
    block.row(0, 0, source, 3)
    block.column(0.5, 0, capacitor("4.7u", 100), "GND")
    block.box(3, 0, part, {"IN": ""}, {"OUT": "", "GND": "GND"}, width=2.5)
    block.row(6.5, 0, 0.5, parts.LOW_DROP_SCHOTTKY, 1, "+5V")
    block.column(10.5, 0, capacitor("47u", 10), "GND")
    return block


def card() -> Block:
    block = Block("SD card", "A 3.3 V socket without a level shifter.")
    nets = {"3V3": "+3V3", "CS": "CARD_CS", "MOSI": "CARD_MOSI", "CLK": "CARD_CLK", "MISO": "CARD_MISO", "GND": "GND"}
    block.box(0, 0, parts.header("SD card", " ".join(nets)), {}, nets, width=1.5)
    return block


def converter(inputs: list[str]) -> Block:
    block = Block("Converter", "ADDR low is 0x48.")
    channels = {f"AIN{index}": net for index, net in enumerate(inputs)}
    block.box(0, 0, parts.ADS1115, channels, {"VDD": "+3V3", **I2C, "ADDR": "GND", "GND": "GND"})
    return block


def sense_leads(cells: int) -> Block:
    block = Block("Sense leads", "LEAD0 is the pack's negative.")
    names = [f"LEAD{index}" for index in range(cells + 1)]
    block.box(0, 0, parts.terminals("Cells", " ".join(names)), {}, dict(zip(names, names, strict=True)), width=1.5)
    return block


def sense_fuses(cells: int) -> Block:
    block = Block("Sense fuses", "They guard the board. Guard each lead too, with a fuse at its cell.", cells + 1)
    block.row(0, 0, "LEAD[n-1]", fuse("1A"), "TAP[n-1]")
    return block


def follower(block: Block, x: float, y: float, output: str) -> None:
    """A buffer whose input is at the point."""
    block.amplifier(x, y - 0.5, parts.OPA333, "+3V3")
    block.wire((x, y - 1), (x, y - 2.5), (x + 3, y - 2.5), (x + 3, y - 0.5))
    block.row(x + 3, y - 0.5, 1, output)


def multiplexer(title: str, channels: list[str], output: str, note: str = "") -> Block:
    block = Block(title, note)
    inputs = {f"X{index}": net for index, net in enumerate(channels)}
    block.box(0, 0, parts.MAX4617, inputs, {"X": "", "VCC": "+3V3", **SELECT, "INH": "GND", "GND": "GND"}, width=2)
    block.row(3, 0, 3)
    follower(block, 6, 0, output)
    return block


def coil_driver(title: str, signal: str, supply: str, note: str = "") -> Block:
    """A low-side switch for a load between `supply` and the net `signal`_LOW."""
    block = Block(title, note)
    block.row(0, 0, signal, resistor("100"), 1)
    block.column(3, 0, resistor("4.7k"), "GND")
    block.transistor(6, 0, parts.AO3400A)
    block.column(6, -1, 1, "GND")
    block.column(6, 3.5, supply, parts.SCHOTTKY.flipped, 0.5)
    block.row(6, 1.25, 0.75, f"{signal}_LOW")
    return block


def shunt_filter(block: Block, x: float, y: float) -> None:
    """From the point and from 3 below it, to SENSE_P and SENSE_N."""
    block.row(x, y, resistor("10"), 1, "SENSE_P")
    block.row(x, y - 3, resistor("10"), 1, "SENSE_N")
    block.column(x + 3.5, y, 0.5, capacitor("1u"), 0.5)


def fused_shunt_input(block: Block) -> None:
    """For a shunt in the negative lead, whose battery side is the higher one while charging."""
    block.box(0, 0, parts.terminals("Shunt", "BATT LOAD"), {}, {"BATT": "", "LOAD": ""}, 1.5)
    block.row(2.5, 0, 1, fuse("250mA"))
    block.wire((2.5, -0.5), (3.5, -0.5), (3.5, -3))
    block.row(3.5, -3, fuse("250mA"))
    shunt_filter(block, 6.5, 0)
