"""Seeded: any ordinary form gives the same network, and no cell gives an exception."""

import math
import random
from contextlib import suppress
from datetime import datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scxl.common.cells import CellError, Percent
from scxl.common.problems import has_errors
from scxl.inputs.problem_log import Mistake
from scxl.inputs.reading import read
from scxl.inputs.values.cell_values import parse_number, parse_span, parse_when
from scxl.inputs.writing import to_cells
from scxl.planning.replanner import plan_network
from scxl.schema.columns import Kind
from scxl.schema.settings import SETTINGS, Settings
from scxl.schema.tables import TABLES, tables_in
from tests.inputs.forms import (
    company,
    folder,
    network_of,
    put,
    reading,
    tables,
    with_settings,
    workbook,
)
from tests.support import case

START = datetime(2027, 3, 20)
DATE_FORMS = ("%Y-%m-%d", "%d %b %Y", "%B %d, %Y", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y %H:%M")


class Typist:
    """Writes one table in one set of habits."""

    def __init__(self, rng, table):
        self.rng, self.table = rng, table
        self.marks = str.maketrans(",.", rng.choice([",.", ".,", " ,", "'."]))
        self.date_form = rng.choice(DATE_FORMS)

    def word(self, text):
        text = self.rng.choice([str.upper, str.lower, str.title, str])(text)
        return self.rng.choice(["", " ", "\u00a0"]) + text + self.rng.choice(["", "  "])

    def heading(self, column):
        text = self.word(self.rng.choice([column.name, column.label]))
        return text + self.rng.choice(["", "", " *", " (see notes)"])

    def cell(self, column, value):
        rng = self.rng
        if value is None or column.kind is Kind.LABELS:
            return value
        if column.kind is Kind.NAME and column.refers in ("", "scenario", "ref"):
            return value
        if column.refers in ("material", "mode") and self.table.name not in ("Orders", "Usage"):
            return value
        if isinstance(value, str):
            return self.word(value)
        if column.kind is Kind.WHEN:
            moment = START + timedelta(value - 1)
            text = moment.strftime(self.date_form) if moment.day > 12 else value
            return rng.choice([value, moment, text, (moment - datetime(1899, 12, 30)).days])
        if column.kind is Kind.SPAN:
            return rng.choice([value, f"{value:g} days", f"{24 * value:g}h"])
        text = f"{value:,.4f}".translate(self.marks)
        if column.unit in ("share", "ratio"):
            return rng.choice([value, f"{100 * value:g}%"])
        return rng.choice([value, text, f"{text} €" if "money" in column.unit else text])

    def rows(self, records):
        rng, columns = self.rng, list(self.table.columns)
        rng.shuffle(columns)
        rows = [[*map(self.heading, columns), "Remarks"]]
        for record in records:
            rows += [[]] * (rng.random() < 0.1)
            rows.append([*(self.cell(column, record[column.name]) for column in columns), "ok, 2"])
        if rng.random() < 0.5 and self.table.name not in ("Resources", "Materials"):
            rows.append(["Total", *[None] * len(columns)])
        margin = [None] * rng.randrange(3)
        return [[f"{self.table.name} export"], []][: rng.randrange(3)] + [margin + r for r in rows]


@pytest.mark.parametrize("seed", range(70))
def test_any_ordinary_form_gives_the_same_network(tmp_path, seed):
    rng = random.Random(seed)
    if seed < 40:
        cells = to_cells(case(rng.choice(["tangle-0", "tangle-1", "tangle-3", "tangle-6"])))
        cells["Settings"].append({"setting": "start", "value": START})
    else:
        cells = to_cells(network_of(with_settings(company(), start=START)))
    expected = network_of(read(cells))
    forms = {"settings ": [["Setting", "Value"], *(list(r.values()) for r in cells["Settings"])]}
    for name, table in tables_in(expected.settings.version).items():
        typist = Typist(rng, table)
        forms[typist.word(name)] = typist.rows(cells[name])
    if seed % 2:
        source = workbook(tmp_path / "input.xlsx", forms, constant_memory=seed % 4 == 1)
    else:
        encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
        dialect = {"delimiter": rng.choice(",;\t"), "newline": rng.choice(["\n", "\r\n", "\r"])}
        source = folder(tmp_path, forms, encoding, **dialect)
    assert network_of(read(source)) == expected


ODD_CELLS = [
    *(None, "", " ", "-", "x", "Total", "Shop", "Works", "Quartz", "baseline", "no", "set", "#N/A"),
    *(0, 1, -1, 3, 0.5, 1e-12, 1e15, 1e300, 10**400, 46471, 20270301, -99_999_999, math.nan),
    *(math.inf, True, "1,250", "03/04/2027", "50%", "3 days", "1e15 weeks", "month", "\ud800"),
    *(datetime.min, datetime.max, START, START.time(), timedelta.max, timedelta(-1), "9" * 5000),
    *(CellError("#REF!"), Percent(0.2), "Arcs.lead_time", "Orders.quantity", "quantity", "due"),
]


def scrambled(rng):
    given = rng.choice([tables, company])()
    for _ in range(rng.randint(1, 3)):
        name, cell = rng.choice(list(given)), rng.choice(ODD_CELLS)
        if rng.random() < 0.15:
            row = rng.choice(given[name])
            row[rng.randrange(len(row))] = cell
        elif name == "Settings":
            given = with_settings(given, **{rng.choice(SETTINGS).name: cell})
        else:
            column = rng.choice(TABLES[name].columns).name
            put(given, name, rng.randrange(1, len(given[name])), **{column: cell})
    return given


def test_any_cell_gives_a_plan_or_a_problem():
    rng, planned = random.Random(0), []
    for _ in range(250):
        outcome = reading(scrambled(rng))
        assert (outcome.network is None) == has_errors(outcome.problems)
        found = outcome.network
        if found and found.settings.periods <= 40 and found not in planned:
            planned.append(found)
            result = plan_network(found, gap=0.5, time_limit=5, explain=False)
            assert result.status in ("optimal", "feasible") or result.problems
    assert len(planned) >= 20


@settings(max_examples=200, derandomize=True, database=None, deadline=None)
@given(st.text("0123456789.,-+/: %$€e'()dhwT²٣年") | st.text() | st.floats() | st.datetimes())
def test_a_parser_gives_a_finite_number_or_a_message(value):
    for parse in (parse_number, parse_span, parse_when):
        with suppress(Mistake):
            assert math.isfinite(parse(value, Settings(periods=9, start=START)))
