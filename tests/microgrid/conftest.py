from pathlib import Path

import cantools
import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def dialects():
    return {path.stem: cantools.database.load_file(path) for path in (ROOT / "dbc").glob("*.dbc")}


@pytest.fixture(scope="session")
def example():
    return ROOT / "esphome/examples/offgrid-generator.yaml"


@pytest.fixture(scope="session")
def firmware_rules():
    """Makes the firmware's own cw::Rules from parsed rules, with the tables that the ESPHome component writes."""
    from cellwarden._native.microgrid import Rules
    from cellwarden.rules.source import model

    def make(rules):
        generator = rules.generator or model().Generator((), (), dict.fromkeys("abcdef", 0))
        rows = [
            (
                each.name,
                list(model().READINGS).index(each.reading),
                each.below,
                model().WHEN_LOST.index(each.when_lost),
                (*each.levels, *each.quiet_levels),
                each.delay_ms,
                each.clear_delay_ms,
            )
            for each in rules.conditions
        ]
        masks = [rules.mask(some) for some in (generator.start, generator.veto, rules.alarms)]
        loads = [rules.mask(load.shed) for load in rules.loads]
        return Rules(rows, masks, loads, list(generator.times_ms.values()), rules.lost_hold_ms, rules.load_step_ms)

    return make
