"""The VBA and the ribbon: checked statically, and run by LibreOffice."""

import re
import zipfile
from xml.etree import ElementTree

import pytest
import pyvbaanalysis as analysis
from pyopenvba import ExcelFile, check_file
from pyopenvba.interpreter import parse_module

from scxl.excel.actions import ACTIONS
from scxl.workbook import names
from scxl.workbook.macros import project, state
from tests.excel.conftest import ROOT
from tests.excel.interpreter import for_platform

PLANNER = ROOT / "planner.xlsm"
THEIRS = ("xlwings", "Dictionary")
WORK = {button.macro for button in names.BUTTONS} - {names.STOP.macro}


def public_subs():
    return set(re.findall(r"^Public Sub (\w+)", "\n".join(project.modules().values()), re.M))


@pytest.mark.parametrize("mac", [False, True], ids=["windows", "mac"])
def test_the_vba_passes_both_static_checks(mac):
    constants = {"Mac": mac, "VBA7": True, "Win64": not mac, "MAC_OFFICE_VERSION": 16 * mac}
    environment = analysis.ConditionalCompilationEnvironment(compiler_constants=constants)
    found = analysis.analyze_workbook(PLANNER, conditional_compilation=environment)
    assert {"Clicks", *THEIRS} <= found.keys()
    assert [
        (module, finding.message)
        for module, findings in found.items()
        for finding in findings
        if finding.severity.value == "error" or module not in THEIRS
    ] == []
    for source in project.modules().values():
        parse_module(for_platform(source, mac))


def test_code_names_match_the_project_and_the_file_is_macro_enabled():
    with zipfile.ZipFile(PLANNER) as package, ExcelFile(PLANNER) as file:
        parts = [n for n in package.namelist() if re.fullmatch(r"xl/(worksheets/)?\w+\.xml", n)]
        starts = b"".join(package.read(part)[:2000] for part in parts).decode(errors="ignore")
        ours = {name.partition(".")[0] for name in project.modules()} - {project.WORKBOOK_MODULE}
        assert set(re.findall(r'codeName="(\w+)"', starts)) == set(file.module_names()) - ours
        assert b"sheet.macroEnabled.main+xml" in package.read("[Content_Types].xml")
    assert check_file(PLANNER).ok


def test_every_button_and_callback_names_something_that_exists():
    with zipfile.ZipFile(PLANNER) as package:
        drawings = b"".join(package.read(n) for n in package.namelist() if n.endswith(".vml"))
        ribbon = ElementTree.fromstring(package.read("customUI/customUI.xml"))
    on_sheets = set(re.findall(r"<x:FmlaMacro>\[0\]!(\w+)<", drawings.decode()))
    assert on_sheets == {button.macro for button in names.BUTTONS} <= public_subs()
    callbacks = {
        value
        for element in ribbon.iter()
        for attribute, value in element.attrib.items()
        if re.match("on[A-Z]|get[A-Z]", attribute)
    }
    assert len(callbacks) == 7 and callbacks <= public_subs()
    labels = {b.get("id"): b.get("label") for b in ribbon.findall(".//{*}group/{*}button")}
    assert labels == {button.macro: button.caption for button in names.BUTTONS}


def test_the_ribbon_offers_every_sheet_but_the_machinery():
    with zipfile.ZipFile(PLANNER) as package:
        ribbon = ElementTree.fromstring(package.read("customUI/customUI.xml"))
        book = ElementTree.fromstring(package.read("xl/workbook.xml"))
    sheets = [sheet.get("name") for sheet in book.findall(".//{*}sheet")]
    offered = [button.get("tag") for button in ribbon.findall(".//{*}menu/{*}button")]
    assert sorted([names.START, *offered]) == sorted(name for name in sheets if "." not in name)
    ids = [element.get("id") for element in ribbon.iter() if element.get("id")]
    assert len(set(ids)) == len(ids)


def test_each_button_reaches_run_python_from_the_sheet_and_from_the_ribbon(desk):
    actions = set()
    for sheet in names.FORMS.values():
        desk.macro("Driver", "PickSheet", sheet)
    for macro in WORK:
        desk.macro("Clicks", macro)
        desk.macro("Driver", "PressOnRibbon", macro)
        from_sheet, from_ribbon = desk.commands()
        assert from_sheet == from_ribbon
        actions.add(re.search(r"click\('(\w+)'\)$", from_sheet)[1])
    assert actions == set(ACTIONS)
    with desk.typed(state.STOP, 0) as flag:
        desk.macro("Driver", "PressOnRibbon", names.STOP.macro)
        assert flag.Value == 1


def test_both_scenario_pickers_write_to_settings(desk):
    with (
        desk.typed(desk.cell("Disruptions", 1, "scenario"), "'1-2"),
        desk.typed(names.SCENARIO, None) as setting,
    ):
        assert desk.macro("Driver", "PickerShows")[0] == "current of|current|baseline|1-2"
        desk.macro("Driver", "PickOnRibbon", "1-2")
        assert setting.Value == "1-2" == desk.named(names.SCENARIO_PICKER).Value
        desk.named(names.SCENARIO_PICKER).NumberFormat = "@"
        desk.macro("Driver", "PickOnDashboard", "baseline")
        assert desk.named(names.SCENARIO_PICKER).Value == "baseline"
        assert desk.named(names.SCENARIO_PICKER).NumberFormat != "@"
        assert setting.Value == "baseline"
        assert desk.named(names.SCENARIO_PICKER).Formula.startswith("=IF(")
