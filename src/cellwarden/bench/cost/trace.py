"""Counts instructions in qemu's log of translated and executed blocks."""

import subprocess
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from cellwarden.bench.cost import riscv
from cellwarden.errors import CellwardenError

BEGIN, END = b"begin_measured_step", b"end_measured_step"


@dataclass
class Counts:
    steps: list[int] = field(default_factory=list)
    by_symbol: Counter[bytes] = field(default_factory=Counter)


def count(log: Iterable[bytes]) -> Counts:
    """Instructions between each call of BEGIN and the next of END."""
    counts = Counts()
    sizes: dict[bytes, int] = {}
    symbols: dict[bytes, bytes] = {}
    runs: Counter[bytes] = Counter()
    translated = step = 0
    measuring = False
    for line in log:
        if not line.startswith(b"Trace"):
            translated += line.startswith(b"0x")
            continue
        # A block is listed just before it first runs, and each run logs the same line.
        if translated:
            sizes[line], symbols[line] = translated, line.rpartition(b"]")[2].strip()
            translated = 0
        if symbols[line] == BEGIN:
            measuring, step = True, 0
        elif measuring and symbols[line] == END:
            measuring = False
            counts.steps.append(step)
        elif measuring:
            step += sizes[line]
            runs[line] += 1
    for line, times in runs.items():
        counts.by_symbol[symbols[line]] += times * sizes[line]
    return counts


def trace(program: Path, output: Path, *arguments: str) -> Counts:
    """Run `program` under qemu with its standard output in `output`."""
    words = [riscv.qemu(), "-d", "in_asm,exec,nochain", str(program), *arguments]
    with output.open("wb") as sink, subprocess.Popen(words, stdout=sink, stderr=subprocess.PIPE) as process:
        counts = count(process.stderr or ())
    if process.returncode != 0 or not counts.steps:
        raise CellwardenError(f"the measured program failed: {output.read_text()[-500:]}")
    return counts
