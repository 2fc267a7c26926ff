"""From a button, through xlwings' real VBA, to the command that starts Python."""

import inspect
from importlib import import_module

import pytest

from scxl.excel.installing import applescript
from tests.excel import engines
from tests.excel.interpreter import excel_with_macros

PYTHON = r"C:\Users\Ann Lee\scxl\Scripts\python.exe"
CLICK = "from scxl.excel.buttons import click; click('replan')"
FUNCTIONS = ("SCXL_FIGURE", "SCXL_ORDER_STATUS", "SCXL_WHAT_IF")


def test_windows_starts_the_recorded_python_whatever_else_the_user_has_set(tmp_path):
    excel = excel_with_macros(tmp_path / "plan.xlsx", mac=False, python=PYTHON)
    excel.run("Replan")
    assert excel.dialogs == []
    (command,) = excel.run("Noted").splitlines()
    assert f' & "{PYTHON}" -B -c "import xlwings.utils;' in command
    assert r"prepare_sys_path(\"false;" in command and "theirs" not in command
    assert f'{CLICK}"  --wb="plan.xlsx" --from_xl=1' in command
    assert excel.evaluate("Application.StatusBar") is False


def test_macos_starts_the_launcher_through_the_installed_script(tmp_path):
    excel = excel_with_macros(tmp_path / "plan.xlsx", mac=True, python="/opt/my python/python")
    excel.run("Replan")
    assert excel.dialogs == []
    script, paths, python, command, book, _, _ = excel.run("Noted").split("|")
    assert (script, python, book) == (applescript().name, "/Users/ann/.scxl/python", "plan.xlsx")
    assert paths.startswith("false;") and command.endswith(CLICK)
    assert not set(command) & set('"$`\\'), "the command stands in double quotes in a shell"
    assert "needs Excel for Windows" in excel.run("SCXL_WHAT_IF", "x")


@pytest.mark.parametrize(
    ("name", "mac", "python", "advice"),
    [
        ("plan.xlsx", False, "", "not set up"),
        ("plan.xlsx", True, "", "not set up"),
        ("plan.xlsx", False, r"C:\gone\python.exe", "run 'scxl install'"),
        ("q=3.xlsx", False, PYTHON, "another name"),
        ("in $.xlsx", True, "/usr/bin/python3", "another name"),
    ],
)
def test_the_button_says_what_stands_in_its_way(tmp_path, name, mac, python, advice):
    excel = excel_with_macros(tmp_path / name, mac=mac, python=python)
    excel.run("Replan")
    ((_, message, _, _),) = excel.dialogs
    assert advice in message and excel.run("Noted") == ""


def test_each_worksheet_function_has_its_wrapper_and_its_help(tmp_path):
    engines.windows_engine()
    module = import_module("scxl.excel.functions")
    declared = {name: f for name, f in inspect.getmembers(module) if hasattr(f, "__xlfunc__")}
    sizes = {name: len(function.__xlfunc__["args"]) for name, function in declared.items()}
    excel = excel_with_macros(tmp_path / "plan.xlsx", mac=False, python=PYTHON)
    assert excel.run("SCXL_WHAT_IF", "x") == f"{module.__name__}:what_if:{sizes['what_if']}"
    excel.run("DescribeFunctions")
    helps = [line.split("|") for line in excel.run("Noted").splitlines()]
    assert [(texts[0], len(texts) - 2) for texts in helps] == [
        (f"'plan.xlsx'!{function}", size)
        for function, size in zip(FUNCTIONS, sizes.values(), strict=True)
    ]
    assert max(len(text) for texts in helps for text in texts) <= 255
