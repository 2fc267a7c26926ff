"""The Hedge button, and accepting and rolling its first periods."""

from scxl.workbook import names
from tests.excel.desk import stubbed_planner
from tests.studies.uncertain import strike


def test_a_hedge_is_made_accepted_and_rolled(opened):
    desk = opened(stubbed_planner(strike(odds="short 0.7; long 0.3")))
    desk.type(names.FOLLOWED, names.HEDGED)
    assert "Click Hedge first" in desk.click("AcceptPlan")[0]

    desk.type("scxl_hedge_service", 1)
    assert desk.click("HedgeScenarios") == []
    assert [row["profit"] for row in desk.records("Hedge")] == [40, 40]
    assert "accepted" in desk.click("AcceptPlan")[0]
    assert [(row["node"], row["period"]) for row in desk.records("Accepted")] == [("S2", 2)]

    desk.type(names.ROLL_PERIODS, 3)
    desk.click("RollForward")
    rolled = desk.read().network
    assert [(row.scenario, row.probability) for row in rolled.odds] == [
        ("current", 0.7),
        ("long", 0.3),
    ]
    assert [(row.quantity, row.arrives) for row in rolled.pipeline] == [(10, 2)]
    assert "not a hedge of this input" in desk.click("AcceptPlan")[0]
