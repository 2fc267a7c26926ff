"""The commands as a user or a script meets them."""

import os
import signal
import subprocess
import sys
from dataclasses import replace

import openpyxl
import pytest

import scxl
from scxl import examples
from scxl.cli import terminal
from scxl.cli.app import run
from scxl.common.progress import Progress
from scxl.inputs.reading import read
from scxl.planning import baseline
from scxl.workflows.new_input import save_new_input
from tests.front.helpers import edit, messages, rows, snapshot

KEYS = {"status", "profit", "bound", "gap", "seconds", "problems"}


def process(*arguments, **environment):
    line = [sys.executable, *map(str, arguments)]
    return subprocess.run(line, capture_output=True, env=os.environ | environment, timeout=120)


def test_plan_saves_a_workbook_beside_the_input_and_leaves_the_input_alone(tiny, command):
    before = snapshot(tiny)
    answer = command("plan", tiny, "--scenario", "flood", "--gap", 0, "--time-limit", 30)
    assert (answer["code"], answer["status"], answer["problems"]) == (0, "optimal", [])
    assert [answer["profit"], answer["bound"], answer["gap"]] == pytest.approx([44, 44, 0])
    assert all(answer["seconds"][phase] > 0 for phase in ("read", "build", "solve", "write"))
    assert answer["out"] == str(tiny.with_name("tiny-plan.xlsx"))
    assert tiny.with_name("tiny-plan.xlsx").is_file()
    assert snapshot(tiny) == before


def test_each_outcome_has_its_exit_code(tiny, command):
    out = ("--out", tiny.with_name("out"))
    stopped = command("plan", tiny, "--time-limit", 0, *out)
    edit(tiny / "Settings.csv", "late_penalty,1\n", "")
    conflict = command("plan", tiny, "--scenario", "Flood", *out)
    edit(tiny / "Orders.csv", ",10,2,8", ",ten,2,-8")
    mistaken = command("plan", tiny, "--gap", -1, *out)
    assert [(a["status"], a["code"], a["profit"]) for a in (stopped, conflict, mistaken)] == [
        ("no_plan", 4, None),
        ("infeasible", 3, None),
        ("invalid", 2, None),
    ]
    assert [problem["cell"] for problem in mistaken["problems"]] == ["D2", "F2", ""]
    assert rows(out[1] / "Problems.csv") == mistaken["problems"]


@pytest.mark.parametrize(
    "line",
    [
        "plan",
        "plan missing.xlsx",
        "plan tiny --gap much",
        "plan tiny --gap nan",
        "plan tiny --time-limit -1",
        "plan tiny --colour",
        "plan tiny --accepted tiny",
        "plan tiny --accepted missing.xlsx",
        "plan tiny --accepted tiny/Nodes.csv",
        "replan tiny",
        "check missing",
        "new a.xlsx --example nonesuch",
        "new a.xlsx --example starter --from tiny",
        "new a.xlsx --from missing",
        "new tiny",
        "compare missing",
        "sweep tiny --vary nonsense",
        "stress tiny --length never",
        "roll tiny --periods 99 --out next",
    ],
)
def test_a_mistaken_line_gets_one_json_object(tiny, command, monkeypatch, line):
    monkeypatch.chdir(tiny.parent)
    answer = command(*line.split())
    assert answer.keys() >= KEYS
    assert (answer["code"], answer["status"]) == (2, "invalid")
    assert answer["problems"][0].keys() == {"severity", "table", "cell", "message"}


@pytest.mark.parametrize(
    ("fault", "status", "code"),
    [
        (KeyError("[/x]"), "error", 1),
        (MemoryError(), "error", 1),
        (KeyboardInterrupt, "no_plan", 4),
    ],
)
def test_a_failure_or_stray_output_spoils_nothing(tiny, command, monkeypatch, fault, status, code):
    def noisy(_):
        print("from Python")
        os.write(1, b"from the solver")
        raise fault

    monkeypatch.setattr("scxl.workflows.files.read", noisy)
    answer = command("plan", tiny)
    assert (answer["status"], answer["code"]) == (status, code)
    assert run(["plan", str(tiny)]) == code


def test_a_gap_typed_as_a_percentage_gets_a_warning_and_a_tilde_is_home(tiny, command, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tiny.parent))
    answer = command("plan", "~/tiny", "--gap", 5, "--out", "~/out")
    assert (answer["code"], answer["out"]) == (0, str(tiny.with_name("out")))
    assert "is 500%" in messages(answer)


def test_json_holds_no_nan():
    report = terminal.Report("feasible", fields={"bound": float("inf"), "rows": [float("nan")]})
    assert '"bound": null' in report.as_json()
    assert '"rows": [null]' in report.as_json()


def test_a_whole_run_imports_little_and_survives_markup_and_an_old_code_page(tiny):
    edit(tiny / "Orders.csv", "NA,", "[/b] Łódź,")
    line = ("-m", "scxl", "plan", tiny, "--scenario", "Flood")
    done = process("-X", "importtime", *line, PYTHONIOENCODING="cp437")
    assert done.returncode == 0
    assert all(note.startswith(b"import time:") for note in done.stderr.splitlines())
    assert not [
        name for name in (b"scipy.stats", b"pyomo.environ", b"xlwings") if name in done.stderr
    ]
    text = done.stdout.decode("cp437")
    assert "Scenario Flood: profit 44.00" in text
    assert "1 order line: 1 late." in text
    assert "- Late: [/b] \\u0141ód\\u017a. " in text


