"""The core's changes of fault, gathered into a line for each fault and severity."""

from dataclasses import dataclass

from cellwarden.logs import Floats
from cellwarden.replay import FaultChange


@dataclass
class Episodes:
    fault: str
    severity: str
    first_text: str
    first_at_s: float
    count: int = 0
    seconds: float = 0.0


class FaultTally:
    def __init__(self) -> None:
        self._all: dict[tuple[str, str], Episodes] = {}
        self._open: dict[str, tuple[Episodes, float]] = {}

    def add(self, changes: list[FaultChange], time_s: Floats, at_s: Floats) -> None:
        for change in changes:
            now_s = float(time_s[change.row])
            self._close(change.fault, now_s)
            if change.severity != "cleared":
                new = Episodes(change.fault, change.severity, change.text, float(at_s[change.row]))
                episodes = self._all.setdefault((change.fault, change.severity), new)
                episodes.count += 1
                self._open[change.fault] = episodes, now_s

    def _close(self, fault: str, now_s: float) -> None:
        if fault in self._open:
            episodes, since_s = self._open.pop(fault)
            episodes.seconds += now_s - since_s

    def finish(self, end_s: float) -> list[Episodes]:
        """Trips first, then warnings, each in order of first appearance."""
        for fault in list(self._open):
            self._close(fault, end_s)
        return sorted(self._all.values(), key=lambda episodes: episodes.severity)
