"""CSV files as Excel, ERPs and editors save them."""

import pytest

from scxl.inputs import limits
from scxl.inputs.reading import read
from tests.inputs.forms import (
    changed,
    clean,
    csv_text,
    folder,
    network_of,
    only,
    tables,
    with_settings,
)

ORDERS = csv_text(tables()["Orders"])


@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize(
    ("encoding", "newline"),
    [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\r")],
)
def test_any_delimiter_line_end_and_unicode_form(tmp_path, delimiter, encoding, newline):
    given = changed("Orders", order='Zoë; "A", 東京')
    path = folder(tmp_path, given, encoding, delimiter=delimiter, newline=newline)
    assert (read(path).network, read(path).problems) == (network_of(given), ())


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\n" + ORDERS.replace(",", ";"),
        "Orders, all regions, March\n\n" + ORDERS.replace(",", ";").replace(".", ","),
        ORDERS.replace(",", ", ").replace("Shop", '"Shop" '),
        ORDERS.replace("\n", ",\n") + ",,,,,,\n   \n\x1a",
        ORDERS.replace("SO-1", '="SO-1"').replace("\n", "\r\n", 1).rstrip(),
        ORDERS.replace("1250", '"1,250"'),
        ORDERS.replace("5\n", "5,\n").replace("14\n", "14,\n"),
    ],
)
def test_an_ordinary_file_gives_the_same_network(tmp_path, text):
    outcome = read(folder(tmp_path, tables(Orders=text)))
    assert (outcome.network, outcome.problems) == (clean(), ())


@pytest.mark.parametrize(
    ("page", "name"),
    [
        ("cp1252", "Müller & Søn – Köln"),
        ("cp1252", "Société Générale"),
        ("cp1250", "Zakłady Łódź Południe"),
        ("cp1251", "Северный склад Москва"),
        ("cp932", "東京のシリコーン工場"),
        ("gbk", "上海化工有限公司"),
        ("cp949", "서울 화학 공장"),
    ],
)
def test_a_code_page_is_detected_with_a_warning_or_named_in_settings(tmp_path, page, name):
    given = changed("Orders", order=name)
    detected = read(folder(tmp_path, given, page))
    assert name in only(detected, "warning")
    assert detected.network.orders[0].order == name
    named = read(folder(tmp_path, with_settings(given, encoding=page), page))
    assert (named.network.orders[0].order, named.problems) == (name, ())


def test_the_unicode_files_settle_the_code_page_of_another(tmp_path):
    given = {name: csv_text(rows).replace("Shop", "Plzeň") for name, rows in tables().items()}
    outcome = read(folder(tmp_path, given | {"Orders": given["Orders"].encode("cp1250")}))
    assert (outcome.network.orders[0].customer, outcome.problems) == ("Plzeň", ())


@pytest.mark.parametrize(
    ("data", "start"),
    [
        (ORDERS.replace("1250", "1,250"), "Orders!G2: This row has 7 fields"),
        (ORDERS.replace("1250,4,12.5", "1,250,4,"), "Orders!G2: This row has 7 fields"),
        (ORDERS.replace("SO-1", '"SO-1'), "Orders!A2: A quote opens here"),
        (ORDERS.replace("SO-1", "Zoë Müß").encode().replace(b"SO-2", b"\xe9"), "Orders!A3: Line 3"),
        (b"PK\x03\x04rest", "Orders: Orders.csv is a workbook"),
        (b"", "Orders!A1: Orders has no header"),
    ],
)
def test_a_broken_file_gives_one_message(tmp_path, data, start):
    assert only(read(folder(tmp_path, tables(Orders=data)))).startswith(start)


def test_cells_count_rows_as_excel_shows_them(tmp_path):
    text = ORDERS.replace("SO-1", '"SO\n1"').replace("2400.5", "x")
    assert only(read(folder(tmp_path, tables(Orders=text)))).startswith("Orders!D3")


def test_file_names(tmp_path):
    folder(tmp_path, tables(**{"._Orders": b"\0\5", "Budget": b"\xff\0"}))
    (tmp_path / "Orders.csv").rename(tmp_path / "orders.CSV")
    assert (read(tmp_path).network, read(tmp_path).problems) == (clean(), ())
    (tmp_path / "Inventory.csv").rename(tmp_path / "Inventory.txt")
    assert "'Inventory.txt' is not read" in only(read(tmp_path), "warning")
    assert "Give the folder" in only(read(tmp_path / "Nodes.csv"))
    assert "no file or folder" in only(read(tmp_path / "elsewhere"))


def test_an_empty_optional_file_gets_a_warning(tmp_path):
    assert "export it again" in only(read(folder(tmp_path, tables(Inventory=b""))), "warning")


def test_an_oversized_file_is_refused(tmp_path):
    rows = ORDERS + "x,Shop,Silicone,1,1\n" * limits.ROWS
    assert "more than 400,000 rows" in only(read(folder(tmp_path, tables(Orders=rows))))
    with (tmp_path / "Orders.csv").open("wb") as file:
        file.truncate(limits.DATA_BYTES + 1)
    assert "bytes of data" in only(read(tmp_path))
