"""For tests only: a CAN bus and a packet transport that each talk to one UDP port of 127.0.0.1, and to nothing else."""

import esphome.codegen as cg

loopback_ns = cg.esphome_ns.namespace("loopback")
