"""Logs through the firmware's own core."""

from cellwarden.replay.engine import Battery, FaultChange, Replay, replay

__all__ = ["Battery", "FaultChange", "Replay", "replay"]
