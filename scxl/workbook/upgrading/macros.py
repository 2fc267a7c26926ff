"""Puts today's macros and ribbon tab in place of the old ones, and names those of the user's."""

import re
from collections.abc import Iterator, Mapping
from itertools import count
from pathlib import Path

from pyopenvba import ExcelFile

from scxl.workbook.macros import project
from scxl.workbook.upgrading.book import BOOK_ORDER, Book
from scxl.workbook.upgrading.package import child

_RIBBON = "extensibility"
_PROCEDURE = re.compile(
    r"^\s*(?:(?:Public|Private|Friend|Static) )*(?:Sub|Function|Property \w+) (\w+)", re.M
)
_CODE_NAME = re.compile(r"[A-Za-z]\w{0,30}", re.ASCII)


def renew_macros(book: Book, fresh: Book, modules: Mapping[str, str]) -> None:
    package = book.package
    for part, kind in (("", _RIBBON), (book.part, "vbaProject")):
        for link in package.links(part, kind):
            package.unlink(part, link.id)
    package.prune()
    for link in fresh.package.links("", _RIBBON):
        package.link("", link.type, package.take(fresh.package, link.target))
    (link,) = fresh.package.links(fresh.part, "vbaProject")
    part = package.take(fresh.package, link.target)
    package.link(book.part, link.type, part)
    package.set_type(book.part, fresh.package.type_of(fresh.part))
    child(book.root, "workbookPr", BOOK_ORDER).set("codeName", project.WORKBOOK_MODULE)
    code_names = _name_sheets(book, {name.partition(".")[0].casefold() for name in modules})
    package.parts[part] = project.vba_project(code_names, modules, code_names)


def own_macros(path: Path) -> Iterator[str]:
    """The modules in that file which hold a macro of the user's."""
    modules = project.modules()
    ours = {name.partition(".")[0] for name in modules}
    events = set(_PROCEDURE.findall(modules[f"{project.WORKBOOK_MODULE}.cls"]))
    with ExcelFile(path) as file:
        for name, source in file.vba_modules().items():
            procedures = set(_PROCEDURE.findall(source))
            is_workbook = name == project.WORKBOOK_MODULE
            if procedures - events if is_workbook else procedures and name not in ours:
                yield name


def _name_sheets(book: Book, taken: set[str]) -> list[str]:
    """Gives each worksheet a code name. The user's macros may know a sheet by the one it has."""
    worksheets = book.package.linked(book.part, "worksheet")
    names: dict[str, str] = {}
    for sheet in book.sheets:
        own = sheet.section("sheetPr").attrib.pop("codeName", "")
        if sheet.part in worksheets:
            free = _CODE_NAME.fullmatch(own) and own.casefold() not in taken
            names[sheet.name] = own if free else ""
            taken.add(own.casefold())
    spare = (f"Sheet{k}" for k in count(1) if f"sheet{k}" not in taken)
    for sheet in (sheet for sheet in book.sheets if sheet.name in names):
        names[sheet.name] = names[sheet.name] or next(spare)
        sheet.section("sheetPr").set("codeName", names[sheet.name])
    return list(names.values())
