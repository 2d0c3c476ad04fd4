import json
import re
import tomllib

from tests.release.conftest import ROOT, git

VERSION = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]


def test_the_integration_and_the_firmware_have_the_packages_version():
    assert json.loads((ROOT / "custom_components/cellwarden/manifest.json").read_text())["version"] == VERSION
    common = (ROOT / "esphome/packages/parts/common.yaml").read_text()
    assert re.findall(r"cellwarden_version: (\S+)", common) == [VERSION]


def test_every_address_that_esphome_fetches_is_pinned_to_that_version():
    addresses = git(ROOT, "grep", "-hoE", r"github://[^ `\"']+", "--", "*.yaml", "*.md").split()
    assert len(addresses) > 10
    assert [each for each in addresses if not each.endswith((f"@v{VERSION}", "@v${cellwarden_version}"))] == []
