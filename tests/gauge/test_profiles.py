"""Profile files, as people write and save them."""

import numpy as np
import pytest
import yaml

from cellwarden.errors import InputError
from cellwarden.fit.profile_file import profile_text
from cellwarden.paths import product_root
from cellwarden.profiles import CHEMISTRIES, RULES, load_profile, profile_from

SMALLEST = "chemistry: nmc\nsoc_pct: [0, 20, 100]\nocv_v: [3.0, 3.6, 4.2]\n"


@pytest.fixture
def load(tmp_path):
    def load_text(text, encoding="utf-8"):
        (tmp_path / "cell.yaml").write_bytes(text.encode(encoding))
        return load_profile(tmp_path / "cell.yaml")

    return load_text


@pytest.mark.parametrize("chemistry", CHEMISTRIES)
def test_a_built_in_profile_is_its_table_and_suits_its_chemistry(chemistry):
    profile = load_profile(chemistry)
    from_file = load_profile(product_root() / f"tables/profiles/{chemistry}.yaml")
    assert profile.chemistry == from_file.chemistry == chemistry
    assert profile.numbers() == pytest.approx(from_file.numbers(), rel=1e-6)
    volts = [profile.ocv_at(soc) for soc in np.linspace(0, 1, 101)]
    assert CHEMISTRIES[chemistry]["floor_v"] <= volts[0] < volts[-1] <= CHEMISTRIES[chemistry]["ceiling_v"]
    assert np.all(np.diff(volts) > 0)


@pytest.mark.parametrize("chemistry", ["lead_acid_flooded", "lead_acid_agm", "lead_acid_gel"])
def test_a_rested_12_v_battery_reads_as_makers_tables_have_it(chemistry):
    profile = load_profile(chemistry)
    assert profile.soc_at(12.85 / 6) > 0.9
    assert profile.soc_at(12.2 / 6) == pytest.approx(0.5, abs=0.13)


def test_a_voltage_table_alone_is_a_profile(load):
    profile = load(SMALLEST)
    assert profile.ocv_at(0.6) == pytest.approx(3.9)
    assert profile.soc_at(3.3) == pytest.approx(0.1)
    assert (profile.soc_at(1), profile.soc_at(5)) == (0, 1)


def test_named_fields_reach_their_namesakes_in_the_core(load):
    profile = load(SMALLEST + "capacity_ah: 3.5\nreference_c: 30\n")
    assert (profile.capacity_ah, profile.reference_c) == (3.5, 30)
    header = (product_root() / "esphome/components/cellwarden_gauge/cell_profile.h").read_text()
    struct = header[header.index("struct CellProfile") :]
    places = [min(at for end in ",;" if (at := struct.find(f" {key}{end}")) > 0) for key in RULES.FIELDS]
    assert places == sorted(places)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (SMALLEST.replace("\n", "\r\n"), "utf-8-sig"),
        (SMALLEST.replace("nmc", "NMC"), "utf-16"),
        (f"# café\n{SMALLEST}", "cp1252"),
    ],
)
def test_a_file_as_editors_save_it_gives_the_same_profile(load, text, encoding):
    assert load(text, encoding).numbers() == load(SMALLEST).numbers()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SMALLEST.replace("nmc", "lipo"), "line 1: chemistry: must be one of lfp"),
        (SMALLEST.replace("nmc", "lto"), "line 3: ocv_v: is 3.83 V at 50 %"),
        (SMALLEST.replace("100", "1"), "line 2: soc_pct: must rise from 0 to 100"),
        (SMALLEST.replace("3.6", "2.9"), "line 3: ocv_v: must never fall"),
        (SMALLEST.replace("3.6", "3600"), "line 3: ocv_v: needs a number from 0.5 to 5, not 3600"),
        (SMALLEST.replace("3.6", ".nan"), "line 3: ocv_v: needs a number"),
        (SMALLEST.replace("3.6, ", ""), "line 3: ocv_v: has 2 numbers, and soc_pct has 3"),
        (SMALLEST + "r0_ohm_ah: [0.1, 0.2]", "resistance_soc_pct: needs a list"),
        (SMALLEST + "tau1_s: 0", "line 4: tau1_s: needs a number from 0.1"),
        (SMALLEST + "tau1_s: yes", "line 4: tau1_s: needs a number"),
        (SMALLEST + "r0_ohms: 1", "line 4: r0_ohms: is not an entry"),
        (SMALLEST + "format: 2", "line 4: format: this version reads format 1 only"),
        ("chemistry: nmc", "ocv_v: needs a list"),
    ],
)
def test_a_wrong_file_is_refused_with_its_line_and_cause(load, text, message):
    with pytest.raises(InputError, match=r"cell\.yaml") as refusal:
        load(text)
    assert message in str(refusal.value)


def test_an_unknown_name_lists_the_built_in_ones():
    with pytest.raises(InputError, match=r"lifepo4: is neither a file nor a built-in profile \(lfp, nmc"):
        load_profile("lifepo4")


def test_a_written_profile_reads_back_with_any_source(load):
    document = yaml.safe_load(SMALLEST) | {"source": "a: b\n#c 'd' ü", "ocv_v_per_k": -2e-5}
    text = profile_text(document)
    assert load(text).numbers() == profile_from(document).numbers()
    assert yaml.safe_load(text) == document
