"""The worksheet functions, through xlwings' real decorators, converters and dispatcher."""

from importlib import import_module
from unittest.mock import Mock

import pytest

from scxl.workbook.macros import state
from tests.excel import engines

MODULE = "scxl.excel.functions"
MISSING = -2147352572
HEADER = ["What", "Node", "Change", "Value"]


@pytest.fixture(scope="module")
def mine(shared):
    return shared.add_sheet("Questions")


@pytest.fixture
def functions():
    engines.windows_engine()
    return import_module(MODULE)


@pytest.fixture
def call(desk, mine, functions):
    def call(name, *arguments):
        with desk.planner():
            udfs = import_module("xlwings.udfs")
            return udfs.call_udf(MODULE, name, arguments, desk.book, mine.Cells(20, 1))

    return call


def test_a_figure_by_name_from_text_or_from_a_cell(call, mine):
    mine.Range("H1").Value = [["Late orders"]]
    assert call("figure", "profit") == [[520]]
    assert call("figure", mine.Range("H1")) == [[1]]
    assert call("figure", "status") == [["optimal"]]
    assert "Did you mean 'profit'?" in call("figure", "proffit")[0][0]


def test_an_orders_status(call):
    assert call("order_status", "A-1", MISSING) == [["on time"]]
    assert call("order_status", "a-2", "shelf") == [["late"]]
    assert call("order_status", 4711.0, MISSING)[0][0].startswith("#scxl: No order is named '4711'")


def test_the_look_ups_answer_with_no_python(desk):
    def ask(name, *arguments):
        return desk.macro("SheetFunctions", name, *arguments)[0]

    figures = [ask("SCXL_FIGURE", item) for item in ("profit", "Late orders", "status", "currency")]
    assert figures == [520, 1, "optimal", desk.figures["currency"] or ""]
    assert ask("SCXL_FIGURE", "proffit").startswith("#scxl: No figure is named 'proffit'")
    assert ask("SCXL_ORDER_STATUS", "A-1") == "on time"
    assert ask("SCXL_ORDER_STATUS", " a-2", "shelf") == "late"
    assert ask("SCXL_ORDER_STATUS", 4711.0) == "#scxl: No order is named '4711'."
    assert "line for 'Plank'" in ask("SCXL_ORDER_STATUS", "A-1", "Plank")
    with desk.typed(desk.named(state.PLAN)(1, 1), None):
        assert ask("SCXL_FIGURE", "profit") == "#scxl: There is no plan yet. Click Re-plan."


def test_a_workbook_with_no_plan_says_so(call, desk):
    with (
        desk.typed(desk.named(state.PLAN)(2, 1), None),
        desk.typed(desk.named(state.PLAN)(3, 1), None),
    ):
        assert call("figure", "profit") == [["#scxl: There is no plan yet. Click Re-plan."]]


def test_a_what_if_spills_the_summary_and_solves_only_what_is_new(
    call, desk, mine, functions, monkeypatch
):
    solve = Mock(wraps=functions.plan_network)
    monkeypatch.setattr(functions, "plan_network", solve)
    extra = mine.Range("A1:D3")
    extra.Value = [HEADER, ["Supply.cost", "Mill", "add", 1], [""] * 4]
    summary = call("what_if", extra, MISSING)
    assert summary[:2] == [["Status", "optimal"], ["Profit", 520 - 60]]
    assert call("what_if", extra, MISSING) == summary and solve.call_count == 1
    assert dict(call("what_if", extra, "baseline"))["Profit"] == 540 - 60
    with desk.typed(desk.cell("Sales", 1, "price"), 31):
        assert dict(call("what_if", extra, MISSING))["Profit"] == 550 - 60
    assert {sheet for sheet, _, _ in desk.excel.writes} <= {"Sales"}


def test_a_bad_what_if_is_answered_in_words(call, mine):
    extra = mine.Range("A5:D6")
    extra.Value = [HEADER, ["Supply.cost", "Mill", "add", "=NA()"]]
    ((answer,),) = call("what_if", extra, MISSING)
    assert answer.startswith("#scxl: ") and "D6" in answer and "#N/A" in answer
    assert "Give a range" in call("what_if", "Fire", MISSING)[0][0]
