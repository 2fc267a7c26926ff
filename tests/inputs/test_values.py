"""Numbers, dates and spans as people type them."""

from datetime import date, datetime, time, timedelta
from decimal import Decimal

import pytest

from scxl.inputs.values.cell_values import parse_number, parse_span, parse_when
from scxl.schema.settings import Settings

DAILY = Settings(periods=40, start=datetime(2027, 3, 1))
SHIFTS = Settings(periods=40, start=datetime(2027, 3, 1), period=timedelta(hours=8))

NUMBERS = {
    1250.5: [
        *("1250.5", "1,250.5", "1.250,50", "1250,5", "1 250,5", "1\u00a0250.5", "1\u202f250,5"),
        *("1'250.50", "1’250.5", "$1,250.50", "1.250,50 €", "EUR 1250,5", "1250.5 USD", "+1250.5"),
        *(
            "1.2505e3",
            "1,2505E+03",
            "１２５０．５",
            " 1250.5 ",
            "'1250.5",
            "١٢٥٠٫٥",
            Decimal("1250.5"),
        ),
    ],
    -12: ["-12", "−12", "(12)", "12-", "-$12", "$-12", "($12.00)", "$ (12.00)", "12,00- €"],
    0.07: ["7%", "7 %", "7,0%", ".07", ",07", "0,070"],
    1_250_000: ["1,250,000", "1.250.000", "12,50,000", "1 250 000"],
    12: ["12.", "12,-", "00012", 12, "R$ 12", "12 zł"],
    1.125: ["1.125"],
}


@pytest.mark.parametrize(("text", "value"), [(t, v) for v, ts in NUMBERS.items() for t in ts])
def test_a_number_is_read(text, value):
    assert parse_number(text, DAILY) == value


@pytest.mark.parametrize(
    "text",
    [
        *(
            "",
            "-",
            ".",
            "abc",
            "about 12",
            "12 kg",
            "1k",
            "1 2",
            "12 34",
            "1,2,3",
            "1.2.3",
            "1_000",
        ),
        *("1,25,0", "nan", "inf", "1e999", "--1", "(-1)", "(1", "$5%", "10²", "½", "1/2", "3-5"),
        *("1.250,000.5", "0x10", "#N/A", True, float("nan"), 10**400, date(2027, 3, 1), None),
    ],
    ids=lambda text: repr(text)[:20],
)
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(ValueError, match=r"Type|type"):
        parse_number(text, DAILY)


def test_an_ambiguous_number_offers_the_setting_that_settles_it():
    with pytest.raises(ValueError, match=r"1250 or 1\.25.*Decimal mark"):
        parse_number("1,250", DAILY)
    assert parse_number("1,250", Settings(periods=1, decimal_mark="point")) == 1250
    assert parse_number("1,250", Settings(periods=1, decimal_mark="comma")) == 1.25


@pytest.mark.parametrize(
    "value",
    [
        *(25, 25.0, "25", "25.0", "period 25", date(2027, 3, 25), datetime(2027, 3, 25, 23, 59)),
        *(46471, "46471", 46471.75, 20270325, "20270325", "2027-03-25", "2027/3/25", "25/03/2027"),
        *("3/25/2027", "25.03.27", "25-03-2027", "25 Mar 2027", "25-MAR-27", "25MAR2027"),
        *("March 25th, 2027", "Thursday, March 25, 2027", "25. März 2027", "25 de marzo de 2027"),
        *("2027-Mar-25", "2027年3月25日", "2027-03-25T10:30:00Z", "2027-03-25 23:00:00.000+09:00"),
        *("3/25/2027 11:30 PM", "25/03/2027, 08:00", datetime(2027, 3, 24, 23, 59, 59, 999_000)),
    ],
    ids=str,
)
def test_a_when_is_read(value):
    assert parse_when(value, DAILY) == 25


def test_a_date_means_the_period_that_contains_it():
    moments = ("2027-03-01 07:59", "2027-03-01 08:00", "1 Mar 2027 4:00 pm", "2027-02-28 23:00")
    assert [parse_when(moment, SHIFTS) for moment in moments] == [1, 2, 3, 0]
    assert parse_when("1 Mar 2027 12:30 am", SHIFTS) == 1
    assert parse_when(46471 - 1462, DAILY, date1904=True) == 25
    assert parse_when("04.03.2027", DAILY) == 4


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("03/04/2027", "3 April 2027 or 4 March 2027.*Date order"),
        ("31/02/2027", "date that exists"),
        ("25 Mar", "with its year"),
        ("Mar 2027", "with its year"),
        ("999999999999 Mar 2027", "neither"),
        ("25 jui 2027", "neither"),
        (20271345, "neither"),
        (2.5, "whole"),
        (datetime(1900, 1, 5), "General"),
        (9_000_000, "too far"),
        (time(8), "neither"),
    ],
)
def test_a_bad_when_is_explained(value, words):
    with pytest.raises(ValueError, match=words):
        parse_when(value, DAILY)


@pytest.mark.parametrize(
    "value",
    [
        *(4.5, "4,5", "4.5 periods", "36 h", "36h", "36 Hours", "1.5 days", "1,5 d", "2160 min"),
        *("1 day 12 hours", "1d12h", "1 day, 12 hrs.", "36:00", "36-hour", timedelta(hours=36)),
    ],
    ids=str,
)
def test_a_span_is_read_in_periods(value):
    assert parse_span(value, SHIFTS) == 4.5


def test_a_unit_alone_is_one_of_it():
    assert [parse_span(text, DAILY) for text in ("week", "a week", time(12))] == [7, 7, 0.5]


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("2 months", "differ in length"),
        ("3 m", "not a length"),
        ("3 working days", "not a length"),
        ("2-3 days", "not a length"),
        ("period 3d", "not a length"),
        ("3 days 4", "not a length"),
        ("-1 day", "negative"),
    ],
)
def test_a_bad_span_is_explained(value, words):
    with pytest.raises(ValueError, match=words):
        parse_span(value, DAILY)
