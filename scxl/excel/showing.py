"""What is in view once results are written: tabs, dates or periods, and page headers.

None of it changes a figure, so a failure is logged and the results stay. No sheet is ever hidden.
"""

import logging
from collections.abc import Mapping, Sequence

from scxl.excel.planner import Planner
from scxl.workbook import names, tabs
from scxl.workbook.blocks import Block
from scxl.workbook.style import problems_colour

log = logging.getLogger(__name__)


def show_blocks(
    planner: Planner, blocks: Sequence[Block], columns: Mapping[str, Sequence[int]]
) -> None:
    """`columns` says where each table's own columns stand on its sheet."""
    for block in blocks:
        try:
            _show(planner, block, columns.get(block.name, ()))
        except Exception:
            log.exception("%s was written, but may not be shown as it should", block.name)


def _show(planner: Planner, block: Block, columns: Sequence[int]) -> None:
    page = planner.page(block.sheet)
    if planner.edition.release == 1:  # It has no menu of sheets, and keeps its look.
        if block.header and block.rows:
            page.unhide()
        return
    if block.name in tabs.RAISED_BY_ROWS and block.rows:
        page.unhide()
    if block.twins:
        pairs = " ".join(f"{columns[wanted]} {columns[spare]}" for wanted, spare in block.twins)
        planner.run("SwapColumns", page.name, pairs)
    if block.name == names.PAGE_HEADERS:
        planner.run("CopyPageHeaders")
    if block.name == names.PROBLEMS:
        for name in set(tabs.sheets_named(block)) & set(planner.sheet_names):
            planner.page(name).unhide()
        red_green_blue = bytes.fromhex(problems_colour(len(block.rows)).lstrip("#"))
        planner.platform.colour_tab(page.sheet, red_green_blue)
