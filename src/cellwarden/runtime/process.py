"""Child processes that cannot outlive this one, and the loopback ports that they listen on."""

import ctypes
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

from cellwarden.errors import CellwardenError

LOOPBACK = "127.0.0.1"
PR_SET_PDEATHSIG = 1
T = TypeVar("T")


def free_port(wanted: int = 0) -> int:
    """`wanted` if nothing listens there, or any free port for 0. Raises OSError otherwise."""
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        probe.bind((LOOPBACK, wanted))
        return int(probe.getsockname()[1])


def wait_for(condition: Callable[[], T | None], what: str, timeout_s: float = 180) -> T:
    """The first true value of `condition`."""
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise CellwardenError(f"waited {timeout_s:.0f} s in vain for {what}")
        time.sleep(0.2)
    return value


def _die_with_parent() -> Callable[[], None] | None:
    if sys.platform != "linux":
        return None
    prctl, parent = ctypes.CDLL(None).prctl, os.getpid()

    def arrange() -> None:
        prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)

    return arrange


class Process:
    """A program whose output is appended to `log`. Linux kills it when the thread that started it ends."""

    def __init__(self, name: str, argv: Sequence[str | Path], log: Path, env: Mapping[str, str] | None = None) -> None:
        self.name, self.log = name, log
        with log.open("ab") as output:
            # A session of its own keeps Ctrl-C from reaching it, so that the parent decides the order of stopping.
            self._child = subprocess.Popen(
                argv,
                env={**os.environ, **(env or {})},
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
                preexec_fn=_die_with_parent(),
            )
        self.pid = self._child.pid

    @property
    def exit_status(self) -> int | None:
        """None while it runs."""
        return self._child.poll()

    def check(self) -> None:
        """Raise, with the end of its log, if it has ended."""
        if (status := self.exit_status) is not None:
            tail = "\n".join(self.log.read_text(errors="replace").splitlines()[-15:])
            raise CellwardenError(f"{self.name} ended with status {status}. The end of {self.log}:\n{tail}")

    def wait_for(self, condition: Callable[[], T | None], what: str, timeout_s: float = 180) -> T:
        """The first true value of `condition`; gives up as soon as the process ends."""

        def while_running() -> T | None:
            self.check()
            return condition()

        return wait_for(while_running, what, timeout_s)

    def stop(self, patience_s: float = 30) -> None:
        """Ask it to end, and kill it if it does not."""
        self._child.terminate()
        try:
            self._child.wait(patience_s)
        except subprocess.TimeoutExpired:
            pass
        finally:
            self.kill()

    def kill(self) -> None:
        """End it and its own children at once, as a power cut would."""
        if self.exit_status is None:
            os.killpg(self.pid, signal.SIGKILL)
        self._child.wait()
