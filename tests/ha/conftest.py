import logging

import pytest
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import callback

# The test plug-in has a `custom_components` of its own, and whichever is imported first wins.
import custom_components.cellwarden  # noqa: F401
from tests.ha.fake_device import FakeDevice
from tests.ha.helpers import add_device

# The plug-in logs every SQL statement and recorder task, which takes longer than running them.
for _name in ("sqlalchemy.engine", "homeassistant.components.recorder"):
    logging.getLogger(_name).setLevel(logging.WARNING)


@pytest.fixture
def hass_config_dir(tmp_path):
    """The integration installs its blueprints there."""
    return str(tmp_path)


@pytest.fixture
def hass(hass, enable_custom_integrations):
    return hass


@pytest.fixture
async def device(hass):
    """A 16S LiFePO4 Cellwarden of 280 Ah called Shed, as the ESPHome integration shows it."""
    return FakeDevice(hass)


@pytest.fixture
async def battery(hass, device):
    """The device's entry, set up. Its status sensor is `sensor.shed`."""
    return await add_device(hass, device)


@pytest.fixture
async def announced(hass):
    """The attributes of each event that a fault entity fires, with its `entity_id`."""
    events, seen = [], set()

    @callback
    def collect(event):
        new = event.data["new_state"]
        if new and new.domain == "event" and new.state[0].isdigit() and (new.entity_id, new.state) not in seen:
            seen.add((new.entity_id, new.state))
            events.append({"entity_id": new.entity_id, **new.attributes})

    hass.bus.async_listen(EVENT_STATE_CHANGED, collect)
    return events
