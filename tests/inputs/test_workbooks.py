"""Workbook files: what Excel shows, and what cannot be read."""

import re
import zipfile
from datetime import date, datetime

import pytest

from scxl.common.cells import CellError, Percent
from scxl.inputs import limits
from scxl.inputs.reading import read
from tests.inputs.forms import (
    ORDERS_PART,
    changed,
    clean,
    network_of,
    only,
    put,
    rezip,
    tables,
    with_settings,
    workbook,
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "input.xlsx"


def is_clean(path):
    outcome = read(path)
    return (outcome.network, outcome.problems) == (clean(), ())


@pytest.mark.parametrize(
    ("options", "serial"),
    [({}, 46471), ({"date_1904": True}, 46471 - 1462), ({"constant_memory": True}, 46471)],
)
def test_both_date_systems_and_inline_text(path, options, serial):
    given = put(changed("Orders", due=date(2027, 3, 4)), "Orders", 2, due=serial)
    assert is_clean(workbook(path, given, **options))


def test_hidden_filtered_merged_and_calculated_cells_count(path):
    def finish(book, sheet):
        sheet.autofilter("A1:F3")
        sheet.set_row(1, options={"hidden": True})
        sheet.set_column("D:D", options={"hidden": True})
        sheet.merge_range("B2:B3", "Shop")
        sheet.write_formula("D2", "=1000+250", None, 1250)
        sheet.write_rich_string("C2", "Sili", book.add_format({"bold": True}), "cone")
        sheet.write_string("A2", "SO-1\r")
        book.get_worksheet_by_name("Nodes").hide()
        book.add_chartsheet().set_chart(chart := book.add_chart({"type": "bar"}))
        chart.add_series({"values": "=Orders!$D$2:$D$3"})

    assert is_clean(workbook(path, tables(), finish))


def test_a_tables_totals_row_is_skipped(path):
    def finish(book, sheet):
        columns = [{"header": name} for name in tables()["Orders"][0]]
        columns[0]["total_string"] = "All lines"
        columns[3]["total_function"] = "sum"
        sheet.add_table("A1:F4", {"columns": columns, "total_row": True})

    assert is_clean(workbook(path, tables(), finish))


def test_number_formats_that_change_what_a_cell_says(path):
    def finish(book, sheet):
        sheet.write("A2", 123, book.add_format({"num_format": "00000"}))
        sheet.write("D2", 1250, book.add_format({"num_format": '#,##0 "drums"'}))
        sheet.write("E2", 60, book.add_format({"num_format": "d mmm yyyy"}))
        arcs = book.get_worksheet_by_name("Arcs")
        arcs.write("E3", 1.25, book.add_format({"num_format": "h:mm"}))
        sheet.write("G1", "Founded")
        sheet.write("G2", date(1920, 5, 1))
        arcs.write("E2", 1.5, book.add_format({"num_format": "[h]:mm"}))

    given = with_settings(tables(), period="12 h")
    network = network_of(read(workbook(path, given, finish)))
    assert network.orders[0].extra == {"Founded": datetime(1920, 5, 1)}
    assert (network.orders[0].order, network.orders[0].quantity) == ("00123", 1250)
    assert [arc.lead_time for arc in network.arcs] == [3, 2.5, 1]
    assert network.orders[0].due == 60
    rise = changed("Disruptions", change="add", value=Percent(0.2))
    assert "percentage" in only(read(workbook(path, rise)))


def test_an_error_cell_is_reported_only_where_it_is_read(path):
    given = changed("Orders", price=CellError("#N/A"), Margin=CellError("#DIV/0!"))
    assert only(read(workbook(path, given))).startswith("Orders!F2: This cell shows the error #N/A")


@pytest.mark.parametrize("stored", [b"<v>0</v>", b"<v/>", b""])
def test_a_formula_that_was_never_calculated_is_not_read_as_zero_or_blank(path, stored):
    workbook(path, changed("Orders", price="=5*2.5"))
    if stored != b"<v>0</v>":
        rezip(path, lambda xml: xml.replace(b"<v>0</v>", stored))
    assert only(read(path)).startswith("Orders!F2: This formula has never been calculated")


def test_a_formula_that_excel_calculated_may_be_zero_or_blank(path):
    workbook(path, put(changed("Orders", price="=0*2"), "Orders", 2, price='=""'))
    rezip(path, lambda xml: xml.replace(b'><f>""</f><v>0</v>', b' t="str"><f>""</f><v></v>'))
    rezip(path, lambda xml: xml.replace(b' fullCalcOnLoad="1"', b""), "xl/workbook.xml")
    assert [order.price for order in network_of(read(path)).orders] == [0, None]


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: xml.replace(b'<dimension ref="A1:F3"/>', b'<dimension ref="A1"/>'),
        lambda xml: re.sub(rb' r="\w+"', b"", xml),
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
    ],
    ids=["wrong dimension", "no addresses", "prefixed tags"],
)
def test_what_other_programs_write(path, change):
    assert is_clean(rezip(workbook(path, tables()), change))


