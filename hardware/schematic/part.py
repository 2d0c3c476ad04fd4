"""What a part is, before it has a place or a reference."""

from dataclasses import dataclass, replace
from enum import Enum, auto


class Role(Enum):
    """A pin's electrical type, named as in SKiDL."""

    PASSIVE = auto()
    INPUT = auto()
    OUTPUT = auto()
    BIDIR = auto()
    TRISTATE = auto()
    PWRIN = auto()
    PWROUT = auto()


@dataclass(frozen=True)
class Pin:
    number: int
    name: str
    role: Role


@dataclass(frozen=True)
class Part:
    prefix: str
    symbol: str
    value: str
    description: str
    footprint: str
    pins: tuple[Pin, ...]
    mark: str = ""  # Follows the value in the picture.
    backwards: bool = False

    @property
    def flipped(self) -> "Part":
        """The same two-pin part, drawn from its second pin to its first."""
        return replace(self, backwards=not self.backwards)
