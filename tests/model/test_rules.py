"""Each rule gives the answer worked out by hand, and the answer needs the rule."""

from dataclasses import replace

import pytest

from scxl.model.constraints import ConstraintBuilder
from scxl.network.expansion import expand
from scxl.schema.columns import Kind
from scxl.schema.news import ONE_OFF, WORDS
from scxl.schema.tables import TABLES
from tests.model.reference import best_profit
from tests.model.rules import RULES
from tests.model.worked import solved

NEEDS = [(rule, name) for name, example in RULES.items() for rule in example.rules]
COLUMNS = dict(need for need in NEEDS if "." in need[0])
CONSTRAINTS = dict(need for need in NEEDS if "." not in need[0])


@pytest.mark.parametrize("name", RULES)
def test_a_rule_worked_by_hand(name):
    RULES[name].check()


def test_the_reference_model_gives_the_same_answers():
    found = {name: best_profit(example.network()) for name, example in RULES.items()}
    assert found == pytest.approx({name: example.profit for name, example in RULES.items()})


@pytest.mark.parametrize("what", COLUMNS)
def test_the_answer_changes_when_the_column_is_emptied(what):
    example = RULES[COLUMNS[what]]
    network, (table, column) = example.network().as_typed(), what.split(".")
    if table == "Settings":
        emptied = {"settings": replace(network.settings, **{column: None})}
    else:
        declared = TABLES[table].column(column)
        blank = {declared.attribute: False if declared.kind is Kind.FLAG else None}
        rows = tuple(replace(row, **blank) for row in network.rows_of(table))
        emptied = {TABLES[table].attribute: rows}
    assert not example.agrees(solved(expand(replace(network, **emptied))))


def test_every_optional_figure_has_a_case():
    figures = {
        f"{table.name}.{column.name}"
        for table in TABLES.values()
        for column in table.columns
        if column.kind in (Kind.NUMBER, Kind.SPAN) and not column.required
    }
    assert figures - set(COLUMNS) == {"Disruptions.ramp_in", "Disruptions.ramp_out"}


@pytest.mark.parametrize("constraint", CONSTRAINTS)
def test_the_answer_changes_when_the_constraint_is_deactivated(constraint, monkeypatch):
    stated = watch_constraints(monkeypatch, deactivate=constraint)
    example = RULES[CONSTRAINTS[constraint]]
    assert not example.agrees(solved(example.network()))
    assert constraint in stated


def test_every_constraint_has_a_case(monkeypatch):
    stated = watch_constraints(monkeypatch)
    for example in RULES.values():
        if example.profit is not None:
            solved(example.network())
    assert stated == set(CONSTRAINTS)


def test_every_kind_of_news_has_a_case():
    typed = (example.network().as_typed() for example in RULES.values())
    assert {row.what for network in typed for row in network.disruptions} >= {*WORDS, *ONE_OFF}


def watch_constraints(monkeypatch, deactivate=None):
    """Returns a set that gathers the name of each constraint stated, even one with no rows."""
    stated, add_rule = set(), ConstraintBuilder.add_rule

    def spy(model, name, *relations):
        add_rule(model, name, *relations)
        stated.add(name)
        if name == deactivate:
            model.pyomo.component(name).deactivate()

    monkeypatch.setattr(ConstraintBuilder, "add_rule", spy)
    return stated
