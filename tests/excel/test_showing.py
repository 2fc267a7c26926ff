"""Tabs, dates and page headers in an open planner."""

from datetime import datetime

import pytest

from scxl.workbook import names
from scxl.workbook.style import GREY, RED


@pytest.fixture(scope="module")
def own(opened):
    """Sheets that come up stay up, so these tests do not share the usual planner."""
    return opened()


def tabs(desk):
    return {sheet.Name for sheet in desk.book.Worksheets if sheet.Visible}


def test_a_link_the_menu_and_a_forms_first_click_bring_a_sheet_up(own):
    before = tabs(own)
    rows = own.sheet(names.DASHBOARD).Range("A1:M15").plain_rows()
    row = next(k for k, cells in enumerate(rows) if "Bridge" in cells)
    link = own.sheet(names.DASHBOARD).Cells(row + 1, rows[row].index("Bridge") + 1).Address
    own.macro("Driver", "ClickLink", names.DASHBOARD, link, "The user's own link")
    assert tabs(own) == before
    own.macro("Driver", "ClickLink", names.DASHBOARD, link, names.LINK_TIP)
    own.macro("Driver", "PickSheet", "Stock")
    own.macro("Driver", "PressOnRibbon", "RunStress")
    assert tabs(own) - before == {"Bridge", "Stock", "Stress test"} and own.commands() == []
    own.macro("Driver", "PressOnRibbon", "RunStress")
    assert len(own.commands()) == 1


@pytest.mark.parametrize(("platform", "sheet"), [("windows", "Pipeline"), ("mac", "Calendar")])
def test_a_hidden_input_is_read_and_its_error_brings_it_up(own, platform, sheet):
    own.platform = platform
    before, problems = tabs(own), own.sheet(names.PROBLEMS).uno
    with own.typed(own.cell(sheet, 1, "node"), "Nowhere"):
        own.click("CheckData")
    assert sheet not in before and tabs(own) == {*before, sheet, names.PROBLEMS}
    assert problems.TabColor == int(RED[1:], 16)
    own.click("CheckData")
    assert own.records(names.PROBLEMS) == []
    assert problems.TabColor == int(GREY[1:], 16) and {sheet, *before} <= tabs(own)


@pytest.mark.parametrize("platform", ["windows", "mac"])
def test_a_replan_hides_no_sheet_and_follows_the_start_and_the_scenario(own, platform):
    own.platform = platform
    own.add_sheet(f"Notes on {platform}")
    before = tabs(own)

    def hidden():
        return [name for name in ("Period", "Date") if own.cell("Runs", 1, name).Hidden]

    assert hidden() == ["Date"]
    with (
        own.typed(own.setting("start"), datetime(2027, 3, 1)),
        own.typed(own.cell("Disruptions", 1, "scenario"), "R&D"),
        own.typed(names.SCENARIO, "R&D"),
    ):
        assert own.click("Replan") == []
        assert hidden() == ["Period"] and tabs(own) == before
        styles = own.document.StyleFamilies.getByName("PageStyles")
        for name in names.HANDOUTS:
            header = styles.getByName(own.sheet(name).uno.PageStyle).RightPageHeaderContent
            # LibreOffice's macros do not read the codes of a header, so the & stays doubled.
            assert header.RightText.String.startswith("Scenario: R&&D")
        own.cell("Runs", 1, "Period").Hidden = False
        own.click("Replan")
        assert hidden() == []
    own.cell("Runs", 1, "Period").Hidden = True
    own.click("Replan")
    assert hidden() == ["Date"]