def test_formatting_to_the_last_row_neither_counts_as_rows_nor_hides_one(path):
    def formatted(xml):
        start = xml.index(b'<row r="3"')
        blank = (b'<row r="%d"><c r="A%d" s="1"/></row>' % (k, k) for k in range(3, 1_048_576))
        last = re.sub(rb'(r="[A-F]?)3"', rb'\g<1>1048576"', xml[start:])
        return xml[:start] + b"".join(blank) + last

    network = network_of(read(rezip(workbook(path, tables()), formatted)))
    assert (network, network.orders[1].row) == (clean(), 1_048_576)


def test_sheets_that_are_not_inputs_are_never_parsed(path):
    workbook(path, {"Shipments": [["x"]], **tables()})
    assert is_clean(rezip(path, lambda xml: b"<broken", "xl/worksheets/sheet1.xml"))


def test_too_many_rows_are_refused(path):
    rows = b"<row><c><v>1</v></c></row>" * (limits.ROWS + 100) + b"</sheetData>"
    rezip(workbook(path, tables()), lambda xml: xml.replace(b"</sheetData>", rows))
    assert only(read(path)).startswith("Orders: Orders has more than 400,000 rows")


@pytest.mark.parametrize("part", [ORDERS_PART, "xl/sharedStrings.xml", "xl/workbook.xml"])
def test_a_part_that_unpacks_past_the_limit_is_refused_unopened(path, part):
    with zipfile.ZipFile(workbook(path, tables()), "a") as package:
        package.getinfo(part).file_size = limits.UNPACKED_BYTES + 1
        package.writestr("touched", "")
    assert "unpacks to more than" in only(read(path))


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: xml[:-200],
        lambda xml: xml.replace(b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'),
        lambda xml: xml.replace(b"<v>1250</v>", b"<v>x</v>"),
        lambda xml: xml.replace(b'<row r="3"', b'<row r="3000000000"'),
    ],
)
def test_a_damaged_sheet_is_refused(path, change):
    assert "is damaged" in only(read(rezip(workbook(path, tables()), change)))


OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(1016)


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("a.xls", OLE, "damaged or encrypted"),
        ("a.xlsx", OLE + "Workbook\0".encode("utf-16-le"), "damaged or encrypted"),
        ("a.xlsx", OLE + "EncryptedPackage".encode("utf-16-le"), "is encrypted"),
        ("a.xlsx", b"", "is empty"),
        ("a.xlsx", b"PK\x03\x04 and no more", "cut short"),
        ("a.xlsx", b"<html>Sign in</html>", "not an Excel workbook"),
        ("a.xlsb", "xl/workbook.bin", "damaged"),
        ("a.ods", "content.xml", "damaged"),
        ("a.zip", "Orders.csv", "not an Excel workbook"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_of_another_kind_is_named_for_what_it_is(tmp_path, name, data, words):
    if isinstance(data, bytes):
        (tmp_path / name).write_bytes(data)
    else:
        with zipfile.ZipFile(tmp_path / name, "w") as package:
            package.writestr(data, "")
    assert words in only(read(tmp_path / name))
