"""The microgrid board's gate drives, supply latch and balancer."""

from hardware.boards import BOARDS
from hardware.schematic.board import Component
from hardware.simulation.front_ends import LOGIC_SUPPLY
from hardware.simulation.spice import cells, run, select, show

PWM_HZ = 19531
_SOURCES = {"CHARGE": "BUS_NEG", "DISCHARGE": "SHUNT"}


def _blocks(*titles: str) -> list[Component]:
    return select(BOARDS["microgrid-6s"](), titles)


def _gate(gate: str, pack_v: float, bus_v: float, pin: str, commands: list[str]) -> dict[str, float]:
    """Both drives on their MOSFETs, with the bus behind 0.2 Ω. The other gate's pin floats."""
    bench = [
        *(LOGIC_SUPPLY, f"Vpack BUS_POS 0 {pack_v}", "Vswitched VPACK VSW 0"),
        *(f"Vbus BUS_POS inner {bus_v}", "Rbus inner BUS_NEG 0.2"),
        *(f"Egate gate 0 {gate}_GATE {_SOURCES[gate]} 1", pin),
    ]
    return run(_blocks("Current path", "Charge gate drive", "Discharge gate drive"), bench, commands)


def gate_v(gate: str, duty: float | None, pack_v: float, bus_v: float) -> float:
    """Between gate and source. Without a duty cycle the pin has only the ESP32's own pull-up."""
    pin = f"Rpull P3V3 {gate}_PWM 45k" if duty is None else f"Vpin {gate}_PWM 0 {3.3 * duty}"
    return _gate(gate, pack_v, bus_v, pin, ["op", show("found", "v(gate)")])["found"]


def gate_step() -> dict[str, float]:
    """The charge gate under real PWM, from off into regulation against a bus 4 V above the pack."""
    period = 1 / PWM_HZ
    pin = f"Vpin CHARGE_PWM 0 PULSE(0 3.3 0 100n 100n {0.38 * period} {period})"
    commands = [
        "tran 10u 14m",
        "meas tran final_v avg v(gate) from=13m to=14m",
        "let level = 0.632 * final_v",
        "meas tran time_constant_s when v(gate)=$&level rise=1",
        "meas tran ripple_v pp v(gate) from=13.9m to=14m",
        "meas tran current_a avg i(Vpack) from=13.9m to=14m",
        "meas tran ripple_a pp i(Vpack) from=13.9m to=14m",
    ]
    return _gate("CHARGE", 24, 28, pin, commands)


def latch_hold_s(released: bool) -> float:
    """How long the supply lasts once the pin goes low (released) or floats. The capacitor has lost half its value."""
    components = _blocks("Supply latch")
    hold = next(c for c in components if c.part.value == "22u")
    drive = "-v(LATCH)/30" if released else "0"
    bench = ["Vpack VPACK 0 24", "Rboard VSW 0 600", f"Bpin 0 LATCH I=time < 0.01 ? (3.3-v(LATCH))/30 : {drive}"]
    commands = [f"alter {hold.reference} 11u", "tran 5m 30", "meas tran off when v(VSW)=8 fall=1"]
    return run(components, bench, commands)["off"] - 0.01


def off_drain_a(count: int) -> float:
    """From the lowest of `count` cells at 3 V, with the board off and a load on the bus."""
    components = _blocks(
        *("Current path", "Charge gate drive", "Discharge gate drive", "Supply latch", "Pack voltage", "Bus voltage"),
        *("Sense fuses", "Cell subtractors", "Subtractors' supply"),
    )
    bench = [*cells([3.0] * count), f"Vtop LEAD{count} BUS_POS 0", "Rload BUS_POS BUS_NEG 50"]
    bench += ["Rregulator VSW 0 1k", "Rlogic P3V3 0 1k"]
    return -run(components, bench, ["op", show("found", "i(Vcell1)")])["found"]


def balancer_a(high_v: float, running: bool = True) -> float:
    """The mean current out of the fourth of eight cells, when the others are at 3.7 V."""
    clock = "PULSE(0 4.7 10u 30n 30n 25u 50u)" if running else "0"
    bench = [*cells([3.7] * 3 + [high_v] + [3.7] * 4), f"Vclock clock 0 {clock}"]
    bench += ["Rp clock EDGE_P 7", "Rn clock EDGE_N 7", ".options method=gear"]
    commands = ["option reltol=1e-4", "tran 1u 0.6m", "meas tran found avg i(Vcell4) from=0.4m to=0.6m"]
    return -run(_blocks("Sense fuses", "Dead time", "Half bridges", "Flying capacitors"), bench, commands)["found"]
