"""The simulated pack's YAML."""

import pytest

from tests.schema.devices import ROOT, errors, generated

PACK = (ROOT / "esphome/simulator/pack-6s.yaml").read_text("utf-8")
DEVICE = """
esphome: {name: simulated}
esp32: {variant: esp32}
external_components: [source: github://OWNER/cellwarden ]
"""


def changed(old, new):
    assert old in PACK
    return PACK.replace(old, new, 1) + DEVICE


def test_the_plant_keys_become_its_description(tmp_path):
    _, code = generated(tmp_path, PACK + DEVICE)
    for line in ("spec.soc = 0.45f;", "site.sun_peak_w = 260.0f;", "spec.probe_sensor.period_ms = 2000;"):
        assert line in code


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("cellwarden_sim, channel: charge_switch, id", "gpio, pin: GPIO25, id", "'sim_charge_switch' is real"),
        ("cellwarden_sim, channel: bleeder3, id", "gpio, pin: GPIO25, id", "'sim_bleeder3' is real"),
        ("channel: cell6,", "channel: cell7,", "'sim_cell6' must have 'channel: cell6'"),
        ("channel: charge_switch, id", "channel: active_balancer, id", "must have 'channel: charge_switch'"),
        ("  soc_pct: 45", "  speed: 100", "at most 20"),
        ("  soc_pct: 45", "  soc_pct: 145", "at most 100"),
    ],
)
def test_a_wrong_or_unsafe_simulation_is_refused(tmp_path, old, new, message):
    assert message in errors(tmp_path, changed(old, new))
