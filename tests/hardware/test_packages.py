"""The circuits against their ESPHome packages. Ratios and channels are found by simulating the drawn circuit."""

import pytest

from hardware.boards import BOARDS
from hardware.simulation import power
from hardware.simulation.front_ends import LABORATORY, MICROGRID, hall_v, pack_and_bus, shunt_v_per_a

# Where each of a package's pins must arrive: a part's value and its pin, or a block.
SCANNER_AND_CARD = {
    "select0_pin": ("MAX4617", "A"),
    "select1_pin": ("MAX4617", "B"),
    "select2_pin": ("MAX4617", "C"),
    "sda_pin": ("ADS1115", "SDA"),
    "scl_pin": ("ADS1115", "SCL"),
    "card_clock_pin": ("SD card", "CLK"),
    "card_miso_pin": ("SD card", "MISO"),
    "card_mosi_pin": ("SD card", "MOSI"),
    "card_select_pin": ("SD card", "CS"),
}
DESTINATIONS = {
    "microgrid-6s": SCANNER_AND_CARD
    | {
        "charge_gate_pin": "Charge gate drive",
        "discharge_gate_pin": "Discharge gate drive",
        "balancer_pin": ("TLC555", "RESET"),
        "latch_pin": "Supply latch",
        "dht_pin": ("DHT", "IO"),
        "led_pin": "Display and LED",
    },
    "laboratory-10s": SCANNER_AND_CARD
    | {
        "thermocouple_clock_pin": ("MAX6675", "SCK"),
        "thermocouple_miso_pin": ("MAX6675", "SO"),
        "charge_relay_pin": "Charge relay",
        "discharge_relay_pin": "Discharge relay",
        "heater_pin": "Heater relay",
    },
    "shunt-monitor": {
        "sda_pin": ("INA226", "SDA"),
        "scl_pin": ("INA226", "SCL"),
        "probe_pin": ("DS18B20", "DQ"),
        "alarm_relay_pin": "Alarm relay",
        "generator_relay_pin": "Generator relay",
        "buzzer_pin": "Buzzer",
    },
}


def module(components):
    return next(c for c in components if c.block == "Controller")


def platform(config, name):
    return next(sensor for sensor in config["sensor"] if sensor["platform"] == name)


def converter_inputs(config):
    return {s["id"]: (int(s["multiplexer"][1]), s["gain"]) for s in config["sensor"] if s["platform"] == "ads1115"}


@pytest.mark.parametrize("name", BOARDS)
def test_each_pin_of_the_package_reaches_its_part_and_no_other_pin_is_wired(name, package):
    config, components = package(name), BOARDS[name]().components()
    pins = {key: value for key, value in config["substitutions"].items() if key.endswith("_pin")}
    selects = config["substitutions"].get("thermocouple_pins", [])
    nets = module(components).nets
    assert module(components).part.value.lower().replace("-", "").startswith(config["esp32"]["variant"] + "devkit")
    assert pins.keys() == DESTINATIONS[name].keys()
    assert {pin for pin in nets if pin.startswith("GPIO")} == {*pins.values(), *selects}
    assert [nets[pin] for pin in selects] == [c.nets["CS"] for c in components if c.part.value == "MAX6675"]
    for key, pin in pins.items():
        destination = DESTINATIONS[name][key]
        if isinstance(destination, str):
            assert any(c.block == destination and nets[pin] in c.nets.values() for c in components), key
        else:
            assert {c.nets[destination[1]] for c in components if c.part.value == destination[0]} == {nets[pin]}, key


@pytest.mark.parametrize(
    ("name", "part", "chip"),
    [
        ("microgrid-6s", "microgrid-6s", "INA3221"),
        ("laboratory-10s", "parts/laboratory-ina219", "INA219"),
        ("shunt-monitor", "parts/shunt-ina226", "INA226"),
    ],
)
def test_the_current_monitor_has_the_packages_address(name, part, chip, package):
    nets = next(c.nets for c in BOARDS[name]().components() if c.part.value.startswith(chip))
    assert (platform(package(part), chip.lower())["address"], nets["A0"], nets.get("A1", "GND")) == (0x40, "GND", "GND")


