import os
import subprocess
import sys
from datetime import datetime
from itertools import pairwise, product

import psutil
import pytest

from scxl.model import build
from scxl.studies.parallel import local
from scxl.studies.sweep.axes import read_axes, snake
from scxl.studies.sweep.study import sweep_network
from tests.studies.helpers import ENVIRONMENT, error_of, eventually, exact, rows, shop

GRID = ["Fire:value=0:1:3", "Fire:end=2:6:3"]
LONG = ["Fire:value=0:1:2000"]
FIRE = "Production.capacity multiply {} name=Fire start=2 end={}"


def sweep(source, vary, **options):
    return sweep_network(source, vary, **({"gap": 0, "workers": 1} | options))


def after(points):
    return lambda progress: progress.done >= points


def assert_as_planned(study, every=1):
    for row in rows(study, "Sweep")[::every]:
        typed = shop(disruptions=FIRE.format(row["Fire:value"], row.get("Fire:end", 4)))
        assert row["profit"] == pytest.approx(exact(typed).profit)


def test_every_point_agrees_with_a_separate_plan():
    study = sweep(shop(), GRID)
    table = study.tables["Sweep"]
    assert list(table)[:10] == [
        *("Fire:value", "Fire:end", "status", "profit", "gap"),
        *("cancelled_orders", "late_quantity", "fill_rate", "shipments", "warehouse_stock"),
    ]
    points = list(zip(table["Fire:value"], table["Fire:end"], strict=True))
    assert points == list(product((0, 0.5, 1), (2, 4, 6)))
    assert_as_planned(study)
    assert (study.status, table["profit"].nunique()) == ("optimal", 7)


def test_the_model_is_built_once(monkeypatch):
    built = []
    original = build.Model
    monkeypatch.setattr(build, "Model", lambda *a, **k: built.append(1) or original(*a, **k))
    sweep(shop(), GRID)
    assert len(built) == 1


@pytest.mark.parametrize("sizes", [(4,), (3, 4), (2, 3, 4), (3, 1, 2)])
def test_each_point_follows_a_neighbour(sizes):
    grid = list(product(*map(range, sizes)))
    walk = [grid[position] for position in snake(sizes)]
    assert sorted(walk) == grid
    assert {sum(abs(i - j) for i, j in zip(a, b, strict=True)) for a, b in pairwise(walk)} == {1}


@pytest.mark.parametrize(
    ("axis", "values"),
    [
        ("Fire:value=0:0.3:4", (0, 0.1, 0.2, 0.3)),
        ("fire : Value = 0.01:100:5:LOG", (0.01, 0.1, 1, 10, 100)),
        ("Fire:value=100%:50%:2", (1, 0.5)),
        ("Fire:value=2:2:1", (2,)),
        ("Fire:end=1:4:3", (1, 3, 4)),
        ("Fire:end=1:2:5", (1, 2)),
        ("Fire:start=2027-01-04:2027-01-06:3", (1, 3, 5)),
        ("Fire:end=2027-01-04 12:00:2027-01-05 12:30:2", (2, 4)),
        ("Fire:ramp out=0:2 days:3", (0, 2, 4)),
        ("Port: A=B:value=-1:1 day:4", (-1, 0, 1, 2)),
    ],
)
def test_axes_are_read_as_typed(axis, values):
    delay = {"name": "Port: A=B", "what": "Arcs.lead_time", "change": "add", "value": 1}
    source = shop(
        start=datetime(2027, 1, 4), period="12 hours", disruptions=[FIRE.format(0.5, 4), delay]
    )
    (found,), _ = read_axes(source, [axis])
    assert found.values == values


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ([], "something to vary"),
        (["Fire"], "NAME:COLUMN=FIRST:LAST:COUNT"),
        (["Fire:value=0:1"], "NAME:COLUMN=FIRST:LAST:COUNT"),
        (["Fier:value=0:1:2"], "Did you mean 'Fire'"),
        (["Fire:node=0:1:2"], "Choose from value"),
        (["Fire:value=low:1:2"], "low"),
        (["Fire:value=0:1:2.5"], "whole number"),
        (["Fire:value=0:1:1"], "2 or more"),
        (["Fire:value=0:1:3:log"], "above 0"),
        (["Fire:ramp_in=-2:1:3"], "negative"),
        (["Fire:value=0:1:2", "fire:value=0:1:3"], "twice"),
        (["Fire:value=0:1:1e12"], "Lower a COUNT"),
        (["Fire:end=0:1:2"], "before it starts"),
    ],
)
def test_bad_axes_say_the_fix(vary, words):
    assert words in error_of(sweep(shop(), vary))


