"""The shunt monitor: an INA226 or INA228 on a shunt in the negative lead, two relays and a buzzer."""

from hardware import parts
from hardware.boards import common
from hardware.parts import capacitor, fuse, resistor
from hardware.schematic.block import Block
from hardware.schematic.board import Board

_GPIOS = {4: "PROBE", 21: "SDA", 22: "SCL", 25: "ALARM", 26: "GENERATOR", 27: "BUZZER"}


def _battery() -> Block:
    block = Block(
        "Battery input",
        "Fuse both positive leads at the battery too. NEG goes to the load's side of the shunt, so that the board's "
        "own current is counted. At most 36 V with an INA226, and 60 V with an INA228.",
    )
    block.box(0, 0, parts.terminals("Battery", "POS SENSE NEG"), {}, {"POS": "", "SENSE": "", "NEG": "GND"}, 1.5)
    block.wire((2.5, 0), (3.5, 0), (3.5, 2), (4, 2))
    block.row(4, 2, fuse("1A"), parts.SCHOTTKY, 1, "VIN")
    block.column(10.5, 2, parts.suppressor("SMBJ60A").flipped, "GND")
    block.wire((2.5, -0.5), (4, -0.5), (4, -1.5))
    block.row(4, -1.5, fuse("250mA"), resistor("100"), 1, "VBUS")
    block.column(10.5, -1.5, capacitor("100n", 100), "GND")
    return block


def _shunt() -> Block:
    block = Block(
        "Shunt input",
        "The shunt (100 A, 75 mV) lies in the battery's negative lead. Twist the wires from its two small screws: BATT "
        "from the battery's side, LOAD from the other.",
    )
    common.fused_shunt_input(block)
    return block


def _monitor() -> Block:
    block = Block("Current and voltage", "A0 and A1 low is 0x40. An INA228 has the same pins.")
    inputs = {"IN+": "SENSE_P", "IN-": "SENSE_N", "VBUS": "VBUS"}
    block.box(0, 0, parts.INA226, inputs, {"VS": "+3V3", **common.I2C, "A0": "GND", "A1": "GND", "GND": "GND"})
    return block


def _relay(title: str, signal: str) -> Block:
    block = common.coil_driver(title, signal, "+5V", "Dry contacts, for signals and extra-low voltage only.")
    contacts = {name: f"{signal}_{name}" for name in ("NO", "COM", "NC")}
    block.box(0, -4, parts.RELAY, {"A1": "+5V", "A2": f"{signal}_LOW"}, contacts, 2)
    block.box(9.5, -4, parts.terminals(title, " ".join(contacts)), contacts, {}, 1.5)
    return block


def _buzzer() -> Block:
    block = common.coil_driver("Buzzer", "BUZZER", "+5V", "A 5 V buzzer that makes its own tone.")
    block.box(4, -4, parts.header("Buzzer", "+ -"), {"+": "+5V", "-": "BUZZER_LOW"}, {}, 1.5)
    return block


def _accessories() -> Block:
    block = Block("Probe and I²C", "A 5 V LCD needs a level shifter. For an INA219 module, leave the INA226 out.")
    block.box(0, 0, parts.terminals("DS18B20", "GND DQ VDD"), {}, {"VDD": "+3V3", "DQ": "PROBE", "GND": "GND"}, 1.5)
    nets = {"5V": "+5V", "3V3": "+3V3", **common.I2C, "GND": "GND"}
    block.box(4.5, 0, parts.header("I2C", " ".join(nets)), {}, nets, 1.5)
    return block


def shunt_monitor() -> Board:
    controller = common.controller(parts.ESP32, _GPIOS, "USB's ground is the battery's negative.")
    pulls = common.pulls({"SDA": "4.7k", "SCL": "4.7k", "PROBE": "4.7k"}, {})
    rows = [
        [_battery(), common.regulator(parts.R78HB, "VIN"), common.decoupling(1)],
        [_shunt(), _monitor(), _accessories()],
        [controller, pulls, _buzzer()],
        [_relay("Alarm relay", "ALARM"), _relay("Generator relay", "GENERATOR")],
    ]
    return Board("shunt-monitor", {"schematic": rows}, supplies=("GND", "VIN", "+5V"))
