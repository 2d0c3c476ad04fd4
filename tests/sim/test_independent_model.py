import numpy as np
import pytest

from cellwarden.bench.simulator import CHEMISTRIES, make_spec, run_plant, run_thevenin


@pytest.mark.parametrize("chemistry", CHEMISTRIES)
def test_the_plant_agrees_with_the_thevenin_package_within_a_millivolt(chemistry):
    spec = make_spec(chemistry)
    ours, theirs = run_plant(spec), run_thevenin(spec)
    assert np.ptp(theirs.voltage_v) > 0.4
    assert np.ptp(theirs.temperature_c) > 3
    assert np.abs(ours.voltage_v - theirs.voltage_v).max() < 0.001
    assert np.abs(ours.temperature_c - theirs.temperature_c).max() < 0.05


def test_the_comparison_notices_one_percent_of_resistance():
    spec = make_spec("lfp")
    theirs = run_thevenin(spec)
    spec.type.r0_ohm_ah *= 1.01
    assert np.abs(run_plant(spec).voltage_v - theirs.voltage_v).max() > 0.001
