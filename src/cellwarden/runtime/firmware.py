"""Builds the real firmware for ESPHome's `host` platform, and runs it on loopback."""

import hashlib
import os
import re
import shutil
import socket
import subprocess
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Self

from cellwarden.errors import CellwardenError
from cellwarden.paths import cache_dir, product_root
from cellwarden.runtime.environments import environment, locked
from cellwarden.runtime.process import LOOPBACK, Process, free_port

KEPT_BUILDS = 40


def _fingerprint(parts: Iterable[str], folders: Iterable[Path]) -> str:
    digest = hashlib.sha256("\0".join(parts).encode())
    for folder in folders:
        for path in sorted(folder.rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts:
                digest.update(f"\0{path.relative_to(folder)}\0".encode() + path.read_bytes())
    return digest.hexdigest()[:16]


def _forget_old_builds(folder: Path) -> None:
    programs = sorted(folder.glob("*/program"), key=lambda path: path.stat().st_mtime, reverse=True)
    for program in programs[KEPT_BUILDS:]:
        shutil.rmtree(program.parent, ignore_errors=True)


def _compile(python: Path, text: str, folder: Path, substitutions: Mapping[str, str]) -> None:
    work = folder / "work"
    work.mkdir(parents=True, exist_ok=True)
    (work / "firmware.yaml").write_text(text, "utf-8")
    options = [word for name, value in substitutions.items() for word in ("-s", name, value)]
    variables = {"CCACHE_DIR": str(cache_dir() / "ccache"), "CCACHE_MAXSIZE": "1G", "PYTHONDONTWRITEBYTECODE": "1"}
    script = Path(__file__).with_name("host_build.py")
    result = subprocess.run(
        [python, "-P", script, *options, "compile", work / "firmware.yaml"],
        env=variables | os.environ | {"ESPHOME_DATA_DIR": str(work / "data")},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        check=False,
    )
    (folder / "build.log").write_text(result.stdout, "utf-8")
    if result.returncode != 0:
        shutil.rmtree(work / "data", ignore_errors=True)
        lines = [line[:300] for line in result.stdout.splitlines() if not re.match(r"\[\d+/\d+\]", line)]
        raise CellwardenError(f"the firmware did not build ({folder / 'build.log'}):\n" + "\n".join(lines[-60:]))
    next(work.glob("data/build/*/.pioenvs/*/program")).replace(folder / "program")
    shutil.rmtree(work)


def build(config: Path | str, substitutions: Mapping[str, str] | None = None, components: Iterable[Path] = ()) -> Path:
    """The program for a `host` YAML, given as a file or as text. It is compiled only if a source has changed.

    `external_components` is added: Cellwarden's own, and the folders in `components`. The YAML is compiled in another
    folder, so any file that it names needs an absolute path.
    """
    text = config.read_text("utf-8") if isinstance(config, Path) else config
    substitutions = substitutions or {}
    sources = [product_root() / "esphome/components", *components]
    python = environment("esphome")
    paths = re.findall(r"(?<![\w:/])/[\w./-]+\.\w+", " ".join([text, *substitutions.values()]))
    named = [Path(name) for name in paths if Path(name).is_file()]
    parts = [text, repr(sorted(substitutions.items())), str(python), *(path.read_bytes().hex() for path in named)]
    packages = [product_root() / "esphome/packages"] * ("esphome/packages" in text)
    folder = cache_dir() / "firmware" / _fingerprint(parts, sources + packages)
    with locked(folder):
        if not (folder / "program").exists():
            listed = "".join(f"  - source: {{type: local, path: '{source}'}}\n" for source in sources)
            _compile(python, f"{text}\nexternal_components:\n{listed}", folder, substitutions)
            _forget_old_builds(folder.parent)
        (folder / "program").touch()
    return folder / "program"


class Firmware:
    """A built program, with its flash and its log in `state_dir`. Its port stays the same across restarts."""

    def __init__(self, program: Path, state_dir: Path, port: int = 0, env: Mapping[str, str] | None = None) -> None:
        self.program, self.state_dir = program, state_dir
        self.port = port or free_port()
        self.env = dict(env or {})
        self.log = state_dir / "firmware.log"
        self.process: Process | None = None

    def listens(self) -> bool:
        with socket.socket() as probe:
            return probe.connect_ex((LOOPBACK, self.port)) == 0

    def launch(self) -> Process:
        """Start it, and do not wait."""
        if self.process is not None and self.process.exit_status is None:
            raise CellwardenError("the firmware is running already")
        self.state_dir.mkdir(parents=True, exist_ok=True)
        variables = {"ESPHOME_PREFDIR": str(self.state_dir), "CELLWARDEN_API_PORT": str(self.port)}
        self.process = Process("the firmware", [self.program], self.log, variables | self.env)
        return self.process

    def start(self) -> Self:
        """Return once its API accepts connections."""
        process = self.launch()
        try:
            process.wait_for(self.listens, "the firmware's API")
        except BaseException:
            self.kill()
            raise
        return self

    def stop(self) -> None:
        """An orderly shutdown, which saves its state."""
        if self.process is not None:
            self.process.stop()

    def kill(self) -> None:
        """A power cut."""
        if self.process is not None:
            self.process.kill()

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *_: object) -> None:
        self.stop()
