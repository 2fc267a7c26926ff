"""The VBA project, built from the text sources beside this file."""

from collections.abc import Mapping, Sequence
from io import BytesIO
from pathlib import Path
from string import Template
from tempfile import TemporaryDirectory
from xml.sax.saxutils import quoteattr

import xlsxwriter
from pyopenvba import ExcelFile, VBAModuleKind

from scxl.schema.settings import CURRENT
from scxl.studies.declaration import Button
from scxl.workbook import names, tabs
from scxl.workbook.macros import link, state

SOURCES = Path(__file__).parent
WORKBOOK_MODULE = "ThisWorkbook"
_CONSTANTS = {
    "PYTHON_SETTING": link.PYTHON_SETTING,
    "STOP_CELL": state.STOP,
    "SCENARIO_CELL": names.SCENARIO,
    "DEFAULT_SCENARIO": CURRENT,
    "PICKER_CELL": names.SCENARIO_PICKER,
    "PICKER_FORMULA": names.PICKER_FORMULA,
    "LISTS_SHEET": names.LISTS,
    "LINK_TIP": names.LINK_TIP,
    "PAGE_HEADERS": names.PAGE_HEADERS,
    "WAITING_CELLS": state.WAITING,
    "KEPT_PLAN": state.PLAN,
    "LOOK_UP_CELLS": names.LOOK_UPS,
}
_MENUS = {"Inputs": tabs.INPUTS, "Results": tabs.RESULTS, "Studies": tabs.QUESTIONS}


def modules() -> dict[str, str]:
    """The source of every module by its file name: ours, then the two that xlwings ships."""
    xlwings = link.xlwings_folder()
    files = [*sorted(SOURCES.glob("*.bas")), SOURCES / f"{WORKBOOK_MODULE}.cls"]
    theirs = [xlwings / "xlwings.bas", xlwings / "addin" / "Dictionary.cls"]
    return {
        "PlannerNames.bas": _constants(),
        **{file.name: _with_buttons(file.read_text("utf-8")) for file in files},
        **{file.name: file.read_text("utf-8") for file in theirs},
    }


def add_ribbon(book: xlsxwriter.Workbook) -> None:
    groups = {name: "\n".join(map(_control, group)) for name, group in names.RIBBON_GROUPS.items()}
    groups["sheets"] = _menus([sheet.name for sheet in book.worksheets()])
    ribbon = Template((SOURCES / "ribbon.xml").read_text("utf-8")).substitute(groups)
    with TemporaryDirectory() as folder:  # XlsxWriter takes only a path.
        path = Path(folder, "ribbon.xml")
        path.write_bytes(ribbon.encode())
        book.add_custom_ui(path)


def name_documents(book: xlsxwriter.Workbook, code_names: Sequence[str] = ()) -> None:
    """Unless code names match the project's modules, Excel adds duplicates and no event fires."""
    book.set_vba_name(WORKBOOK_MODULE)
    for number, sheet in enumerate(book.worksheets(), 1):
        sheet.set_vba_name(code_names[number - 1] if code_names else f"Sheet{number}")


def vba_project(
    sheet_names: Sequence[str], sources: Mapping[str, str], code_names: Sequence[str] = ()
) -> bytes:
    with TemporaryDirectory() as folder:
        # pyOpenVBA makes the document modules from a workbook; an empty one of this shape will do.
        path = Path(folder, "shape.xlsm")
        stream = BytesIO()  # XlsxWriter would turn a full disk into an error of its own.
        with xlsxwriter.Workbook(stream, {"in_memory": True}) as shape:
            for name in sheet_names:
                shape.add_worksheet(name)
            name_documents(shape, code_names)
        path.write_bytes(stream.getvalue())
        with ExcelFile(path) as file:
            project = file.add_vba_project()
            for file_name, source in sources.items():
                name, _, suffix = file_name.partition(".")
                text = "\r\n".join([*source.splitlines(), ""])
                if name == WORKBOOK_MODULE:
                    file.set_module(name, text)
                else:
                    kind = VBAModuleKind.other if suffix == "cls" else VBAModuleKind.standard
                    project.add_module(name, text, kind=kind)
            file.save()
        with ExcelFile(path) as file:
            return bytes(file.vba_project_bytes())


def _constants() -> str:
    lines = ['Attribute VB_Name = "PlannerNames"', "Option Explicit", "Option Private Module", ""]
    for name, value in _CONSTANTS.items():
        quoted = value.replace('"', '""')
        lines.append(f'Public Const {name} As String = "{quoted}"')
    return "\n".join(lines)


def _with_buttons(source: str) -> str:
    """Writes each button's macro and its case in the ribbon's callback, where a comment asks."""
    macros = "\n\n".join(
        f'Public Sub {button.macro}()\n    Launch "{button.action}"\nEnd Sub'
        for button in names.BUTTONS
        if button.action
    )
    cases = "\n        ".join(map(_case, names.BUTTONS))
    return source.replace("' <macros of the buttons>", macros).replace(
        "' <cases of the buttons>", cases
    )


def _case(button: Button) -> str:
    call = button.macro
    if button in names.FORMS:
        call = f'If FormIsUp("{names.FORMS[button]}") Then {call}'
    return f'Case "{button.macro}"\n            {call}'


def _menus(sheets: Sequence[str]) -> str:
    lines = []
    for title, members in _MENUS.items():
        lines.append(f'          <menu id="{title}Menu" label="{title}">')
        lines += [
            f'            <button id="Show{number}" label={quoteattr(name)} tag={quoteattr(name)} '
            'onAction="SheetPicked"/>'
            for number, name in enumerate(sheets, 1)
            if name in members
        ]
        lines.append("          </menu>")
    return "\n".join(lines)


def _control(button: Button) -> str:
    return (
        f'          <button id="{button.macro}" label={quoteattr(button.caption)} size="large" '
        f'imageMso="{button.icon}" onAction="RibbonClicked" supertip={quoteattr(button.help)}/>'
    )
