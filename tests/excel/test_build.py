"""The committed workbooks against their sources, and what a planner remembers."""

import io
import re
import zipfile
from functools import cache

import openpyxl
import pandas as pd
import pytest
from pyopenvba import ExcelFile

from scxl import examples
from scxl.audit import audit
from scxl.inputs.reading import read
from scxl.planning.replanner import plan_network
from scxl.results.result import Result, Study
from scxl.workbook.macros import state
from scxl.workbook.macros.build import build_planner, planner_workbook
from scxl.workflows.shipped_workbooks import EXAMPLE, PLANNER, templates
from tests.excel.conftest import ROOT
from tests.excel.desk import MADE

REBUILD = "is out of date: run python -m scxl.workflows.shipped_workbooks"
VBA = "xl/vbaProject.bin"


def parts(data):
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        return {name: package.read(name) for name in package.namelist()}


def differing(old, new):
    return sorted(name for name in old.keys() | new.keys() if old.get(name) != new.get(name))


def macros(path):
    with ExcelFile(path) as file:
        return file.vba_modules()


@cache
def committed():
    """The plan, the baseline and the studies that planner.xlsm was built with."""
    book = openpyxl.load_workbook(ROOT / PLANNER, read_only=True)
    rows = list(book[state.SHEET].values)
    book.close()

    def kept(name, outcome):
        column = state.block(name, []).left - 1
        return state.unpack([row[column] for row in rows if row[column]], outcome)

    studies = [kept(name, Study).result for name in state.STUDIES.values()]
    return kept(state.PLAN, Result), kept(state.BASELINE, Result), studies


def test_the_planner_matches_its_sources(tmp_path):
    """It is built again from its own plan and date, so neither the clock nor a tie matters."""
    plan, baseline, studies = committed()
    network, fresh = examples.load(EXAMPLE), tmp_path / PLANNER
    fresh.write_bytes(
        build_planner(network, plan.result, baseline.result, made=plan.made, studies=studies)
    )
    old, new = (parts(path.read_bytes()) for path in (ROOT / PLANNER, fresh))
    stale = set(differing(old, new)) - {VBA}
    assert not stale, f"{PLANNER} {REBUILD}"
    assert not differing(macros(ROOT / PLANNER), macros(fresh)), f"{PLANNER} {REBUILD}"


def test_the_planner_opens_on_a_best_plan_of_its_own_inputs():
    plan, baseline, _ = committed()
    network, shown = read(ROOT / PLANNER).network, plan.result
    assert plan.key == state.inputs_key(network, shown.scenario), f"{PLANNER} {REBUILD}"
    assert baseline.key == state.inputs_key(network, "baseline")
    assert audit(network, shown.scenario, shown.tables, shown.profit) == []
    fresh = plan_network(network)
    assert shown.profit == pytest.approx(fresh.profit, rel=1e-3), f"{PLANNER} {REBUILD}"
    headers = [{name: list(table) for name, table in r.tables.items()} for r in (shown, fresh)]
    assert headers[0] == headers[1], f"{PLANNER} {REBUILD}"


def test_the_templates_match_their_sources():
    built = templates()
    assert {f"templates/{path.name}" for path in (ROOT / "templates").glob("*.xlsx")} == set(built)
    for name, data in built.items():
        assert not differing(parts((ROOT / name).read_bytes()), parts(data)), f"{name} {REBUILD}"


def test_the_planner_holds_no_path_of_its_author():
    texts = [*parts((ROOT / PLANNER).read_bytes()).values()]
    texts += [source.encode() for source in macros(ROOT / PLANNER).values()]
    found = re.findall(rb"(?:/home|/root|/tmp|/Users|:\\Users)[/\\][\w.]+", b" ".join(texts))
    assert set(found) <= {b"/tmp/xlwings.log"}  # In xlwings' own VBA.
    assert not any(str(ROOT).encode() in text for text in texts)


def test_a_blank_planner_has_the_same_macros(tmp_path):
    (tmp_path / "blank.xlsm").write_bytes(planner_workbook(None))
    assert macros(tmp_path / "blank.xlsm") == macros(ROOT / PLANNER)


def test_a_kept_plan_comes_back_whole_or_not_at_all():
    result = plan_network(examples.load("starter"))
    cells = state.pack(state.Kept("key", result, MADE))
    kept = state.unpack(cells, Result)
    assert (kept.key, kept.made, kept.result.profit) == ("key", MADE, result.profit)
    for name, table in result.tables.items():
        pd.testing.assert_frame_equal(kept.result.tables[name], table.reset_index(drop=True))
    for damaged in ([None], cells[:2], [*cells[:-1], cells[-1][:-40]], ["key", "", "W10="]):
        assert state.unpack(damaged, Result) is None
