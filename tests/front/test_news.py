"""News is said back truly, and news typed as the wrong figure is caught."""

import json
from datetime import datetime

import pytest
from openpyxl import Workbook

import scxl
from scxl import examples
from scxl.cli.commands import check
from scxl.cli.summary import plan_report
from scxl.inputs.checks.cautions import cautions
from scxl.inputs.reading import read
from scxl.planning.baseline import plan_with_baseline
from scxl.planning.replanner import plan_network
from scxl.planning.windfall import windfall
from scxl.results.events import event_table
from scxl.schema.news import WORDS
from scxl.schema.tables import TABLES
from tests.support import CASES, case, network

FIRM = {
    "format": 2,
    "periods": 20,
    "start": "2027-03-01",
    "late_penalty": 1,
    "end_penalty": "replacement",
    "supply": "S A cost=2 capacity=50",
    "arcs": "S P A lead_time=4 cost=1 mode=sea; P W B lead_time=1 cost=1; W C B cost=1",
    "recipes": "R A -1; R B 1",
    "production": "P R cost=1 capacity=20",
    "inventory": "W B initial=100 capacity=200 holding_cost=0.01; P A",
    "pipeline": "P A 30 3",
    "orders": "C B 50 2 price=20 order=O1",
    "resources": "Line capacity=16",
    "usage": "Line Production 1",
}
OLD = {"format": 1, "end_penalty": 9}
HALF = "'capacity down by' value=50% item=Line"


def firm(news="", **changes):
    return network(**{**FIRM, "disruptions": news, **changes})


def said(news, scenario=None, **changes):
    return list(event_table(firm(news, **changes), scenario)["sentence"])


def warned(news="", **changes):
    return [str(problem) for problem in cautions(firm(news, **changes))]


