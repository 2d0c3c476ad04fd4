import os
from pathlib import Path

import pytest

from cellwarden.demo import cabin
from cellwarden.runtime.firmware import Firmware
from tests.browser import chromium


@pytest.fixture(scope="module")
def firmware(tmp_path_factory):
    """The demo's device, with no chemistry chosen."""
    with Firmware(cabin.build_firmware(), tmp_path_factory.mktemp("firmware")) as running:
        yield running


@pytest.fixture
def browser():
    with chromium() as started:
        yield started


@pytest.fixture
def photograph(tmp_path):
    """Saves a picture of a page or an element. CELLWARDEN_SCREENSHOTS=docs/images renews the manual's."""
    folder = Path(os.environ.get("CELLWARDEN_SCREENSHOTS", tmp_path))
    return lambda subject, name: subject.screenshot(path=folder / f"{name}.png", animations="disabled")
