"""The same three rows, as different people and programs write them."""

import gzip

import pytest

CLEAN = "time_s,current_a,voltage_v,temperature_c\n0,-1.5,13.25,20\n10,2,13.5,25\n20,0,13.3,30\n"
ROWS = CLEAN.split("\n", 1)[1]
SEMICOLONS = CLEAN.replace(",", ";")


def assert_is_the_clean_log(log):
    assert log.time_s.tolist() == [0, 10, 20]
    assert log.step_s.tolist() == [0, 10, 10]
    assert log.current_a.tolist() == [-1.5, 2, 0]
    assert log.voltage_v.tolist() == [13.25, 13.5, 13.3]
    assert log.temperature_c.tolist() == [[20], [25], [30]]
    assert log.cell_v is None


def with_column(name, value):
    header, *rows = CLEAN.splitlines()
    return "\n".join([f"{header},{name}", *(f"{row},{value}" for row in rows)]) + "\n"


SPELLINGS = {
    "clean": CLEAN,
    "a lone t beside our own names": CLEAN.replace("time_s", "t"),
    "t in seconds beside our own names": CLEAN.replace("time_s", "t (s)"),
    "a lone t that our own time_s outranks": with_column("t (s)", 7),
    "times under a heading that means something else": "timestamp,,,\n" + CLEAN.replace("time_s", "event"),
    "gzipped under any name": gzip.compress(CLEAN.encode()),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "windows code page": ("Zeit (s),Strom (A),Spannung (V),Temperatur (°C)\n" + ROWS).encode("cp1252"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "zeros after the end": CLEAN + "\0" * 500,
    "blank rows": CLEAN.replace("\n", "\n  \n,,,\n"),
    "semicolons": SEMICOLONS,
    "bars": CLEAN.replace(",", "|"),
    "aligned with spaces": CLEAN.replace(",", "    "),
    "spaces after commas": CLEAN.replace(",", ", "),
    "decimal commas": SEMICOLONS.replace(".", ","),
    "quoted decimal commas": '"' + SEMICOLONS.replace(".", ",").replace(";", '","').replace("\n", '"\n"')[:-1],
    "separator hint": "sep=;\n" + SEMICOLONS,
    "title rows": "Battery log, shed\nExported,2024-01-31\nNominal Voltage,12\n\n" + CLEAN,
    "comments and a code fence": "```csv\n# from the shed\n" + CLEAN + "```\n",
    "header as a comment": "# " + CLEAN,
    "totals row": CLEAN + "Total,0.5,40.05,75\n",
    "files joined end to end": CLEAN.replace("\n20,", "\n" + CLEAN.split("\n")[0] + "\n20,"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "row of units": "Time,Current,Voltage,Temperature\n[s],[A],[V],[C]\n" + ROWS,
    "capitals": CLEAN.upper(),
    "typographic minus": CLEAN.replace("-", "−"),
    "accountants' minus": CLEAN.replace("-1.5", "(1.5)"),
    "exponents": CLEAN.replace("13.25", "1.325E+01"),
    "units beside numbers": "time,current,voltage,temp\n0,-1500 mA,13.25V,68 °F\n"
    "10,2000 mA,13.5V,77 °F\n20,0 mA,13.3V,86 °F",
    "other units": "time_ms,I (mA),U [mV],Temp (K)\n0,-1500,13250,293.15\n"
    "10000,2000,13500,298.15\n20000,0,13300,303.15",
    "thousands": 'time_s,current_ma,voltage_mv,temp_c\n0,"-1,500.0","13,250",20\n'
    '10,"2,000","13,500",25\n20,0,"13,300",30',
    "discharge current": "time_s,discharge_current_a,voltage_v,temp_c\n0,1.5,13.25,20\n10,-2,13.5,25\n20,0,13.3,30",
    **{
        name: f"time_s,{name},voltage_v,temp_c\n0,1500,13.25,20\n10,-2000,13.5,25\n20,0,13.3,30"
        for name in ("Current (mA) (discharge positive)", "I [mA] (+ = discharge)", "current_ma_negative_when_charging")
    },
    "a column each way": "t,charge current,discharge current,V,temp\n"
    + "0,,1.5,13.25,20\n10,2,,13.5,25\n20,0,0,13.3,30",
    "size and direction apart": "Test (Sec),Amps,Volts,Temp 1,State\n0,1.5,13.25,20,D\n10,2,13.5,25,C\n20,0,13.3,30,R",
    "text with line breaks": with_column("note", '"one, ""two""\nthree"'),
    "an inch mark": with_column("note", '5" lead'),
    **{
        f"ignored {name}": with_column(name, 77)
        for name in ("ambient_temperature_c", "v1", "t", "soc_pct", "pv_voltage", "current_limit_a", "state", "time")
    },
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_gives_the_clean_result(read, name):
    assert_is_the_clean_log(read(SPELLINGS[name]))


@pytest.mark.parametrize(
    "form",
    [
        "2024-01-31 13:00:{}",
        "2024-01-31T13:00:{}.000Z",
        "2024-01-31T14:00:{}+01:00",
        "2024-01-31 08:00:{} -0500",
        "2024/01/31 13:00:{}",
        "31/01/2024 13:00:{}",
        "1/31/24 1:00:{} PM",
        "31.01.2024 13:00:{}",
        "31 Jan 2024 13:00:{}",
        "31-Jan-2024 13:00:{}",
        '"January 31, 2024 1:00:{} p.m."',
        "Wed Jan 31 13:00:{} 2024",
        "31 ene 2024 13:00:{}",
        "2024年1月31日 13:00:{}",
        "Wed Jan 31 2024 14:00:{} GMT+0100 (Central European Standard Time)",
        "2024-01-31 13.00.{}",
        "2024-01-31 13:00:{}:000",
        "20240131T1300{}Z",
        "202401311300{}",
        "17067060{}",
        "17067060{}000",
    ],
)
def test_dates_in_any_spelling(read, form):
    rows = [form.format(f"{10 * n:02}") + row[row.index(",") :] for n, row in enumerate(ROWS.splitlines())]
    log = read("\n".join(["timestamp,current_a,voltage_v,temperature_c", *rows]))
    assert_is_the_clean_log(log)
    assert log.unix_s[0] == 1706706000


def test_spreadsheet_serials_are_days(read):
    log = read("timestamp,current_a,voltage_v\n45322.541667,1,13\n45322.541782,1,13\n45322.541898,1,13\n")
    assert log.unix_s.tolist() == [1706706000, 1706706010, 1706706020]


def test_date_and_time_in_two_columns(read):
    log = read("Date;Time;current_a;voltage_v\n31.01.2024;23:59:50;1;13\n01.02.2024;00:00:10;1;13\n")
    assert log.time_s.tolist() == [0, 20]


def test_durations_pass_24_hours(read):
    assert read("Total Time,current_a,voltage_v\n23:59:59.5,1,13\n25:00:00,1,13\n").time_s.tolist() == [86399.5, 90000]


def test_headerless_log_with_columns_and_the_other_sign(read):
    text = "3.3,3.4,x,1500,0\n3.2,3.1,x,-250,2\n"
    log = read(text, columns="cell1_v..cell2_v,_,current_ma,time_s", current_sign="discharge")
    assert log.cell_v.tolist() == [[3.3, 3.4], [3.2, 3.1]]
    assert log.current_a.tolist() == [-1.5, 0.25]


def test_columns_can_be_picked_by_name(read):
    text = "when,shunt,Ubat,temperature_c\n" + ROWS
    assert_is_the_clean_log(read(text, columns="time_s=when,current_a=shunt,voltage_v=Ubat"))


def test_cells_are_ordered_by_number_from_zero_or_one(read):
    names = ",".join(f"Cell {n}" for n in reversed(range(12)))
    volts = ",".join(str(3300 + n) for n in reversed(range(12)))
    assert read(f"time_s,current_a,{names}\n0,1,{volts}\n").cell_v.tolist() == [[(3300 + n) / 1000 for n in range(12)]]


def test_victron_vrm_export_uses_the_battery_monitor_and_its_time_zone(read):
    log = read(
        "timestamp,Gateway [0],Solar Charger [256],Solar Charger [256],Battery Monitor [512],,,,System overview [0]\n"
        "Europe/Madrid (+01:00),Relay state,Voltage,Current,Voltage,Starter battery voltage,Current,"
        "Battery temperature,Battery Voltage\n"
        ",,V,A,V,V,A,C,V\n"
        "2024-01-31 14:00:20,Open,14,9,13.3,12,0,30,15\n"
        "2024-01-31 14:00:10,,14,9,13.5,12,2,25,15\n"
        "2024-01-31 14:00:00,,14,9,13.25,12,-1.5,20,15\n"
    )
    assert_is_the_clean_log(log)
    assert log.unix_s[0] == 1706706000