@pytest.mark.parametrize(
    ("news", "changes", "ending"),
    [
        (f"{HALF} start=3 end=9", {}, "8 a day instead of 16, from Wed 3 Mar to Tue 9 Mar."),
        (f"{HALF} start=3 end=9", {"start": None}, "instead of 16, in periods 3 to 9."),
        (
            f"{HALF} start=2 end=5",
            {"period": "week"},
            "week instead of 16, from Mon 8 Mar to Sun 4 Apr.",
        ),
        (
            f"{HALF} start=2 end=2",
            {"period": "12 hours"},
            "8 every 12 hours instead of 16, on Mon 1 Mar (pm).",
        ),
        (f"{HALF} days=Fri", {}, "on Fridays throughout the plan."),
        (f"{HALF} start=3 ramp_in=2", {}, "from Fri 5 Mar on, building up over the 2 days before."),
        (
            f"{HALF} start=20 ramp_in=3",
            {},
            "14 a day instead of 16, on Sat 20 Mar, where its ramp is strongest in the plan.",
        ),
        (f"{HALF} start=30", {}, "it reaches no figure within the plan."),
        ("'route closed' to=C end=1", {}, "Shipping is stopped for B from W to C, on Mon 1 Mar."),
        (
            "Arcs.lead_time add 2",
            {},
            "is 2 to 6 days instead of 0 to 4, for goods that leave throughout the plan.",
        ),
        ("'stock lost' node=W value=40%", {}, "is 60 instead of 100, with the same end target."),
        (
            "'stock held' node=W value=60 end=5",
            {},
            "60 must stay there until the end of Fri 5 Mar.",
        ),
        ("'shipment late' node=P value='2 weeks'", {}, "on Wed 17 Mar instead of on Wed 3 Mar."),
        (
            "'shipment late' node=P value='10 days'",
            {"calendar": "days=Sat,Sun"},
            "on Mon 15 Mar instead of on Wed 3 Mar, since P receives nothing on Sat 13 Mar.",
        ),
        (
            "Arcs.lead_time add 1",
            {"period": "12 hours"},
            "is 0.5 to 2.5 days instead of 0 to 2, for goods that leave throughout the plan.",
        ),
        ("'order moved' ref=O1 value=2027-03-12", {}, "due on Fri 12 Mar instead of on Tue 2 Mar."),
        ("'demand up by' value=20%", {}, "order O1 of B for C is 60 instead of 50."),
        (
            "'site closed' node=W start=2027-03-03 end=2027-03-09",
            {"period": "week"},
            "W is closed from Wed 3 Mar to Tue 9 Mar: nothing leaves or arrives. A week closed "
            "only in part stays open in the plan, and in it the closure stops nothing, as no "
            "capacity there is limited.",
        ),
        (
            "'site closed' node=P start=2027-03-03 end=2027-03-09",
            {"period": "week", "production": "P R"},
            "in it the closure only takes that share off the capacities there.",
        ),
        (
            "'site closed' node=W start=2027-03-08 end=2027-03-14",
            {"period": "week"},
            "W is closed from Mon 8 Mar to Sun 14 Mar: nothing leaves or arrives.",
        ),
        (
            f"{HALF} start=2027-03-09 end=2027-03-09",
            {"period": "week"},
            "in the week of 8 Mar (the plan goes by whole weeks).",
        ),
        (
            "'site closed' node=C end=3",
            {},
            "there. So order O1 of B for C falls due on Thu 4 Mar instead of on Tue 2 Mar.",
        ),
        (
            "'site closed' node=C start=2",
            {},
            "The plan leaves out order O1 of B for C, which cannot be received before it ends.",
        ),
        ("'site closed' node=C start=3", {}, "on: nothing is delivered there."),
        (
            "'order moved' ref=O1 value=2027-03-22",
            {},
            "on Mon 22 Mar (after the plan ends) instead of on Tue 2 Mar.",
        ),
        ("'order withdrawn' ref=O1", {}, "of B for C is withdrawn, and no penalty is due."),
        ("'stock held' node=W", {}, "is 100, all of which must stay there throughout the plan."),
        (
            "'demand up by' start=5 value=50%",
            {"forecast": "C B 1 10 end=4; C B 5 10 end=7"},
            "forecast of B for C from Fri 5 Mar to Sun 7 Mar is 15 instead of 10.",
        ),
        ("Sales.price multiply 0.5", OLD, "is 10 per unit instead of 20, throughout the plan."),
    ],
)
def test_a_row_is_said_back_with_its_figures_and_its_time(news, changes, ending):
    (sentence,) = said(news, **changes)
    assert sentence.endswith(ending)


def test_rows_that_build_on_each_other_say_so_within_their_scenario():
    news = f"{HALF}; {HALF} scenario=Worse; {HALF} active=no"
    assert said(news, "baseline") == []
    assert len(said(news, "current")) == 1
    first, second = said(news, "Worse")
    assert first.endswith("8 a day instead of 16, throughout the plan, before row 3 is applied.")
    assert second.endswith("4 a day instead of 8, throughout the plan, on top of row 2.")
    assert said(news) == [*said(news, "current"), second]


@pytest.mark.parametrize(
    "what", [w for w in TABLES["Disruptions"].column("what").choices if w not in WORDS]
)
def test_every_column_has_a_sentence(what):
    more = {"lanes": "P C cost=9", "forecast": "C B 5 10", "shortfall_penalty": 1}
    (sentence,) = said(f"{what} set 1", cancel_penalty=5, **more)
    assert " instead of " in sentence or " stays " in sentence


def test_plans_and_checks_show_the_news_even_where_there_is_no_plan():
    result = plan_network(firm("'site closed' node=W", late_penalty=None))
    assert result.status == "infeasible"
    (event,) = json.loads(plan_report(result).as_json())["events"]
    assert event["sentence"].startswith("W is closed throughout")
    report = check(CASES / "format-2" / "fire")
    assert report.fields["events"][0]["sentence"] in "\n".join(report.shown)


