"""Follows an energy counter that cannot be trusted, and says how much it really gained.

Counters read zero for a moment, step back after a power cut, restart at midnight, and jump when a board is swapped.
Where a change could mean two things, the meter books the smaller: a gap in a chart is harmless and a spike stays.
"""

from dataclasses import dataclass

# In battery capacities. A rise within these is booked at once...
PROMPT_STEP = 0.1
PROMPT_STEP_AN_HOUR = 3.0
PROMPT_MOST = 0.5
# ...and a larger one once it has lasted, if a battery that cycles without rest at 1 C could have made it.
POSSIBLE_STEP = 1.5
POSSIBLE_STEP_AN_HOUR = 0.5

LASTING_RISES = 2
LASTING_S = 300.0
RETURN_WITHIN_S = 3600.0


@dataclass
class _Doubt:
    """A run of readings that do not follow on from the last believed one."""

    first: float
    latest: float
    since: float
    rises: int = 0


class Meter:
    """`reading` is the last believed value in kWh, and `changed_at` its Unix time."""

    def __init__(self, reading: float, changed_at: float) -> None:
        self.reading = reading
        self.changed_at = changed_at
        self._doubt: _Doubt | None = None
        self._before_drop: tuple[float, float] | None = None

    def feed(self, value: float, now: float, capacity_kwh: float) -> float:
        """The energy to book. Call it on every change, and now and then besides."""
        if value < 0:
            return 0.0
        self._undo_false_drop(value, now)
        gain = value - self.reading
        if gain == 0:
            self._doubt = None
            return 0.0
        hours = max(0.0, now - self.changed_at) / 3600
        if not 0 < gain <= capacity_kwh * min(PROMPT_STEP + PROMPT_STEP_AN_HOUR * hours, PROMPT_MOST):
            doubt = self._extend_doubt(value, now, capacity_kwh)
            jump = doubt.first - self.reading
            # A low value proves nothing by lasting, and there is nothing to book until it rises.
            if doubt.rises < LASTING_RISES and (jump < 0 or now - doubt.since < LASTING_S):
                return 0.0
            gain = doubt.latest - doubt.first
            if jump < 0:
                self._before_drop = (self.reading, now)
            elif jump <= capacity_kwh * (POSSIBLE_STEP + POSSIBLE_STEP_AN_HOUR * hours):
                gain += jump
        self.reading, self.changed_at, self._doubt = value, now, None
        return gain

    def _extend_doubt(self, value: float, now: float, capacity_kwh: float) -> _Doubt:
        doubt = self._doubt
        room = min(capacity_kwh * POSSIBLE_STEP, abs(value - self.reading))
        if doubt is None or not 0 <= value - doubt.latest <= room:
            doubt = self._doubt = _Doubt(value, value, now)
        elif value > doubt.latest:
            doubt.latest = value
            doubt.rises += 1
        return doubt

    def _undo_false_drop(self, value: float, now: float) -> None:
        """A counter that ran from zero for a while may yet find its old total again."""
        if self._before_drop is None:
            return
        before, dropped_at = self._before_drop
        if now - dropped_at > RETURN_WITHIN_S:
            self._before_drop = None
        elif abs(value - before) < value - self.reading:
            self.reading, self._before_drop = before, None
