"""`cellwarden demo`."""

import argparse
import os
import shutil
import signal
import tempfile
import time
import webbrowser
from contextlib import suppress
from pathlib import Path
from types import FrameType

from cellwarden.demo.check import check
from cellwarden.demo.stage import Stage, staged
from cellwarden.errors import CellwardenError, InputError
from cellwarden.runtime.process import free_port

USUAL_PORT = 8123
MAX_SPEED = 3600
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, metavar="N", help=f"Home Assistant's port (default: {USUAL_PORT}, if free)")
    parser.add_argument(
        "--speed", type=float, default=60, metavar="N", help="simulated seconds for each real one (default: 60)"
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument("--check", action="store_true", help="prove that it works, stop, and exit with 0")


def _choose_port(args: argparse.Namespace) -> int:
    if args.port is None:
        with suppress(OSError):
            return free_port(0 if args.check else USUAL_PORT)
        return free_port()
    if not 0 < args.port < 2**16:
        raise InputError(f"--port must be from 1 to {2**16 - 1}")
    try:
        return free_port(args.port)
    except OSError as error:
        raise InputError(f"port {args.port} cannot be used: {error.strerror}. Choose another with --port") from error


def _interrupt(_signal: int, _frame: FrameType | None) -> None:
    for number in STOP_SIGNALS:  # A second Ctrl-C must not cut the cleaning up short.
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt


def _serve(stage: Stage, open_browser: bool) -> None:
    with suppress(KeyboardInterrupt):
        print(f"\nHome Assistant: {stage.home.url}\nThe device's page: {stage.page_url}\nCtrl-C stops it.", flush=True)
        # With no desktop, Python would fall back to a text browser and take over the terminal.
        if open_browser and {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"} & os.environ.keys():
            webbrowser.open(stage.home.url)
        while True:
            stage.keep_running()
            time.sleep(0.5)


def run(args: argparse.Namespace) -> int:
    if not 1 <= args.speed <= MAX_SPEED:
        raise InputError(f"--speed must be from 1 to {MAX_SPEED}")
    port, started = _choose_port(args), time.monotonic()

    def announce(text: str) -> None:
        print(f"[{time.monotonic() - started:4.0f} s] {text}", flush=True)

    for number in STOP_SIGNALS:
        signal.signal(number, _interrupt)
    folder, keep_logs = Path(tempfile.mkdtemp(prefix="cellwarden-demo-")), False
    try:
        with staged(folder, port, args.speed, announce) as stage:
            announce("Ready")
            if args.check:
                check(stage)
            else:
                _serve(stage, not args.no_browser)
    except CellwardenError as error:
        if keep_logs := any(folder.iterdir()):
            raise CellwardenError(f"{error}\nThe logs are in {folder}") from error
        raise
    finally:
        if not keep_logs:
            shutil.rmtree(folder, ignore_errors=True)
    return 0
