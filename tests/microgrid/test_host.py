"""Real `host` firmware on loopback: CAN, parallel packs, chargers and rules. One program serves as every pack."""

import asyncio
import socket
from contextlib import AsyncExitStack
from pathlib import Path

import pytest

from cellwarden.runtime.device import Device, RefusedError
from cellwarden.runtime.firmware import Firmware, build
from cellwarden.runtime.process import LOOPBACK

HERE = Path(__file__).parent
PATIENCE_S = 90


class Port(asyncio.DatagramProtocol):
    """The far end of one firmware's socket."""

    def __init__(self, on_data):
        self.on_data, self.peer = on_data, None

    async def open(self, stack):
        loop = asyncio.get_running_loop()
        self.transport, _ = await loop.create_datagram_endpoint(lambda: self, local_addr=(LOOPBACK, 0))
        stack.callback(self.transport.close)
        return str(self.transport.get_extra_info("sockname")[1])

    def datagram_received(self, data, peer):
        self.peer = peer
        self.on_data(data)

    def send(self, data):
        if self.peer:
            self.transport.sendto(data, self.peer)


class Pack:
    """A firmware, with an inverter that decodes its frames."""

    def __init__(self, bank, dialect):
        self.bank, self.dialect = bank, dialect
        self.can, self.link = Port(self._on_frame), Port(self._on_packet)
        self.signals, self.cycles, self.heard, self.packet = {}, 0, True, b""

    def _on_frame(self, data):
        id_ = int.from_bytes(data[:2], "little")
        self.signals |= self.dialect.get_message_by_frame_id(id_).decode(data[2:], allow_excess=False)
        self.cycles += id_ == 0x351

    def _on_packet(self, data):
        self.packet = data
        if self.heard:
            self.relay(data)

    def relay(self, data):
        """Each program calls itself pack-1, and the name travels in the clear: the others hear it as their 2 or 3."""
        for listener in (pack for pack in self.bank if pack is not self):
            number = 2 + [pack for pack in self.bank if pack is not listener].index(self)
            listener.link.send(data.replace(b"pack-1", b"pack-%d" % number, 1))

    async def tells(self, **wanted):
        expected = pytest.approx(wanted, abs=0.051)
        await until(lambda: {name: self.signals.get(name) for name in wanted} == expected, lambda: self.signals)

    async def pins(self, on=(), off=()):
        for _ in range(PATIENCE_S * 10):
            if set(on) <= (now := set((await self.device.report("bench"))["on"])) and now.isdisjoint(off):
                return
            await asyncio.sleep(0.1)
        pytest.fail(f"these are on: {now}")

    async def more_cycles(self, count):
        last = self.cycles + count
        await until(lambda: self.cycles >= last, lambda: self.cycles)


async def until(condition, state):
    for _ in range(PATIENCE_S * 20):
        if condition():
            return
        await asyncio.sleep(0.05)
    pytest.fail(f"still {state()}")


@pytest.fixture(scope="module")
def program():
    return build(HERE / "pack.yaml", components=[HERE / "components", HERE.parent / "firmware/components"])


@pytest.fixture
async def start(program, dialects, tmp_path):
    """Starts one more pack, whose bench first runs `script`."""
    bank = []
    async with AsyncExitStack() as stack:

        async def start_pack(script=""):
            bank.append(pack := Pack(bank, dialects["pylontech"]))
            ports = {"LOOPBACK_CAN": await pack.can.open(stack), "LOOPBACK_PACKS": await pack.link.open(stack)}
            pack.firmware = Firmware(program, tmp_path / str(len(bank)), env=ports | {"BENCH": script})
            stack.callback(pack.firmware.kill)
            pack.device = await stack.enter_async_context(Device(pack.firmware.start().port))
            return pack

        yield start_pack


async def test_an_inverter_is_told_the_limits_and_the_reasons_reach_the_api(start):
    """Field failures 7, 13, 26, 27 and 30, and the frames of field failure 2."""
    pack = await start()
    await pack.tells(ChargeVoltageLimit=55.2, ChargeCurrentLimit=100, DischargeCurrentLimit=150, Voltage=52.8)
    assert pack.signals["StateOfCharge"] > 0
    assert await pack.device.wait_for("Inverter answering", lambda _: True) is False
    pack.can.send((0x305).to_bytes(2, "little") + bytes(8))
    await pack.device.wait_for("Inverter answering", True)
    with socket.create_connection((LOOPBACK, pack.firmware.port)):  # A client that says nothing and reads nothing.
        await pack.more_cycles(2)

    await pack.device.command("set probe -10")
    await pack.tells(Temperature=-10, ChargeCurrentLimit=0, ChargeEnable=0, DischargeEnable=1)
    await pack.device.wait_for("charge_limit_detail", "Too cold to charge: probe 1, -10 °C, limit 0 °C")
    await pack.device.wait_for("Bank charge limit reason", "Too cold to charge")

    pack.can.send(b"\0")
    await pack.device.wait_for("warnings", lambda keys: "inverter_link" in keys)
    await pack.device.command("set cell7 silent")
    await pack.pins(off={"charge", "discharge"})
    pack.can.send(b"\1")
    await pack.tells(DischargeCurrentLimit=0, DischargeEnable=0, TripSystemError=1)


