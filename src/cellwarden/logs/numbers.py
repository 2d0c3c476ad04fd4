"""Numbers as spreadsheets and loggers write them."""

import numpy as np
import polars as pl

from cellwarden.logs.names import UNITS
from cellwarden.logs.source import Source, quoted

GREATEST = 1e30
"""Beyond it a value is no measurement, and would overflow the core's floats."""
_NO_READING = ["nan", "-nan", "n/a", "#n/a", "na", "null", "none", "unavailable", "unknown", "-", "--", "---"]
_UNIT_AFTER = r"\s*°?\s*([a-zμ%]+)$"
_GROUPED_BY = {mark: rf"^[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(\{other}\d*)?$" for mark, other in (",.", ".,")}


class Numbers:
    """Reads the numbers of one file, whose decimal mark it learns from the first ones that show it."""

    def __init__(self, source: Source, separator: str) -> None:
        self._source = source
        self._separator = separator
        self.decimal = source.options.decimal

    def learn(self, texts: pl.Series) -> None:
        if self.decimal is not None:
            return
        texts = _bare(texts)
        texts = texts.filter(texts.str.contains(r"^[-+]?[\d.,]+(e[-+]?\d+)?$"))
        shown = {
            name: (texts.str.contains(rf"\{mark}[^.,]*$") & ~texts.str.contains(_GROUPED_BY[mark])).sum()
            for name, mark in (("point", "."), ("comma", ","))
        }
        has_point, has_comma = (texts.str.contains(mark, literal=True).any() for mark in ".,")
        if any(shown.values()):
            self.decimal = max(shown, key=lambda name: shown[name])
        elif has_point != has_comma and (has_point or self._separator == ";"):
            self.decimal = "point" if has_point else "comma"

    def unit_beside(self, texts: pl.Series) -> str | None:
        """The unit typed after the first number, as in 12.5 V."""
        words = _clean(texts.head(20)).str.extract(r"\d" + _UNIT_AFTER).drop_nulls()
        return UNITS.get(words[0]) if len(words) else None

    def read(self, texts: pl.Series, lines: pl.Series, name: str, unit: str | None = None) -> pl.Series:
        """Null where a field is empty, and NaN where it says that there was no reading."""
        values = texts
        if texts.dtype == pl.String:
            values = texts.cast(pl.Float64, strict=False)
            if self.decimal == "comma" or values.null_count() > _empty(texts).sum():
                values = self._read_untidy(texts, lines, name, unit)
        too_great = pl.Series(np.abs(values.to_numpy()) > GREATEST)
        self._refuse(too_great, texts, lines, f"{name} is {{}}, which is not a finite reading")
        return values

    def _read_untidy(self, texts: pl.Series, lines: pl.Series, name: str, unit: str | None) -> pl.Series:
        self.learn(texts)
        clean, bare = _clean(texts), _bare(texts)
        if self.decimal is None:
            cause = f"{name} is {{}}, where the comma may mark decimals or thousands; use --decimal comma or point"
            self._refuse(bare.str.contains(_GROUPED_BY[","]), texts, lines, cause)
        grouping = "." if self.decimal == "comma" else ","
        bare = bare.str.replace_all(grouping, "", literal=True).zip_with(bare.str.contains(_GROUPED_BY[grouping]), bare)
        if self.decimal == "comma":
            bare = bare.str.replace(",", ".", literal=True)
        values = bare.cast(pl.Float64, strict=False).set(clean.is_in(_NO_READING), float("nan"))
        self._refuse(values.is_null() & (clean != ""), texts, lines, f"{name} is {{}}, which is not a number")
        typed = clean.str.extract(r"[\d)]" + _UNIT_AFTER)
        other_unit = typed.is_not_null() & ~typed.is_in([word for word in UNITS if UNITS[word] == unit])
        self._refuse(other_unit, texts, lines, f"{name} is {{}}, which is not a number in the column's unit")
        return values

    def _refuse(self, wrong: pl.Series, texts: pl.Series, lines: pl.Series, cause: str) -> None:
        if wrong.any():
            row = wrong.arg_true()[0]
            raise self._source.error(cause.replace("{}", quoted(str(texts[row]).strip())), lines[row])


def _empty(texts: pl.Series) -> pl.Series:
    return texts.fill_null("") == ""


def _clean(texts: pl.Series) -> pl.Series:
    return texts.fill_null("").str.normalize("NFKC").str.strip_chars().str.to_lowercase().str.replace_all("[−–]", "-")


def _bare(texts: pl.Series) -> pl.Series:
    """Without a unit or spaces between thousands, and with any minus sign in front."""
    bare = _clean(texts).str.replace(r"([\d)])" + _UNIT_AFTER, "$1").str.replace_all(r"(\d)[ '’](\d{3})", "$1$2")
    return bare.str.replace(r"^\((.+)\)$|^([\d.,]+)-$", "-$1$2")
