import pytest

from scxl.common.problems import Refusal
from scxl.common.spelling import nearest
from scxl.network.scenario import scenario_name
from scxl.studies.arguments import name_among
from tests.studies.helpers import reread, shop


def with_scenarios(names):
    row = {"what": "Arcs.cost", "change": "add", "value": 1}
    return shop(disruptions=[row | {"scenario": name} for name in names])


@pytest.fixture(params=["scenario", "argument"])
def find(request):
    if request.param == "scenario":
        return lambda asked, names: scenario_name(with_scenarios(names), asked)
    return lambda asked, names: name_among("material", asked, names)


@pytest.mark.parametrize(
    ("asked", "names", "meant"),
    [
        ("price 15", ["Price 1.5", "Price 15"], "Price 15"),
        ("price_15", ["Price 1.5", "Price 15"], "Price 15"),
        ("PRICE1.5", ["Price 15", "Price 1.5"], "Price 1.5"),
        ("price_5", ["Price .5", "Price 5"], "Price 5"),
        ("price_.5", ["Price 5", "Price .5"], "Price .5"),
        ("no 5", ["No.5"], "No.5"),
        ("week_1_2", ["Week 12", "Week 1 2"], "Week 1 2"),
        ("port_strike", ["Port strike"], "Port strike"),
    ],
)
def test_a_loosely_typed_name_finds_its_own(find, asked, names, meant):
    assert find(asked, names) == meant


@pytest.mark.parametrize(
    ("asked", "names"),
    [
        ("price 15", ["Price 1.5"]),
        ("Price 1.5", ["Price 15"]),
        ("price 5", ["Price .5"]),
        ("week 12", ["Week 1 2"]),
        ("week_1_2", ["Week 1 2", "Week 1.2"]),
    ],
)
def test_another_number_or_one_of_several_is_only_suggested(find, asked, names):
    with pytest.raises(Refusal) as refused:
        find(asked, names)
    assert f"Did you mean '{names[0]}'?" in refused.value.problems[0].message


def test_an_input_keeps_scenarios_apart_that_differ_by_a_leading_point():
    assert reread(with_scenarios(["Price .5", "Price 5"])).scenarios[2:] == ("Price .5", "Price 5")


@pytest.mark.parametrize("names", [["Price 1.5", "Price 15"], ["Price 15", "Price 1.5"]])
def test_a_suggestion_minds_the_decimal_point(names):
    assert nearest("Prise 1.5", names) == "Price 1.5"
    assert nearest("Prise 15", names) == "Price 15"


def test_names_that_differ_only_by_case_must_be_typed_exactly():
    assert name_among("order", "ab", ["AB", "ab"]) == "ab"
    with pytest.raises(Refusal):
        name_among("order", "Ab", ["AB", "ab"])