def test_microgrid_cells_have_the_packages_channels_and_ratio(package):
    part, channels = package("parts/microgrid-adc-ads1115"), package("microgrid-6s")["substitutions"]["multiplexer"]
    pin, full_scale_v = converter_inputs(part)["cell_signal"]
    assert MICROGRID.inputs == tuple((cell["channel"], pin) for cell in channels)
    assert (MICROGRID.ratio, MICROGRID.full_scale_v) == (part["substitutions"]["cell_ratio"], full_scale_v)
    assert part["substitutions"]["cell_offset_v"] == 0
    for volts in ([3.5 + 0.1 * n for n in range(8)], [2.5, 2.6, 2.7]):
        assert MICROGRID.scan(volts) == pytest.approx(volts, abs=2e-4)


def test_laboratory_cells_have_the_packages_channels_and_ratio(package):
    config = package("laboratory-10s")
    scanner, inputs = platform(config, "cellwarden_scanner"), converter_inputs(config)
    cells = config["substitutions"]["multiplexers"]
    assert LABORATORY.inputs == tuple((c["channel"], inputs[c.get("sampler", scanner["sampler"])][0]) for c in cells)
    assert LABORATORY.ratio == pytest.approx(config["substitutions"]["tap_ratio"])
    assert {gain for _, gain in inputs.values()} == {LABORATORY.full_scale_v}
    volts = [3.3 + 0.1 * n for n in range(10)]
    assert LABORATORY.scan(volts) == pytest.approx(volts, abs=2e-4)


@pytest.mark.parametrize(("pack_v", "bus_v"), [(9, 50), (24, 26), (33.6, 1)])
def test_pack_bus_and_thermistor_have_the_packages_inputs_and_ratios(pack_v, bus_v, package):
    part = package("parts/microgrid-adc-ads1115")
    given, inputs = part["substitutions"], converter_inputs(part)
    expected = {
        inputs["pack_voltage"][0]: pack_v * given["pack_ratio"],
        inputs["bus_voltage"][0]: bus_v * given["bus_ratio"],
        inputs["ntc_voltage"][0]: 3.3 * 2000 / (2000 + given["ntc_pull_up_ohm"]),
    }
    assert dict(enumerate(pack_and_bus(pack_v, bus_v, 2000), 1)) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("supply_v", [4.5, 5.0])
def test_the_acs712_has_the_packages_ratio_on_any_supply(supply_v, package):
    part = package("parts/laboratory-acs712")
    assert platform(part, "ads1115")["multiplexer"] == "A2_A3"
    assert hall_v(0.66, supply_v) == pytest.approx(0.66 * part["substitutions"]["acs712_ratio"], abs=1e-5)


def test_each_shunt_has_the_packages_size_and_sign(package):
    microgrid = package("microgrid-6s")
    assert microgrid["cellwarden"]["invert_current"] is True
    assert "channel_2" in platform(microgrid, "ina3221")
    assert shunt_v_per_a("microgrid-6s") == pytest.approx(-microgrid["substitutions"]["shunt_ohm"], rel=1e-3)
    assert package("shunt-monitor")["substitutions"]["invert_current"] is False
    assert "invert_current" not in package("laboratory-10s")["cellwarden"]
    for name, part in (("shunt-monitor", "shunt-monitor"), ("laboratory-10s", "parts/laboratory-ina219")):
        ohm = package(part)["substitutions"]["shunt_ohm"]
        assert shunt_v_per_a(name, ohm) == pytest.approx(ohm, rel=1e-3)


@pytest.mark.parametrize(("gate", "bus_v"), [("CHARGE", 25), ("DISCHARGE", 23)])
def test_a_gate_follows_the_duty_cycle_to_the_packages_full_voltage(gate, bus_v, package):
    config = package("microgrid-6s")
    assert {output["frequency"] for output in config["output"] if "frequency" in output} == {f"{power.PWM_HZ}Hz"}
    for duty in (0.2, 0.4, 1):
        assert power.gate_v(gate, duty, 24, bus_v) == pytest.approx(
            duty * config["substitutions"]["full_gate_v"], rel=0.05
        )
