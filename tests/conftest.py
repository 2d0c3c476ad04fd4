import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data_dir():
    """The measured data, which is not part of the repository."""
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("CELLWARDEN_DATA", default))
    if not folder.is_dir():
        pytest.skip("the measured data is absent: point CELLWARDEN_DATA at it")
    return folder
