import pytest

from cellwarden.runtime.gateway import Gateway
from tests.browser import chromium
from tests.firmware.conftest import bench_program  # noqa: F401
from tests.web.rig import Rig


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def rig(bench_program, tmp_path_factory):  # noqa: F811
    """The firmware tests' 16S LiFePO4 bench, running, with its page at `rig.url`."""
    with Rig(bench_program, tmp_path_factory.mktemp("rig")) as rig, Gateway(rig.port) as gateway:
        rig.url = gateway.url
        rig.wait_for_gateway()
        yield rig
