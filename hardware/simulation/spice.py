"""Turns blocks of a board into an ngspice circuit, and runs it."""

import re
import subprocess
from collections.abc import Iterable, Sequence
from pathlib import Path

from hardware.parts import amount
from hardware.schematic.board import Board, Component

_MODELS = Path(__file__).with_name("models.lib")
_FUSE_OHM = {"250mA": 1.5, "1A": 0.1, "15A": 0.005}
_MULTIPLEXER_OHM = 20


def node(net: str) -> str:
    return "0" if net == "GND" else net.replace("+", "P")


def _multiplexer(name: str, nets: dict[str, str]) -> str:
    code = "+".join(f"{1 << bit}*(v({nets[pin]})>1.65)" for bit, pin in enumerate("ABC"))
    switches = [
        f"B{name}_{k} {nets[f'X{k}']} {nets['X']} I=v({nets[f'X{k}']},{nets['X']})*(({code})=={k})/{_MULTIPLEXER_OHM}"
        for k in range(8)
    ]
    return "\n".join([*switches, *(f"I{name}_leak{k} 0 {nets[f'X{k}']} 0" for k in range(8) if nets[f"X{k}"] != "0")])


def _element(component: Component) -> str:
    """Connectors, buttons and digital chips are left open."""
    name, part = component.reference, component.part
    nets = {pin: node(net) for pin, net in component.nets.items()}

    def on(*pins: str) -> str:
        return " ".join(nets[pin] for pin in pins)

    match part.symbol:
        case "resistor" | "capacitor":
            return f"{name} {on('1', '2')} {amount(part.value) or 1e-3}"
        case "fuse":
            return f"R{name} {on('1', '2')} {_FUSE_OHM[part.value]}"
        case "diode" | "schottky":
            return f"{name} {on('A', 'K')} {part.symbol}"
        case "zener":
            volts = re.sub(r"[A-Z]", "", part.value)
            return f"{name} {on('A', 'K')} z{name}\n.model z{name} D(is=1f bv={volts} ibv=1m rs=2 cjo=50p)"
        case "nmos" | "pmos":
            return f"M{name} {on('D', 'G', 'S')} {part.value}"
        case "npn" | "pnp":
            return f"{name} {on('C', 'B', 'E')} {part.value}"
        case "amplifier":
            idle = "140u" if part.value == "OPA196" else "17u"
            return (
                f"V{name}_offset {name}_plus {nets['+']} 0\n"
                f"X{name} {on('OUT', 'V-')} {name}_plus {on('-', 'V+')} amplifier idle={idle}"
            )
    return _multiplexer(name, nets) if part.value == "MAX4617" else ""


def select(board: Board, titles: Sequence[str]) -> list[Component]:
    if missing := set(titles) - {block.title for block in board.blocks()}:
        raise ValueError(f"{board.name} has no block {', '.join(sorted(missing))}")
    return [component for component in board.components() if component.block in titles]


def cells(volts: Sequence[float], grounded: bool = True) -> list[str]:
    """A pack on the sense leads, whose cell n is the source Vcell<n>. Grounded, it also has a power lead."""
    sources = [f"Vcell{n} LEAD{n} LEAD{n - 1} {v}" for n, v in enumerate(volts, 1)]
    return sources + ["Vnegative LEAD0 0 0"] * grounded


def show(name: str, expression: str) -> str:
    """A command that reports a value of the last analysis under the name."""
    return f"let {name} = {expression}\nprint {name}"


def run(components: Iterable[Component], bench: Iterable[str], commands: Iterable[str]) -> dict[str, float]:
    """What the commands have printed or measured. `bench` is what surrounds the components."""
    deck = [
        "Cellwarden",
        _MODELS.read_text(encoding="utf-8"),
        *map(_element, components),
        *bench,
        ".options rshunt=1e13 reltol=1e-5",
        *(".control", "set numdgt=12", "set num_threads=1", *commands, "quit", ".endc", ".end"),
    ]
    try:
        done = subprocess.run(
            ["ngspice", "-b", "-n"], input="\n".join(deck), capture_output=True, text=True, timeout=600
        )
    except FileNotFoundError:
        raise SystemExit("ngspice is not installed: run scripts/setup --dev") from None
    if done.returncode or re.search(r"error|aborted", done.stderr, re.IGNORECASE):
        raise RuntimeError(f"ngspice failed:\n{done.stderr}")
    return {name: float(value) for name, value in re.findall(r"^(\w+)\s*=\s*([-+.\de]+)", done.stdout, re.MULTILINE)}
