"""Drives bench.yaml. components/test_bench/bench.h lists its commands."""

import re
from contextlib import asynccontextmanager

from cellwarden.runtime.device import Device
from cellwarden.runtime.firmware import Firmware


class Bench(Firmware):
    @asynccontextmanager
    async def boot(self, script="", **options):
        """Power on, after cutting the power if it was on. `options` are the BENCH_* variables of bench.yaml."""
        self.kill()
        self.log.unlink(missing_ok=True)
        (self.state_dir / "bench.prefs").unlink(missing_ok=True)  # Only safe mode's count of short boots is in it.
        self.env = {"BENCH": script} | {f"BENCH_{name.upper()}": str(value) for name, value in options.items()}
        async with Device(self.start().port) as device:
            await device.wait_for("api_version", "1")
            yield device

    def output(self):
        return self.log.read_text(errors="replace")

    def edges(self, pin=r"\w+"):
        """(pin, "on" or "off", the device's milliseconds) since power-on."""
        return [
            (name, level, int(ms)) for name, level, ms in re.findall(rf"EDGE ({pin}) (on|off) (\d+)", self.output())
        ]

    def levels(self, pin):
        return [level for _, level, _ in self.edges(pin)]

    def pins_on(self):
        return {name for name, level in {name: level for name, level, _ in self.edges()}.items() if level == "on"}

    def stamp(self, words):
        """The device's milliseconds when it last printed these words."""
        return int(re.findall(rf"^{words} (\d+)", self.output(), re.MULTILINE)[-1])

    def wait(self, condition, what):
        return self.process.wait_for(condition, what, 60)


async def play(device, *lines):
    """Run commands in turn. After the first `run`, time passes only in `run`."""
    for line in lines:
        await device.command(line)
    await device.report("bench")


async def pins_on(device):
    return set((await device.report("bench"))["on"])


async def settings_of(device):
    return (await device.report("settings"))["settings"]


def near(value, tolerance=1e-4):
    return lambda state: abs(state - value) <= tolerance
