"""The sheets of each study."""

from dataclasses import replace

import pytest

from scxl import examples
from scxl.common.problems import Problem
from scxl.results.result import Study
from scxl.studies.registry import STUDIES
from scxl.workbook.content import heat, study_blocks
from scxl.workbook.files import study_workbook
from tests.workbook.books import MADE, opened, shown, study

KINDS = tuple(STUDIES)


def maps_of(table):
    swept = replace(study("sweep"), tables={"Sweep": table})
    return {block.name: block.rows for block in study_blocks(None, swept, made=MADE)}


@pytest.mark.parametrize("kind", KINDS)
def test_a_study_opens_on_its_answer_and_a_chart_and_has_every_table(kind):
    book = opened(study_workbook(examples.load("starter"), study(kind)))
    assert book.active.title == STUDIES[kind].sheet
    assert study(kind).headline in shown(book.active)
    assert len(book.active._charts) == 1 + (kind == "hedge")
    for table in STUDIES[kind].tables:
        rows = [row for row in book[table.name].values if any(v is not None for v in row)]
        assert len(rows) == 1 + len(study(kind).tables[table.name])


@pytest.mark.parametrize("kind", KINDS)
def test_a_study_that_was_refused_says_why(kind):
    refused = Study(kind, "invalid", {}, problems=(Problem("error", "", "", "Name a customer."),))
    assert "Name a customer." in shown(opened(study_workbook(None, refused)).active)


def test_a_heat_map_has_the_first_axis_down_and_the_second_across():
    table = study("sweep").tables["Sweep"]
    profit = table.set_index(["Saw broken:value", "Saw broken:end"])["profit"]
    *pixels, ticks = maps_of(table)["scxl_map_profit"]
    corners = [pixels[0][0], pixels[0][-1], pixels[-1][0]]
    assert corners == [profit[0, 4], profit[0, 7], profit[10, 4]]
    assert len(set(corners)) == 3
    assert [tick for tick in ticks if tick] == ["4", "5", "6", "7"]


def test_points_that_a_stopped_sweep_did_not_reach_stay_blank():
    blocks = maps_of(study("sweep").tables["Sweep"].head(5))
    last_row = blocks["scxl_map_profit"][heat.PIXELS - 1]
    assert (last_row[0] is None, last_row[-1] is None) == (False, True)


def test_a_sweep_of_one_axis_is_drawn_as_one_line():
    table = study("sweep").tables["Sweep"].head(4).drop(columns="Saw broken:value")
    names_of_lines, *points = maps_of(table)[heat.LINES]
    assert [name for name in names_of_lines if name != heat.UNUSED] == ["Profit"]
    assert [point[:2] for point in points] == table[["Saw broken:end", "profit"]].values.tolist()
