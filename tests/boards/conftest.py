"""Each board package, built for `host` and run against its emulated board on a virtual clock."""

import json
import os
import re
import shutil
import subprocess
from functools import cache
from pathlib import Path
from types import SimpleNamespace

import matplotlib
import pytest
import yaml

from cellwarden.paths import product_root
from cellwarden.runtime.environments import environment
from cellwarden.runtime.firmware import build

HERE = Path(__file__).parent
PACKAGES = product_root() / "esphome/packages"
FONT = Path(matplotlib.get_data_path()) / "fonts/ttf/DejaVuSansMono.ttf"

# For each build: its packages, its substitutions, and the board that is emulated behind it.
BUILDS = {
    "microgrid": (["microgrid-6s"], {}, "microgrid nmc 6 7.5"),
    "microgrid-internal": (["microgrid-6s"], {"adc": "internal"}, "microgrid-internal nmc 6 7.5"),
    "laboratory": (["laboratory-10s"], {}, "laboratory nmc 10 2.574"),
    "sodium": (
        ["laboratory-10s", "add-ons/heater"],
        {"current_sensor": "acs712", "heater_outside_power": True},
        "laboratory sodium_nickel_chloride 10 38",
    ),
    "bms-c1": (["libre-solar-bms-c1"], {}, "bms-c1 lfp 16 280"),
    "ina226": (["shunt-monitor", "add-ons/lcd"], {"cells": 8}, "shunt-ina226 lfp 8 280"),
    "ina228": (["shunt-monitor"], {"cells": 16, "chip": "ina228", "invert_current": True}, "shunt-ina228 lfp 16 280"),
    "daly": (["supervisor-daly"], {}, "daly lfp 16 280"),
    "contactors": (["contactor-pack"], {}, "contactors nmc 12 16"),
}


def _user_yaml(packages, substitutions):
    included = "".join(f"  - !include {PACKAGES / name}.yaml\n" for name in packages)
    opt_in = "cellwarden: {allow_internal_adc: true}\n" * (substitutions.get("adc") == "internal")
    return f"substitutions: {json.dumps(substitutions | {'screen_font': str(FONT)})}\npackages:\n{included}{opt_in}"


class RefusedError(Exception):
    pass


class Board:
    """A running program. Each order returns its answer; those that let time pass return the board's true state."""

    def __init__(self, program, emulated, folder):
        variables = {"EMULATED_BOARD": emulated, "ESPHOME_PREFDIR": str(folder)}
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self.process = subprocess.Popen([program], env=os.environ | variables, text=True, errors="replace", **pipes)
        _, self.chemistry, _, self.capacity_ah = emulated.split()
        self.log = []

    def order(self, line):
        self.process.stdin.write(f"{line}\n")
        self.process.stdin.flush()
        while (answer := self.process.stdout.readline()) and not answer.startswith("= "):
            self.log.append(answer)
        assert answer, f"the firmware ended at '{line}':\n{''.join(self.log[-20:])}"
        reply = json.loads(answer[2:])
        if "refused" in reply:
            raise RefusedError(reply["refused"])
        return SimpleNamespace(**reply)

    def run(self, seconds):
        return self.order(f"run {seconds}")

    def trace(self, seconds, every_s=0.05):
        """The states over that time. The main loop takes up to 16 ms more for each."""
        end_s = self.run(0).time_s + seconds
        states = [self.run(every_s)]
        while states[-1].time_s < end_s:
            states.append(self.run(every_s))
        return states

    def set(self, *controls):
        for control in controls:
            self.order(f"set {control}")
        return self

    def hub(self, line):
        return self.order(f"hub {line}")

    def start(self, settings=""):
        """Apply the settings, by default with the emulated chemistry and capacity, and let everything switch on."""
        self.run(0.1)
        battery = f"chemistry={self.chemistry},capacity_ah={self.capacity_ah}," * ("chemistry=" not in settings)
        self.hub(f"apply_settings {battery}{settings}".rstrip(","))
        self.run(8)
        return self

    @property
    def live(self):
        return self.hub("report live")

    @property
    def trips(self):
        return {each["fault"] for each in self.hub("report faults").faults if each["severity"] == "trip"}

    @property
    def history(self):
        return [each["fault"] for each in self.hub("report trips").trips]

    def close(self):
        self.process.kill()
        self.process.communicate()


@pytest.fixture(scope="session")
def program(tmp_path_factory):
    users = {name: _user_yaml(packages, substitutions) for name, (packages, substitutions, _) in BUILDS.items()}
    command = [environment("esphome"), "-P", HERE / "to_host.py"]
    configs = json.loads(subprocess.check_output(command, input=json.dumps(users), text=True))
    # The emulator needs the simulated plant, and not the component that drives a hub with it.
    plant = tmp_path_factory.mktemp("components") / "cellwarden_sim"
    portable = shutil.ignore_patterns("*.py", "*_component.*", "__pycache__")
    shutil.copytree(product_root() / "esphome/components/cellwarden_sim", plant, ignore=portable)
    (plant / "__init__.py").touch()
    return cache(lambda name: build(configs[name], components=[HERE / "components", plant.parent]))


@pytest.fixture(scope="session")
def shipped_settings():
    """The settings in a shipped YAML, or in a page's first YAML block, as `apply_settings` takes them."""

    def read(path):
        text = (product_root() / path).read_text("utf-8")
        block = re.search(r"```yaml\n(.*?)```", text, re.DOTALL)[1] if path.endswith(".md") else text
        settings = yaml.load(block, yaml.BaseLoader)["cellwarden"]["settings"]
        return ",".join(f"{key}={value}" for key, value in settings.items())

    return read


@pytest.fixture
def board(program, tmp_path):
    """Starts a build by its name. It stands still, before set-up, until it is run. Flash lasts for the test."""
    started = []

    def start(name):
        started.append(Board(program(name), BUILDS[name][2], tmp_path))
        return started[-1]

    start.refused = RefusedError
    yield start
    for each in started:
        each.close()
