"""The one reader of logs, for `replay`, `fit` and `report`.

A file passes through rows.py (lines and fields), header.py and names.py (which column is what), numbers.py, times.py
and units.py (values), table.py (all of these), merge.py (sensors logged apart), clock.py (a time that never falls)
and reader.py (several files as one log).
"""

from cellwarden.logs.log import Floats, Log
from cellwarden.logs.options import ReadOptions, add_log_arguments
from cellwarden.logs.reader import LogReader, read_log

__all__ = ["Floats", "Log", "LogReader", "ReadOptions", "add_log_arguments", "read_log"]
