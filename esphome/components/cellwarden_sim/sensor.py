"""The plant's sensors, for the hub, and a view of what really happens, for people."""

import esphome.codegen as cg
from esphome.components import sensor
from esphome.const import CONF_CHANNEL
from esphome.types import ConfigType

from . import CONF_SIM_ID, SENSOR_CHANNELS, channel_schema, sim_ns

DEPENDENCIES = ["cellwarden_sim"]

Truth = sim_ns.enum("Truth", is_class=True)
# Unit, device class and decimals.
KINDS = {
    "cell": ("V", "voltage", 3),
    "pack": ("V", "voltage", 2),
    "current": ("A", "current", 2),
    "temperature": ("°C", "temperature", 1),
}
CHANNELS = {name: KINDS[name.rstrip("0123456789")] for name in SENSOR_CHANNELS}
TRUTHS = {
    "sun_power": ("W", "power", 0),
    "load_power": ("W", "power", 0),
    "sun_energy": ("kWh", "energy", 3),
    "load_energy": ("kWh", "energy", 3),
    "true_soc": ("%", "", 1),
    "hour": ("h", "", 1),
}

CONFIG_SCHEMA = channel_schema(
    {
        name: sensor.sensor_schema(
            unit_of_measurement=unit,
            device_class=device_class,
            accuracy_decimals=decimals,
            state_class="total_increasing" if device_class == "energy" else "measurement",
        )
        for name, (unit, device_class, decimals) in (CHANNELS | TRUTHS).items()
    }
)


async def to_code(config: ConfigType) -> None:
    simulator = await cg.get_variable(config[CONF_SIM_ID])
    var = await sensor.new_sensor(config)
    name = config[CONF_CHANNEL]
    if name in CHANNELS:
        cg.add(simulator.add_sensor(SENSOR_CHANNELS.index(name), var))
    else:
        cg.add(simulator.add_view(getattr(Truth, "k" + name.title().replace("_", "")), var))
