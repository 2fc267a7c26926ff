"""Input workbooks read back as the network that was written, and guide whoever fills them in."""

from dataclasses import replace
from datetime import datetime
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest

from scxl import examples
from scxl.inputs.reading import read
from scxl.planning.replanner import plan_network
from scxl.schema.news import WORDS
from scxl.schema.tables import TABLES, tables_in
from scxl.storage.saving import save_input
from scxl.workbook import names
from scxl.workbook.entry import input_blocks
from scxl.workbook.files import input_workbook
from tests.support import CASES, case, network
from tests.workbook.books import AWKWARD, awkward, example, opened, planner, shown

TEMPLATES = Path(__file__).parents[2] / "templates"


def read_back(data, folder):
    (folder / "book.xlsx").write_bytes(data)
    return read(folder / "book.xlsx")


def company(**changes):
    """It has something for every kind of news to reach."""
    tables = {
        "nodes": [{"node": "W", "type": "warehouse", "group": "North, Cold"}],
        "materials": "B group=Drinks size=2",
        "supply": "S A cost=1 capacity=20",
        "recipes": "R A -1; R B 1",
        "production": "P R capacity=10",
        "arcs": "S P A; P W B mode=van lead_time=2",
        "lanes": "North C mode=rail materials=Drinks cost=1",
        "inventory": "W B initial=8 safety_stock=4; Cold Drinks holding_cost=0.1",
        "pipeline": "W B 5 2 ref=MSC1",
        "orders": "C B 12 3 order=X1 price=30",
    }
    return network(**{"format": 2, "periods": 20} | tables | changes)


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
        company,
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


@pytest.mark.parametrize(
    ("order", "as_text"),
    [("SO-1", False), ("4711", False), ("Mart 1", False), ("007", True), ("MAR1", True)],
)
def test_a_name_column_takes_formulas_unless_its_names_need_the_text_format(order, as_text):
    source = network(periods=1, supply="S A", arcs="S C A", orders="C A 1 1")
    source = replace(source, orders=(replace(source.orders[0], order=order),))
    formats = next(block.formats for block in input_blocks(source) if block.name == "Orders")
    assert formats[:3] == ("@" if as_text else "General", "General", "General")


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
    assert hidden(network(format=2, periods=1, arcs="S C A fixed_cost=1")) == rare - {"Fixed cost"}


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
    assert {row[0]: row[1] for row in book["Settings"].values}["End penalty"] == "replacement"
    advice = " ".join(shown(book["Start"]))
    assert "end penalty “replacement”" in advice and "no plan" in advice


def test_a_blank_inputs_settings_give_a_plan_after_any_outage(tmp_path):
    save_input(tmp_path / "blank", None)
    lines = (tmp_path / "blank" / "Settings.csv").read_text().split()[2:]
    settings = dict(line.split(",") for line in lines)
    on_sheet = {row[0]: str(row[1]) for row in opened(input_workbook(None))["Settings"].values}
    assert all(on_sheet[name.replace("_", " ").capitalize()] == v for name, v in settings.items())
    assert settings.pop("format") == "2"
    news = "'site closed'; 'stock lost'"
    assert plan_network(company(disruptions=news, **settings)).status == "optimal"
    assert plan_network(company(disruptions=news)).status == "infeasible"


@pytest.mark.parametrize(
    ("make", "whats"),
    [
        (company, [*WORDS, "Supply.cost"]),
        (
            lambda: case("tangle-0"),
            [
                *("Production.capacity", "Arcs.capacity", "Supply.capacity"),
                *("Arcs.lead_time", "Supply.cost"),
            ],
        ),
    ],
)
def test_each_example_disruption_works_once_copied_into_the_table(make, whats, tmp_path):
    book = opened(input_workbook(replace(make(), disruptions=())))
    sheet = book["Disruptions"]
    for hint in [row for row in sheet.rows if str(row[0].value).startswith("Example:")]:
        below = sheet.max_row + 1
        for cell in hint:
            sheet.cell(below, cell.column, cell.value).number_format = cell.number_format
    table = sheet.tables["Disruptions"]
    table.ref = table.ref.rstrip("0123456789") + str(sheet.max_row)
    book.save(tmp_path / "copied.xlsx")
    reading = read(tmp_path / "copied.xlsx")
    assert reading.problems == ()
    assert [row.what for row in reading.network.as_typed().disruptions] == whats


@pytest.mark.parametrize("name", ["trucks", "short-friday", "flood", "late-vessel"])
def test_format_2_is_written_as_it_was_typed(name, tmp_path):
    source = read(CASES / "format-2" / name).network
    again = read_back(input_workbook(source), tmp_path).network
    assert (again, again.as_typed()) == (source, source.as_typed())


def test_format_1_keeps_its_layout_and_the_users_columns_of_later_names(tmp_path):
    source = network(periods=2, arcs="S C A")
    own = {"Group": "mine"}
    source = replace(source, nodes=tuple(replace(node, extra=own) for node in source.nodes))
    data = input_workbook(source)
    book = opened(data)
    assert set(book.sheetnames) & set(TABLES) == set(tables_in(1))
    assert book["Disruptions"].tables["Disruptions"].ref == "A11:N12"
    again = read_back(data, tmp_path).network
    assert again == source and [node.extra for node in again.nodes] == [own, own]


def test_the_drop_downs_offer_groups_lanes_modes_and_plain_words_first():
    book = opened(input_workbook(company()))

    def offered(sheet, header):
        (heads, *_) = book[sheet][book[sheet].tables[sheet].ref]
        below = next(cell for cell in heads if cell.value.strip(" *") == header).offset(1)
        rules = book[sheet].data_validations.dataValidation
        (rule,) = [rule for rule in rules if below.coordinate in rule.sqref]
        letter = book.defined_names[rule.formula1].attr_text.split("$")[1]
        entries = [cell.value for cell in book[names.LISTS][letter] if cell.value]
        return [entry for entry in entries if not entry.startswith("(")]

    assert offered("Disruptions", "What")[:13] == [*WORDS, "Orders.quantity"]
    assert offered("Lanes", "From") == ["all", "North", "Cold", "W", "C", "S", "P"]
    assert offered("Arcs", "From") == ["W", "C", "S", "P"]
    assert offered("Inventory", "Material") == ["all", "Drinks", "B", "A"]
    assert offered("Orders", "Material") == ["B", "A"]
    assert offered("Disruptions", "Mode") == ["van", "rail"]
    assert offered("Calendar", "Days")[0] == "Sat, Sun"
