"""The firmware's CAN frames, decoded by cantools and against bytes worked out from the specifications."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cellwarden._native.microgrid import Battery, Profile, encode_frames

DIALECT = {Profile.SMA: "sma", Profile.VICTRON: "victron"}
ALERTS = [
    "General",
    "HighVoltage",
    "LowVoltage",
    "Hot",
    "Cold",
    "HotCharging",
    "ColdCharging",
    "HighCurrent",
    "HighChargeCurrent",
    "Contactor",
    "ShortCircuit",
    "Internal",
    "Imbalance",
]


def battery(limits=(55.2, 100, 150, 48.0), **changes):
    made = Battery()
    made.set_limits(*limits)
    fields = {"starting": False, "voltage_v": 53.12, "current_a": -20.5, "soc_pct": 83.44, "health_pct": 97}
    fields |= {"capacity_ah": 280, "lowest_cell_v": 3.301, "highest_cell_v": 3.335, "coldest_c": -10, "hottest_c": 4}
    for name, value in (fields | changes).items():
        setattr(made, name, value)
    return made


def as_hex(profile, made):
    return {id_: data.hex(" ").upper() for id_, data in encode_frames(made, profile).items()}


@pytest.fixture(scope="module")
def decoded(dialects):
    def decode(profile, made):
        database = dialects[DIALECT.get(profile, "pylontech")]
        signals = {}
        for id_, data in encode_frames(made, profile).items():
            signals |= database.get_message_by_frame_id(id_).decode(data, allow_excess=profile == Profile.SOL_ARK)
        return signals

    return decode


def test_pylontech_bytes_with_the_limits_of_field_failure_29():
    assert as_hex(Profile.PYLONTECH, battery()) == {
        0x351: "28 02 E8 03 DC 05 E0 01",
        0x355: "53 00 61 00",
        0x356: "C0 14 33 FF 9C FF",
        0x359: "00 00 00 00 01 50 4E",
        0x35C: "C0 00",
        0x35E: "50 59 4C 4F 4E 20 20 20",
    }


def test_sma_bytes_and_no_other_frames():
    assert as_hex(Profile.SMA, battery()) == {
        0x351: "28 02 E8 03 DC 05 E0 01",
        0x355: "53 00 61 00 98 20",
        0x356: "C0 14 33 FF 9C FF",
        0x35A: "AA AA AA 02 AA AA AA 02",
        0x35E: "43 45 4C 4C 57 41 52 44",
        0x35F: "FF FF 01 00 18 01 FF FF",
    }


def test_victron_adds_the_extreme_cells():
    frames = as_hex(Profile.VICTRON, battery())
    assert sorted(frames) == [0x351, 0x355, 0x356, 0x35A, 0x35E, 0x35F, 0x373]
    assert frames[0x373] == "E5 0C 07 0D 07 01 15 01"


def test_sol_ark_gets_pylontech_frames_padded_with_zeros():
    padded = {id_: data.ljust(8, b"\0") for id_, data in encode_frames(battery(), Profile.PYLONTECH).items()}
    assert encode_frames(battery(), Profile.SOL_ARK) == padded


@pytest.mark.parametrize(
    ("alert", "bits"),
    [
        ("HighVoltage", "02 00"),
        ("LowVoltage", "04 00"),
        ("Hot", "08 00"),
        ("Cold", "10 00"),
        ("HighCurrent", "80 00"),
        ("HighChargeCurrent", "00 01"),
        ("Internal", "00 08"),
        ("Contactor", "00 08"),
    ],
)
def test_pylontech_alert_bits(alert, bits):
    mask = 1 << ALERTS.index(alert)
    assert as_hex(Profile.PYLONTECH, battery(trips=mask))[0x359].startswith(f"{bits} 00 00")
    assert as_hex(Profile.PYLONTECH, battery(warnings=mask))[0x359].startswith(f"00 00 {bits}")


@pytest.mark.parametrize("alert", ALERTS)
def test_each_sma_alert_is_raised_alone_and_the_rest_are_cleared(decoded, alert):
    for field, prefix in (("trips", "Alarm"), ("warnings", "Warning")):
        signals = decoded(Profile.SMA, battery(**{field: 1 << ALERTS.index(alert)}))
        states = {name: str(value) for name, value in signals.items() if name.startswith(("Alarm", "Warning"))}
        assert states.pop(prefix + alert) == "raised"
        assert set(states.values()) == {"cleared"}


def test_pylontech_requests():
    assert as_hex(Profile.PYLONTECH, battery((55.2, 100, 0, 48, True, False)))[0x35C] == "B0 00"
    assert as_hex(Profile.PYLONTECH, battery((55.2, 0, 150, 48, False, True)))[0x35C] == "48 00"


@pytest.mark.parametrize(
    ("profile", "volts", "amps"),
    [
        (Profile.PYLONTECH, 52.9, 0),
        (Profile.VICTRON, 52.9, 0),
        (Profile.DEYE, 53.2, 0),
        (Profile.SMA, 53.2, 0),
        (Profile.SOFAR, 52.9, 0.1),
    ],
)
def test_each_profile_stops_a_charge_in_its_own_way(decoded, profile, volts, amps):
    signals = decoded(profile, battery((52.9, 0, 150, 48)))
    assert (signals["ChargeVoltageLimit"], signals["ChargeCurrentLimit"]) == pytest.approx((volts, amps))


@pytest.mark.parametrize(
    ("limits", "sent"), [((66.4, 50, 50, 49.6), (63, 50, 48)), ((27.6, 50, 50, 21.6), (41, 0, 41))]
)
def test_sma_gets_only_voltages_that_it_accepts_and_no_current_where_one_was_raised(decoded, limits, sent):
    signals = decoded(Profile.SMA, battery(limits))
    names = ("ChargeVoltageLimit", "ChargeCurrentLimit", "DischargeVoltageLimit")
    assert tuple(signals[name] for name in names) == pytest.approx(sent)


def test_100_percent_is_sent_only_when_the_charge_has_ended(decoded):
    assert decoded(Profile.PYLONTECH, battery(soc_pct=100))["StateOfCharge"] == 99
    assert decoded(Profile.SMA, battery(soc_pct=100))["FineStateOfCharge"] == 99
    assert decoded(Profile.PYLONTECH, battery(soc_pct=100, full=True))["StateOfCharge"] == 100


def test_what_is_not_known_is_never_sent_as_zero():
    unknown = dict.fromkeys(("health_pct", "current_a", "coldest_c", "hottest_c"), math.nan)
    assert as_hex(Profile.SMA, battery(**unknown))[0x355] == "53 00 FF FF 98 20"
    assert as_hex(Profile.SMA, battery(**unknown))[0x356] == "C0 14 00 80 00 80"
    assert 0x355 not in encode_frames(battery(soc_pct=math.nan), Profile.PYLONTECH)
    assert encode_frames(battery(starting=True), Profile.PYLONTECH) == {}


@settings(derandomize=True, deadline=None)
@given(
    st.sampled_from(list(Profile)),
    st.floats(41, 63),
    st.floats(0.1, 5000),
    st.floats(-5000, 5000),
    st.floats(0, 99),
    st.floats(-40, 350),
)
def test_any_values_decode_to_themselves_and_limits_never_round_up(decoded, profile, volts, limit, amps, soc, celsius):
    readings = {"voltage_v": volts, "current_a": amps, "soc_pct": soc, "coldest_c": celsius, "hottest_c": celsius}
    signals = decoded(profile, battery((volts, limit, limit, 44), **readings))
    assert -0.002 <= volts - signals["ChargeVoltageLimit"] <= 0.1
    for name in ("ChargeCurrentLimit", "DischargeCurrentLimit"):
        assert -0.002 <= min(limit, 3276.7) - signals[name] <= 0.1
    assert signals["Voltage"] == pytest.approx(volts, abs=0.0051)
    assert signals["Current"] == pytest.approx(max(-3276.7, min(amps, 3276.7)), abs=0.051)
    assert signals["StateOfCharge"] == pytest.approx(soc, abs=0.51)
    assert signals["Temperature"] == pytest.approx(celsius, abs=0.051)
