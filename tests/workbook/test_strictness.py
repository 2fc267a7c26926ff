"""Rules that make Excel offer to repair a file, and that LibreOffice lets pass."""

import re
from functools import cache
from io import BytesIO
from itertools import combinations
from xml.etree import ElementTree
from zipfile import ZipFile

import pytest
from openpyxl.formula import Tokenizer
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.xml.constants import SHEET_MAIN_NS

from scxl.studies.registry import STUDIES
from scxl.workbook import names
from scxl.workbook.content import plan_blocks, study_blocks
from scxl.workbook.files import input_workbook, results_workbook, study_workbook
from tests.workbook.books import MADE, awkward, example, opened, planner, study

pytestmark = pytest.mark.filterwarnings("error::UserWarning:xlsxwriter")
BOOKS = {
    "planner": lambda: planner(*awkward(), studies=map(study, STUDIES)),
    "input": lambda: input_workbook(None),
    "results": lambda: results_workbook(*awkward()),
    "study": lambda: study_workbook(None, study("compare")),
}
EXCEL_2016 = {
    *("ABS", "AND", "COLUMN", "COLUMNS", "COUNTA", "COUNTIF", "FIND", "HYPERLINK", "IF", "IFERROR"),
    *("INDEX", "ISNA", "ISNUMBER", "LEFT", "LEN", "MATCH", "MAX", "MID", "MIN", "MOD", "NOT", "OR"),
    *("ROUND", "ROW", "ROWS", "SUBSTITUTE", "SUM", "SUMIF", "SUMPRODUCT", "TRIM", "_xlfn.UNICODE"),
    *("INT", "MMULT", "REPT", "TRANSPOSE", "_xlfn.NUMBERVALUE"),
}
each_book = pytest.mark.parametrize("kind", BOOKS)


@cache
def built(kind):
    data = BOOKS[kind]()
    with ZipFile(BytesIO(data)) as archive:
        parts = [name for name in archive.namelist() if name.endswith(".xml")]
        trees = {name: ElementTree.fromstring(archive.read(name)) for name in parts}
    return opened(data, values=False), trees


@cache
def elements(kind, *tags):
    trees = built(kind)[1].items()
    return [e for _, tree in trees for tag in tags for e in tree.iter(f"{{{SHEET_MAIN_NS}}}{tag}")]


@each_book
def test_tables_match_their_cells_and_nothing_overlaps(kind):
    for sheet in built(kind)[0]:
        for table in sheet.tables.values():
            header, *body = sheet[table.ref]
            assert [cell.value for cell in header] == [column.name for column in table.tableColumns]
            assert body and len({cell.value.casefold() for cell in header}) == len(header)
        solid = [*sheet.merged_cells.ranges, *(CellRange(t.ref) for t in sheet.tables.values())]
        checked = [area for rule in sheet.data_validations.dataValidation for area in rule.sqref]
        cells = [cell for area in solid for cell in area.cells]
        assert len(set(cells)) == len(cells)
        assert all(one.isdisjoint(other) for one, other in combinations(checked, 2))


@each_book
def test_names_are_unique_and_every_one_that_is_used_exists(kind):
    book = built(kind)[0]
    own = [e.get("name") for e in elements(kind, "definedName") if not e.get("localSheetId")]
    known = [*own, *(name for sheet in book for name in sheet.tables)]
    assert len({name.casefold() for name in known}) == len(known)
    assert not [n for n in known if re.fullmatch(r"[a-z]{1,3}\d+|r\d*c?\d*|c\d*", n.casefold())]
    formulas = " ".join(e.text for e in elements(kind, "f", "formula", "formula1", "definedName"))
    assert set(re.findall(r"scxl_\w+", formulas)) <= set(known)


@each_book
def test_formulas_use_only_what_excel_2016_has(kind):
    for text in {e.text for e in elements(kind, "f", "formula", "formula1", "definedName")}:
        assert len(text) < 8192 and text.count("(") == text.count(")")
        for token in Tokenizer(f"={text}").items:
            if (token.type, token.subtype) == ("FUNC", "OPEN"):
                assert token.value[:-1].rpartition(":")[2] in EXCEL_2016
            if token.subtype == "TEXT":
                assert len(token.value) <= 257
    assert not [e.text for e in elements(kind, "formula") if "!" in e.text]


@each_book
def test_validation_texts_fit_and_cells_stand_in_order(kind):
    for rule in elements(kind, "dataValidation"):
        limits = {"promptTitle": 32, "errorTitle": 32, "prompt": 255, "error": 255}
        assert all(len(rule.get(part, "")) <= most for part, most in limits.items())
    for data in elements(kind, "sheetData"):
        rows = [int(row.get("r")) for row in data]
        assert rows == sorted(set(rows))
    for columns in elements(kind, "cols"):
        ends = [int(column.get(end)) for column in columns for end in ("min", "max")]
        assert ends == sorted(ends) and len(set(ends[::2])) == len(columns)


@each_book
def test_the_workbook_says_that_scxl_wrote_it(kind):
    expected = "results" if kind in ("results", "study") else "input"
    assert built(kind)[0].custom_doc_props["scxl"].value == expected


def test_the_planner_has_every_name_that_the_macros_use():
    wanted = {names.SCENARIO, names.SCENARIO_PICKER, names.SCENARIO_LIST, "scxl_stress_length"}
    wanted |= {names.INPUTS_NOW, names.INPUTS_PLANNED, names.ROLL_PERIODS, names.ROLL_EXTEND}
    wanted |= {field.name for each in STUDIES.values() for line in each.form for field in line}
    assert wanted <= set(built("planner")[0].defined_names)
    with ZipFile(BytesIO(planner())) as archive:
        drawings = b"".join(archive.read(n) for n in archive.namelist() if n.endswith(".vml"))
    assert set(re.findall(r"\[0\]!(\w+)", drawings.decode())) == {b.macro for b in names.BUTTONS}


def test_no_block_lands_on_another_or_on_anything_that_stays():
    book = built("planner")[0]
    blocks = plan_blocks(*example("silicone"), made=MADE)
    for kind in STUDIES:
        blocks += study_blocks(None, study(kind), made=MADE)[:-1]
    taken = []
    for block in blocks:
        width = len(block.header or block.rows[0])
        assert all(len(row) == width for row in block.rows)
        bottom = block.top + len(block.rows) - (not block.header)
        area = CellRange(None, block.left, block.top, block.left + width - 1, bottom)
        sheet = book[block.sheet]
        others = [other for name, other in taken if name == block.sheet]
        assert all(area.isdisjoint(other) for other in [*others, *sheet.merged_cells.ranges])
        formulas = [place for place, cell in sheet._cells.items() if cell.data_type == "f"]
        assert not set(formulas) & set(area.cells)
        taken.append((block.sheet, area))
