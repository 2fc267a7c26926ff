"""The tables, columns and words that format 2 brought."""

from datetime import date

import pandas as pd
import pytest

from scxl.inputs.reading import read
from scxl.inputs.values.weekdays import weekdays
from scxl.inputs.writing import to_cells
from scxl.schema.tables import TABLES
from tests.inputs.forms import (
    company,
    folder,
    network_of,
    only,
    put,
    reading,
    tables,
    with_settings,
    workbook,
)


def test_the_sample_fills_all_that_is_new_and_raises_nothing():
    given = company()
    assert not reading(given).problems
    for name, table in TABLES.items():
        for column in table.columns:
            if max(table.since, column.since) > 1:
                position = given[name][0].index(column.name)
                assert any(row[position] for row in given[name][1:]), (name, column.name)


def test_what_is_written_reads_back_unchanged(tmp_path):
    network = network_of(put(company(), "Calendar", 2, start=date(2027, 3, 15)))
    cells = to_cells(network)
    given = {n: [list(r[0]), *(list(x.values()) for x in r)] for n, r in cells.items() if r}
    for source in (cells, folder(tmp_path / "csv", given), workbook(tmp_path / "a.xlsx", given)):
        again = network_of(read(source))
        assert again == network
        assert again.as_typed() == network.as_typed()
    assert [row["to"] for row in cells["Lanes"]] == ["Depot", "Shops"]
    assert cells["Calendar"][1]["start"] == date(2027, 3, 15)


def test_a_group_is_spelled_one_way():
    network = network_of(put(company(), "Nodes", 3, group="SITES; all"))
    assert network.nodes[2].group == ("Sites",)
    assert {(row.node, row.capacity) for row in network.inventory} == {
        ("Works", 9000),
        ("Depot", 9000),
    }


@pytest.mark.parametrize(
    ("table", "cells", "start"),
    [
        ("Nodes", {"group": "depot"}, "Nodes!A4: 'Depot' is the name of a group"),
        ("Orders", {"material": "Goods"}, "Orders!C2: 'Goods' is the name of a group"),
        ("Orders", {"customer": "Shops"}, "Orders!B2: 'Shops' is a group"),
        ("Inventory", {"node": "Shops"}, "Inventory!A2: The group 'Shops' has no plant"),
        ("Sales", {"customer": "Sites"}, "Sales!A2: The group 'Sites' has no customer"),
        ("Calendar", {"node": "Sits"}, "Calendar!B2: No node is named 'Sits'. Did you mean 'Sit"),
        ("Lanes", {"from": "Shops"}, "Lanes!B2: This row stands for no lane"),
        ("Lanes", {"materials": "Godos"}, "Lanes!D2: No material is named 'Godos'. Did you mean"),
        ("Lanes", {"to": "all", "truck_size": 0, "mode": "van"}, "Lanes!H2: The trucks from"),
        ("Inventory", {"safety_stock": 9500}, "Inventory!E2: "),
        ("Calendar", {"days": "Sat, Son day"}, "Calendar!C2: 'Sat, Son day' is not a list"),
        ("Forecast", {"end": 7}, "Forecast!D2: This row ends on"),
        ("Orders", {"priority": 0}, "Orders!J2: Priority counts from 1"),
    ],
)
def test_a_mistake_points_once_to_the_typed_cell(table, cells, start):
    [problem] = map(str, reading(put(company(), table, 1, **cells)).problems)
    assert problem.startswith(start)
    assert "The same goes" not in problem


@pytest.mark.parametrize(
    ("text", "days"),
    [
        *((text, (5, 6)) for text in ("Sat, Sun", "sunday and SATURDAY", "Weekend", "Sa./So.")),
        *((text, (0, 1, 2, 3, 4)) for text in ("Mon–Fri", "Monday to Friday", "Mo-Fr")),
        ("Fri-Mon", (0, 4, 5, 6)),
        ("Di, Do", (1, 3)),
        ("Tues & Thurs", (1, 3)),
        ("every day", tuple(range(7))),
    ],
)
def test_weekdays(text, days):
    assert weekdays(text) == days


