"""Cuts a file into blocks of whole lines, and blocks into fields."""

import csv
import re
from collections.abc import Callable, Generator, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from cellwarden.logs.source import Source
from cellwarden.text_file import open_text

BLOCK_CHARACTERS = 5_000_000
MAX_LINE_CHARACTERS = 100_000
MAX_FILE_BYTES = 8 * 2**30
SEPARATORS = ("\t", ";", ",", "|", " ")
_REMARK = re.compile(r"\s*(#(?!N/A|[A-Z/0]+[!?])|```|//)")
_SUMMARY = re.compile(r"(grand )?(totals?|sum|average|mean|summe|gesamt)\W*", re.IGNORECASE)
_OPEN_QUOTE = re.compile(r'(^|[,;\t|]) *"[^"]*$')


@dataclass(frozen=True)
class Block:
    text: str
    first_line: int
    stored_bytes: int
    """How much of the file on disk has been read with this block."""

    @cached_property
    def utf8(self) -> bytes:
        return self.text.encode()

    def count(self, mark: str) -> int:
        """Of an ASCII character; several times as fast as `str.count`."""
        return int(np.count_nonzero(np.frombuffer(self.utf8, np.uint8) == ord(mark)))

    @cached_property
    def line_ends(self) -> int:
        return self.count("\n")


def blocks(source: Source, skip_lines: int = 0, size: int | None = None) -> Generator[Block, None, None]:
    """The file's lines after the first `skip_lines`. Only the last block may lack a final line end."""
    with open_text(source.path, source.options.encoding) as file:
        if source.path.stat().st_size > MAX_FILE_BYTES:
            raise source.error(f"is larger than {MAX_FILE_BYTES // 2**30} GiB; split it")
        for _ in range(skip_lines):
            file.text.readline()
        line = skip_lines + 1
        while text := file.text.read(size or BLOCK_CHARACTERS):
            rest = file.text.readline(MAX_LINE_CHARACTERS)
            if len(rest) == MAX_LINE_CHARACTERS:
                raise source.error(f"is longer than {MAX_LINE_CHARACTERS:,} characters", line + text.count("\n"))
            text += rest
            if '"' in text and text.count('"') % 2:
                text += _rest_of_quoted_field(text, file.text.readline)
            block = Block(text, line, file.stored.tell())
            yield block
            line += block.line_ends


def _rest_of_quoted_field(text: str, readline: Callable[[int], str]) -> str:
    """The lines that close a field with line breaks in it, so that no block ends inside one."""
    rest = ""
    if _OPEN_QUOTE.search(text[max(0, text.rfind('"') - 4) :]):
        while rest.count('"') % 2 == 0 and len(rest) < MAX_LINE_CHARACTERS and (more := readline(MAX_LINE_CHARACTERS)):
            rest += more
    return rest


def split(block: Block, separator: str, source: Source) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not blank or a comment, with its line."""
    lines = ["" if _REMARK.match(line) else line for line in block.text.replace("\0", "").split("\n")]
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    before = 0
    try:
        for fields in reader:
            if any(field.strip(" \t\n\x1a\ufeff\xa0") for field in fields):
                if reader.line_num == len(lines) > before + 1 and fields[-1].endswith("\n"):
                    raise csv.Error
                yield block.first_line + before, fields
            before = reader.line_num
    except csv.Error as error:
        raise source.error(
            "a quotation mark is never closed, or a field is too long", block.first_line + before
        ) from error


@dataclass(frozen=True)
class Shape:
    """What the rows of one table look like."""

    separator: str
    width: int
    heading: tuple[tuple[str, ...], ...] = ()
    """The header's rows, which return where files were joined end to end."""
    may_tear: bool = False
    """The device wrote it, so a power cut may have cut any row short."""

    def plain_fields(self, block: Block, kinds: Mapping[int, type[pl.DataType]]) -> pl.DataFrame | None:
        """The fast way, for a block of nothing but full, unquoted rows. None for any other."""
        text = block.text
        rows = block.line_ends
        if (
            '"' in text
            or "\0" in text
            or not text.endswith("\n")
            or block.count(self.separator) != rows * (self.width - 1)
        ):
            return None
        schema = {str(index): kinds.get(index, pl.String) for index in range(self.width)}
        try:
            frame = pl.read_csv(block.utf8, has_header=False, separator=self.separator, quote_char=None, schema=schema)
        except pl.exceptions.PolarsError:
            return None
        if frame.height != rows:
            return None
        return frame.select(*map(str, kinds), line=pl.int_range(block.first_line, block.first_line + rows))

    def fields(self, block: Block, needed: Mapping[int, bool], source: Source) -> pl.DataFrame:
        """Some columns of any block, as text. `needed` says of each whether a row must reach that far."""
        least = max((index + 1 for index, must in needed.items() if must), default=1)
        torn_line = None if block.text.endswith("\n") else block.first_line + block.line_ends
        tears = self.may_tear and f"{self.separator}\n" in block.text  # Other writers leave off an empty last field.
        headings = {row[0] for row in self.heading}
        kept, lines = [], []
        for line, row in split(block, self.separator, source):
            first = row[0].lstrip("\ufeff").strip()
            if _SUMMARY.fullmatch(first) or (first in headings and self._is_heading(row)):
                continue
            if len(row) < self.width and (tears or line == torn_line):
                source.note("torn", "the row is cut short, and is left out", line)
                continue
            if len(row) < least or (len(row) > self.width and "".join(row[self.width :]).strip()):
                raise source.error(f"has {len(row)} fields where the table has {self.width}", line)
            kept.append(row + [""] * (self.width - len(row)))
            lines.append(line)
        columns = [pl.Series(str(index), [row[index] for row in kept], pl.String) for index in needed]
        return pl.DataFrame([*columns, pl.Series("line", lines, pl.Int64)])

    def _is_heading(self, row: list[str]) -> bool:
        return tuple(field.lstrip("\ufeff").strip() for field in row) in self.heading
