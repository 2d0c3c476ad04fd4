"""The laboratory board: ten divided taps, eight thermocouples, and drivers for relays that lie off the board."""

from hardware import parts
from hardware.boards import common
from hardware.parts import capacitor, fuse, precise, resistor
from hardware.schematic.block import Block
from hardware.schematic.board import Board

_CELLS = 10
_GPIOS = {
    **{gpio: f"TC_CS{index}" for index, gpio in enumerate((1, 2, 4, 5, 6, 7, 15, 16), 1)},
    14: "TC_CLK",
    47: "TC_MISO",
    8: "SDA",
    9: "SCL",
    17: "SELECT0",
    18: "SELECT1",
    21: "SELECT2",
    10: "CARD_CS",
    11: "CARD_MOSI",
    12: "CARD_CLK",
    13: "CARD_MISO",
    40: "CHARGE",
    41: "DISCHARGE",
    42: "HEATER",
}


def _sense_leads() -> Block:
    block = common.sense_leads(_CELLS)
    block.row(1, -7, "TAP0", resistor("0"), "GND")
    block.note += " It is the board's only tie to the pack's negative."
    return block


def _dividers() -> Block:
    block = Block("Tap dividers", "One 23rd of each tap, to 46 V.", _CELLS)
    block.row(0, 0, "TAP[n]", precise("220k"), 3.5, "DIV[n]")
    block.column(3.5, 0, precise("10k"), "GND")
    block.column(6, 0, capacitor("100n"), "GND")
    return block


def _shunt() -> Block:
    block = Block(
        "Current, by INA219",
        "The shunt (10 mΩ, 10 W, four terminals) lies in the negative lead. BATT is its sense terminal on the pack's "
        "side, and LOAD the other. A0 and A1 low is 0x40.",
    )
    common.fused_shunt_input(block)
    supply = {"VS": "+3V3", **common.I2C, "A0": "GND", "A1": "GND", "GND": "GND"}
    block.box(15, -0.5, parts.INA219, {"IN+": "SENSE_P", "IN-": "SENSE_N"}, supply, 2.5)
    return block


def _hall() -> Block:
    block = Block(
        "Or current, by ACS712",
        "A module in the positive lead, whose output rises while charging. The two dividers are equal at 0 A.",
    )
    block.box(0, -1, parts.header("ACS712", "VCC OUT GND"), {}, {"VCC": "+5V", "OUT": "HALL", "GND": "GND"}, 1.5)
    block.column(5, 0, "HALL", precise("10k"), "HALL_HALF", precise("10k"), "GND")
    block.column(8.5, 0, "+5V", precise("30k"), "HALL_ZERO", precise("10k"), "GND")
    return block


def _thermocouples() -> Block:
    block = Block("Thermocouples", "Insulated junctions only: a bare one would short a cell to ground.", 8)
    block.box(0, 0, parts.terminals("Type K", "+ -"), {}, {"+": "", "-": "GND"}, 1.5)
    block.row(2.5, 0, 2.5)
    bus = {"VCC": "+3V3", "SCK": "TC_CLK", "SO": "TC_MISO", "CS": "TC_CS[n]", "GND": "GND"}
    block.box(5, 0, parts.MAX6675, {"T+": "", "T-": "GND"}, bus, 2.5)
    block.column(12, 0, "+3V3", resistor("10k"), "TC_CS[n]")
    return block


def _clock() -> Block:
    block = Block("Clock", "At 0x68. Nothing charges the coin cell.")
    block.box(0, 0, parts.COIN_CELL, {}, {"+": "", "-": "GND"}, 1.5)
    block.row(2.5, 0, 2.5)
    block.box(5, 0, parts.DS3231, {"VBAT": "", "GND": "GND"}, {"VCC": "+3V3", **common.I2C}, 2.5)
    return block


def _adapter() -> Block:
    block = Block("12 V input", "From an isolated adapter, never from the pack under test.")
    block.box(0, 0, parts.terminals("12 V", "+ -"), {}, {"+": "", "-": "GND"}, 1.5)
    block.row(2.5, 0, 0.5, fuse("2A"), parts.SCHOTTKY, "+12V")
    return block


def _relay(title: str, signal: str, note: str) -> Block:
    block = common.coil_driver(title, signal, "+12V", note)
    block.box(4, -4, parts.terminals(title, "+ -"), {"+": "+12V", "-": f"{signal}_LOW"}, {}, 1.5)
    return block


def laboratory() -> Board:
    taps = [f"DIV{cell}" for cell in range(1, _CELLS + 1)]
    measurement = [
        [_sense_leads(), common.sense_fuses(_CELLS), _dividers(), common.decoupling(15)],
        [
            common.multiplexer("Taps 1 to 8", taps[:8], "LOWER"),
            common.multiplexer("Taps 9 and 10", taps[8:] + ["GND"] * 6, "UPPER"),
            common.converter(["LOWER", "UPPER", "HALL_HALF", "HALL_ZERO"]),
        ],
        [_shunt(), _hall()],
        [_thermocouples(), _clock()],
    ]
    contact = "A 12 V coil of at most 0.25 A. Its normally open contact, rated 20 A DC at the pack's voltage, lies in "
    control = [
        [_adapter(), common.regulator(parts.R78C, "+12V"), common.card()],
        [
            common.controller(parts.ESP32_S3, _GPIOS, "USB's ground is the pack's negative."),
            common.pulls({"SDA": "2.2k", "SCL": "2.2k", "TC_MISO": "10k", "CARD_CS": "10k", "CARD_MISO": "10k"}, {}),
        ],
        [
            _relay("Charge relay", "CHARGE", contact + "the charger's positive lead, behind the pack's fuse."),
            _relay("Discharge relay", "DISCHARGE", contact + "the load's positive lead, behind the pack's fuse."),
            _relay("Heater relay", "HEATER", "Keep mains off this board. Fit a thermal cut-out in the heater's lead."),
        ],
    ]
    return Board("laboratory-10s", {"measurement": measurement, "control": control}, supplies=("GND", "+12V", "+5V"))