@pytest.mark.parametrize("state", ["active=no", "scenario=worst"])
@pytest.mark.parametrize("scenario", [None, "baseline"])
def test_varied_rows_are_turned_on(state, scenario):
    source = shop(disruptions=f"{FIRE.format(0.5, 4)} {state}")
    assert_as_planned(sweep(source, ["Fire:value=0:0.5:2"], scenario=scenario))


def test_versions_of_an_event_in_two_scenarios_do_not_compound():
    source = shop(
        disruptions=f"{FIRE.format(0.8, 4)} scenario=mild; {FIRE.format(0.1, 6)} scenario=severe"
    )
    study = sweep(source, ["Fire:value=0.5:0.5:1"])
    assert_as_planned(study)
    assert "choose the scenario 'severe'" in study.problems[0].message
    (row,) = rows(sweep(source, ["Fire:value=0.5:0.5:1"], scenario="severe"), "Sweep")
    assert row["profit"] == pytest.approx(exact(shop(disruptions=FIRE.format(0.5, 6))).profit)


def test_a_row_swept_apart_from_the_rest_of_its_scenario_gets_a_warning():
    source = shop(disruptions=f"{FIRE.format(0, 4)} scenario=bad; Arcs.cost add 1 scenario=bad")
    (warning,) = sweep(source, ["Fire:value=0:0:1"]).problems
    assert "leaves the rest of 'bad' out" in warning.message
    assert not sweep(source, ["Fire:value=0:0:1"], scenario="bad").problems


def test_a_fault_at_every_point_names_its_cell():
    source = shop(disruptions=f"{FIRE.format(0, 4)}; Arcs.capacity multiply 0.5")
    study = sweep(source, GRID)
    assert "changes nothing" in error_of(study)
    assert study.problems[0].table == "Disruptions"


def test_points_without_a_plan_are_rows():
    study = sweep(shop(orders="C B 25 4 firm=yes"), ["Fire:value=0:1:2", "Fire:end=1:3:2"])
    assert list(study.tables["Sweep"]["status"]) == ["invalid", "infeasible", "invalid", "optimal"]
    assert study.status == "optimal"


@pytest.mark.parametrize("interrupt", [False, True])
def test_a_stopped_sweep_keeps_its_rows_and_resumes(tmp_path, interrupt):
    def watcher(progress):
        if interrupt and progress.done:
            raise KeyboardInterrupt
        return progress.done > 0

    journal = tmp_path / "journal"
    first = sweep(shop(), LONG, journal=journal, watcher=watcher)
    kept = len(first.tables["Sweep"])
    assert (first.stopped, first.status) == (True, "feasible")
    assert 0 < kept < 2000
    with journal.open("ab") as file:
        file.write(b'[1999, {"status": "opt')
    seen = []
    second = sweep(shop(), LONG, journal=journal, watcher=lambda p: seen.append(p.done) or seen[1:])
    assert seen[0] >= kept
    assert second.tables["Sweep"].head(kept).equals(first.tables["Sweep"])
    assert len(journal.read_bytes().splitlines()) == 1 + len(second.tables["Sweep"])


@pytest.mark.parametrize(
    ("source", "vary", "options", "resumes"),
    [
        ({}, "Fire:value=0:1:2", {}, True),
        ({"late_penalty": 2}, "Fire:value=0:1:2", {}, False),
        ({}, "Fire:value=0:0.5:2", {}, False),
        ({}, "Fire:value=0:1:2", {"gap": 0.1}, False),
    ],
)
def test_a_journal_serves_only_the_same_inputs(tmp_path, source, vary, options, resumes):
    journal = tmp_path / "journal"
    sweep(shop(), ["Fire:value=0:1:2"], journal=journal)
    study = sweep(shop(**source), [vary], journal=journal, **options)
    assert ("2 points came from an interrupted run" in study.headline) == resumes


def test_a_file_that_is_no_journal_is_left_alone(tmp_path):
    (notes := tmp_path / "notes").write_text("mine")
    for journal in (notes, tmp_path / "missing" / "journal"):
        study = sweep(shop(), ["Fire:value=0:1:2"], journal=journal)
        assert study.status == "optimal"
        assert "cannot resume" in study.problems[0].message
    assert notes.read_text() == "mine"


