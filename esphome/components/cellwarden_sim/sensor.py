"""The plant's sensors, for the hub, and a view of what really happens, for people."""

import esphome.codegen as cg
from esphome.components import sensor
from esphome.const import CONF_CHANNEL
from esphome.types import ConfigType

from . import CONF_SIM_ID, channel_schema, sim_ns

DEPENDENCIES = ["cellwarden_sim"]

Truth = sim_ns.enum("Truth", is_class=True)
# Unit, device class and decimals. The order is that of cw::Channel.
CHANNELS = {
    **{f"cell{number}": ("V", "voltage", 3) for number in range(1, 25)},
    "pack": ("V", "voltage", 2),
    "current": ("A", "current", 2),
    **{f"temperature{number}": ("°C", "temperature", 1) for number in range(1, 9)},
}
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
        cg.add(simulator.add_sensor(list(CHANNELS).index(name), var))
    else:
        cg.add(simulator.add_view(getattr(Truth, "k" + name.title().replace("_", "")), var))
