from pathlib import Path

import pytest

from cellwarden.runtime.firmware import build
from tests.firmware.bench import Bench

HERE = Path(__file__).parent


@pytest.fixture(scope="session")
def bench_program():
    profile = HERE.parents[1] / "tables/profiles/lfp.yaml"
    return build(HERE / "bench.yaml", {"profile": str(profile)}, components=[HERE / "components"])


@pytest.fixture
def bench(bench_program, tmp_path):
    """bench.yaml with empty flash, not started yet."""
    bench = Bench(bench_program, tmp_path / "state")
    yield bench
    bench.kill()


@pytest.fixture
async def device(bench):
    """A client of the running bench, whose pack is healthy and switched on."""
    async with bench.boot() as device:
        await device.wait_for("charge_switch", True)
        yield device
