from pathlib import Path

import pytest

from cellwarden.runtime.device import Device
from cellwarden.runtime.firmware import Firmware, build

HERE = Path(__file__).parent


@pytest.fixture(scope="session")
def bench_program():
    return build(HERE / "bench.yaml", components=[HERE / "components"])


@pytest.fixture
def firmware(bench_program, tmp_path):
    """bench.yaml with empty flash, not started yet."""
    firmware = Firmware(bench_program, tmp_path / "state")
    yield firmware
    firmware.kill()


@pytest.fixture
async def device(firmware):
    """A client of the running bench, whose pack is healthy and switched on."""
    async with Device(firmware.start().port) as device:
        await device.wait_for("charge_switch", True)
        yield device
