"""The examples, and what the hub's YAML turns into. No ESP32 build is compiled here."""

import re
import subprocess
import sys
import tomllib

import pytest

from tests.schema.devices import EXAMPLES, ROOT, errors, example, generated, load, save

PROFILE = (ROOT / "tables/profiles/lfp.yaml").read_text("utf-8")
SETTINGS = "settings: {chemistry: lfp, capacity_ah: 280, cell_undervoltage_v: 2.8}"


def entities(config):
    return config["cellwarden"]["entities"]


@pytest.mark.parametrize("name", ["esp32", "esp32-c3", "esp32-s3"])
def test_an_example_passes_validation_and_code_generation(tmp_path, name):
    config, code = generated(tmp_path, example(name))
    assert f"layout().series = {config['cellwarden']['series']};" in code
    assert '"_cellwarden"' in code


def test_esphome_s_own_command_prints_an_example(tmp_path):
    command = [sys.executable, "-m", "esphome", "config", save(tmp_path, example("esp32-s3"))]
    result = subprocess.run(command, capture_output=True, text=True, check=False, cwd=tmp_path)
    assert result.returncode == 0, result.stdout + result.stderr
    assert "name: Cell 8 voltage" in result.stdout
    assert "database" not in result.stderr


def test_field_failure_40_examples_pin_this_version_s_tag():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    for path in EXAMPLES.glob("*.yaml"):
        assert set(re.findall(r"github://\S+?(@\S+)?$", path.read_text("utf-8"), re.MULTILINE)) == {f"@v{version}"}


def test_the_manual_s_blocks_are_valid(tmp_path):
    blocks = re.findall(r"(?s)```yaml\n(.*?)```", (ROOT / "docs/configuration.md").read_text("utf-8"))
    packages = "".join(f"  block{n}: !include block{n}.yaml\n" for n in range(1, len(blocks)))
    for n, block in enumerate(blocks):
        (tmp_path / f"block{n}.yaml").write_text(block, "utf-8")
    device = re.sub(r"(?s)cellwarden:\n.*?(?=cellwarden_)", "", example("esp32"), count=1)
    generated(tmp_path, f"{device}{blocks[0]}packages:\n{packages}")


def test_field_failure_34_only_the_current_is_inverted(tmp_path):
    _, code = generated(tmp_path, example("esp32-s3"))
    assert re.findall(r"inputs\(\)\.add\((\d+), (\w+), true\)", code) == [("25", "shunt")]
    assert "probe_roles[1] = cw::ProbeRole::kMosfet" in code
    assert "hardware_protector = true" in code


def test_field_failure_12_the_shunt_s_range_becomes_the_device_s_rating(tmp_path):
    _, code = generated(tmp_path, example("esp32-c3", "max_current: 100A", "max_current: 200A"))
    assert re.findall(r"ratings\.(\w+) = (\d+)", code) == [("charge_current_a", "108"), ("discharge_current_a", "108")]


def test_a_device_has_only_the_entities_that_its_wiring_gives_meaning(tmp_path):
    monitor = entities(load(tmp_path, example("esp32-c3")))
    assert {"state_of_charge", "discharge_switch", "probe_temperature_1"} <= monitor.keys()
    assert not {"cell_voltage_1", "cell_spread", "balance", "charge_switch", "command"} & monitor.keys()
    assert {"command", "reply"} <= entities(load(tmp_path, example("esp32-c3", "", "web_server:\n"))).keys()


def test_entities_can_be_removed_enabled_and_given_options(tmp_path):
    choices = "soc_counting: true\n    cell_voltage: false\n    cell_voltage_2: {id: second}"
    made = entities(load(tmp_path, example("esp32-s3", "soc_counting: true", choices)))
    assert (made["soc_counting"]["disabled_by_default"], made["soc_hybrid"]["disabled_by_default"]) == (False, True)
    assert [(key, made[key]["id"].id) for key in made if key.startswith("cell_voltage")] == [
        ("cell_voltage_2", "second")
    ]


def test_raw_sensors_that_would_swamp_the_recorder_are_pointed_out(tmp_path, caplog):
    assert errors(tmp_path, example("esp32", "{id: shunt}", "{id: shunt, name: Shunt}")) == ""
    assert "Every reading of shunt goes into" in caplog.text


@pytest.mark.parametrize(
    "saved",
    [PROFILE.encode(), PROFILE.encode("utf-8-sig"), PROFILE.replace("\n", "\r\n").encode(), PROFILE.encode("utf-16")],
    ids=["plain", "byte order mark", "Windows line ends", "UTF-16"],
)
def test_a_fitted_profile_is_compiled_in_and_gives_the_chemistry(tmp_path, saved):
    (tmp_path / "cells.yaml").write_bytes(saved)
    _, code = generated(tmp_path, example("esp32-s3", SETTINGS, "profile: cells.yaml\n  settings: {capacity_ah: 50}"))
    assert 'set_yaml_settings("capacity_ah=50,chemistry=lfp")' in code
    assert "set_profile(&cellwarden_fitted_profile)" in code


def test_a_built_in_profile_s_name_is_its_chemistry(tmp_path):
    _, code = generated(tmp_path, example("esp32-s3", SETTINGS, "profile: nmc\n  settings: {capacity_ah: 50}"))
    assert "chemistry=nmc" in code


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PROFILE.replace("chemistry: lfp", "chemistry: lead"), "cells.yaml is not a profile.*chemistry"),
        ("time_s,current_a\n0,1\n", "cells.yaml is not a profile"),
        ("a: [", "cells.yaml is not a profile"),
        ("", "cells.yaml is not a profile"),
        ("#" * 3_000_000, "cells.yaml is larger than"),
    ],
    ids=["chemistry", "a log", "broken", "empty", "huge"],
)
def test_a_wrong_profile_is_refused(tmp_path, text, cause):
    (tmp_path / "cells.yaml").write_text(text, "utf-8")
    assert re.search(cause, errors(tmp_path, example("esp32-s3", SETTINGS, f"profile: cells.yaml\n  {SETTINGS}")))


def test_a_profile_of_another_chemistry_is_refused(tmp_path):
    (tmp_path / "cells.yaml").write_text(PROFILE, "utf-8")
    text = example("esp32-s3", SETTINGS, "profile: cells.yaml\n  settings: {chemistry: nmc, capacity_ah: 50}")
    assert "the profile is of lfp" in errors(tmp_path, text)
