"""One file, the options it is read with, and the remarks that reading it gives rise to."""

from dataclasses import dataclass
from pathlib import Path

from cellwarden.errors import InputError
from cellwarden.logs.options import ReadOptions


class Notes:
    """Warnings for the user. Each kind is said once, at its first place, with a count."""

    def __init__(self) -> None:
        self._said: dict[str, tuple[str, int]] = {}

    def add(self, kind: str, text: str, count: int = 1) -> None:
        first, before = self._said.get(kind, (text, 0))
        self._said[kind] = (first, before + count)

    def sentences(self) -> list[str]:
        return [text if count <= 1 else f"{text} ({count} times in all)" for text, count in self._said.values()]


@dataclass(frozen=True)
class Source:
    path: Path
    options: ReadOptions
    notes: Notes

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(cause, self.path, line)

    def note(self, kind: str, text: str, line: int | None = None, count: int = 1) -> None:
        self.notes.add(kind, str(self.error(text, line)), count)


def quoted(text: str) -> str:
    """A user's text in a message: short, and with no control character."""
    return repr(text if len(text) <= 80 else text[:77] + "...")