@pytest.mark.parametrize("changes", [{}, OLD])
@pytest.mark.parametrize(
    ("news", "more", "advice"),
    [
        ("Nodes.capacity set 0 node=W", {}, "'site closed'"),
        ("Inventory.capacity multiply 0 node=W", {}, "'stock held'"),
        ("Arcs.lead_time add 10 node=S", {}, "'shipment late'"),
        ("Arcs.capacity set 0 node=S", {}, "'shipment late'"),
        ("Production.capacity set 0 start=5", {"production": "P R duration=3"}, "works on"),
        ("Resources.capacity set 0 start=5", {"production": "P R duration=3"}, "During"),
        ("", {"inventory": "W B initial=60 safety_stock=80"}, "'stock lost'"),
        ("", {"accepted": "ship W B 1 120 to=C"}, "accepted plan takes"),
        ("", {"end_penalty": 1}, "'replacement'"),
    ],
)
def test_a_mistake_names_the_row_to_type(news, more, advice, changes):
    (message,) = warned(news, **{**changes, **more})
    assert advice in message
    assert ("needs Format 2" in message) == bool(changes)


@pytest.mark.parametrize(
    ("news", "changes", "words"),
    [
        ("'transit delayed by' node=S value=3", {}, "'shipment late'"),
        ("'capacity down by' node=W value=100%", {}, "'site closed'"),
        ("'site closed'", {}, "every site"),
        (
            "",
            {"end_penalty": None, "supply": "S A capacity=1", "production": "P R capacity=1"},
            "lies idle",
        ),
        ("", {"forecast": "C B 5 10"}, "no price"),
        ("", {"forecast": "C2 B 5 10", "sales": "C2 B price=20"}, "no open route"),
        ("", {"sales": "all all lost_penalty=5"}, "Max late"),
        ("", {"production": "P R yield=95"}, "9,500%"),
        ("", {"resources": "Line capacity=16 overtime=25"}, "2,500%"),
        ("", {"resources": "Line overtime=25%"}, "unlimited"),
        ("", {"supply": "S A capacity=50 multiple=60"}, "Not one lot"),
    ],
)
def test_format_2_has_its_own_cautions(news, changes, words):
    (message,) = warned(news, **changes)
    assert words in message


@pytest.mark.parametrize(
    ("news", "changes"),
    [
        ("'transit delayed by' node=S value=3; 'shipment late' node=P value=3", {}),
        ("'transit delayed by' node=S value=3 start=4", {}),
        ("Inventory.capacity set 0 node=W; 'stock lost' node=W", {}),
        ("'line down' item=Line start=5", {}),
        ("", {"orders": "", "forecast": "C B 5 10", "sales": "C B price=20"}),
        ("", {"lanes": "all all lead_time=1 cost=1 mode=van"}),
        ("'order moved' ref=O1 value=9", {"inventory": "W B"}),
        ("'order moved' ref=O1 value=-20", {"orders": "C B 5 30 price=20 order=O1"}),
        ("Inventory.initial set 60 node=W", {"inventory": "W B"}),
        ("", {"inventory": "W B", "calendar": "activity=receive node=C end=5"}),
        (
            "",
            {
                "inventory": "W B",
                "pipeline": "",
                "production": "P R yield=2",
                "orders": "C B 5 9 price=4",
            },
        ),
    ],
)
def test_sound_input_raises_no_alarm(news, changes):
    assert warned(news, **changes) == []


@pytest.mark.parametrize("name", examples.NAMES)
def test_the_examples_raise_no_alarm(name):
    assert cautions(examples.load(name)) == ()


def test_the_worked_cases_raise_no_alarm():
    drawn = ("mix", "strike")
    folders = [p for p in (CASES / "format-2").glob("*/") if not p.name.startswith(drawn)]
    assert [cautions(case(folder)) for folder in folders] == [()] * len(folders)


@pytest.mark.parametrize(
    ("news", "count"),
    [
        ("'stock lost' node=W name=Fire", 1),
        ("'demand up by' value=20%", 0),
        ("Supply.cost set 0", 0),
    ],
)
def test_only_bad_news_that_raises_profit_is_warned_of(news, count):
    dear = firm(
        news,
        inventory="W B initial=100 holding_cost=5 end_target=0; P A",
        orders="C B 5 9 price=20; C B 150 20 price=20",
    )
    result, baseline = plan_with_baseline(dear, gap=0)
    assert result.profit > baseline.profit
    assert ["'Fire'" in p.message for p in windfall(dear, result, baseline)] == [True] * count


