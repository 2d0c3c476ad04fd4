"""Errors that the command line prints as one message, without a traceback."""

from pathlib import Path


class CellwardenError(Exception):
    """A job could not be done."""

    exit_status = 1


class InputError(CellwardenError):
    """A file or an option is wrong. The message names the file, the line and the cause."""

    exit_status = 2

    def __init__(self, cause: str, path: Path | str | None = None, line: int | None = None) -> None:
        place = "" if path is None else f"{path}: " if line is None else f"{path}, line {line}: "
        super().__init__(place + cause)
