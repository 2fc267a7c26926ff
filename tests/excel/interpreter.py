"""Our VBA together with xlwings' own, run by pyOpenVBA's interpreter up to the shell."""

import re

import xlsxwriter
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._preprocess import strip_directives

from scxl.workbook.macros import build, project
from tests.excel.desk import STUBS

SYSTEM = STUBS.with_name("system")
_REPLACED = (
    "GetConfigFromFile|SaveConfigToFile|ReadFile|FileExistsOnWindows|FileOrFolderExistsOnMac|XLPy"
)


def for_platform(source, mac):
    """The interpreter takes neither a class file's preamble nor a comment after a directive."""
    bare = re.sub(r"(?m)^(\s*#.*?)'.*$", r"\1", re.sub(r"(?s)^VERSION.*?\nEND\n", "", source))
    return strip_directives(bare, constants={"Mac": mac, "MAC_OFFICE_VERSION": 16 * mac})


def excel_with_macros(path, *, mac, python):
    """`python` is what `scxl install` has recorded. What the interpreter lacks (files, the shell,
    much of Application) is handed to the modules in `system`."""
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet()
        build._add_config(book)
    excel = ExcelApplication.open(path)
    sources = {name: for_platform(text, mac) for name, text in project.modules().items()}
    del sources["ThisWorkbook.cls"], sources["Dictionary.cls"]
    theirs = re.sub(rf"(?ms)^Function ({_REPLACED})\(.*?^End Function", "", sources["xlwings.bas"])
    theirs = re.sub(r"(?m)^\s*Kill \w+", "", theirs)
    theirs = theirs.replace('GetConfig("SHOW CONSOLE", False) = True', "False")
    theirs = theirs.replace("As Dictionary", "As Object")
    theirs = theirs.replace("New Dictionary", 'CreateObject("Scripting.Dictionary")')
    sources["xlwings.bas"] = theirs + (SYSTEM / "Files.bas").read_text()
    sources["Machine.cls"] = (SYSTEM / "Machine.cls").read_text()
    for name, source in sources.items():
        lacking = "OperatingSystem|EnableCancelKey|Hwnd|Caller|Path"
        source = re.sub(rf"\bApplication\.({lacking})\b", r"Computer.\1", source)
        source = source.replace("Set Host = Application", "Set Host = Computer")
        source = source.replace('CreateObject("WScript.Shell")', "Computer")
        module, _, suffix = name.partition(".")
        excel.add_module(source, name=module, kind="class" if suffix == "cls" else "standard")
    excel.run("SwitchOn", "Macintosh (Intel) 14.5" if mac else "Windows (64-bit) NT 10.00", python)
    return excel
