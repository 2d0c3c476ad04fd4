"""`cellwarden rules`: its checks, its files and its errors."""

from dataclasses import replace

import pytest
from defusedxml import ElementTree

from cellwarden.cli import main
from cellwarden.rules.build import COOLING, STOPPED, generator_net
from cellwarden.rules.check import check_net
from cellwarden.rules.net import Net, Transition
from cellwarden.rules.source import read_rules

LOW = "{name: Low, reading: voltage, below: 12, clear: 13}"


@pytest.fixture
def rules(tmp_path, capsys):
    """Runs the command on a block, and gives its status and what it printed."""

    def run(block, *options):
        path = tmp_path / "device.yaml"
        path.write_text(f"api: {{key: !secret key}}\ncellwarden_rules:\n  {block}\n", "utf-8")
        status = main(["rules", str(path), *map(str, options)])
        return status, "".join(capsys.readouterr())

    return run


def test_the_example_passes_and_its_pnml_is_a_net_with_the_same_markings(example, tmp_path, capsys):
    assert main(["rules", str(example), "--pnml", str(tmp_path / "rules.pnml")]) == 0
    printed = capsys.readouterr().out
    assert "No deadlock" in printed
    assert "never runs under a veto" in printed
    root = ElementTree.parse(tmp_path / "rules.pnml").getroot()
    ids = [node.get("id") for node in root.iter() if node.get("id")]
    assert len(ids) == len(set(ids))
    for page in root.iterfind(".//{*}page"):
        arcs = [(arc.get("source"), arc.get("target")) for arc in page.iterfind("{*}arc")]
        moves = [
            ({s for s, t in arcs if t == node.get("id")}, {t for s, t in arcs if s == node.get("id")})
            for node in page.iterfind("{*}transition")
        ]
        start = frozenset(node.get("id") for node in page.iterfind("{*}place[{*}initialMarking]"))
        seen, queue = {start}, [start]
        for marking in queue:
            found = {marking - take | give for take, give in moves if take <= marking} - seen
            seen |= found
            queue += found
        assert f"{len(moves)} transitions, {len(seen)} markings" in printed


def test_names_stay_text_in_the_picture_and_the_pnml(rules, tmp_path):
    name = '<b>&amp; "ñ" \\N'
    block = f"alarms: {{when: [{{name: '{name}', reading: tripped}}]}}"
    assert rules(block, "--picture", tmp_path / "net.svg", "--pnml", tmp_path / "net.pnml")[0] == 0
    for file in ("net.svg", "net.pnml"):
        assert f"Alarm {name}" in [node.text for node in ElementTree.parse(tmp_path / file).iterfind(".//{*}text")]


def test_the_check_finds_a_start_that_ignores_a_veto(example):
    net = generator_net(read_rules(example))
    net.transitions = [replace(t, needs=t.needs[:-1]) if t.event == "generator.starts" else t for t in net.transitions]
    assert any(problem.startswith("the generator runs under a veto") for problem in check_net(net).problems)


def test_the_check_finds_a_generator_that_cannot_stop(example):
    net = generator_net(read_rules(example))
    net.transitions = [t for t in net.transitions if STOPPED not in t.gives or COOLING not in t.takes]
    net.transitions = [t for t in net.transitions if t.event != "generator.resumes"]
    assert any(problem.startswith("no way back to the start") for problem in check_net(net).problems)


def test_the_check_finds_a_deadlock_a_dead_transition_and_a_second_token():
    net = Net("broken")
    first, second, never = net.add_states("a", "A", ("first", "second", "never"))
    (spare,) = net.add_states("b", "B", ("spare",))
    net.transitions = [Transition("go", "", (first,), (second, spare)), Transition("back", "", (never,), (first,))]
    assert check_net(net).problems[:3] == [
        "go puts a second token on a place",
        "back can never happen",
        "deadlock in: A: second; B: spare",
    ]


@pytest.mark.parametrize(
    ("vetoes", "problem"),
    [
        ("[{name: A, reading: voltage, below: 12.5, clear: 13}]", "a veto is set wherever Low would start"),
        (
            "[{name: A, reading: temperature, above: 0, clear: -2},"
            " {name: B, reading: temperature, below: 40, clear: 42}]",
            "a veto is set at every temperature",
        ),
    ],
)
def test_levels_that_keep_the_generator_from_ever_starting_fail(rules, vetoes, problem):
    status, printed = rules(f"generator: {{run: relay, start: [{LOW}], veto: {vetoes}}}")
    assert status == 1
    assert problem in printed


@pytest.mark.parametrize(
    ("block", "cause"),
    [
        ("generator: {start: []}", "run is missing"),
        ("generatr: {}", "did you mean generator?"),
        ("generator: {run: r, warm_up: 30}", "warm_up must be a time with its unit"),
        ("generator: {run: r, warm_up: 90d}", "to 45 days"),
        ("generator: {run: r, warm_up: $warm}", "esphome config"),
        (f"generator: {{run: r, start: [{', '.join([LOW] * 11)}]}}", "the most is 10"),
        ("alarms: {when: [{name: A, reading: voltage, below: 12, clear: 12}]}", "clear must be above 12"),
        ("alarms: {when: [{name: A, reading: voltage, below: .nan, clear: 13}]}", "below must be a number, in V"),
        ("alarms: {when: [{name: A, reading: voltage, below: '12,5', clear: 13}]}", "below must be a number"),
        ("alarms: {when: [{name: A, reading: voltage, clear: 13}]}", "either above or below"),
        ("alarms: {when: [{name: A, reading: volts}]}", "reading must be one of voltage"),
        ("alarms: {when: [{name: A, reading: state_of_charge, below: 20, clear: 101}]}", "from 0 to 100"),
        (
            "alarms: {when: [{name: A, sensor: s, above: 2, clear: 1, quiet: {above: 3, clear: 1}}]}",
            "needs quiet_hours",
        ),
        ("alarms: {when: [7]}", "must hold `key: value` lines"),
        ("loads: [{name: A, output: o}]", "no load has a shed condition"),
    ],
)
def test_bad_rules_name_the_line_and_the_cause_and_write_nothing(rules, tmp_path, block, cause):
    status, printed = rules(block, "--pnml", tmp_path / "out.pnml")
    assert status == 2
    assert "device.yaml, line 3: " in printed
    assert cause in printed
    assert not (tmp_path / "out.pnml").exists()


def test_a_picture_that_cannot_be_made_leaves_no_file(rules, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    status, printed = rules("generator: {run: r}", "--pnml", tmp_path / "a.pnml", "--picture", tmp_path / "a.png")
    assert (status, "graphviz" in printed) == (1, True)
    assert [path.name for path in tmp_path.iterdir()] == ["device.yaml"]