@pytest.mark.parametrize(
    ("what", "version", "hint"),
    [
        ("Inventory.initial", 1, "It needs format 2"),
        ("site closed", 1, "It needs format 2"),
        ("quarantine", 1, "'stock held'? That needs format 2"),
        ("fire", 2, "'stock lost'"),
        ("road closed", 2, "Did you mean 'route closed'?"),
        ("vessel delayed", 2, "Did you mean 'shipment late'?"),
        ("Arcs.capacty", 2, "Did you mean 'Arcs.capacity'?"),
        ("Inventory.stock", 2, "Of that table, news can change"),
        ("demand down by", 2, "Orders.quantity"),
    ],
)
def test_a_hint_does_not_mislead(what, version, hint):
    with pytest.raises(AssertionError) as refused:
        firm(f"'{what}' set 0", format=version, end_penalty=9)
    assert hint in str(refused.value)


def planned(news):
    """The audit has passed every plan that is returned."""
    result = plan_network(firm(news), gap=0)
    assert result.status == "optimal"
    return result


def test_nothing_leaves_or_enters_a_flooded_depot():
    result = planned("'site closed' node=W end=6")
    shipments = result.tables["Shipments"]
    assert shipments[shipments["from"] == "W"]["period"].min() == 7
    assert shipments[shipments["to"] == "W"]["arrives"].min() >= 7
    assert list(result.tables["OrderPlan"]["status"]) == ["late"]


def test_quarantined_stock_stays_where_it_is():
    result = planned("'stock held' node=W end=6")
    held = result.tables["Stock"].query("node == 'W' and period <= 6")
    assert len(held) == 6
    assert held["quantity"].min() >= 100 - 1e-6
    assert list(result.tables["OrderPlan"]["status"]) == ["late"]


def test_a_late_container_and_a_fire_each_cost_money():
    fire = "'stock lost' node=W"
    assert planned(fire).profit < planned("").profit
    assert planned(f"{fire}; 'shipment late' node=P value=10").profit < planned(fire).profit


@pytest.mark.parametrize(
    ("what", "value", "shown", "ending"),
    [
        ("cost up by", 1.5, "0%", "is 5 per unit instead of 2"),
        ("cost up by", "40 %", "@", "is 2.8 per unit instead of 2"),
        ("stock lost", 0.4, "0%", "is 60 instead of 100"),
        ("stock lost", 1, "0%", "is 0 instead of 100"),
        ("transit delayed by", 0.5, "0%", "is 6 days instead of 4"),
        ("shipment late", datetime(2027, 3, 15), "d mmm", "on Mon 15 Mar instead of on Wed 3 Mar"),
    ],
)
def test_a_value_is_read_as_a_workbook_shows_it(tmp_path, what, value, shown, ending):
    book = Workbook()
    sheets = {
        "Settings": "setting,value;periods,20;start,2027-03-01;format,2",
        "Nodes": "node,type;S,supplier;W,warehouse;C,customer",
        "Arcs": "from,to,material,lead_time;S,W,A,4;W,C,A,4",
        "Supply": "supplier,material,cost;S,A,2",
        "Inventory": "node,material,initial;W,A,100",
        "Pipeline": "node,material,quantity,arrives;W,A,5,3",
        "Orders": "customer,material,quantity,due,price;C,A,5,9,9",
        "Disruptions": f"what,item,value;{what},A",
    }
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.split(";"):
            sheet.append(line.split(","))
    book["Disruptions"].cell(2, 3, value).number_format = shown
    book.save(path := tmp_path / "news.xlsx")
    assert ending in event_table(read(path).network)["sentence"][0]
    assert all(problem.severity == "warning" for problem in scxl.check(path))
