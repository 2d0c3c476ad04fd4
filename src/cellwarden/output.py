"""Output files that appear whole or not at all."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from cellwarden.errors import InputError


@contextmanager
def whole_file(path: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Yield a temporary path with the same suffix, which replaces `path` if the block succeeds."""
    if path.is_dir():
        raise InputError("is a folder; give the name of a file to write", path)
    if path.exists() and not path.is_file():
        raise InputError("is not an ordinary file; give the name of a file to write", path)
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError("is also an input; write to another file", path)
    target = path.resolve()
    temporary = target.with_name(f".{os.getpid()}.{path.name}")
    try:
        temporary.touch()
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", path) from error
    try:
        yield temporary
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)
