import random

import pytest

from custom_components.cellwarden import settings_text
from custom_components.cellwarden.errors import InvalidRequestError

HELD = {"chemistry": "nmc", "capacity_ah": 100.0, "float_charging": False, "future_mode": "a"}
CLEAN = "chemistry: lfp\ncapacity_ah: 280\nfloat_charging: true\n"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "\ufeff" + CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(" ", "\t"),
        CLEAN.replace(" ", "\u00a0"),
        "---\n# The shed\n\n  chemistry: 'LFP'  \n  capacity_ah: 2.8e2 # label\n  float_charging: On",
        '{"chemistry": "lfp", "capacity_ah": 280.0, "float_charging": true}',
        "sensor.shed:\n  settings:\n    " + CLEAN.replace("\n", "\n    "),
    ],
)
def test_settings_as_people_paste_them(text):
    assert settings_text.load(text, HELD) == {"chemistry": "lfp", "capacity_ah": 280, "float_charging": True}


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("", "not_settings"),
        ("just words", "not_settings"),
        ("capacity_ah: [1", "not_settings"),
        ("capacity_ah: [1]", "not_settings"),
        pytest.param("[" * 5000, "not_settings", id="deep"),
        pytest.param("- " * 5000, "not_settings", id="deep without brackets"),
        pytest.param("#" * 20_001, "too_long", id="long"),
        ("capacity_ah: 1\ncapacity_ah: 2", "given_twice"),
        ("capacity: 1", "unknown_setting"),
        ("reset: true", "unknown_setting"),
        ("capacity_ah: 280 Ah", "not_a_number"),
        ("capacity_ah: nan", "not_a_number"),
        ("capacity_ah: 1e999", "not_a_number"),
        ("capacity_ah:", "not_a_number"),
        ("chemistry: lfp,reset=true", "not_a_choice"),
        ("future_mode: b,reset=true", "not_a_choice"),
        ("float_charging: maybe", "not_a_choice"),
    ],
)
def test_bad_text_names_its_cause(text, key):
    with pytest.raises(InvalidRequestError) as raised:
        settings_text.load(text, HELD)
    assert raised.value.key == key


def test_damaged_text_is_read_or_refused_and_what_is_read_survives_export():
    rng, outcomes = random.Random(6), set()
    for _ in range(1500):
        text = list(CLEAN)
        for _ in range(rng.randint(1, 3)):
            text[rng.randrange(len(text))] = rng.choice("0.9:,-&*!{[\"'\n \0é%")
        try:
            values = settings_text.load("".join(text), HELD)
        except InvalidRequestError as error:
            outcomes.add(error.key)
        else:
            outcomes.add("read")
            assert settings_text.load(settings_text.dump(values), HELD) == values
    assert {"read", "not_settings", "unknown_setting"} <= outcomes
