"""Coverage-guided fuzzing of the log reader, run by scripts/fuzz. A file is read or refused, and never crashes it."""

import gc
import inspect
import sys
import tempfile
import warnings
from pathlib import Path

import atheris
import numpy as np

from cellwarden.errors import InputError
from cellwarden.logs import Log, LogReader, ReadOptions

NEXT_FILE = b"\f"
OPTIONS = [
    ReadOptions(),
    ReadOptions(partial=True),
    ReadOptions(partial=True, current_sign="discharge", timezone="Europe/Madrid", date_order="dmy", max_gap=2),
    ReadOptions(columns="time_s,current_a,voltage_v", time_unit="ms", decimal="comma"),
    ReadOptions(columns="voltage_v=Voltage", partial=True),
]
SEEDS = [
    b"time_s,current_a,voltage_v,cell1_v,temperature_c,soc_ref,event\n0,1.5,3.3,3.3,20,50,\n1,-2,3.2,3.2,,49,trip\n",
    b"Date;Time;I (mA);Voltage\n;;;V\n31.01.2024;10:00:00;1,5;13,2\n31.01.2024;10:00:05;2,5;13,3\n",
    b"entity_id,state,last_changed\nsensor.a_current,1,2024-01-31T10:00:00Z\nsensor.a_voltage,13,2024-01-31T10:00:01Z\n",
    b'Title\n"Timestamp"\t"Current (A)"\t"Pack (V)"\n1/2/24 11:59:59 PM\t"1,5"\t52 V\n1/3/24 12:00:04 AM\t2\t53 V\n',
    b"time,current\n23:59:58,1\n23:59:59,2\n00:00:01,3\n\ftime,voltage,Temp (F)\n23:59:58,13,70\n00:00:02,14,71\n",
    b"time,charge current,discharge current,voltage\n1705312800,1,0,13\n\ftime,current,voltage\n1705312700,2,13\n",
]


def read(data):
    paths = []
    for number, content in enumerate(data.split(NEXT_FILE, 2)):
        paths.append(Path(folder, f"log{number}.csv"))
        paths[-1].write_bytes(content)
    try:
        log = Log.joined(list(LogReader(paths, OPTIONS[len(data) % len(OPTIONS)])))
    except InputError:
        return
    assert np.isfinite(log.time_s).all()
    assert (np.diff(log.time_s) >= 0).all()
    assert (log.step_s >= 0).all()
    assert not any(np.isinf(values).any() for values in (log.current_a, log.voltage_v) if values is not None)


if __name__ == "__main__":
    corpus = Path(sys.argv[-1])
    corpus.mkdir(exist_ok=True)
    for number, seed in enumerate(SEEDS):
        (corpus / f"seed{number}").write_bytes(seed)
    # Atheris's import hook does not reach an editable installation.
    for function in filter(inspect.isfunction, gc.get_objects()):
        if str(function.__module__).startswith("cellwarden."):
            atheris.instrument_func(function)
    warnings.simplefilter("error")
    with tempfile.TemporaryDirectory() as folder:
        atheris.Setup(sys.argv, read)
        atheris.Fuzz()
