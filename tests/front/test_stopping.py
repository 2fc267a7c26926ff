"""Stopping never costs the user what they had."""

from dataclasses import replace

import pytest

import scxl
from scxl.studies.parallel import local
from tests.front.helpers import edit, rows, snapshot
from tests.support import CASES

AXIS = "Flood:value=0:10:31"


def at_once(_):
    return True


def after(points):
    return lambda progress: (progress.done or 0) >= points


@pytest.mark.parametrize("name", ["out", "out.xlsx"])
def test_a_stop_before_the_first_plan_leaves_earlier_results(tiny, name, endless_solver):
    out = tiny.with_name(name)
    scxl.plan(tiny, out=out)
    before = snapshot(tiny.parent)
    endless_solver()
    result = scxl.plan(tiny, out=out, watcher=at_once)
    assert (result.status, result.stopped, result.saved) == ("no_plan", True, None)
    assert ["on request" in problem.message for problem in result.problems] == [True]
    assert snapshot(tiny.parent) == before


def test_the_time_limit_is_blamed_only_when_it_ran_out(tiny, endless_solver):
    endless_solver()
    result = scxl.plan(tiny, out=tiny.with_name("out"), time_limit=0.05)
    assert not result.stopped and result.saved
    assert "Allow more time" in result.problems[0].message


def test_a_stopped_plan_replaces_only_a_worse_plan_of_the_same_input(tmp_path, monkeypatch):
    source, out = CASES / "short-fixed", tmp_path / "out"
    poor = replace(scxl.plan(source, gap=0.9), stopped=True)
    good = scxl.plan(source, gap=0.02, out=out)
    assert poor.profit < good.profit
    before = snapshot(out)
    monkeypatch.setattr("scxl.workflows.plan.plan_with_baseline", lambda *_, **__: (poor, None))
    stopped = scxl.plan(source, out=out)
    assert stopped.saved is None and "they are kept" in stopped.problems[-1].message
    assert snapshot(out) == before

    edit(out / "Purchases.csv", rows(out / "Purchases.csv")[0]["supplier"], "Another input's")
    assert scxl.plan(source, out=out).saved == out


@pytest.mark.parametrize("name", ["out", "out.xlsx"])
def test_a_stopped_sweep_is_saved_beside_a_longer_one(tiny, name, monkeypatch):
    monkeypatch.setattr(local, "BETWEEN_REPORTS", 0.001)  # It is asked after every point.
    out = tiny.with_name(name)
    scxl.sweep(tiny, AXIS, workers=1, out=out)
    before = snapshot(tiny.parent)
    study = scxl.sweep(tiny, AXIS, workers=1, out=out, watcher=after(1))
    assert study.stopped and study.saved.stem == "out (2)"
    assert "earlier results (31 rows) are kept" in study.problems[-1].message
    assert before.items() <= snapshot(tiny.parent).items()


def test_a_stopped_sweep_replaces_its_own_shorter_run(tiny):
    out, axis = tiny.with_name("out"), "Flood:value=0:10:2001"
    first = len(scxl.sweep(tiny, axis, workers=1, out=out, watcher=after(1)).tables["Sweep"])
    study = scxl.sweep(tiny, axis, workers=1, out=out, watcher=after(first + 1))
    assert study.stopped and study.saved == out
    assert len(rows(out / "Sweep.csv")) > first


def test_a_study_stopped_before_its_first_row_saves_nothing_over_earlier_results(tiny):
    out = tiny.with_name("out")
    scxl.compare(tiny, out=out)
    before = snapshot(tiny.parent)
    assert scxl.compare(tiny, out=out, watcher=at_once).saved is None
    assert snapshot(tiny.parent) == before
