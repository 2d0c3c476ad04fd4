"""The microgrid board's measurement and controller. Its power sheet is in microgrid_power.py."""

from hardware import parts
from hardware.boards import common, microgrid_balancer, microgrid_power
from hardware.parts import capacitor, precise, resistor
from hardware.schematic.block import Block
from hardware.schematic.board import Board
from hardware.schematic.part import Part

_CELLS = 8
_CELL_ON_CHANNEL = (2, 7, 8, 1, 6, 3, 5, 4)
_GPIOS = {
    21: "SDA",
    22: "SCL",
    27: "SELECT0",
    14: "SELECT1",
    12: "SELECT2",
    13: "DHT",
    2: "LED",
    25: "CHARGE_PWM",
    26: "DISCHARGE_PWM",
    33: "BALANCE",
    32: "LATCH",
    5: "CARD_CS",
    18: "CARD_CLK",
    19: "CARD_MISO",
    23: "CARD_MOSI",
}


def _subtractor(block: Block, inputs: tuple[str, str], ohms: tuple[str, str], amplifier: Part, supply: str) -> None:
    """A difference amplifier, whose output is at (10, 0)."""
    block.row(0, 3, inputs[0], precise(ohms[0]), 4)
    block.column(3.5, 3, precise(ohms[1]), "GND")
    block.wire((7, 3), (7, 0.5))
    block.amplifier(7, 0, amplifier, supply)
    block.row(0, -3, inputs[1], precise(ohms[0]), 4, precise(ohms[1]))
    block.wire((7, -0.5), (7, -3))
    block.wire((10, 0), (10, -3))


def _cells() -> Block:
    block = Block("Cell subtractors", "Half of each cell. Leave out the stages above your last cell.", _CELLS)
    _subtractor(block, ("TAP[n]", "TAP[n-1]"), ("1M", "500k"), parts.OPA196, "VAMP")
    block.row(10, 0, 1, resistor("10k"), 1, "CELL[n]")
    block.column(14.5, 0, capacitor("100n"), "GND")
    block.column(14.5, 4, "VAMP", capacitor("100n"), "GND")
    return block


def _amplifier_supply() -> Block:
    block = Block("Subtractors' supply", "The amplifiers bear 36 V. The zener takes surges.")
    block.row(0, 0, "VSW", resistor("1k"), 1, "VAMP")
    block.column(3.5, 0, parts.zener("33").flipped, "GND")
    return block


def _pack() -> Block:
    block = Block("Pack voltage", "A twentieth.")
    block.column(0, 4, "VPACK", precise("1.8M"), precise("100k"), precise("100k"), "GND")
    block.row(0, 0, 4.5)
    block.column(2, 0, capacitor("10n"), "GND")
    common.follower(block, 4.5, 0, "PACK")
    return block


def _bus() -> Block:
    block = Block("Bus voltage", "A twentieth of the voltage between the bus terminals, to 50 V.")
    _subtractor(block, ("VPACK", "BUS_NEG"), ("2M", "100k"), parts.OPA333, "+3V3")
    block.row(10, 0, 1, "BUS")
    return block


def _temperatures() -> Block:
    block = Block("Temperatures", "The DHT lies against the cells. The thermistor (10 kΩ, B3950) is on the heat sink.")
    block.box(0, 0, parts.header("DHT", "VCC IO NC GND"), {}, {"VCC": "+3V3", "IO": "DHT", "GND": "GND"}, 1.5)
    block.box(0, -3, parts.header("Thermistor", "1 2"), {}, {"1": "NTC", "2": "GND"}, 1.5)
    block.column(5, 0.5, "+3V3", resistor("10k"), "NTC", capacitor("100n"), "GND")
    return block


def _display() -> Block:
    block = Block("Display and LED", "An SSD1306 at 0x3C. Some swap GND and VCC.")
    nets = {"GND": "GND", "VCC": "+3V3", "SCL": "SCL", "SDA": "SDA"}
    block.box(0, 0, parts.header("OLED", " ".join(nets)), {}, nets, 1.5)
    block.column(5, 1, "LED", resistor("1k"), parts.LED, "GND")
    return block


def microgrid() -> Board:
    channels = [f"CELL{cell}" for cell in _CELL_ON_CHANNEL]
    measurement = [
        [common.sense_leads(_CELLS), common.sense_fuses(_CELLS), _cells()],
        [
            common.multiplexer("Multiplexer", channels, "CELL"),
            common.converter(["CELL", "PACK", "BUS", "NTC"]),
            _amplifier_supply(),
        ],
        [_pack(), _bus(), _temperatures()],
    ]
    pulls = common.pulls({"SDA": "2.2k", "SCL": "2.2k", "DHT": "4.7k", "CARD_CS": "10k"}, {"SELECT2": "4.7k"})
    control = [
        [microgrid_power.latch(), common.regulator(parts.R78C, "VSW")],
        [common.controller(parts.ESP32, _GPIOS, "USB's ground is the pack's negative, and not the bus's."), pulls],
        [common.card(), _display(), common.decoupling(8)],
    ]
    sheets = {
        "power": microgrid_power.sheet(),
        "measurement": measurement,
        "control": control,
        "balancer": microgrid_balancer.sheet(_CELLS),
    }
    return Board("microgrid-6s", sheets, supplies=("GND", "VSW", "VAMP", "+5V"))
