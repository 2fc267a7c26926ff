"""A folder of CSV files as sheets."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path

from scxl.common.cells import Grid, address
from scxl.common.problems import Problem, Refusal, refusal
from scxl.common.spelling import bare, quoted
from scxl.inputs import limits
from scxl.inputs.sources.any_workbook import any_workbook_sheets
from scxl.inputs.sources.decoding import (
    detect_code_page,
    foreign_fields,
    is_code_page,
    unicode_text,
)
from scxl.inputs.sources.package import OLE, is_markup
from scxl.inputs.sources.sheet_names import OTHER_FILES, table_named
from scxl.inputs.sources.sheets import Sheets, Wanted
from scxl.inputs.tables.headers import SEARCHED_ROWS, named_in
from scxl.schema.columns import Column
from scxl.schema.tables import SETTINGS, TABLES

_DELIMITERS = ",;\t|"
_SEPARATOR_LINE = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
_ENCODING_ROW = re.compile(
    rb'(?:^|[\r\n])[\s",;|]*encoding[ "]*[,;\t|][ "]*([^\r\n",;\t|]+)', re.IGNORECASE
)


def folder_sheets(folder: Path, wanted: Wanted) -> Sheets:
    sheets = Sheets([], noun="file")
    names = {
        path: path.stem if path.suffix.lower() == ".csv" else path.name
        for path in sorted(folder.iterdir())
        if path.suffix.lower() in (".csv", *OTHER_FILES) and not path.name.startswith((".", "~$"))
        if path.is_file()
    }
    opened = [path for path, name in names.items() if wanted(name)]
    books = [path for path in opened if names[path] == path.name and _is_workbook(path)]
    texts = _texts([path for path in opened if path not in books], sheets.problems)
    for path, name in names.items():
        if path in books:
            sheets.add(name, partial(_only_sheet, path, sheets.problems))
        else:
            columns = wanted(name) or ()
            sheets.add(name, partial(_grid, name, texts[path], columns) if path in texts else None)
    return sheets


def _is_workbook(path: Path) -> bool:
    """ERP systems save tab-separated text as .xls."""
    with path.open("rb") as file:
        head = file.read(200)
    return head.startswith((b"PK", OLE)) or is_markup(head)


def _only_sheet(path: Path, problems: list[Problem]) -> Grid:
    """The sheet that is named like the file, or else the first that is filled."""
    book = any_workbook_sheets(path, lambda _: TABLES["Orders"].columns)
    if book.unreadable:
        raise Refusal(*(replace(problem, table=path.name) for problem in book.problems))
    problems += [replace(problem, table=path.name) for problem in book.problems]
    filled = [grid for grid in book.grids if any(map(any, grid.rows))]
    filled.sort(key=lambda grid: bare(grid.name) != bare(path.stem))
    if len(filled) > 1:
        message = f"Of the sheets in {path.name}, only {quoted(filled[0].name)} is read."
        problems.append(Problem("warning", path.name, "", message))
    return replace(filled[0], name=path.name) if filled else Grid(path.name, ())


def _bytes(path: Path) -> bytes:
    limits.check_sheet(path.stem, size=path.stat().st_size)
    data = path.read_bytes()
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise refusal(
            f"{path.name} is a workbook with a CSV name. Save it as CSV UTF-8.", path.stem
        )
    limits.check_sheet(path.stem, rows=_filled_line_count(data))
    return data


def _filled_line_count(data: bytes) -> int:
    """Rows of bare separators, which formatting leaves behind, do not count."""
    if len(data) < limits.ROWS:
        return 0
    filled = re.finditer(rb'[^\s\0,;"|][^\r\n]*', data)
    return sum(1 for _ in islice(filled, limits.ROWS + 1))


def _texts(files: Sequence[Path], problems: list[Problem]) -> dict[Path, str | Refusal]:
    texts: dict[Path, str | Refusal] = {}
    legacy: dict[Path, bytes] = {}
    page = None
    for path in sorted(files, key=lambda path: table_named(path.stem) != SETTINGS):
        try:
            data = _bytes(path)
            if table_named(path.stem) == SETTINGS:
                page = _chosen_code_page(data)
            text = unicode_text(path.stem, data, code_page_set=page is not None)
        except Refusal as refusal:
            texts[path] = refusal
            continue
        if text is None:
            legacy[path] = data
        else:
            texts[path] = text
    if legacy:
        texts |= _legacy_texts(legacy, page, texts, problems)
    return texts


def _chosen_code_page(settings: bytes) -> str | None:
    """Found before the file is decoded, since it says how to decode."""
    found = _ENCODING_ROW.search(settings.replace(b"\0", b""))
    name = found[1].decode("latin-1").strip() if found else ""
    return name if is_code_page(name) else None


def _legacy_texts(
    legacy: Mapping[Path, bytes],
    page: str | None,
    others: Mapping[Path, str | Refusal],
    problems: list[Problem],
) -> dict[Path, str | Refusal]:
    certain = page is not None
    if page is None:
        known = {
            f for text in others.values() if isinstance(text, str) for f in foreign_fields(text)
        }
        page, certain = detect_code_page(legacy.values(), known)
    fix = "Set Encoding in Settings, such as windows-1250, or save the files as CSV UTF-8."
    texts: dict[Path, str | Refusal] = {}
    for path, data in legacy.items():
        try:
            texts[path] = text = data.decode(page)
        except ValueError:
            texts[path] = refusal(f"{path.name} is neither Unicode nor {page}. {fix}", path.stem)
            continue
        if not certain and (examples := foreign_fields(text)):
            message = (
                f"{path.name} does not say what its encoding is. It is read as {page}, which gives "
                f"{quoted(examples[0])}. Is that wrong? {fix}"
            )
            problems.append(Problem("warning", path.stem, "", message))
            certain = True
    return texts


def _grid(name: str, text: str | Refusal, columns: Sequence[Column]) -> Grid:
    if isinstance(text, Refusal):
        raise text
    text = text.lstrip("\ufeff")
    if hint := _SEPARATOR_LINE.match(text):
        text = text[hint.end() :]
    delimiter = hint[1] if hint and hint[1] in _DELIMITERS else _delimiter(text, columns)
    rows: list[Sequence[str]] = []
    size, quotes = 0, '"' in text
    try:
        for row in _rows(text, delimiter):
            if quotes:
                row = [
                    _unquoted(field, name, len(rows), k, delimiter) for k, field in enumerate(row)
                ]
            rows.append(row if any(row) else ())
            size += len(rows[-1])
            if size > limits.CELLS or len(rows) > 10 * limits.ROWS:
                limits.check_sheet(name, rows=len(rows), cells=size)
    except csv.Error as error:
        raise _open_quote(name, len(rows), 0) from error
    return Grid(name, rows, delimiter=delimiter)


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    lines = (line[0] for line in re.finditer(r"[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+", text))
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _delimiter(text: str, columns: Sequence[Column]) -> str:
    """The one that splits a row into the most of the table's headings; else the most rows alike."""

    def headings(delimiter: str) -> tuple[int, int, int]:
        rows = list(islice(_rows(text[:50_000], delimiter), SEARCHED_ROWS))
        widths = Counter(len(row) for row in rows if len(row) > 1)
        [(width, alike)] = widths.most_common(1) or [(0, 0)]
        return max((len(named_in(row, columns)) for row in rows), default=0), alike, width

    present = [delimiter for delimiter in _DELIMITERS if delimiter in text[:50_000]] or [","]
    return max(present, key=headings) if len(present) > 1 else present[0]


def _unquoted(field: str, name: str, row: int, column: int, delimiter: str) -> str:
    lines = field.splitlines()
    if len(lines) > 1 and _swallows_rows(lines, delimiter):
        raise _open_quote(name, row, column)
    # Exports write ="00123" to stop Excel from dropping the zeros.
    return field[2:-1] if field.startswith('="') and field.endswith('"') else field


def _swallows_rows(lines: Sequence[str], delimiter: str) -> bool:
    """In prose a space follows a comma; in rows of data it seldom does."""
    return any(len(re.findall(rf"{re.escape(delimiter)}(?! )", line)) > 1 for line in lines[1:])


def _open_quote(name: str, row: int, column: int) -> Refusal:
    message = "A quote opens here and swallows the rows below. Close it, or delete it."
    return refusal(message, name, address(row + 1, column + 1))