async def test_three_packs_are_one_battery_and_two_carry_on_when_one_is_silent(start):
    master, second = await start(), await start()
    await master.tells(ModuleCount=2, DischargeCurrentLimit=150)
    third = await start("set cells 3.2")
    await third.device.wait_for("warnings", lambda keys: "pack_voltage_differs" in keys)
    await third.pins(on={"discharge"}, off={"charge"})
    await third.device.command("set cells 3.29")
    await third.pins(on={"charge"})

    for pack, amps in ((master, -40), (second, -60), (third, -10)):
        await pack.device.command(f"set current {amps}")
    await master.tells(ModuleCount=3, Current=-110, DischargeCurrentLimit=110 + 150 - 60)
    await master.device.wait_for("Packs connected", 3)
    assert b"\x02cw" not in second.packet, "packets are encrypted"

    second.heard = False
    await master.tells(ModuleCount=2, Current=-50, DischargeCurrentLimit=50 + 150 - 40, DischargeEnable=1)
    await master.device.wait_for("warnings", lambda keys: "pack_silent" in keys)
    fresh = second.packet
    for damaged in (fresh[:-4], fresh[:-1] + bytes([fresh[-1] ^ 1]), fresh[:12], fresh + bytes(4)):
        second.relay(damaged)
    await master.more_cycles(2)
    assert [pack["heard"] for pack in (await master.device.report("packs"))["packs"]] == [True, False, True]

    second.heard = True
    second.firmware.kill()
    second.firmware.start()
    await master.tells(ModuleCount=3, Current=-50)


async def test_chargers_follow_the_limits_and_stop_on_a_trip(start):
    device = (await start()).device
    await device.wait_for("Solar current", 30)
    await device.wait_for("Solar on", True)
    await device.wait_for("Dial", 0.5)
    await device.wait_for("Solar voltage", pytest.approx(55.2, abs=0.001))
    await device.wait_for("Mains voltage", pytest.approx(55.2 + 20 * 0.01, abs=0.011))
    await device.command("set current 110")
    await device.wait_for("Solar current", lambda amps: amps < 20)
    await device.command("set current 0")
    await device.command("set probe 50")
    await device.wait_for("Solar on", False)
    await device.wait_for("Solar current", 0)
    assert [charger["on"] for charger in (await device.report("chargers"))["chargers"]] == [False, True]


async def test_the_inverter_is_told_to_stop_charging_before_a_restart(start):
    pack = await start()
    await pack.tells(ChargeEnable=1, ChargeCurrentLimit=100)
    pack.firmware.stop()
    await pack.tells(ChargeEnable=0, ChargeCurrentLimit=0, ChargeVoltageLimit=52.8, DischargeEnable=1)


async def test_rules_drive_their_relays_and_answer_their_buttons(start):
    pack = await start()
    device = pack.device
    await pack.pins(on={"fridge", "heater", "discharge"}, off={"engine", "siren"})
    await device.command("set current -130")
    await pack.pins(on={"engine", "transfer", "fridge"}, off={"heater"})
    await device.wait_for("Generator reason", "Heavy load")
    await device.wait_for("Shed loads", "Heater")

    await device.command("set fuel 3")
    await pack.pins(on={"siren", "buzzer", "lamp"}, off={"engine", "transfer"})
    await device.wait_for("Alarms", 'Fuel "low" <€>')
    with pytest.raises(RefusedError, match="may not run: No fuel"):
        await device.command("generator start")
    device.client.button_command(device.entity("Silence alarms").key)
    await pack.pins(on={"siren"}, off={"buzzer"})

    for line in ("set current 0", "set fuel 80"):
        await device.command(line)
    await device.wait_for("Generator reason", "none")
    device.client.button_command(device.entity("Start generator").key)
    await device.wait_for("Generator reason", "manual")
    device.client.switch_command(device.entity("Generator enabled").key, False)
    await pack.pins(off={"engine"})
    pack.firmware.kill()
    async with Device(pack.firmware.start().port) as device:
        await device.wait_for("Generator reason", "switched_off")
