"""What the user is told of an upgrade, and the sheet that keeps it."""

from collections import defaultdict
from collections.abc import Sequence
from io import BytesIO

from scxl.common.problems import Problem
from scxl.common.wording import listing
from scxl.workbook.canvas import Canvas, new_book
from scxl.workbook.sheets.page import NOTE, TITLE
from scxl.workbook.sheets.tables import HEADER

SHEET = "Upgrade notes"
_LETTERS_PER_LINE = 105
_MOST_PLACES = 12


class Notes:
    """The same thing said of many places on a sheet is said once."""

    def __init__(self) -> None:
        self._places: dict[tuple[str, str], list[str]] = defaultdict(list)

    def add(self, sheet: str, message: str, where: str = "") -> None:
        self._places[sheet, message] += [where] if where else []

    def problems(self) -> list[Problem]:
        found = []
        for (sheet, message), places in self._places.items():
            places = list(dict.fromkeys(places))
            cell = places[0] if places and " " not in places[0] else ""
            more = f" This is in {listing(places, _MOST_PLACES)}." if places[bool(cell) :] else ""
            found.append(Problem("warning", sheet, cell, message + more))
        return found


def notes_workbook(name: str, opening: Sequence[str], notes: Sequence[Problem]) -> bytes:
    stream = BytesIO()
    with new_book(stream, "input") as book:
        canvas = Canvas(book, ())
        sheet = canvas.sheet(name)
        sheet.hide_gridlines(2)
        for k, pixels in enumerate((170, 70, 760)):
            sheet.set_column_pixels(k, k, pixels)
        sheet.set_row_pixels(0, 42)
        sheet.write_string(0, 0, SHEET, canvas.style(**TITLE, valign="vcenter"))
        for row, text in enumerate(opening, 1):
            sheet.write_string(row, 0, text, canvas.style(**NOTE))
        top, look = len(opening) + 2, canvas.style(text_wrap=True, valign="top")
        if notes:
            sheet.write_row(top, 0, ("Sheet", "Cell", "What to know"), canvas.style(**HEADER))
        for row, note in enumerate(notes, top + 1):
            sheet.set_row_pixels(row, 20 * (len(note.message) // _LETTERS_PER_LINE + 1) + 6)
            for k, text in enumerate((note.table, note.cell, note.message)):
                sheet.write_string(row, k, text, look)
    return stream.getvalue()
