"""Works out from a column's or an entity's name what it holds, and in which unit."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from cellwarden.logs.source import Source, quoted

MAX_CELLS = 24
MAX_PROBES = 8
TIME_ROLES = ("elapsed", "timestamp", "date", "time")
_SPELLINGS = {
    "time": {
        "s": "s sec secs second seconds",
        "ms": "ms msec millisecond milliseconds",
        "us": "us μs",
        "min": "min mins minute minutes",
        "h": "h hr hrs hour hours",
        "d": "d day days",
    },
    "current": {"a": "a amp amps ampere amperes", "ma": "ma milliamp milliamps milliampere", "ua": "ua μa", "ka": "ka"},
    "voltage": {"v": "v volt volts vdc", "mv": "mv millivolt millivolts", "kv": "kv"},
    "temperature": {"c": "c oc degc celsius", "f": "f of degf fahrenheit", "k": "k kelvin"},
    "share": {"%": "% pct percent"},
}
UNITS = {word: unit for units in _SPELLINGS.values() for unit, words in units.items() for word in words.split()}
_OF_PACK = "(?:battery|batt|bat|pack|total|bank|bms)?"
_CURRENT = "(?:current|curr|amps?|amperes?|strom|corriente|corrente|courant)"
_VOLTAGE = "(?:voltage|volts?|spannung|voltaje|tension|tensao)"
_TEMPERATURE = "(?:temperature|temperatur|temperatura|temp)"
OURS, USUAL, TERSE, LOOSE = range(4)
# Role, kind of unit, rank, and the name without its unit, spaces or punctuation. The first match counts.
_NAMES = (
    ("elapsed", "time", USUAL, "test|(?:test|total|cumulative|prog|program|run|up|elapsed)time|elapsed|seconds|millis"),
    ("timestamp", "time", USUAL, "(?:timestamp|datetime|dateandtime|zeitstempel|unixtime|unix|epoch)(?:utc|local)?"),
    ("timestamp", "time", TERSE, "dpttime|absolutetime|realtime|localtime|utc|ts|lastchanged|createdat|fechahora"),
    ("timestamp", "time", LOOSE, "lastupdated"),
    ("date", "time", USUAL, "date|datum|fecha|data"),
    ("time", "time", USUAL, "(?:time|zeit|uhrzeit|hora|tiempo|tempo)(?:utc|local)?"),
    ("current", "current", USUAL, f"{_OF_PACK}{_CURRENT}(?:measured)?"),
    ("current", "current", TERSE, "i|ibatt?|ipack|a"),
    ("charge", "current", USUAL, f"{_OF_PACK}(?:charge|charging|chg){_CURRENT}"),
    ("discharge", "current", USUAL, f"{_OF_PACK}(?:discharge|discharging|dchg|dsg){_CURRENT}|{_CURRENT}discharge"),
    ("voltage", "voltage", USUAL, f"{_OF_PACK}(?:terminal)?{_VOLTAGE}(?:measured)?|pack"),
    ("voltage", "voltage", TERSE, f"[uv]|vt|[uv]batt?|vpack|vtotal|ecell|ewe|cell{_VOLTAGE}"),
    ("cell", "voltage", USUAL, rf"(?:cell|zelle|celda){_VOLTAGE}?(\d+){_VOLTAGE}?|(?:{_VOLTAGE}|v)cell(\d+)"),
    ("cell", "voltage", TERSE, r"(?:[bcuv]|vc|cv|batt?)(\d+)"),
    ("temperature", "temperature", USUAL, rf"(?:cell|surface|aux)?{_OF_PACK}{_TEMPERATURE}(?:t|sensor|measured)?(\d*)"),
    ("temperature", "temperature", TERSE, r"t(\d*)|tbatt?"),
    ("soc_ref", "share", USUAL, "socref"),
    ("mode", "", USUAL, "state|status|md|steptype"),
    ("event", "", USUAL, "event"),
    ("entity", "", USUAL, "entityid"),
)
# For names with more words around them, such as entities.
_LOOSE_NAMES = (
    ("temperature", "temperature", rf"\b{_TEMPERATURE}\b(?: sensor)?(?: (\d)\b)?"),
    ("cell", "voltage", rf"\bcell (?:{_VOLTAGE} )?(\d+)(?: {_VOLTAGE})?$"),
    ("discharge", "current", rf"\bdischarg(?:e|ing) {_CURRENT}$"),
    ("charge", "current", rf"\bcharg(?:e|ing) {_CURRENT}$"),
    ("current", "current", rf"\b{_CURRENT}(?: \d+| measured| ammeter)?$"),
    ("voltage", "voltage", rf"\b{_VOLTAGE}(?: \d+| measured| voltmeter)?$"),
)
_NOT_THE_BATTERY = re.compile(
    r"\b(max|min|maximum|minimum|highest|lowest|average|avg|mean|delta|spread|limit|target|set|setpoint|alarm|requested"
    r"|pv|panel|grid|mains|ac|load|input|output|starter|midpoint|mid|balanc\w+|ambient|room|outdoor|outside|chamber"
    r"|mos|mosfet|tube|board|cpu|esp|internal|inverter temperature|protection|recovery|float|absorption|true|ref)\b"
)
_BATTERY_DEVICE = re.compile(r"battery monitor|shunt|bmv|bms", re.IGNORECASE)
_BATTERY_WORD = re.compile(r"batt|pack|bank|total", re.IGNORECASE)
_CHARGER_WORD = re.compile(r"solar|mppt|charger|inverter", re.IGNORECASE)
_WAY, _SIGN = r"(?:dis)?charg\w*", r"(?:\b(?:pos|neg)\w*|\+)"
_SIGN_IN_NAME = re.compile(rf"{_WAY}[ =:]*(?:is )?{_SIGN}|{_SIGN}[ =:]*(?:when |on |for |is )?{_WAY}", re.IGNORECASE)
_OUR_NAME = re.compile(r"time_s|timestamp|current_a|voltage_v|cell\d+_v|temperature\d*_c|soc_ref")


@dataclass(frozen=True)
class Column:
    role: str
    number: int
    """Of a cell or a probe; otherwise 0."""
    unit: str | None
    rank: int
    name: str
    index: int = 0
    group: str = ""
    """The device named above the column, as in a Victron VRM export."""

    @property
    def channel(self) -> str:
        return f"{self.role}{self.number or ''}"


def _words(text: str) -> list[str]:
    plain = "".join(c for c in unicodedata.normalize("NFKD", text.lower()) if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+|\d{1,9}|%", plain)


def unit_of(text: str) -> str | None:
    """The unit that a field of a row of units names."""
    return UNITS.get("".join(_words(text)))


def _without_unit(name: str) -> tuple[list[str], str | None]:
    name = re.sub(r"[(\[]\s*[)\]]", "", name)
    if bracket := re.search(r"[(\[]([^)\]]*)[)\]]\s*$", name):
        unit = unit_of(bracket[1])
        if unit or re.search(r"[:/+]|yy|[^\x00-\x7f]", bracket[1].lower()):  # A format, a zone, or a garbled °C.
            return _words(name[: bracket.start()]), unit or {"c": "c", "f": "f"}.get(bracket[1][-1].lower())
    words = _words(name)
    if words and words[-1] in UNITS:
        return words[:-1] or words, UNITS[words[-1]]
    return words, "ms" if words == ["millis"] else None


def recognise(name: str, unit_below: str | None = None) -> Column | None:
    """What a name means, if it is anything that a log is read for."""
    stated = _SIGN_IN_NAME.search(name[:200].replace("_", " "))
    if stated and (rest := recognise(stated.string.replace(stated[0], " "), unit_below)) and rest.role == "current":
        is_discharge = ("dis" in stated[0].lower()) != ("neg" in stated[0].lower())
        return replace(rest, role="discharge" if is_discharge else "current", rank=USUAL, name=name)
    words, unit = _without_unit(name[:200])
    unit = unit or unit_below
    spaced = " ".join(words)
    matches = [(role, kind, rank, re.fullmatch(pattern, "".join(words))) for role, kind, rank, pattern in _NAMES]
    if not _NOT_THE_BATTERY.search(spaced):
        matches += [(role, kind, LOOSE, re.search(pattern, spaced)) for role, kind, pattern in _LOOSE_NAMES]
    if words == ["t"] and unit in _SPELLINGS["time"]:
        return Column("elapsed", 0, unit, TERSE, name)
    for role, kind, rank, match in matches:
        if match and (unit is None or not kind or unit in _SPELLINGS[kind]):
            number = int(next((digits for digits in match.groups() if digits), 0))
            ours = _OUR_NAME.fullmatch("_".join(name.lower().split()))
            found = "elapsed" if role == "time" and unit else role
            return Column(found, number, unit, OURS if ours else rank, name)
    return None


def _preference(column: Column) -> tuple[bool, int, bool, bool]:
    of_charger = bool(_CHARGER_WORD.search(f"{column.group} {column.name}"))
    return not _BATTERY_DEVICE.search(column.group), column.rank, not _BATTERY_WORD.search(column.name), of_charger


def _best_of_each_kind(columns: Sequence[Column]) -> list[Column]:
    """Drop guesses where better names exist: beside our own names, other columns are to be ignored."""
    if any(column.rank == OURS and column.role == "current" for column in columns):
        has_time = any(c.role in TIME_ROLES and (c.rank <= USUAL or c.role == "timestamp") for c in columns)
        guessable = ("timestamp",) if has_time else TIME_ROLES
        columns = [c for c in columns if c.role != "mode" and (c.rank <= USUAL or c.role in guessable)]
    best: dict[str, int] = {}
    for column in columns:
        best[column.role] = min(column.rank, best.get(column.role, LOOSE))
    numbered = ("cell", "temperature")
    unwanted = ("charge", "discharge") if "current" in best else ()
    return [c for c in columns if c.role not in unwanted and (c.role not in numbered or c.rank == best[c.role])]


def choose(columns: Sequence[Column], source: Source, line: int) -> dict[str, Column]:
    """One column for each channel. Cells come out numbered from 1."""
    candidates = defaultdict(list)
    for column in _best_of_each_kind(columns):
        candidates[column.channel].append(column)
    chosen = {}
    for channel, rivals in candidates.items():
        first, *others = sorted(rivals, key=_preference)
        if others and _preference(others[0]) == _preference(first) and first.role not in ("mode", "event", "date"):
            ours = {"current": "current_a", "voltage": "voltage_v", "elapsed": "time_s"}.get(channel, channel)
            one, other = (f"{column.group} {column.name}".strip() for column in (first, others[0]))
            raise source.error(
                f"{quoted(one)} and {quoted(other)} could each be the {channel}; "
                f"choose one, as in --columns {quoted(f'{ours}={one}')}",
                line,
            )
        chosen[channel] = first
    ways = chosen.keys() & {"charge", "discharge"}
    if len(ways) == 1 and source.options.current_sign:  # The option outranks what the name says of the sign.
        chosen["current"] = replace(chosen.pop(*ways), role="current")
    return _number_cells(chosen, source, line)


def _number_cells(chosen: dict[str, Column], source: Source, line: int) -> dict[str, Column]:
    cells = sorted((column for column in chosen.values() if column.role == "cell"), key=lambda column: column.number)
    if len(cells) > MAX_CELLS:
        raise source.error(f"has {len(cells)} cells; the most is {MAX_CELLS}", line)
    probes = sorted((c for c in chosen.values() if c.role == "temperature"), key=lambda column: column.number)
    if len(probes) > MAX_PROBES:
        source.note("probes", f"only the first {MAX_PROBES} of {len(probes)} temperatures are read", line)
    for expected, cell in enumerate(cells, min(1, cells[0].number) if cells else 1):
        if cell.number != expected:
            raise source.error(f"has {quoted(cell.name)} but no cell{expected}_v", line)
    renumbered = [replace(c, number=n) for group in (cells, probes[:MAX_PROBES]) for n, c in enumerate(group, 1)]
    others = [column for column in chosen.values() if column.role not in ("cell", "temperature")]
    return {column.channel: column for column in others + renumbered}


def _meant(name: str, source: Source) -> Column:
    column = recognise(name)
    if column is None:
        raise source.error(
            f"--columns: {quoted(name)} is not a column that is read; "
            "use time_s, timestamp, current_a, voltage_v, cell1_v, temperature_c or soc_ref, or _ to skip one"
        )
    return column


def listed_columns(source: Source) -> list[Column | None] | None:
    """The columns of `--columns a,b,c`, if it was given in that form."""
    if not source.options.columns or "=" in source.options.columns:
        return None
    names: list[str] = []
    for name in map(str.strip, source.options.columns.split(",")):
        run = re.fullmatch(r"(\D+)(\d\d?)(\D*)\.\.\1(\d\d?)\3", name)
        names += [f"{run[1]}{n}{run[3]}" for n in range(int(run[2]), int(run[4]) + 1)] if run else [name]
    skipped = ("", "_", "-", "skip", "ignore")
    return [None if name in skipped else replace(_meant(name, source), index=i) for i, name in enumerate(names)]


def recognise_all(names: Sequence[str], units: Sequence[str], groups: Sequence[str], source: Source) -> list[Column]:
    """The columns that mean something. `--columns channel=name` overrides what the names say."""
    pairs = [pair.partition("=") for pair in (source.options.columns or "").split(",") if "=" in pair]
    told = {tuple(_words(theirs)): _meant(ours.strip(), source) for ours, _, theirs in pairs}
    settled = {"elapsed" if c.role in ("timestamp", "time") else c.role for c in told.values()}
    channels = {column.channel for column in told.values()}
    found = []
    for index, (name, unit, group) in enumerate(zip(names, units, groups, strict=True)):
        column = recognise(name, unit_of(unit))
        if meant := told.get(tuple(_words(name))) or told.get(tuple(_words(f"{group} {name}"))):
            stated = column.unit if column and column.role == meant.role else None
            column = replace(meant, name=name, rank=USUAL, unit=stated or meant.unit)
        elif column and (column.channel in channels or column.role in settled - {"cell"}):
            continue
        if column:
            found.append(replace(column, index=index, group=group))
    return found


def require_told(names: Sequence[str], source: Source, line: int) -> None:
    """Refuse a `--columns channel=name` whose name is nowhere."""
    present = {tuple(_words(name)) for name in names}
    for _, given, theirs in (pair.partition("=") for pair in (source.options.columns or "").split(",")):
        if given and tuple(_words(theirs)) not in present:
            raise source.error(f"--columns names {quoted(theirs)}, which is not in the log", line)
