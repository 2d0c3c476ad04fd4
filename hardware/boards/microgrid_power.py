"""The microgrid board's current path, gate drives and supply latch."""

from hardware import parts
from hardware.boards import common
from hardware.parts import capacitor, fuse, resistor
from hardware.schematic.block import Block


def _current_path() -> Block:
    block = Block(
        "Current path",
        "Lay this out for 10 A. GND meets it only at the pack's terminal. Fuse the pack's lead at the pack too. Never "
        "join the bus's negative to GND: that would bridge both MOSFETs.",
    )
    block.box(0, 0, parts.terminals("Pack", "+ -"), {}, {"+": "", "-": "GND"}, 1.5)
    block.row(2.5, 0, 4.5, parts.MAIN_FUSE, 12)
    block.label("BUS_POS", (13, 0), "along")
    block.box(22, 0, parts.terminals("Bus", "+ -"), {"+": "", "-": ""}, {}, 1.5)
    block.column(5, 0, fuse("1A"), "VPACK")
    block.column(18, 0, parts.suppressor("SMCJ51A").flipped, 5)
    block.wire((22, -0.5), (21.5, -0.5), (21.5, -7), (14.5, -7), (14.5, -5.5))
    block.label("BUS_NEG", (20, -7), "along")
    block.transistor(10, -4.5, parts.IRFZ44N)
    block.transistor(14.5, -4.5, parts.IRFZ44N, mirrored=True)
    block.wire((10, -3.5), (10, -3), (14.5, -3), (14.5, -3.5))
    block.label("DRAINS", (12.25, -3), "along")
    block.label("DISCHARGE_GATE", (8, -4.5), "left")
    block.column(16.5, -4.5, 1, "CHARGE_GATE")
    block.wire((10, -5.5), (10, -7))
    block.row(2, -7, "GND", 1, parts.shunt("10m", 3, "Resistor_SMD:R_2512_6332Metric"), 2, "SHUNT", 2)
    return block


def _current() -> Block:
    block = Block("Current", "Run both traces from the shunt's own pads. A0 low is 0x40.")
    block.label("SHUNT", (0, 0), "left")
    block.label("GND", (0, -3), "left")
    common.shunt_filter(block, 0, 0)
    inputs = {"IN+2": "SENSE_P", "IN-2": "SENSE_N"} | dict.fromkeys(("IN+1", "IN-1", "IN+3", "IN-3"), "GND")
    supply = {"VS": "+3V3", "VPU": "+3V3", **common.I2C, "A0": "GND", "GND": "GND", "EP": "GND"}
    block.box(1.5, -5.5, parts.INA3221, inputs, supply, 2.5)
    return block


def _gate_drive(name: str, source: str) -> Block:
    block = Block(
        f"{name.capitalize()} gate drive",
        "The filtered duty cycle sets a current of up to 1 mA. The mirror sends it through the resistor between gate "
        "and source, which gives 0 to 10 V wherever the source lies, and holds the MOSFET off without it. "
        "The diode keeps the bus from feeding a board that is off.",
    )
    block.row(0, 0, f"{name}_PWM", 0.5, resistor("10k"), resistor("10k"), 5)
    block.column(0.5, 0, resistor("4.7k"), "GND")
    block.column(3.5, 0, capacitor("100n"), "GND")
    block.column(6.5, 0, capacitor("100n"), "GND")
    block.column(9, 0, resistor("20k"), "GND")
    block.amplifier(11.5, -0.5, parts.OPA333, "+3V3")
    block.row(14.5, -0.5, 0.5, resistor("1k"))
    block.transistor(20, -0.5, parts.MMBTA42)
    block.wire((11.5, -1), (11.5, -2.5), (20, -2.5))
    block.column(20, -1.5, 1, resistor("1.65k"), "GND")
    block.column(20, 5, "VSW", resistor("1k"))
    block.column(25, 5, "VSW", resistor("1k"))
    block.transistor(20, 2, parts.MMBTA92, mirrored=True)
    block.transistor(25, 2, parts.MMBTA92)
    block.wire((22, 2), (23, 2))
    block.wire((20, 1), (20, 0.5), (22.5, 0.5), (22.5, 2))
    block.column(25, 1, parts.DIODE)
    block.row(25, -1, 5, resistor("100"), f"{name}_GATE")
    for x, part in ((25, resistor("10k")), (27.25, capacitor("100n")), (29.5, parts.zener("15").flipped)):
        block.column(x, -1, part)
    block.row(25, -3, 8, source)
    return block


def latch() -> Block:
    block = Block(
        "Supply latch",
        "Hold the button until the display lights. LATCH low switches off at once. While it floats, in a reset, the "
        "capacitor keeps the supply on.",
    )
    block.row(0, 0, "VPACK", 9)
    block.column(1, 0, parts.zener("12").flipped)
    block.column(3.25, 0, capacitor("100n"))
    block.column(5.5, 0, resistor("220k"))
    block.wire((1, -2), (7, -2))
    block.wire((9, 0), (9, -1))
    block.transistor(9, -2, parts.IRF9540N)
    block.column(9, -3, 0.5, "VSW")
    block.column(5.5, -2, resistor("47k"), 1)
    block.transistor(5.5, -6, parts.BSS138)
    block.column(5.5, -7, 1, "GND")
    block.wire((5.5, -4.5), (8.5, -4.5))
    block.column(8.5, -4.5, 0.5, parts.BUTTON, 1, "GND")
    block.row(-3, -6, "LATCH", resistor("2.2k"), 3.5)
    block.column(0.25, -6, capacitor("22u", 25), "GND")
    block.column(2.5, -6, resistor("1M"), "GND")
    return block


def sheet() -> list[list[Block]]:
    return [[_current_path(), _current()], [_gate_drive("CHARGE", "BUS_NEG")], [_gate_drive("DISCHARGE", "SHUNT")]]
