"""A safe Petri net whose transitions carry a guard and a delay."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from cellwarden.rules.source import Condition


@dataclass(frozen=True)
class Guard:
    """What must be so outside the net: a condition's `set`, `clear` or `lost`, `not_quiet`, or a command."""

    kind: str
    condition: Condition | None = None


@dataclass(frozen=True)
class Transition:
    """It fires once it has been enabled, with its guard true, for `delay_ms`. Earlier transitions go first.

    Transitions of one `event` are the same happening in different states, and share their clock.
    """

    event: str
    label: str
    takes: tuple[str, ...]
    gives: tuple[str, ...]
    needs: tuple[str, ...] = ()  # Taken and given back.
    guard: Guard | None = None
    delay_ms: int = 0


@dataclass
class Net:
    name: str
    places: dict[str, str] = field(default_factory=dict)  # Id to label.
    marked: set[str] = field(default_factory=set)
    transitions: list[Transition] = field(default_factory=list)
    running: tuple[str, ...] = ()  # The places in which a generator runs,
    vetoes: tuple[str, ...] = ()  # and those that must never be marked with them.

    def add_states(self, prefix: str, title: str, states: Iterable[str]) -> list[str]:
        """Places that hold one token between them. It starts in the first."""
        added = {f"{prefix}.{state}": f"{title}: {state.replace('_', ' ')}" for state in states}
        self.places |= added
        self.marked.add(next(iter(added)))
        return list(added)
