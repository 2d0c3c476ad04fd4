"""The options that settle what a file leaves open. `replay`, `fit` and `report` share them."""

import argparse
import codecs
import math
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Self
from zoneinfo import available_timezones

from cellwarden.errors import InputError


@dataclass(frozen=True)
class ReadOptions:
    """Each field is the command-line option of the same name. None leaves the matter to the file."""

    columns: str | None = None
    current_unit: str | None = None
    voltage_unit: str | None = None
    temperature_unit: str | None = None
    time_unit: str | None = None
    current_sign: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    timezone: str | None = None
    encoding: str | None = None
    max_gap: float | None = None
    partial: bool = False

    def __post_init__(self) -> None:
        if self.timezone and self.timezone not in available_timezones():
            raise InputError(f"--timezone {self.timezone} is not known; give a name such as Europe/Madrid")
        if self.max_gap is not None and not 0 < self.max_gap < math.inf:
            raise InputError("--max-gap must be a number of seconds above 0")
        try:
            "".encode(codecs.lookup(self.encoding or "utf-8").name)
        except LookupError as error:
            raise InputError(f"--encoding {self.encoding} is not known; give a name such as cp1251") from error

    @classmethod
    def from_args(cls, args: argparse.Namespace) -> Self:
        return cls(**{each.name: getattr(args, each.name) for each in fields(cls)})


def add_log_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the LOG... argument, as `args.logs`, and the options of `ReadOptions`."""
    parser.add_argument("logs", nargs="+", type=Path, metavar="LOG", help="CSV files, plain or gzipped")
    add = parser.add_argument_group("reading the logs", "Needed only where a file does not say.").add_argument
    add(
        "--columns",
        metavar="NAMES",
        help="every column in order, as in time_s,current_ma,_,cell1_v..cell6_v (_ skips one); "
        "or which column or entity is which, as in voltage_v=Ubat,current_a=sensor.shunt",
    )
    add("--current-unit", type=str.lower, choices=["a", "ma"])
    add("--voltage-unit", type=str.lower, choices=["v", "mv"])
    add("--temperature-unit", type=str.lower, choices=["c", "f", "k"])
    add("--time-unit", type=str.lower, choices=["ms", "s", "min", "h", "d"], help="of a time that is a plain number")
    add("--current-sign", choices=["charge", "discharge"], help="which way the file's positive current flows")
    add("--date-order", choices=["dmy", "mdy", "ymd"], help="how to read a date such as 01/02/24")
    add("--decimal", choices=["point", "comma"], help="how to read a number such as 1,234")
    add("--timezone", metavar="NAME", help="of times that state none, and of the report's days")
    add("--encoding", metavar="NAME", help="of a file that is not Unicode or Western European")
    add("--max-gap", type=float, metavar="SECONDS", help="count no charge across a longer step between rows")
    add("--partial", action="store_true", help="accept a log without a current or without a voltage")
