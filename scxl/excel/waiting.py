"""Large results that nobody is looking at wait, packed into a few cells, until they are needed.

Their sheet is emptied, so that it never holds an earlier plan. WaitingRows.bas fills it once it is
brought up or a formula names it, and before the workbook is saved.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cached_property

from scxl.common.cells import Area, Cell, CellError
from scxl.excel.editing import Edit
from scxl.excel.planner import LiveSheet
from scxl.workbook import names, tabs
from scxl.workbook.blocks import Block, Value
from scxl.workbook.content.schedule import GRID
from scxl.workbook.macros import link, state
from scxl.workbook.macros.areas import span
from scxl.workbook.packing import packed

LEAST_CELLS = 1000
"""Fewer are as quickly written."""
NOT_FILLED = "Not filled in: pick this sheet under Show a sheet"
_MAY_WAIT = (
    *("OrderPlan", "Deliveries", "Shipments", "Runs", "Purchases", "Stock", "Trucks"),
    *("ResourceUse", "Disposals", "ForecastPlan", "ClosingStock", GRID),
)
"""Only Re-plan writes these, and no formula of scxl's refers to them."""
_OUR_SHEETS = {
    *(names.START, *tabs.INPUTS, *tabs.RESULTS, *tabs.QUESTIONS),
    *(names.CHART_DATA, names.STUDY_DATA, names.LISTS, state.SHEET, link.CONFIG_SHEET),
}


def holds_a_plan(blocks: Sequence[Block]) -> bool:
    """If so, whatever waits from the last one must go."""
    return any(block.name in _MAY_WAIT for block in blocks)


class Waiting:
    def __init__(self, edit: Edit, blocks: Sequence[Block]) -> None:
        self._edit, self._planner = edit, edit.planner
        self._texts: dict[str, str] = {}
        large = [
            block.sheet
            for block in blocks
            if block.name in _MAY_WAIT and sum(map(len, block.rows)) >= LEAST_CELLS
        ]
        self._unneeded = self._unneeded_among(large) if large else []

    def expects(self, block: Block) -> bool:
        return block.name in _MAY_WAIT and block.sheet in self._unneeded

    def takes(self, block: Block, page: LiveSheet, body: Area, stale: Area) -> bool:
        """Whether the block's rows, which belong in `body`, will wait. `stale` is then emptied."""
        if not self.expects(block):
            return False
        if not self._texts:
            self._edit.afterwards.append(lambda: self._planner.run("FillVisibleSheets"))
        values = (self._as_stored(value) for row in block.rows for value in row)
        self._texts[f"{page.name}!{span(body)}"] = packed(values)
        self._edit.unfilter(page)
        self._edit.afterwards.insert(0, lambda: _empty(page, stale, block.rows[0]))
        return True

    def block(self) -> Block:
        return state.waiting_block(self._texts)

    def _unneeded_among(self, sheets: Sequence[str]) -> list[str]:
        """A sheet of the user's own may hold pivots and charts on any of them."""
        planner = self._planner
        if planner.edition.release < self.block().since or set(planner.sheet_names) - _OUR_SHEETS:
            return []
        return str(planner.run("UnneededSheets", "|".join(sheets)) or "").split("|")

    def _as_stored(self, value: Value) -> str | float | None:
        if isinstance(value, datetime):
            return (value - self._day_zero) / timedelta(days=1)
        return None if value == "" else value

    @cached_property
    def _day_zero(self) -> datetime:
        from_1904 = self._planner.platform.counts_from_1904(self._planner.book)
        return datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)


def _empty(page: LiveSheet, area: Area, first: Sequence[Value]) -> None:
    """Should no macro fill it, a total of any column is an error and not 0."""
    page.cells(area).clear_contents()
    marks: list[Cell] = [NOT_FILLED if isinstance(v, str) else CellError("#N/A") for v in first]
    page.write(replace(area, bottom=area.top, right=area.left + len(marks) - 1), [marks])
