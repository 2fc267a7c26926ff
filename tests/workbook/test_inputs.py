"""Input workbooks read back as the network that was written, and guide whoever fills them in."""

from dataclasses import replace
from datetime import datetime
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest

from scxl import examples
from scxl.inputs.reading import read
from scxl.schema.tables import TABLES
from scxl.workbook import names
from scxl.workbook.files import input_workbook
from tests.support import case, network
from tests.workbook.books import AWKWARD, awkward, example, opened, planner, shown

TEMPLATES = Path(__file__).parents[2] / "templates"


def read_back(data, folder):
    (folder / "book.xlsx").write_bytes(data)
    return read(folder / "book.xlsx")


def parts(data):
    """Unpacked, since compression differs from one machine to the next."""
    with ZipFile(BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.parametrize("name", ["blank", *examples.NAMES])
def test_a_committed_template_matches_its_sources(name):
    built = parts(input_workbook(examples.load(name) if name in examples.NAMES else None))
    committed = parts((TEMPLATES / f"{name}.xlsx").read_bytes())
    stale = [part for part in built | committed if built.get(part) != committed.get(part)]
    assert not stale, "Rebuild it with: python -m scxl.workflows.shipped_workbooks"


@pytest.mark.parametrize(
    "make",
    [
        lambda: examples.load("starter"),
        lambda: examples.load("silicone"),
        lambda: case("tangle-0"),
        lambda: awkward()[0],
    ],
)
def test_a_network_reads_back_unchanged_and_unremarked(make, tmp_path):
    source = make()
    reading = read_back(input_workbook(source), tmp_path)
    assert (reading.network, reading.problems) == (source, ())


def test_none_of_the_planners_other_sheets_disturbs_reading(tmp_path):
    reading = read_back(planner(*example("starter")), tmp_path)
    assert (reading.network, reading.problems) == (examples.load("starter"), ())


def test_names_stay_text_and_so_will_those_typed_far_below():
    sheet = opened(input_workbook(awkward()[0]), values=False)["Nodes"]
    cells = [row[0] for row in sheet.iter_rows(min_row=names.INPUT_HEADER_ROW + 1)][: len(AWKWARD)]
    assert [(c.value, c.data_type, c.hyperlink) for c in cells] == [(n, "s", None) for n in AWKWARD]
    assert sheet.column_dimensions["A"].number_format == "@"


def test_periods_and_dates_in_one_column_and_the_users_own_columns_are_kept(tmp_path):
    due = [2, datetime(2027, 3, 3)]
    orders = [{"customer": "C", "material": "A", "quantity": 1, "due": when} for when in due]
    source = network(periods=5, start=datetime(2027, 3, 1), arcs="S C A", orders=orders)
    own = {"Rep": "=Ana", "Entered": datetime(2027, 1, 2)}
    source = replace(source, orders=tuple(replace(order, extra=own) for order in source.orders))
    again = read_back(input_workbook(source), tmp_path).network
    assert [(order.due, order.extra) for order in again.orders] == [(2, own), (3, own)]


def test_a_rare_column_is_grouped_away_unless_it_holds_data():
    def hidden(source):
        sheet = opened(input_workbook(source))["Arcs"]
        folded = [d for d in sheet.column_dimensions.values() if d.hidden]
        row = names.INPUT_HEADER_ROW
        return {sheet.cell(row, k).value for d in folded for k in range(d.min, d.max + 1)}

    rare = {column.label for column in TABLES["Arcs"].columns if column.rare}
    assert hidden(None) == rare
    assert hidden(network(periods=1, arcs="S C A fixed_cost=1")) == rare - {"Fixed cost"}


def test_every_column_shows_its_help_and_unit_and_whether_it_is_required():
    book = opened(input_workbook(None))
    for name, table in TABLES.items():
        sheet = book[name]
        header = sheet[sheet.tables[name].ref][0]
        for column, cell in zip(table.columns, header, strict=True):
            assert cell.value == column.label + " *" * column.required
            assert cell.offset(-2).value == column.help
            assert column.unit in (cell.offset(-1).value or "")


def test_the_blank_workbook_has_an_end_penalty_and_says_why():
    book = opened(input_workbook(None))
    assert {row[0]: row[1] for row in book["Settings"].values}["End penalty"] > 0
    assert any("end penalty" in text and "no plan" in text for text in shown(book["Start"]))


def test_each_example_disruption_works_once_copied_into_the_table(tmp_path):
    book = opened(input_workbook(examples.load("starter")))
    sheet = book["Disruptions"]
    hints = [row for row in sheet.values if str(row[0]).startswith("Example:")]
    for hint in hints:
        sheet.append(hint)
    sheet.tables["Disruptions"].ref = sheet.tables["Disruptions"].ref[:-2] + str(sheet.max_row)
    book.save(tmp_path / "copied.xlsx")
    reading = read(tmp_path / "copied.xlsx")
    assert (len(hints), reading.problems) == (5, ())
    assert len(reading.network.disruptions) == 6
