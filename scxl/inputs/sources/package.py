"""The zip file that a workbook is, opened with limits on what comes out of it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser
from zipfile import BadZipFile, ZipFile, is_zipfile

from scxl.common.problems import refusal
from scxl.inputs import limits
from scxl.inputs.sources.damage import DAMAGE

SAVE_AS = "In Excel choose File > Save As > Excel Workbook (.xlsx)."
OLE = b"\xd0\xcf\x11\xe0"
"""How an old .xls file begins, and an encrypted one of any kind."""
_CHUNK = 1 << 16
_LARGEST_INDEX = 20_000_000
"""Bytes that are held as a tree at one time: the list of sheets, the styles, one row."""
_NUMBERED_ROW = b'<row r="'


def is_other_workbook(path: Path) -> bool:
    """An old .xls, an .xlsb or an .ods file."""
    with path.open("rb") as file:
        head = file.read(_CHUNK)
    if head.startswith(OLE):
        old = any(name.encode("utf-16-le") in head for name in ("Workbook\0", "Book\0"))
        return old or (path.suffix.lower() == ".xls" and "Encrypt".encode("utf-16-le") not in head)
    with suppress(*DAMAGE), Package(path) as package:
        if {"xl/workbook.bin", "content.xml"} & set(package.namelist()):
            for part in package.namelist():
                package.admit(part, limits.DATA_BYTES)
            return True
    return False


def is_markup(head: bytes) -> bool:
    return (
        head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \r\n\t").startswith((b"<", b"MIME"))
    )


def check_is_workbook(path: Path) -> None:
    with path.open("rb") as file:
        head = file.read(_CHUNK)
    if not head:
        cause = "is empty. Save or download it again."
    elif head.startswith(OLE):
        cause = (
            "is encrypted with a password or a sensitivity label, or is an old .xls file. "
            "Remove the protection (File > Info > Protect Workbook) and save it as .xlsx."
        )
    elif _is_zip(path):
        return
    elif head.startswith(b"PK"):
        cause = "is damaged or cut short. Save or download it again."
    elif path.suffix.lower() in (".csv", ".tsv", ".txt", ".xls") and not is_markup(head):
        cause = "is a single table. Give the folder that holds one file per table."
    else:
        cause = f"is not an Excel workbook. If Excel can open it, convert it: {SAVE_AS}"
    raise refusal(f"'{path.name}' {cause}")


def _is_zip(path: Path) -> bool:
    try:
        return is_zipfile(path)
    except BadZipFile:  # Raised for one piece of a split zip file.
        return False


class Package(ZipFile):
    """Sizes are checked as the zip file declares them; it never unpacks more than that."""

    unpacked = 0

    def check_format(self, name: str) -> None:
        parts = set(self.namelist())
        if "[Content_Types].xml" not in parts or parts & {"word/document.xml", "ppt/presProps.xml"}:
            raise refusal(f"'{name}' is not an Excel workbook. Give a workbook or a CSV folder.")
        if "xl/workbook.xml" in parts and b"purl.oclc.org/ooxml" in self.read("xl/workbook.xml"):
            raise refusal(f"'{name}' is a Strict Open XML file. {SAVE_AS}")

    def read(self, name: str, pwd: bytes | None = None) -> bytes:  # type: ignore[override]
        self.admit(name, _LARGEST_INDEX)
        data = super().read(name, pwd)
        _check_no_entities(name, data)  # openpyxl refuses them only if it has no lxml.
        return data

    def admit(self, part: str, most: int = limits.UNPACKED_BYTES) -> int:
        size = self.getinfo(part).file_size
        most = min(most, limits.UNPACKED_BYTES - self.unpacked)
        if size > most:
            raise refusal(
                "This workbook unpacks to more than scxl reads: "
                f"{limits.UNPACKED_BYTES // 10**6:,} MB in all, {limits.DATA_BYTES // 10**6} MB of "
                "text or styles. Copy the input sheets, as values, into a new workbook."
            )
        self.unpacked += size
        return size

    def chunks(self, part: str) -> Iterator[bytes]:
        """The part's bytes, less the long runs of rows that hold only formatting."""
        with self.open(part) as file:
            pending = b""
            while chunk := file.read(_CHUNK):
                pending += chunk
                cut = pending.rfind(_NUMBERED_ROW)
                if cut <= 0:
                    cut = len(pending)
                    yield pending
                elif not pending.startswith(_NUMBERED_ROW) or _has_content(pending[:cut]):
                    yield pending[:cut]
                pending = pending[cut:]
            yield pending

    def elements(self, part: str, *names: str) -> Iterator[Element]:
        """Each element with one of these names, whole; it is dropped once it has been used."""
        builder = TreeBuilder()
        document = builder.start("document", {})  # A handle on the tree while it grows.
        parser = XMLParser(target=builder)
        held, prolog = 0, b""
        for chunk in self.chunks(part):
            if not len(document):
                _check_no_entities(part, prolog := prolog + chunk)
            parser.feed(chunk)
            held += len(chunk)
            for element in _take(document, names, whole=False):
                held = 0
                yield element
            if held > (_LARGEST_INDEX if len(document) else _CHUNK):
                raise ValueError(f"{part} has an oversized element")
        parser.close()
        yield from _take(document, names, whole=True)


def _check_no_entities(part: str, xml: bytes) -> None:
    if b"<!DOCTYPE" in xml.replace(b"\0", b""):
        raise ValueError(f"{part} declares XML entities")


def _take(parent: Element, names: Sequence[str], *, whole: bool) -> Iterator[Element]:
    """Removes the finished children. Until the parent is whole, its last child may be growing."""
    finished = len(parent) if whole else max(len(parent) - 1, 0)
    for position, child in enumerate(parent):
        if child.tag.rpartition("}")[2] in names:
            if position < finished:
                yield child
        elif len(child):
            yield from _take(child, names, whole=position < finished)
    del parent[:finished]


def _has_content(rows: bytes) -> bool:
    return any(mark in rows for mark in (b"<v", b"<is", b"<f", b"sheetData"))
