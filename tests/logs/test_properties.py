"""Seeded properties of the reader."""

from contextlib import suppress
from datetime import UTC, datetime
from unittest.mock import patch

import numpy as np
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from cellwarden.errors import InputError
from cellwarden.logs import rows as file_rows

SEEDED = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))
ROWS = st.lists(
    st.tuples(st.integers(1, 900), st.integers(-9999, 9999), st.integers(1000, 5999)), min_size=1, max_size=12
)
START_S = 1705312800


@settings(SEEDED, max_examples=60)
@given(
    rows=ROWS,
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,"]),
    quote=st.sampled_from(["", '"']),
    line_end=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    date=st.sampled_from(["%Y-%m-%dT%H:%M:%SZ", "%d/%m/%Y %H:%M:%S", "%m/%d/%y %I:%M:%S %p", "%d %b %Y %H:%M:%S"]),
    order=st.permutations(range(4)),
    title=st.sampled_from(["", "Batería 3"]),
    block=st.sampled_from([1, 100, 10**6]),
)
def test_any_mix_of_spellings_gives_the_numbers_written(
    read, rows, marks, quote, line_end, encoding, date, order, title, block
):
    separator, decimal = marks
    times = START_S + np.cumsum([step for step, _, _ in rows])
    table = [["Timestamp", "Current (A)", "Voltage (V)", "Nota"]] + [
        [f"{datetime.fromtimestamp(time, UTC):{date}}", *(f"{n / 100:.2f}".replace(".", decimal) for n in row[1:]), "é"]
        for time, row in zip(times, rows, strict=True)
    ]
    lines = [title] + [separator.join(quote + fields[i] + quote for i in order) for fields in table]
    with patch.object(file_rows, "BLOCK_CHARACTERS", block):
        log = read((line_end.join(lines) + line_end).encode(encoding))
    assert log.unix_s.tolist() == times.tolist()
    assert log.time_s.tolist() == (times - times[0]).tolist()
    assert log.current_a.tolist() == [current / 100 for _, current, _ in rows]
    assert log.voltage_v.tolist() == [voltage / 100 for _, _, voltage in rows]


@settings(SEEDED, max_examples=60)
@given(
    times=st.lists(st.integers(0, 50) | st.integers(0, 10**10), min_size=1, max_size=10),
    block=st.sampled_from([1, 30, 10**6]),
)
def test_time_never_falls_and_no_row_is_lost(read, times, block):
    text = "time_s,current_a,voltage_v\n" + "".join(f"{time},{n},13\n" for n, time in enumerate(times))
    with patch.object(file_rows, "BLOCK_CHARACTERS", block):
        try:
            log = read(text)
        except InputError as refusal:
            log = str(refusal)
    if isinstance(log, str):
        assert "the time goes backwards" in log
    else:
        assert sorted(log.current_a) == list(range(len(times)))
        assert (np.diff(log.time_s) >= log.step_s[1:]).all()
        assert (log.step_s >= 0).all()


SAMPLES = [
    b"time_s,current_a,voltage_v,cell1_v,temperature_c,soc_ref,event\n0,1.5,3.3,3.3,20,50,\n1,-2,3.2,3.2,,49,trip\n",
    b"Date;Time;I (mA);Voltage\n;;;V\n31.01.2024;10:00:00;1,5;13,2\n31.01.2024;10:00:05;2,5;13,3\n",
    b"entity_id,state,last_changed\nsensor.a_current,1,2024-01-31T10:00:00Z\nsensor.a_voltage,13,2024-01-31T10:00:01Z\n",
]
DAMAGE = [b"", b",", b";", b"\n", b'"', b"\0", b"\xff", b"-", b"9" * 25, b"nan", b"e99", b" ", b":", b"/", b"x", b"#"]


@settings(SEEDED, max_examples=200)
@given(
    sample=st.sampled_from(SAMPLES),
    edits=st.lists(st.tuples(st.integers(0, 115), st.integers(0, 12), st.sampled_from(DAMAGE)), min_size=1, max_size=3),
)
def test_a_damaged_file_is_read_or_refused_and_never_crashes(read, sample, edits):
    for start, length, text in edits:
        sample = sample[:start] + text + sample[start + length :]
    with suppress(InputError):
        log = read(sample)
        assert np.isfinite(log.time_s).all()
        assert (log.step_s >= 0).all()
