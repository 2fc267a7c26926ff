"""The inputs and results that release 1 made open whole, and mean what they meant."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

import scxl

STORED = Path(__file__).parent / "stored"
PROFIT = pytest.approx(2053.60, abs=0.005)
ROLLED_PROFIT = pytest.approx(1887.30, abs=0.005)
RESULTS = ["results", "results.xlsx"]


def cells(file):
    return pd.read_csv(file, dtype=str, keep_default_na=False)


def holds_every_cell_of(folder, stored):
    """Columns and settings may have been added."""
    for file in stored.glob("*.csv"):
        then, now = cells(file), cells(folder / file.name)
        if file.stem == "Settings":
            now = now[now["setting"].isin(then["setting"])]
        assert sorted(now[then.columns].to_numpy().tolist()) == sorted(then.to_numpy().tolist())


@pytest.mark.parametrize(
    ("name", "profit"),
    [
        *[(name, PROFIT) for name in ("input", "input.xlsx", "planner.xlsm")],
        *[(name, ROLLED_PROFIT) for name in ("rolled", "rolled.xlsx")],
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_input_loses_no_cell_and_earns_the_same(name, profit, tmp_path, run):
    result = scxl.plan(STORED / name, gap=0)
    assert (result.status, result.profit) == ("optimal", profit)
    run("new", tmp_path / "copy", "--from", STORED / name)
    holds_every_cell_of(tmp_path / "copy", STORED / ("rolled" if "rolled" in name else "input"))


@pytest.mark.parametrize("name", RESULTS)
def test_results_are_read_whole_as_the_accepted_plan(name):
    tables = {file.stem: cells(file) for file in (STORED / "input").glob("*.csv")}
    tables["Settings"].loc[len(tables["Settings"])] = ["change_penalty", "1000"]
    result = scxl.plan(tables, accepted=STORED / name, gap=0)
    assert result.profit == PROFIT and result.figures["change_penalties"] == pytest.approx(0)
    assert not {"ship", "run"} & set(result.tables["Changes"]["action"])

    tables["Orders"] = tables["Orders"].assign(quantity="1")
    changes = scxl.plan(tables, accepted=STORED / name).tables["Changes"]
    assert changes[changes["action"] == "deliver"]["change"].sum() == pytest.approx(5 - 110)


@pytest.mark.parametrize("name", RESULTS)
def test_results_roll_to_the_input_that_release_1_made_of_them(name, tmp_path):
    out = tmp_path / "next"
    study = scxl.roll(STORED / "input.xlsx", 3, extend=2, results=STORED / name, out=out)
    assert study.status == "optimal"
    holds_every_cell_of(out, STORED / "rolled")
    assert scxl.plan(out, gap=0).profit == ROLLED_PROFIT


@pytest.mark.parametrize("name", RESULTS)
def test_results_are_known_as_ours_and_unedited_and_so_are_replaced(name, tmp_path, run):
    out = tmp_path / name
    (shutil.copytree if name == "results" else shutil.copyfile)(STORED / name, out)
    run("plan", STORED / "input", "--scenario", "rush", "--out", out)
    assert list(tmp_path.iterdir()) == [out] and not list(tmp_path.rglob("*edited*"))
    following = scxl.roll(STORED / "input", 1, results=out, scenario="rush")
    assert following.status == "optimal", following.problems
