import socket
import sys
from pathlib import Path

import pytest

from cellwarden.errors import CellwardenError
from cellwarden.runtime.process import LOOPBACK, Process, free_port, wait_for


def python(code, log):
    return Process("the child", [sys.executable, "-uc", code], log)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def test_a_child_ends_when_its_parent_is_killed(tmp_path):
    code = (
        "import pathlib, time; from cellwarden.runtime.process import Process;"
        f"print(Process('sleep', ['sleep', '600'], pathlib.Path({str(tmp_path / 'inner')!r})).pid); time.sleep(600)"
    )
    parent = python(code, tmp_path / "log")
    grandchild = int(parent.wait_for(parent.log.read_text, "the grandchild's id"))
    assert is_running(grandchild)
    parent.kill()
    wait_for(lambda: not is_running(grandchild), "the grandchild to end")


def test_waiting_ends_with_the_log_of_a_process_that_died(tmp_path):
    child = python("raise SystemExit('no such file')", tmp_path / "log")
    with pytest.raises(CellwardenError, match=r"(?s)the child ended with status 1.*no such file"):
        child.wait_for(lambda: False, "nothing")


def test_a_process_that_ignores_the_request_to_stop_is_killed(tmp_path):
    code = "import signal, time; signal.signal(signal.SIGTERM, signal.SIG_IGN); print('ready'); time.sleep(600)"
    child = python(code, tmp_path / "log")
    child.wait_for(child.log.read_text, "its start")
    child.stop(patience_s=0.1)
    assert child.exit_status == -9


def test_a_port_in_use_is_not_free():
    with socket.create_server((LOOPBACK, 0)) as server, pytest.raises(OSError, match="in use"):
        free_port(server.getsockname()[1])
