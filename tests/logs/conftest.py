import pytest

from cellwarden.logs import Log, LogReader, ReadOptions


@pytest.fixture
def read(tmp_path):
    """Reads texts or bytes as the files of one log. The reader's warnings are left in `read.warnings`."""

    def read_files(*contents, **options):
        paths = [tmp_path / f"log{n}.csv" for n in range(1, len(contents) + 1)]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        reader = LogReader(paths, ReadOptions(**options))
        log = Log.joined(list(reader))
        read_files.warnings = "\n".join(reader.warnings)
        return log

    return read_files
