"""The YAML that users copy, unchanged, with git fetching the project's address from a local repository."""

import base64
import os
import shutil
import subprocess
import tomllib

import pytest
import yaml

from cellwarden.runtime.environments import environment
from tests.release.conftest import ROOT, git

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
SECRETS = dict.fromkeys(("wifi_ssid", "wifi_password", "ota_password", "web_password"), "only for this test")


@pytest.mark.parametrize("name", ["examples/esp32.yaml", "boards/no-hardware.yaml"], ids=["components", "package"])
def test_esphome_generates_code_from_the_tagged_repository(repository, tmp_path, name):
    git(repository, "tag", f"v{PROJECT['version']}")
    folder = tmp_path / "dashboard"
    folder.mkdir()
    shutil.copy(repository / "esphome" / name, folder / "battery.yaml")
    (folder / "secrets.yaml").write_text(
        yaml.safe_dump(SECRETS | {"api_key": base64.b64encode(os.urandom(32)).decode()})
    )
    local_only = {
        "GIT_ALLOW_PROTOCOL": "file",
        "GIT_CONFIG_COUNT": "1",
        "GIT_CONFIG_KEY_0": f"url.{repository.as_uri()}.insteadOf",
        "GIT_CONFIG_VALUE_0": f"{PROJECT['urls']['Homepage']}.git",
    }
    command = [environment("esphome"), "-m", "esphome", "compile", "--only-generate", "battery.yaml"]
    result = subprocess.run(
        command, cwd=folder, env=os.environ | local_only, capture_output=True, text=True, check=False
    )
    assert result.returncode == 0, result.stdout + result.stderr
    assert list(folder.glob(".esphome/build/*/src/esphome/components/cellwarden_core/bms.cpp"))