def test_help_and_version_load_nothing_heavy():
    done = process("-X", "importtime", "-m", "scxl", "--version")
    assert done.stdout.decode().strip() == f"scxl {scxl.__version__}"
    assert b"typer" in done.stderr
    assert not [name for name in (b"pandas", b"numpy", b"pyomo") if name in done.stderr]


def test_check_finds_the_errors_of_a_scenario_that_is_not_being_planned(tiny, command, capfd):
    assert command("check", tiny).items() >= {"code": 0, "status": "ok", "problems": []}.items()
    edit(tiny / "Disruptions.csv", "Supply.capacity,1,set", "Arcs.capacity,1,add")
    edit(tiny / "Orders.csv", ",2,8", ",2,1")
    assert run(["check", str(tiny)]) == 2
    tally, heading, news, read, *sheets, error, warning = capfd.readouterr().out.splitlines()
    assert read == "What was read (DataRead):" and all(" used." in line for line in sheets)
    assert heading == "The news, as understood:"
    assert " stays unlimited" in news
    assert tally == "1 error and 1 warning."
    assert error.startswith("error: Disruptions!D2: ")
    assert warning.startswith("warning: Orders!F2: The price of 00123 for Łódź [/b] is 1")


@pytest.mark.parametrize("name", ["new", "new.xlsx", "new.xlsm"])
def test_new_copies_an_input_and_never_overwrites(tiny, command, name):
    path = tiny.with_name(name)
    assert command("new", path, "--from", tiny)["code"] == 0
    given = read(tiny).network
    assert read(path).network == replace(given, settings=replace(given.settings, format=2))
    before = snapshot(tiny.parent)
    assert "already exists" in messages(command("new", path, "--example", "starter"))
    assert snapshot(tiny.parent) == before


@pytest.mark.parametrize("name", examples.NAMES)
def test_new_writes_the_examples_as_csv_with_no_problem(tmp_path, command, name):
    assert command("new", tmp_path, "--example", name)["code"] == 0
    assert read(tmp_path).network == examples.load(name)
    assert scxl.check(tmp_path) == ()


@pytest.mark.parametrize(("name", "lacks"), [("blank", "Settings"), ("blank.xlsx", "Orders")])
def test_a_blank_input_has_its_tables_and_asks_to_be_filled(tmp_path, command, name, lacks):
    assert command("new", tmp_path / name)["code"] == 0
    assert [problem.table for problem in scxl.check(tmp_path / name)] == [lacks]


@pytest.mark.parametrize("name", ["old", "old.xlsx"])
def test_earlier_results_can_be_the_accepted_plan(tiny, command, name):
    old, new = tiny.with_name(name), tiny.with_name("new")
    command("plan", tiny, "--out", old)
    assert command("plan", tiny, "--accepted", old, "--out", new)["code"] == 0
    assert rows(new / "Changes.csv") == []
    command("plan", tiny, "--accepted", old, "--out", new, "--scenario", "Flood")
    shipped = [row for row in rows(new / "Changes.csv") if row["action"] == "ship"]
    assert [(row["period"], float(row["change"])) for row in shipped] == [("1", -6), ("2", 6)]


def test_an_accepted_plan_is_matched_by_date_when_the_start_has_moved(tiny):
    edit(tiny / "Orders.csv", ",10,2,", ",10,2027-01-07,")
    first = scxl.plan(tiny, out=tiny.with_name("old"))
    edit(tiny / "Settings.csv", "2027-01-04", "2027-01-05")
    for accepted in (first, first.saved):
        result = scxl.plan(tiny, accepted=accepted)
        assert list(result.tables["Shipments"]["period"]) == [2]
        assert result.tables["Changes"].empty


def test_results_without_a_plan_cannot_be_accepted(tiny):
    (problem,) = scxl.plan(tiny, accepted=scxl.plan(tiny, "No such")).problems
    assert "hold no plan" in problem.message


@pytest.mark.parametrize(
    ("scenario", "out", "solved"),
    [
        ("Flood", "a.xlsx", {"Flood", "baseline"}),
        ("current", "a.xlsx", {"current"}),
        ("Flood", "a", {"Flood", "baseline"}),
    ],
)
def test_the_baseline_is_solved_wherever_it_differs(tiny, monkeypatch, scenario, out, solved):
    asked, real = [], baseline.Replanner.plan

    def noted(planner, network, name, watcher):
        asked.append(name)
        return real(planner, network, name, watcher)

    monkeypatch.setattr(baseline.Replanner, "plan", noted)
    assert scxl.plan(tiny, scenario, out=tiny.with_name(out)).has_plan
    assert sorted(asked) == sorted(solved)


def test_the_baseline_comes_back_beside_the_plan(tiny):
    result, undisrupted = baseline.plan_with_baseline(read(tiny).network, "Flood")
    assert [result.profit, undisrupted.profit] == pytest.approx([44, 50])


def test_ctrl_c_asks_work_under_way_to_stop_and_otherwise_interrupts():
    before = signal.getsignal(signal.SIGINT)
    with terminal.watching() as watcher:
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        assert not watcher(Progress(1))
        signal.raise_signal(signal.SIGINT)
        assert watcher(Progress(2))
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    assert signal.getsignal(signal.SIGINT) is before


def test_a_new_planners_plan_names_its_own_cells(tmp_path):
    path = tmp_path / "shop.xlsm"
    save_new_input(path, examples.load("starter"))
    book = openpyxl.load_workbook(path, data_only=True)
    header, first, *_ = book["Bottlenecks"].iter_rows(values_only=True)
    assert first[header.index("Cell")] == scxl.plan(path).tables["Bottlenecks"]["cell"][0]