def test_a_script_without_a_main_guard_can_be_killed_with_its_workers_and_resumed(tmp_path):
    journal, script = tmp_path / "journal", tmp_path / "script.py"
    script.write_text(
        "import pathlib, sys\n"
        "from scxl.studies.sweep.study import sweep_network\n"
        "from tests.studies.helpers import shop\n"
        "print('started', flush=True)\n"
        f"sweep_network(shop(), {LONG}, gap=0, workers=2, journal=pathlib.Path(sys.argv[1]))\n"
    )

    def worker_has_answered():
        lines = journal.read_text().split("\n")[1:-1] if journal.exists() else []
        return any(int(line[1:].split(",")[0]) > len(lines) for line in lines)

    command = [sys.executable, script, journal]
    with subprocess.Popen(command, env=ENVIRONMENT, stdout=subprocess.PIPE, text=True) as parent:
        try:
            eventually(worker_has_answered)
            workers = psutil.Process(parent.pid).children(recursive=True)
        finally:
            parent.kill()
        assert parent.stdout.read() == "started\n"
    assert workers
    eventually(lambda: not any(map(_alive, workers)))
    noted = journal.read_text().count("\n") - 1
    study = sweep(shop(), LONG, journal=journal, watcher=after(0))
    assert len(study.tables["Sweep"]) >= noted
    assert_as_planned(study, every=noted // 4 + 1)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no signal to a process group.")
def test_a_worker_is_silent_and_spared_by_ctrl_c_and_by_files_in_the_current_folder(tmp_path):
    (tmp_path / "random.py").write_text("raise SystemExit('the wrong random')")
    script = (
        "import os, signal\n"
        "from scxl.studies.parallel.local import solve_here\n"
        "from scxl.studies.study_run import StudyRun\n"
        "from tests.studies.test_sweep import Noisy\n"
        "signal.signal(signal.SIGINT, lambda *_: None)\n"
        "rows = {}\n"
        "def watcher(_):\n"
        "    os.killpg(0, signal.SIGINT)\n"
        "    return len(rows) == 3\n"
        "run = StudyRun('sweep', (), watcher)\n"
        "solve_here(run, Noisy(os.getpid()), dict.fromkeys(range(4)), rows.__setitem__, 2)\n"
        "print(sorted(row['solved'] for row in rows.values()), run.problems)\n"
    )
    ended = subprocess.run(
        [sys.executable, "-P", "-c", script],
        env=ENVIRONMENT,
        cwd=tmp_path,
        start_new_session=True,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert (ended.stdout, ended.stderr) == ("[1, 2, 3] []\n", "")


class Noisy:
    """A batch that only a worker makes headway with. A row counts the items its solver has had."""

    def __init__(self, parent):
        self.parent, self.solved = parent, 0

    def solver(self):
        return self.solve

    def solve(self, item, watcher):
        if os.getpid() == self.parent:
            eventually(lambda: watcher(None))
            return None
        for stream in (sys.stdout, sys.stderr):
            print("noise", file=stream, flush=True)
        self.solved += 1
        return {"solved": self.solved}


def _alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_the_work_of_a_lost_worker_is_taken_over(monkeypatch):
    class Doomed(local.Worker):
        def ask(self, request):
            if isinstance(request, tuple):
                self.kill()
            return super().ask(request)

    def feed_first(lanes, count):
        lanes.feed(1, worker := Doomed())
        worker.close()

    monkeypatch.setattr(local._Lanes, "solve_in_process", _after(feed_first))
    study = sweep(shop(), GRID)
    assert len(study.tables["Sweep"]) == 9
    assert_as_planned(study, every=4)
    assert "worker process ended early" in study.problems[0].message


def _after(step, solve=local._Lanes.solve_in_process):
    return lambda lanes: step(lanes, 1) or solve(lanes)


def test_lanes_share_out_every_item_in_runs():
    stretches = local.Stretches(list(range(10)))
    taken = [stretches.take(lane) for lane in (0, 1, 1, 0, 0, 0, 0, 0, 1, 1, 0)]
    assert taken == [0, 5, 6, 1, 2, 3, 4, 8, 7, 9, None]
