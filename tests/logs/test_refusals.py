"""Bad and ambiguous files get one message with the file, the line and the cause."""

import gzip

import pytest

from cellwarden.errors import InputError
from cellwarden.logs import merge, read_log, reader, rows

HEADER = "time_s,current_a,voltage_v\n"
REFUSALS = {
    "line 1: is empty": "",
    "line 1: has a header and no rows": HEADER,
    "line 3: current_a is 'abc', which is not a number": HEADER + "0,1,13\n1,abc,13\n",
    "line 5: voltage_v is '#DIV/0!', which is not a number": HEADER + "0,1,13\n\n\n1,1,#DIV/0!\n",
    "line 2: voltage_v is 'inf', which is not a finite reading": HEADER + "0,1,inf\n",
    "line 2: voltage_v is '1e300', which is not a finite": HEADER + "0,1,1e300\n",
    "line 3: current_a is '5 mA', which is not a number in the column's unit": HEADER + "0,1,13\n1,5 mA,13\n",
    "line 2: the row below the header holds no numbers": HEADER + "abc,def,ghi\n1,1,13\n",
    "line 2: timestamp is '2024-01-31 10h05', which is not a time": "timestamp,temp_c\n2024-01-31 10h05,1\n",
    "line 3: time_s is empty": HEADER + "0,1,13\n,1,13\n",
    "line 3: timestamp is '2024-02-30 10:00', which is not a time": "timestamp,current_a,voltage_v\n"
    "2024-02-28 10:00,1,13\n2024-02-30 10:00,1,13\n",
    "line 3: has 2 fields where the table has 3": HEADER + "0,1,13\n1,1\n2,1,13\n",
    "line 2: has 5 fields where the table has 3": HEADER + "0,1,5,13,2\n",
    "line 3: a quotation mark is never closed": HEADER + '0,1,13\n1,"1,13\n2,1,13\n',
    "line 1: no time_s or timestamp column": "current_a,voltage_v\n1,13\n",
    "line 1: has no current_a column": "time_s,voltage_v\n0,13\n",
    "line 1: has no voltage_v column": "time_s,current_a,voltage_v\n0,1,\n",
    "line 1: has no header; name its 3 columns": "0,1,13\n1,1,13\n",
    "line 1: 'current_a' and 'current_a' could each be the current": "time_s,current_a,current_a,voltage_v\n0,1,2,13\n",
    "line 1: has 'cell3_v' but no cell2_v": "time_s,current_a,cell1_v,cell3_v\n0,1,3,3\n",
    "line 1: 'cell1_v' is empty": "time_s,current_a,cell1_v,cell2_v\n0,1,,3\n",
    "line 1: has 25 cells": "time_s," + ",".join(f"cell{n}_v" for n in range(1, 26)) + "\n0" + ",3" * 25,
    "use --temperature-unit": "time_s,temperature\n0,68\n",
    "line 2: voltage_v is '3,301', where the comma may mark": 'time_s,current_a,voltage_v\n0,1,"3,301"\n',
    "line 3: the time goes backwards": HEADER + "".join(f"{n * 7 % 11},1,13\n" for n in range(1, 12)),
    "line 1: is a spreadsheet": b"PK\x03\x04" + bytes(50),
    "line 1: is not a text file": bytes(range(256)) * 8,
    "the gzip data is cut short": gzip.compress((HEADER + "0,1,13\n" * 99).encode())[:-12],
    "line 2: is longer than 100,000 characters": HEADER + "1" * 400_000,
    "has more than 2000 columns": "time_s,current_a" + ",x" * 2000 + "\n0,1\n",
    "no number among them": gzip.compress((HEADER + "0,1,13" + "\n" * 6_000_000).encode(), 1),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_is_refused(read, message):
    with pytest.raises(InputError) as refusal:
        read(REFUSALS[message])
    assert "log1.csv" in str(refusal.value)
    assert message in str(refusal.value)


def test_a_wrong_count_of_columns_is_named(read):
    with pytest.raises(InputError, match="line 1: has 3 fields, but --columns names 2"):
        read("0,1,13\n", columns="time_s,current_a")


def test_a_column_that_is_not_there_is_named(read):
    with pytest.raises(InputError, match="--columns names 'Ubat', which is not in the log"):
        read(HEADER + "0,1,13\n", columns="voltage_v=Ubat")


def test_files_of_different_packs_are_not_joined(read):
    with pytest.raises(InputError, match=r"log2.csv, line 1: has no cell2_v"):
        read("time_s,current_a,cell1_v,cell2_v\n0,1,3,3\n", "time_s,current_a,cell1_v\n1,1,3\n")


@pytest.mark.parametrize(
    ("module", "limit", "texts", "message"),
    [
        (rows, "MAX_FILE_BYTES", [HEADER + "0,1,13\n"], "is larger than"),
        (reader, "MAX_VALUES_IN_MEMORY", [HEADER + "0,1,13\n1,1,13\n"], "holds more than 3 values"),
        (reader, "MAX_VALUES_IN_MEMORY", [HEADER + "2,1,13\n1,1,13\n0,1,13\n"], "newest row first"),
        (merge, "MAX_READINGS", ["time_s,current_a\n0,1\n1,1\n", "time_s,voltage_v\n0,9\n1,9\n"], "3 readings"),
    ],
)
def test_limits_on_size(tmp_path, monkeypatch, module, limit, texts, message):
    monkeypatch.setattr(module, limit, 3)
    for n, text in enumerate(texts):
        (tmp_path / f"{n}.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_log(sorted(tmp_path.iterdir()))
