"""SKiDL's electrical rule check and KiCad netlist."""

import contextlib
import importlib
import io
import logging
import re
import tempfile
from logging.handlers import BufferingHandler
from typing import Any

from hardware.schematic.board import Board
from hardware.schematic.part import Role

# On import, SKiDL opens log files in the working folder and warns of KiCad libraries, which are not needed here.
with tempfile.TemporaryDirectory() as _folder, contextlib.chdir(_folder), contextlib.redirect_stderr(io.StringIO()):
    import skidl
    from skidl.logger import erc_logger, stop_log_file_output

    stop_log_file_output()

# SKiDL reads the whole call stack for each part and net, which takes most of its time. Here it is always the same.
importlib.import_module("skidl.circuit").get_skidl_trace = lambda *_, **__: []  # type: ignore[attr-defined]


def _circuit(board: Board) -> Any:
    circuit = skidl.Circuit()
    circuit.no_files = True
    members: dict[str, list[Any]] = {}
    for component in board.components():
        part = component.part
        pins = [skidl.Pin(num=pin.number, name=pin.name, func=skidl.Pin.types[pin.role.name]) for pin in part.pins]
        skidl.Part(
            name=part.symbol if len(pins) == 2 else part.value,
            tool=skidl.SKIDL,
            ref=component.reference,
            tag=component.reference,
            value=part.value,
            description=part.description,
            footprint=part.footprint,
            pins=pins,
            circuit=circuit,
        )
        for pin, made in zip(part.pins, pins, strict=True):
            if pin.name in component.nets:
                members.setdefault(component.nets[pin.name], []).append(made)
            elif pin.role not in (Role.INPUT, Role.PWRIN):
                made.do_erc = False
    for name, pins in members.items():
        net = skidl.Net(name, circuit=circuit)
        net.connect(*pins)
        if name in board.supplies:
            net.drive = skidl.POWER
    return circuit


def violations(board: Board) -> list[str]:
    """The check's errors and warnings: open inputs, nets of one pin, missing supplies and outputs that fight."""
    circuit, log = _circuit(board), BufferingHandler(capacity=100_000)
    log.setLevel(logging.WARNING)
    erc_logger.addHandler(log)
    try:
        circuit.ERC()
    finally:
        erc_logger.removeHandler(log)
    return [record.getMessage() for record in log.buffer]


def netlist(board: Board) -> str:
    """One line for each component and net, and nothing that depends on when or where it was made."""
    text = str(_circuit(board).generate_netlist(tool=skidl.KICAD9, do_backup=False, track_src=False))
    text = re.sub(r'\(date "[^"]*"\)', '(date "")', text)
    text = re.sub(r'\(source "[^"]*"\)', f'(source "{board.name}")', text)
    return re.sub(r" *\n {6,}", " ", text).replace(" \n", "\n").strip() + "\n"