@pytest.mark.parametrize("arcs", [None, [], [["from", "to", "material"]]])
def test_lanes_need_no_arcs(tmp_path, arcs):
    given = put(company(Arcs=arcs), "Lanes", 3, **{"from": "Mine", "to": "Works", "mode": "rail"})
    frames = {n: pd.DataFrame(r[1:], columns=r[0] if r else None) for n, r in given.items()}
    for source in (frames, folder(tmp_path / "csv", given), workbook(tmp_path / "a.xlsx", given)):
        arc = network_of(read(source)).arcs[-1]
        assert (arc.origin, arc.material) == ("Mine", "Quartz")


@pytest.mark.parametrize("lanes", [[], [["Our lanes"], ["from", "to"]]])
@pytest.mark.parametrize("arcs", [None, []])
def test_one_of_the_two_must_be_there(arcs, lanes):
    assert "Neither Arcs nor Lanes" in only(with_settings(tables(Arcs=arcs, Lanes=lanes), format=2))


def test_format_1_leaves_new_sheets_and_columns_to_the_user():
    given = put(tables(Forecast=[["anything"], ["at all"]]), "Orders", 1, Priority="high")
    outcome = reading(given)
    assert outcome.network == network_of(tables())
    assert outcome.network.orders[0].extra == {"Priority": "high"}
    assert [problem.table for problem in outcome.problems] == ["Forecast", "Orders"]
    assert all("set Format in Settings to 2" in problem.message for problem in outcome.problems)


def test_the_words_that_people_type():
    given = with_settings(company(Disruptions=None), periods="8 weeks")
    for row, word in enumerate(("vendor", "Factory", "DC"), 1):
        put(given, "Nodes", row, type=word)
    put(put(given, "Lanes", 1, lead_time="Next day"), "Arcs", 1, lead_time="same-day")
    network = network_of(put(given, "Calendar", 2, activity="All"))
    assert network.settings.periods == 56
    assert [node.type for node in network.nodes[:3]] == ["supplier", "plant", "warehouse"]
    assert (network.lanes[0].lead_time, network.arcs[0].lead_time) == (1, 0)
    assert network.calendar[1].activity is None
    assert network_of(with_settings(given, period="week")).settings.periods == 8


@pytest.mark.parametrize("table", ["Calendar", "Disruptions", "Materials"])
def test_what_surrounds_a_table_with_few_required_columns(table):
    header, first, *rest = company()[table]
    title = ["Start", date(2027, 3, 1), "End", date(2027, 4, 9)]
    rows = [title, ["Example:", *first[1:]], header, first, header, *rest, [], ["Source: SAP"]]
    outcome = reading(company(**{table: rows + [["Total"]] * (table != "Materials")}))
    assert outcome.network == network_of(company())
    assert "'Source: SAP' is taken for a note" in only(outcome, "warning")


@pytest.mark.parametrize(
    "row",
    [["Mon, Tue, Wed, Thu"], [None, "March 9, 2027"], [None, "2027-03-09 08:00"], [None, "P9"]],
)
def test_one_cell_can_be_a_row_of_calendar(row):
    outcome = reading(company(Calendar=[["days", "start"], row]))
    assert len(network_of(outcome).calendar) == 1
    assert not outcome.problems


def test_a_closure_is_no_total_of_those_above():
    given = company(Calendar=[["start", "end"], [1, 1], [2, 2], [3, 3]])
    assert len(network_of(given).calendar) == 3


@pytest.mark.parametrize("table", ["Calendar", "Disruptions"])
def test_a_row_above_the_header_is_reported(table):
    header, first, *rest = company()[table]
    assert "above the header" in only(company(**{table: [first, header, *rest]}), "warning")


def test_a_calendar_without_a_header_is_told_its_headings():
    assert "Activity, Node, Days" in only(company(Calendar=[["Sat, Sun"]]))
