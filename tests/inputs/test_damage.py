"""A damaged workbook is refused, whichever part is hurt and whichever parser meets it.

openpyxl parses with lxml where that is installed, so .ci/run runs these both ways.
"""

import struct
import zipfile

import pytest

from scxl.inputs.reading import read
from tests.inputs.forms import DAMAGED_XML, DAMAGED_ZIP, ORDERS_PART, only, rezip, tables, workbook

PARTS = (
    "[Content_Types].xml",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "xl/sharedStrings.xml",
    "xl/styles.xml",
    ORDERS_PART,
    ORDERS_PART.replace("worksheets/", "worksheets/_rels/") + ".rels",
    "xl/tables/table1.xml",
)


@pytest.fixture
def path(tmp_path):
    def finish(book, sheet):
        sheet.add_table("A1:F3", {"columns": [{"header": name} for name in tables()["Orders"][0]]})

    made = workbook(tmp_path / "input.xlsx", tables(), finish)
    assert read(made).problems == ()
    return made


@pytest.mark.parametrize("damage", DAMAGED_XML)
@pytest.mark.parametrize("part", PARTS)
def test_a_part_that_is_not_sound_xml_is_refused(path, part, damage):
    assert "is damaged" in only(read(rezip(path, DAMAGED_XML[damage], part)))


@pytest.mark.parametrize("damage", DAMAGED_ZIP)
@pytest.mark.parametrize("part", ["xl/workbook.xml", ORDERS_PART])
def test_a_part_that_cannot_be_unpacked_is_refused(path, part, damage):
    DAMAGED_ZIP[damage](path, part)
    assert "is damaged" in only(read(path))


def test_one_piece_of_a_split_zip_file_is_refused(path):
    data = path.read_bytes()
    end = data.rindex(zipfile.stringEndArchive)
    path.write_bytes(data[:end] + struct.pack("<4sLQL", b"PK\x06\x07", 1, 0, 2) + data[end:])
    assert "is damaged" in only(read(path))
