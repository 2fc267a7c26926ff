"""The rows that the tutorial and "How do I say...?" ask for, typed into a blank workbook."""

import re
from copy import deepcopy
from functools import cache
from io import BytesIO
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import scxl
from scxl.schema.tables import TABLES
from scxl.workbook.files import input_workbook

DOCS = Path(__file__).parents[2] / "docs"
TUTORIAL, BAD_NEWS = (DOCS / "tutorial.md").read_text("utf-8").split("## 7. ")
HOW = (DOCS / "how-do-i-say.md").read_text("utf-8").split("## What scxl cannot plan")[0]
ANSWERS = dict(part.split("\n", 1) for part in HOW.split("\n### ")[1:])
KEYS = {"Settings": ("setting",)} | {name: table.key for name, table in TABLES.items()}


def typed(text, before=None):
    """The sheets after a page's rows. A row with the names of an earlier one fills that in."""
    sheets = deepcopy(before or {})
    for name, table in re.findall(r"\*\*(\w+)\*\*\n\n((?:\|.*\n)+)", text):
        header, _, *lines = (
            [c.strip() for c in line.split("|")[1:-1]] for line in table.splitlines()
        )
        for line in lines:
            row = {heading: cell for heading, cell in zip(header, line, strict=True) if cell}
            rows, key = sheets.setdefault(name, []), [c.capitalize() for c in KEYS[name]]
            same = [old for old in rows if key and all(old.get(c) == row.get(c) for c in key)]
            if same:
                same[0].update(row)
            else:
                rows.append(row)
    return sheets


def into_blank_workbook(sheets, path):
    book = openpyxl.load_workbook(BytesIO(input_workbook(None)))
    for name, rows in sheets.items():
        sheet = book[name]
        table = sheet.tables[name]
        header, *body = sheet[table.ref]
        if name == "Settings":
            cells = {label.value: value for label, value, *_ in body}
            for row in rows:
                cells[row["Setting"]].value = row["Value"]
            continue
        columns = {cell.value.removesuffix(" *"): cell.column for cell in header}
        for number, row in enumerate(rows, header[0].row + 1):
            for heading, text in row.items():
                sheet.cell(number, columns[heading], text)
    book.save(path)
    return path


def planned(sheets):
    defaults = {"Format": 2, "End penalty": "replacement"}
    settings = defaults | {row["Setting"]: row["Value"] for row in sheets["Settings"]}
    frames = {name: pd.DataFrame(rows) for name, rows in sheets.items()}
    return scxl.plan(frames | {"Settings": settings}, gap=0.001)


@cache
def bakery():
    return planned(typed(TUTORIAL))


def test_the_tutorial_earns_what_it_says(tmp_path):
    company = into_blank_workbook(typed(TUTORIAL), tmp_path / "bakery.xlsx")
    assert scxl.check(company) == ()
    usual = scxl.plan(company)
    assert f"**{usual.profit:,.0f}**" in TUTORIAL and usual.figures["on_time_share"] == 1

    broken = scxl.plan(into_blank_workbook(typed(BAD_NEWS, typed(TUTORIAL)), company))
    assert f"**{broken.profit:,.0f}**" in BAD_NEWS and broken.problems == ()
    late = broken.tables["OrderPlan"].query("status == 'late'")
    assert len(late) and all("Oven broken" in reason for reason in late["reason"])


def rows(result, table, where):
    return result.tables[table].rename(columns={"from": "origin"}).query(where)


def order(result, name):
    return rows(result, "OrderPlan", f"order == '{name}'").iloc[0]


def none(table, where):
    """The usual plan has such rows, and this one has none."""
    return lambda result: len(rows(bakery(), table, where)) and rows(result, table, where).empty


def some(table, where):
    return lambda result: rows(bakery(), table, where).empty and len(rows(result, table, where))


def more(figure):
    return lambda result: result.figures[figure] > bakery().figures[figure] + 1


def daily(result, table, where):
    return rows(result, table, where).groupby("period")["quantity"].sum()


SHOWN_BY = {
    "A site is closed": none("Deliveries", "2 <= period <= 4"),
    "A route is closed": none("Shipments", "to == 'Depot' and 2 <= period <= 4"),
    "A line is down": none("Runs", "2 <= period <= 3"),
    "A line, a supplier or a route can do less": none(
        "ResourceUse", "period <= 5 and used > 4.001"
    ),
    "A cost has gone up": some("Purchases", "cost > 2.79 * quantity"),
    "Transit takes longer": some("Shipments", "to == 'Depot' and arrives == period + 3"),
    "A shipment is late": more("late_quantity"),
    "Stock is lost": more("purchases"),
    "Stock is in quarantine": none(
        "Stock", "material == 'Bread' and period <= 4 and quantity < 40"
    ),
    "An order has moved": lambda result: order(result, "A-3")["due"] == 10,
    "An order is withdrawn": lambda result: order(result, "A-4")["quantity"] == 0,
    "Demand is up": lambda result: (
        result.tables["OrderPlan"]["quantity"].tolist()[2:] == [90, 200, 180]
    ),
    "Any other figure changes": more("production"),
    "We do not work at weekends": none("Runs", "period in (6, 7, 13, 14)"),
    "A customer is shut for a holiday": lambda result: order(result, "A-4")["due"] == 10,
    "Friday is a short day": none("ResourceUse", "period in (5, 12) and capacity != 4"),
    "We pay for whole trucks": some("Trucks", "cost == 30 * trucks"),
    "A route has only so much room": lambda result: (
        daily(result, "Shipments", "to == 'Depot'").max() == pytest.approx(60)
    ),
    "One product costs more to carry": more("freight"),
    "A store has only so much room": lambda result: (
        daily(result, "Stock", "node == 'Depot'").max() == pytest.approx(80)
    ),
    "We can throw it away": some("Disposals", "material == 'Crumbs'"),
    "We buy in whole pallets": none("Purchases", "quantity % 50 > 0.001"),
    "Some of each run is rejected": more("production"),
    "A run blocks the line until it is done": some(
        "ResourceUse", "resource == 'Racks' and used > 99"
    ),
    "Each run needs setting up": none("Runs", "quantity > 70.001"),
    "We have a forecast": lambda result: result.figures["forecast_delivered"] == pytest.approx(70),
}
SHOWN_ONCE_BROKEN = {
    "We can work overtime": some("ResourceUse", "overtime > 0"),
    "A customer will not wait": lambda result: order(result, "A-3")["status"] != "late",
    "An order must come complete": lambda result: (
        rows(result, "Deliveries", "customer == 'Market'")["order"].is_unique
    ),
    "A key account comes first": lambda result: (
        daily(result, "Deliveries", "order == 'A-2'")[3] > 99
    ),
}
"""These matter only while goods are short."""


@pytest.mark.parametrize("question", ANSWERS)
def test_each_answer_does_what_it_says(question):
    company, shown = typed(TUTORIAL), SHOWN_BY.get(question)
    if shown is None:
        company, shown = typed(BAD_NEWS, company), SHOWN_ONCE_BROKEN[question]
        assert not shown(planned(company))
    result = planned(typed(ANSWERS[question], company))
    assert result.has_plan, result.problems
    assert shown(result)
