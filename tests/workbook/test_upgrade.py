"""`scxl new --from` brings an input of format 1 to format 2."""

import shutil

import pandas as pd
import pytest

import scxl
from scxl.cli.commands import new
from scxl.inputs.reading import read
from tests.support import CASES


@pytest.fixture
def old(tmp_path):
    return shutil.copytree(CASES / "short-base", tmp_path / "old")


def messages(report):
    return " ".join(problem.message for problem in report.problems)


@pytest.mark.parametrize("name", ["new", "new.xlsx"])
def test_the_users_own_sheets_are_not_taken_over(old, name):
    profit = scxl.plan(old, gap=0).profit
    (old / "Calendar.csv").write_text("activity\nmake\n")
    report = new(old.with_name(name), source=old)
    assert "format 1 to format 2" in report.shown[0]
    assert "not copied" in messages(report) and "set Format" not in messages(report)
    network = read(report.saved).network
    assert (network.settings.version, network.calendar) == (2, ())
    assert scxl.plan(report.saved, gap=0).profit == pytest.approx(profit)


@pytest.mark.parametrize("name", ["new", "new.xlsx"])
def test_an_own_column_of_a_new_name_keeps_it_in_format_1_until_it_is_renamed(old, name):
    profit = scxl.plan(old, gap=0).profit
    own = {"Nodes": ("Group", "A"), "Production": ("Yield (lab)", "0.5")}
    rows = {table: pd.read_csv(old / f"{table}.csv", dtype=str) for table in own}
    for prefix, version in (("", 1), ("Own ", 2)):
        for table, (heading, value) in own.items():
            rows[table].assign(**{prefix + heading: value}).to_csv(
                old / f"{table}.csv", index=False
            )
        report = new(old.with_name(f"{version}{name}"), source=old)
        advised = [f"head yours 'Own {heading}'" in messages(report) for heading, _ in own.values()]
        assert advised == [version == 1] * 2
        network = read(report.saved).network
        assert (network.settings.version, network.nodes[0].extra) == (
            version,
            {f"{prefix}Group": "A"},
        )
        assert (network.nodes[0].group, network.production[0].yield_) == (None, None)
        assert scxl.plan(report.saved, gap=0).profit == pytest.approx(profit)


@pytest.mark.parametrize(
    ("table", "kind"), [("nodes", "node"), ("supply", "material"), ("recipes", "recipe")]
)
def test_a_name_that_would_become_a_group_keeps_it_in_format_1(old, table, kind):
    name = getattr(getattr(read(old).network, table)[0], kind)
    for file in old.glob("*.csv"):
        pd.read_csv(file, dtype=str).replace(name, "All").to_csv(file, index=False)
    report = new(old.with_name("new"), source=old)
    assert f"stays in format 1. A {kind} is named 'All'" in messages(report) and not report.shown
    assert read(report.saved).network == read(old).network


def test_format_2_is_copied_as_compact_as_it_was(tmp_path):
    source = CASES / "format-2" / "trucks"
    report = new(tmp_path / "new", source=source)
    assert not report.shown and pd.read_csv(report.saved / "Arcs.csv").empty
    assert read(report.saved).network.as_typed() == read(source).network.as_typed()
