"""Times as seconds: plain numbers, Unix times, spreadsheet serials, durations, and dates in any spelling."""

import re
from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from functools import lru_cache

import numpy as np
import polars as pl
from dateutil import parser as date_parser

from cellwarden.logs.names import Column
from cellwarden.logs.numbers import Numbers
from cellwarden.logs.source import Source, quoted

DAY_S = 86400.0
LATEST_S = 2e11
"""In the year 8307. Later times have no date."""
_SECONDS = {"us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "d": DAY_S}
_SERIAL_OF_1970 = 25569
_TIME_OF_DAY = r"(?P<h>\d+):(?P<m>\d\d)(?::(?P<s>\d\d?(?:[.,]\d+)?))?\s*(?:(?P<half>[ap])\.? ?m\b\.?)?"
_DURATION = rf"^(?:(?P<d>\d+)(?:\s*d(?:ays?)?,?\s*|[ .]))?{_TIME_OF_DAY}$"
_ZONE = r"(?P<zone>(?:z|utc|gmt)?\s*(?:(?P<sign>[+-])(?P<zh>\d\d?):?(?P<zm>\d\d)?)?)"
_DATED = rf"^(?P<before>.*?){_TIME_OF_DAY}\s*{_ZONE}(?P<after>.*)$"
_NUMERIC_DATE = re.compile(r"(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})\b")
_REWRITES = {
    r"^((?:19|20)\d\d)([01]\d)([0-3]\d)[t _-]?([0-2]\d)([0-5]\d)([0-5]\d)(\D|$)": "$1-$2-$3 $4:$5:$6$7",
    r"(\d[ t_]\d\d?)[.-](\d\d)[.-](\d\d)([.,]\d+)?$": "$1:$2:$3$4",
    r"(:\d\d:\d\d):(\d{3})": "$1.$2",
    r"年(\d+)月(\d+)日": "-$1-$2",
    r"\s*\(.*\)$": "",
}
# Spanish, Portuguese and German, where they differ from English.
_MONTHS = {"ene": "jan", "fev": "feb", "mär": "mar", "abr": "apr", "mai": "may", "ago": "aug", "set": "sep"}
_MONTHS |= {"out": "oct", "okt": "oct", "dic": "dec", "dez": "dec"}
_ISO_FORMATS = [f"%Y-%m-%d{between}%H:%M:%S%.f{zone}" for between in "T " for zone in ("", "Z", "%:z")]


class DateOrder:
    """Whether 01/02/2024 is in January or February. All of a log's files have their say before it is settled."""

    def __init__(self, told: str | None) -> None:
        self._order = told
        self._witnesses: list[Callable[[], Iterable[pl.Series]]] = []

    def add_witness(self, column: Callable[[], Iterable[pl.Series]]) -> None:
        self._witnesses.append(column)

    def settle(self, text: str, likely: str, source: Source, line: int) -> str:
        """`likely` serves only a log of a single date, whose steps are the same either way."""
        self._order = self._order or self._from_witnesses(text, likely, source, line)
        return self._order

    def _from_witnesses(self, text: str, likely: str, source: Source, line: int) -> str:
        dates: set[str] = set()
        for texts in (texts for witness in self._witnesses for texts in witness()):
            dates.update(texts.str.extract(r"(?:^|\s)(\d\d?[-/.] ?\d\d?[-/.] ?\d{2,4})").drop_nulls().unique())
            for first, second, _ in (map(int, re.findall(r"\d+", date)) for date in sorted(dates)):
                if max(first, second) > 12:
                    return "dmy" if first > 12 else "mdy"
        if "." in text:
            return "dmy"
        if len(dates) > 1:
            raise source.error(f"{quoted(text)} may have the day or the month first; use --date-order dmy or mdy", line)
        source.note("order", f"{quoted(text)} is read as {likely}; otherwise use --date-order", line)
        return likely


@lru_cache(maxsize=4096)
def _midnight_s(text: str, order: str) -> float | None:
    try:
        if numeric := _NUMERIC_DATE.search(text):
            if re.search(r"\d", text.replace(numeric[0], "")):
                return None  # A time of day in a form that was not understood.
            part = dict(zip(order, map(int, numeric.group(1, 3, 4)), strict=True))
            year = part["y"] if part["y"] > 99 else part["y"] + (2000 if part["y"] < 70 else 1900)
            return datetime(year, part["m"], part["d"], tzinfo=UTC).timestamp()
        text = re.sub(r"[^\W\d_]+", lambda word: _MONTHS.get(word[0][:3], word[0]), text)
        # Parsed against two defaults, a date that lacks a part comes out in two ways.
        one, other = (
            date_parser.parse(text[:60], default=datetime(2000 + 4 * n, n, n, tzinfo=UTC), ignoretz=True)
            for n in (1, 3)
        )
    except (ValueError, OverflowError):
        return None
    return one.replace(tzinfo=UTC).timestamp() if one == other else None


def _number(name: str) -> pl.Expr:
    return pl.col(name).str.replace(",", ".", literal=True).cast(pl.Float64, strict=False).fill_null(0)


def _time_of_day() -> pl.Expr:
    hour = (
        pl.when(pl.col("half").is_null()).then(_number("h")).otherwise(_number("h") % 12 + 12 * (pl.col("half") == "p"))
    )
    return pl.when((_number("m") < 60) & (_number("s") < 61)).then(3600 * hour + 60 * _number("m") + _number("s"))


def _tidy(texts: pl.Series) -> pl.Series:
    texts = texts.str.normalize("NFKC").str.strip_chars().str.to_lowercase()
    for pattern, usual in _REWRITES.items():
        texts = texts.str.replace(pattern, usual)
    return texts


class Times:
    """Reads one column of times, in the form that its first values have."""

    def __init__(
        self, column: Column, sample: pl.Series, numbers: Numbers, order: DateOrder, zone: str | None, source: Source
    ) -> None:
        self.column, self._numbers, self._order, self._source, self.zone = column, numbers, order, source, zone
        sample = _tidy(sample.drop_nulls())
        sample = sample.filter(sample != "").head(200)
        self.has_time_of_day = bool(sample.str.contains(r"\d:\d\d").any())
        offset = re.search(r":\d\d[.\d]* ?(?:z|([+-][01]\d):?([0-5]\d))$", sample[0] if len(sample) else "")
        self.east_s = (
            None
            if offset is None
            else 3600 * int(offset[1] or 0) + 60 * int((offset[1] or "+")[0] + (offset[2] or "0"))
        )
        """The first row's offset from UTC, if it states one."""
        self._likely_order = "mdy" if sample.str.contains(r"[ap]m$").any() else "dmy"
        self._is_duration = 2 * sample.str.contains(_DURATION).sum() > len(sample)
        dated = sample.str.contains(r"\d:\d\d|\d[-/.]\d\d?[-/.]\d|[a-z]{3}.*\d{4}").sum()
        self.is_number = 2 * dated <= len(sample) and (len(sample) > 0 or column.role == "elapsed")
        self.is_clock = not (self.is_number or self._is_duration)
        self.is_time_of_day = self._is_duration and column.role != "elapsed"
        self._unit = source.options.time_unit or column.unit or numbers.unit_beside(sample)
        self._serial_s: float | None = None
        self._scale = _SECONDS.get(self._unit or "s", 1.0)
        if self.is_number and column.role != "elapsed":
            self._recognise_clock(sample.str.replace(",", ".", literal=True))
        if self.is_number and not self.is_clock and self._unit is None:
            self._doubt_seconds(sample.cast(pl.Float64, strict=False).diff().drop_nulls())

    def _doubt_seconds(self, steps: pl.Series) -> None:
        if len(steps) and not 0.02 <= (step := float(np.median(steps.abs().to_numpy()))) < 100:
            text = f"{quoted(self.column.name)} states no unit, so rows are {step:g} s apart; otherwise use --time-unit"
            self._source.note("seconds", text)

    def _recognise_clock(self, sample: pl.Series) -> None:
        values = sample.cast(pl.Float64, strict=False).fill_nan(None).drop_nulls().to_numpy()
        middle = float(np.median(values)) if len(values) else 0.0
        decimals = max(sample.str.extract(r"\.(\d+)").str.len_chars().drop_nulls(), default=0)
        steps = np.abs(np.diff(values))
        if 3e4 < middle < 8e4 and self._unit in (None, "d") and decimals > 3 and np.median([*steps, 0]) < 0.05:
            self.is_clock, self._serial_s = True, DAY_S * 10.0**-decimals
        elif middle * self._scale > 5e8:
            self.is_clock = True
            if self._unit is None:
                self._scale = next((scale for scale in (1.0, 1e-3, 1e-6) if middle * scale < 1e11), 1e-9)

    def read(self, texts: pl.Series, lines: pl.Series) -> pl.Series:
        """Seconds, counted from 1970 for a clock. Null where a field is empty or is no time."""
        if self.is_number:
            seconds = self._read_numbers(texts, lines)
        elif self._is_duration:
            parts = _tidy(texts).str.extract_groups(_DURATION).struct.unnest()
            seconds = parts.select(pl.when(pl.col("h").is_not_null()).then(DAY_S * _number("d") + _time_of_day()))[:, 0]
        else:
            seconds = self._read_dates(texts, lines)
        seconds = seconds.fill_nan(None) if self.is_number else seconds.round(6)
        return seconds.set((seconds.abs() > LATEST_S).fill_null(False), None)

    def _read_numbers(self, texts: pl.Series, lines: pl.Series) -> pl.Series:
        values = self._numbers.read(texts, lines, self.column.name, self._unit or "s")
        if self._serial_s is None:
            return values if self._scale == 1 else (values * self._scale).round(6)
        seconds = (values - _SERIAL_OF_1970) * DAY_S
        return self._from_local(seconds.round(0 if self._serial_s > 0.01 else 2 if self._serial_s > 1e-3 else 3))

    def _read_dates(self, texts: pl.Series, lines: pl.Series) -> pl.Series:
        for form in _ISO_FORMATS if texts.str.contains(r"^\d{4}-").all() else ():
            if texts.drop_nulls().head(1).str.to_datetime(form, strict=False).null_count() == 0:
                moments = texts.str.to_datetime(form, time_unit="us", strict=False, cache=False)
                if moments.null_count() == texts.null_count():
                    seconds = moments.dt.epoch("us") / 1e6
                    return self._from_local(seconds) if form.endswith("f") else seconds
        return self._read_any_dates(_tidy(texts), lines)

    def _read_any_dates(self, texts: pl.Series, lines: pl.Series) -> pl.Series:
        parts = texts.str.extract_groups(_DATED).struct.unnest().with_columns(line=lines, text=texts)
        date = pl.col("before").str.replace(r"(\d)[t_]$", "$1") + " " + pl.col("after")
        parts = parts.with_columns(date=date.fill_null(pl.col("text")).str.strip_chars(" ,"))
        firsts = parts.drop_nulls("date").unique("date", keep="first", maintain_order=True)
        midnights = {}
        for text, line in firsts.select("date", "line").iter_rows():
            midnights[text] = self._midnight(text, line)
            if text and midnights[text] is None and len(midnights) > 1000:
                break  # A column of other text: all of it would take long, and one bad row is enough to refuse.
        midnight = pl.col("date").replace_strict(midnights, default=None, return_dtype=pl.Float64)
        east_s = (3600 * _number("zh") + 60 * _number("zm")) * pl.when(pl.col("sign") == "-").then(-1).otherwise(1)
        written = parts.select(pl.when(_number("h") <= 24).then(midnight + _time_of_day() - east_s))[:, 0]
        return written.zip_with(parts["zone"].fill_null("").str.strip_chars() != "", self._from_local(written))

    def _midnight(self, text: str, line: int) -> float | None:
        numeric = _NUMERIC_DATE.search(text)
        if numeric is None or len(numeric[1]) > 2:
            return _midnight_s(text, "ymd")
        return _midnight_s(text, self._order.settle(numeric[0], self._likely_order, self._source, line))

    def _from_local(self, seconds: pl.Series) -> pl.Series:
        if self.zone is None:
            return seconds
        local = pl.from_epoch((seconds * 1e6).round().cast(pl.Int64, strict=False), "us")
        early, late = (
            local.dt.replace_time_zone(self.zone, ambiguous=which, non_existent="null").dt.epoch("us") / 1e6
            for which in ("earliest", "latest")
        )
        # In the hour that autumn repeats, a time belongs to the second pass once the clock has stepped back.
        doubled = (early != late).fill_null(False).to_numpy()
        if not doubled.any():
            return early
        written = seconds.to_numpy()
        second_pass = np.zeros(len(written), bool)
        for day in np.unique(written[doubled] // DAY_S):
            rows = np.flatnonzero(doubled & (written // DAY_S == day))
            rising = np.nanmedian(np.diff(written)) >= 0 if len(written) > 1 else True
            stepped = np.cumsum(np.diff(written[rows], prepend=written[rows[0]]) * (1 if rising else -1) < 0) > 0
            second_pass[rows] = stepped == rising
        return late.zip_with(pl.Series(second_pass), early)
