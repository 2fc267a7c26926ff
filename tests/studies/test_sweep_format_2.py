from datetime import date, datetime

import pytest

from scxl.studies.sweep.form import suggest
from scxl.studies.sweep.study import sweep_network
from tests.studies.helpers import error_of, exact, rows, shop


def company(news, **changes):
    tables = {
        "format": 2,
        "start": datetime(2027, 3, 1),
        "inventory": "P B initial=20 holding_cost=0.1",
        "production": "P Make capacity=8",
        "arcs": "S P A",
        "lanes": "P C lead_time=1 mode=truck cost=1",
        "pipeline": "P B 10 2 ref=V1",
        "forecast": "C B 1 90 end=8",
    }
    return shop(**(tables | changes), disruptions=news)


def sweep(source, *vary):
    return sweep_network(source, vary, gap=0, workers=1)


@pytest.mark.parametrize(
    ("row", "own", "axis", "typed"),
    [
        ("'capacity down by' node=P value={}", "5%", "value=0%:100%:3", ["0%", "50%", "100%"]),
        ("'cost up by' node=P to=C value={}", "5%", "value=1:51:2", ["1%", "51%"]),
        ("'demand up by' value={}", "5%", "value=-0.5:0.5:2", ["-50%", "50%"]),
        ("'stock lost' node=P value={}", "3", "value=0:20:2", ["0", "20"]),
        ("'stock lost' node=P value={}", "3", "value=0:50%:2", ["0", "10"]),
        ("'stock held' node=P value={}", "10%", "value=0.5:1:2", ["10", "20"]),
        ("'transit delayed by' value={}", "1", "value=0:48 h:2", ["0", "2"]),
        ("'transit delayed by' node=P value={}", "1", "value=0%:200%:2", ["0", "2"]),
        ("'shipment late' ref=V1 value={}", "1", "value=1 day:1 week:2", ["1", "7"]),
        (
            "'order moved' ref=O4 value={}",
            "2027-03-05",
            "value=2027-03-01:2027-03-08:2",
            ["-3", "4"],
        ),
        ("Pipeline.arrives set {} ref=V1", "3", "value=2027-03-02:2027-03-09:2", ["2", "9"]),
        ("Lanes.cost add {}", "3", "value=0:2:2", ["0", "2"]),
        ("'site closed' node=P start=2 end={}", "3", "end=2:2027-03-06:3", ["2", "4", "6"]),
        ("'route closed' node=P to=C end={}", "3", "end=1:3:2", ["1", "3"]),
    ],
)
def test_each_point_earns_what_typing_it_does(row, own, axis, typed):
    study = sweep(company(f"{row.format(own)} name=News"), f"News:{axis}")
    expected = [exact(company(row.format(value))).profit for value in typed]
    assert study.tables["Sweep"]["profit"].tolist() == pytest.approx(expected)
    assert len(set(expected)) == len(typed)


def test_a_value_axis_passes_over_the_rows_of_an_event_that_have_none():
    news = "'site closed' node=P end=1 name=Fire; 'stock lost' node=P value={} name=Fire"
    (point,) = rows(sweep(company(news.format(1)), "Fire:value=15:15:1"), "Sweep")
    expected = exact(company(news.format(15)))
    assert point["profit"] == pytest.approx(expected.profit)
    assert point["forecast_delivered"] == pytest.approx(expected.figures["forecast_delivered"])


def test_a_varied_end_takes_in_the_whole_of_a_week():
    def closed(end):
        news = {"name": "Flood", "what": "site closed", "node": "P", "start": 2, "end": end}
        return company([news], period="week")

    (point,) = rows(sweep(closed(date(2027, 3, 9)), "Flood:end=2:2:1"), "Sweep")
    assert point["profit"] == pytest.approx(exact(closed(2)).profit)
    assert point["profit"] < exact(closed(date(2027, 3, 9))).profit


@pytest.mark.parametrize(
    ("news", "axis", "words"),
    [
        ("'stock lost' node=P", "start=1:2:2", "Roll forward"),
        ("'site closed' node=P end=1", "ramp_out=0:2:2", "no ramp"),
        ("'capacity down by' node=P value=5%", "value=50%:150%:2", "100% at most"),
    ],
)
def test_a_point_that_could_not_be_typed_is_invalid(news, axis, words):
    first, second = rows(sweep(company(f"{news} name=News"), f"News:{axis}"), "Sweep")
    assert (first["status"], second["status"]) == ("optimal", "invalid")
    assert words in second["note"]


@pytest.mark.parametrize(
    ("news", "words"),
    [
        ("'site closed' node=P end=1 name=News", "Vary its start or its end"),
        ("'cost up by' node=S value=5% name=News; 'order moved' value=1 name=News", "of its own"),
    ],
)
def test_a_value_that_suits_no_row_or_not_all_is_refused(news, words):
    assert words in error_of(sweep(company(news), "News:value=0:1:2"))


def test_the_form_suggests_how_long_a_closure_lasts():
    suggested = suggest(company("'site closed' node=P end=1 name=Flood"))
    assert list(suggested.values()) == ["Flood", "end", 1, 5, 5, "linear"]
