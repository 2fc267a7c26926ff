import pytest

from scxl.workbook.upgrading.inserting import Insertion, Opening
from scxl.workbook.upgrading.references import Changes, Place, filled

INSERTION = Insertion(rows=Opening(8, 8), columns=Opening(14, 2))
CHANGES = Changes(
    sheets={"calls": "Own Calls", "ann's": "Own Ann's"},
    names={"forecast": "Own_Forecast"},
    headings={"nodes": {"group": "Own Group", "size #": "Own Size #"}},
    moves={"news": lambda area: Place("News", INSERTION.moved(area))},
)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("News!A8+'News'!$O$9+O9", "News!A8+'News'!$Q$17+Q17"),
        ("SUM(News!A:O,News!$8:$9,A9:A1048576)", "SUM(News!A:Q,News!$8:$17,A17:A1048576)"),
        ("LOG10(A9)+1E10+2.5E+10+ATAN2(1,2)", "LOG10(A17)+1E10+2.5E+10+ATAN2(1,2)"),
        (
            "Calls!A9+'Ann''s'!B2+Calls!Forecast",
            "'Own Calls'!A9+'Own Ann''s'!B2+'Own Calls'!Own_Forecast",
        ),
        ("SUM(Calls:Dec!A9)", "SUM('Own Calls:Dec'!A9)"),
        ("FORECAST(1,forecast,My.Forecast)", "FORECAST(1,Own_Forecast,My.Forecast)"),
        (
            "Nodes[[#This Row],[Group]]&Nodes[Size '#]",
            "Nodes[[#This Row],[Own Group]]&Nodes[Own Size '#]",
        ),
        ("[@Group]&Nodes[[Node]:[group]]", "[@[Own Group]]&Nodes[[Node]:[Own Group]]"),
        ("Other[Group]&Other[A9]&Other[Forecast]", None),
        ('"A9 ""Calls!A9"" Forecast"', None),
        ("[1]News!A9+'[2]News'!A9+[1]!Forecast+Recalls!A9+Zürich!A9", None),
        ("IFERROR(#N/A,#REF!)+News!#REF!", None),
    ],
)
def test_a_formula_follows(before, after):
    assert CHANGES.followed(before, "News", "Nodes") == (after or before)


def test_a_shared_formula_is_filled_as_excel_fills_it():
    formula = 'A1+$A1+A$1+SUM(B:B,Q1!2:2)+T[A1]&"A1"'
    assert filled(formula, 2, 1) == 'B3+$A3+B$1+SUM(C:C,Q1!4:4)+T[A1]&"A1"'
