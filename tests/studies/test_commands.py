import csv
import json

import openpyxl
import pytest

from scxl.cli.app import run


@pytest.fixture
def scxl(tmp_path, monkeypatch, capfd):
    """Runs a command in a folder that holds the starter example as `shop`."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        code = run([*arguments, "--json"])
        return {"code": code, **json.loads(capfd.readouterr().out)}

    assert call("new", "shop", "--example", "starter")["code"] == 0
    return call


def header(file):
    with file.open(encoding="utf-8-sig") as lines:
        return next(csv.reader(lines))


def test_compare_saves_a_workbook_beside_the_input(scxl, tmp_path):
    answer = scxl("compare", "shop")
    assert [row["profit"] for row in answer["rows"]] == [540, 520]
    assert "OrderDifferences" in openpyxl.load_workbook(tmp_path / "shop-compare.xlsx").sheetnames


def test_sweep_writes_the_columns_of_the_format_and_leaves_no_journal(scxl, tmp_path):
    axes = ("--vary", "Saw broken:value=0:10:2", "--vary", "Saw broken:end=4:5:2")
    answer = scxl("sweep", "shop", *axes, "--workers", "1", "--gap", "0", "--out", "grid")
    assert [row["profit"] for row in answer["rows"]] == [520, 505, 540, 540]
    columns = header(tmp_path / "grid" / "Sweep.csv")
    assert columns[:5] == ["Saw broken:value", "Saw broken:end", "status", "profit", "gap"]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["grid", "shop"]


def test_stress_writes_the_columns_of_the_format(scxl, tmp_path):
    scxl("stress", "shop", "--length", "1", "--scenario", "baseline", "--out", "weak")
    columns = header(tmp_path / "weak" / "Stress.csv")
    assert columns[:3] == ["element", "profit_loss", "time_to_survive"]


def test_promise_answers_in_json(scxl):
    order = ("--customer", "Shop", "--material", "Shelf", "--quantity", "10", "--due", "3")
    answer = scxl("promise", "shop", *order, "--scenario", "baseline", "--out", "offer")
    assert (answer["rows"][0]["period"], answer["rows"][0]["profit_change"]) == (3, 180)


def test_a_rolled_input_plans_to_the_rest_of_the_profit(scxl):
    scxl("plan", "shop", "--out", "plan.xlsx")
    options = ("--periods", "3", "--results", "plan.xlsx", "--out", "next.xlsx")
    assert scxl("roll", "shop", *options)["code"] == 0
    # Periods 1 to 3 earned 180 on the first order, and spent 50 making and 5 holding five shelves.
    rest = scxl("plan", "next.xlsx", "--out", "again")["profit"]
    assert rest == pytest.approx(520 - (180 - 55))


@pytest.mark.parametrize(
    "arguments",
    [
        ("sweep", "shop", "--vary", "Saw:value"),
        ("stress", "shop", "--length", "never"),
        ("promise", "shop", "--customer", "Mill", "--material", "Shelf", "--quantity", "1"),
        ("roll", "shop", "--periods", "8", "--out", "next"),
    ],
)
def test_a_bad_argument_is_invalid(scxl, arguments):
    answer = scxl(*arguments)
    assert (answer["code"], answer["status"], len(answer["problems"])) == (2, "invalid", 1)
