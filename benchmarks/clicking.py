"""Clicks Re-plan in a planner that is open in LibreOffice, and prints the counts as JSON.

`python -m benchmarks.clicking PLANNER LAST`, where LAST names the last click. It runs with
release 1 too, so it imports only the function that the button calls.
"""

import json
import sys
from pathlib import Path
from unittest.mock import patch

from scxl.excel.buttons import click
from tests.excel import engines, objects, office
from tests.excel.counting import Counted

NEWS = {"What": "Production.capacity", "Node": "Plant 2", "Change": "set", "Value": 0}


def main(planner: str, last: str) -> None:
    path = office.stub_xlwings(Path(planner))
    with office.running(path.with_name("profile")) as running:
        document = running.open(path)
        office.settle(document)
        excel = objects.Application(document)
        with patch.object(Path, "home", lambda: path.parent):
            counts = {"The first, with nothing changed": _replan(excel)}
            _type_news(excel, Name="Fire", Start=10, End=17)
            counts["After typing news"] = _replan(excel)
            _type_news(excel, Name="Flood", Start=40, End=47)
            counts["After more news"] = _replan(excel)
            document.Sheets.insertNewByName("Mine", document.Sheets.Count)
            excel.book.look_again()
            _type_news(excel, Name="Strike", Start=70, End=77)
            counts[last] = _replan(excel)
    print(json.dumps(counts))


def _replan(excel: objects.Application) -> dict[str, int]:
    book = Counted(excel.book)
    with engines.call_from(excel, "windows", book):
        click("replan")
    assert not excel.alerts and excel.book.active == "Dashboard", excel.alerts
    assert not excel.book.Names("scxl_out_of_date").RefersToRange.Value
    return dict(book.tally)


def _type_news(excel: objects.Application, **news: object) -> None:
    sheet = excel.book.Worksheets("Disruptions")
    table = sheet.ListObjects("Disruptions")
    area = table.Range
    table.Resize(sheet.Range(area(1, 1), area(area.height + 1, area.width)))
    for column, header in enumerate(area.rows()[0], 1):
        if (value := (NEWS | news).get(header.rstrip(" *"))) is not None:
            area(area.height + 1, column).Value = [[value]]


if __name__ == "__main__":
    main(*sys.argv[1:])
