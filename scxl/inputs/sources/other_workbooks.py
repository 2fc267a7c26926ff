"""Old, binary and OpenDocument workbooks as sheets, through calamine."""

import re
from datetime import timedelta
from functools import partial
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum

from scxl.common.cells import Area, Cell, Grid
from scxl.common.problems import Problem, Refusal, refusal
from scxl.inputs import limits
from scxl.inputs.sources.package import SAVE_AS
from scxl.inputs.sources.sheets import Sheets, Wanted

_DURATION = re.compile(r"PT(\d{1,6})H(\d\d)M(\d\d(?:\.\d+)?)S")


def other_sheets(path: Path, wanted: Wanted) -> Sheets:
    limits.check_sheet("", size=path.stat().st_size)
    message = (
        f"In a file like '{path.name}', scxl sees an error such as #N/A as a blank cell, and 50% "
        f"as 0.5; it may miss merged and struck cells too. If it has any: {SAVE_AS}"
    )
    sheets = Sheets([], problems=[Problem("warning", "", "", message)])
    try:
        # Opened as a stream, it is known by its content and not by its name.
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            for sheet in book.sheets_metadata:
                if sheet.typ == SheetTypeEnum.WorkSheet:
                    load = partial(_grid, book, sheet.name)
                    sheets.add(sheet.name, load if wanted(sheet.name) else None)
    except PasswordError as error:
        message = f"'{path.name}' is encrypted. Remove its password, and save it as .xlsx."
        raise refusal(message) from error
    except (CalamineError, ValueError, OverflowError) as error:
        raise _damaged(path, error) from error
    except BaseException as error:
        if type(error).__name__ != "PanicException":  # Rust's failure, which has no public class.
            raise
        raise _damaged(path, error) from error
    return sheets


def _damaged(path: Path, error: BaseException) -> Refusal:
    return refusal(
        f"'{path.name}' is damaged or encrypted, and cannot be read ({str(error)[:100]}). If Excel "
        f"can open it, convert it: {SAVE_AS}"
    )


def _grid(book: CalamineWorkbook, name: str) -> Grid:
    sheet = book.get_sheet_by_name(name)
    limits.check_sheet(name, cells=sheet.height * sheet.width)
    top, left = sheet.start or (0, 0)
    merged = tuple(
        Area(first[0] + 1, first[1] + 1, last[0] + 1, last[1] + 1)
        for first, last in sheet.merged_cell_ranges or ()
    )
    rows = [list(map(_cell, row)) for row in sheet.to_python()]
    return Grid(name, rows, top + 1, left + 1, merged=merged)


def _cell(value: Cell) -> Cell:
    """OpenDocument's lengths of time come as text."""
    if isinstance(value, str) and (found := _DURATION.fullmatch(value)):
        return timedelta(hours=int(found[1]), minutes=int(found[2]), seconds=float(found[3]))
    return None if value == "" else value
