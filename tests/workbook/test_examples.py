"""The examples say what is true of them."""

from dataclasses import replace

import pytest

from scxl import examples
from scxl.inputs.checks.scenarios import check_network
from scxl.planning.replanner import plan_network
from scxl.schema.rows import Disruption
from tests.workbook.books import example

SCENARIOS = (
    "reactor failure",
    "raw-material shortage",
    "blocked route",
    "sea delay",
    "driver shortage",
    "price rise",
    "firm rush order",
)


@pytest.mark.parametrize("name", examples.NAMES)
def test_an_example_has_no_warning(name):
    assert check_network(examples.load(name)) == ()


def test_the_starter_earns_what_its_start_sheet_works_out():
    starter, result, baseline = example("starter")
    roomy = replace(starter, inventory=(replace(starter.inventory[0], capacity=10),))
    profits = [baseline.profit, result.profit, plan_network(roomy).profit]
    assert profits == pytest.approx([540, 520, 530])
    assert all(f"= {profit:.0f}." in " ".join(examples.about(starter)) for profit in profits)
    assert list(result.tables["OrderPlan"]["status"]) == ["on time", "late", "on time"]
    assert examples.about(roomy) == []


@pytest.mark.parametrize("gap", [None, 0])
def test_the_silicone_baseline_delivers_everything_on_time(gap):
    result = plan_network(examples.load("silicone"), "baseline", gap=gap, explain=False)
    assert (result.status, result.figures["on_time_orders"]) == ("optimal", 504)


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_each_silicone_scenario_has_a_plan_and_an_effect(scenario):
    silicone, _, baseline = example("silicone")
    result = plan_network(silicone, scenario, explain=False)
    assert result.status == "optimal"
    assert abs(result.profit / baseline.profit - 1) > 0.005
    assert (result.figures["late_orders"] > 0) == (scenario != "price rise")


def test_silicone_opens_on_the_reactor_failure_and_takes_a_disruption_on_top():
    silicone, result, _ = example("silicone")
    assert result.scenario == "reactor failure" and len(silicone.odds) == 3
    assert set(silicone.scenarios[2:]) == {*SCENARIOS, *(row.scenario for row in silicone.odds)}
    dearer = Disruption(what="Supply.cost", change="add", value=1)
    both = replace(silicone, disruptions=(*silicone.disruptions, dearer))
    assert plan_network(both, explain=False).profit < result.profit - 10_000
