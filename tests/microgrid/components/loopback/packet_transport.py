from esphome.components import packet_transport

from . import loopback_ns

CONFIG_SCHEMA = packet_transport.transport_schema(loopback_ns.class_("Transport", packet_transport.PacketTransport))


async def to_code(config):
    await packet_transport.new_packet_transport(config)
