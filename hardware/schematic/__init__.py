"""Describes a circuit as a drawing, and derives its picture, netlist and parts list from that."""
