"""What reaches the converters' pins, from the battery's own terminals."""

from collections.abc import Sequence
from dataclasses import dataclass

from hardware.boards import BOARDS
from hardware.schematic.board import Component
from hardware.simulation.spice import cells, node, run, select, show

LOGIC_SUPPLY = "Vlogic P3V3 0 3.3"


@dataclass(frozen=True)
class Scanner:
    """A board's way from the sense leads through its multiplexers to the ADS1115."""

    board: str
    blocks: tuple[str, ...]
    inputs: tuple[tuple[int, int], ...]  # For each cell: the multiplexer's channel and the converter's input.
    ratio: float
    stacked: bool
    full_scale_v: float

    def components(self) -> list[Component]:
        return select(BOARDS[self.board](), ("Sense fuses", "Converter", *self.blocks))

    def bench(self, volts: Sequence[float]) -> list[str]:
        selects = [f"Vselect{bit} SELECT{bit} 0 0" for bit in range(3)]
        return [LOGIC_SUPPLY, f"Vswitched VSW 0 {sum(volts)}", *cells(volts, grounded=not self.stacked), *selects]

    def sample(self, components: list[Component], cell: int, name: str) -> list[str]:
        """Commands that select a cell, and report the converter's input."""
        channel, pin = self.inputs[cell - 1]
        selects = [f"alter Vselect{bit} {3.3 * (channel >> bit & 1)}" for bit in range(3)]
        return [*selects, "op", show(name, f"v({converter_input(components, pin)})"), "destroy all"]

    def scan(self, volts: Sequence[float], open_lead: int | None = None) -> list[float]:
        """Each cell as the firmware would work it out, without calibration."""
        components = [c for c in self.components() if f"LEAD{open_lead}" not in c.nets.values()]
        numbers = range(1, len(volts) + 1)
        found = run(components, self.bench(volts), [c for n in numbers for c in self.sample(components, n, f"c{n}")])
        scaled = [found[f"c{n}"] / self.ratio for n in numbers]
        return [v - below for v, below in zip(scaled, [0, *scaled], strict=False)] if self.stacked else scaled


MICROGRID = Scanner(
    "microgrid-6s",
    ("Cell subtractors", "Subtractors' supply", "Multiplexer"),
    tuple((channel, 0) for channel in (3, 0, 5, 7, 6, 4, 1, 2)),
    ratio=0.5,
    stacked=False,
    full_scale_v=4.096,
)
LABORATORY = Scanner(
    "laboratory-10s",
    ("Sense leads", "Tap dividers", "Taps 1 to 8", "Taps 9 and 10"),
    tuple((index % 8, index // 8) for index in range(10)),
    ratio=1 / 23,
    stacked=True,
    full_scale_v=2.048,
)


def converter_input(components: list[Component], pin: int) -> str:
    return node(next(c for c in components if c.part.value == "ADS1115").nets[f"AIN{pin}"])


def pack_and_bus(pack_v: float, bus_v: float, thermistor_ohm: float = 10e3) -> list[float]:
    """The microgrid converter's inputs 1 to 3."""
    components = select(BOARDS["microgrid-6s"](), ("Pack voltage", "Bus voltage", "Temperatures", "Converter"))
    bench = [LOGIC_SUPPLY, f"Vpack VPACK 0 {pack_v}", f"Vbus VPACK BUS_NEG {bus_v}", f"Rntc NTC 0 {thermistor_ohm}"]
    shows = [show(f"a{pin}", f"v({converter_input(components, pin)})") for pin in (1, 2, 3)]
    return list(run(components, bench, ["op", *shows]).values())


def hall_v(swing_v: float, supply_v: float) -> float:
    """The laboratory converter's input 2 less input 3, for an ACS712 that is `swing_v` above half of its supply."""
    components = select(BOARDS["laboratory-10s"](), ("Or current, by ACS712", "Converter"))
    bench = [f"Vsupply P5V 0 {supply_v}", f"Vhall HALL 0 {supply_v / 2 + swing_v}"]
    difference = f"v({converter_input(components, 2)},{converter_input(components, 3)})"
    return run(components, bench, ["op", show("found", difference)])["found"]


def shunt_v_per_a(board: str, external_ohm: float = 0) -> float:
    """Across the current monitor's inputs while charging, when current leaves the battery's negative post."""
    components = BOARDS[board]().components()
    monitor = next(c for c in components if c.part.value.startswith("INA"))
    plus, minus = (monitor.nets.get(pin) or monitor.nets[f"{pin}2"] for pin in ("IN+", "IN-"))
    if external_ohm:
        terminals = next(c for c in components if c.part.value == "Shunt")
        blocks, battery, load = [terminals.block], terminals.nets["BATT"], terminals.nets["LOAD"]
        bench = [f"Rshunt {battery} {load} {external_ohm}", f"Vground {load} 0 0", f"Icharge {load} {battery} 1"]
    else:
        blocks = ["Current path", "Current"]
        bench = ["Icharge BUS_NEG 0 1", "Vcharge CHARGE_GATE BUS_NEG 10", "Vdischarge DISCHARGE_GATE SHUNT 10"]
    chosen = [component for component in components if component.block in blocks]
    return run(chosen, bench, ["op", show("found", f"v({plus},{minus})")])["found"]
