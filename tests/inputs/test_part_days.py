"""An End with no time, where a day has several periods."""

import pytest

from scxl.inputs.checks.cautions.part_days import part_day_cautions
from tests.support import network

SHOP = {"format": 2, "periods": 8, "start": "2027-03-01", "supply": "S A", "arcs": "S C A"}
SHOP |= {"orders": "C A 5 2 price=9"}
ROWS = {"calendar": {"node": "S"}, "disruptions": {"what": "site closed", "node": "S"}}


def warnings(table, end, period="12 hours"):
    typed = {table: [ROWS[table] | {"start": "2027-03-02", "end": end}]}
    return list(part_day_cautions(network(**SHOP, **typed, period=period)))


@pytest.mark.parametrize("table", ROWS)
def test_it_is_warned_of_with_what_to_type(table):
    (found,) = warnings(table, "2027-03-02")
    assert "ends at 12:00 on Tue 2 Mar" in found.message and "2027-03-02 23:59" in found.message
    assert not warnings(table, "2027-03-02 23:59")


@pytest.mark.parametrize(("end", "period"), [(3, "12 hours"), ("2027-03-02", "day")])
def test_a_period_number_or_a_whole_day_is_not(end, period):
    assert not warnings("disruptions", end, period)
