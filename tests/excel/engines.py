"""xlwings' own Windows and macOS engines, loaded without pywin32 and appscript, so that only what
lies beyond them is imitated."""

import atexit
import ctypes
import sys
from datetime import UTC, datetime
from functools import cache
from importlib import import_module
from types import SimpleNamespace
from unittest.mock import MagicMock, patch

import xlwings as xw

from tests.excel import apple_events, objects

EXCEL_PROCESS = 4711
keyboard = SimpleNamespace(escape=False, in_front=EXCEL_PROCESS)
_current = SimpleNamespace(application=None)


def _user32():
    def owner(_window, pointer):
        pointer.contents.value = keyboard.in_front

    return SimpleNamespace(
        GetAsyncKeyState=lambda key: -0x8000 if key == 0x1B and keyboard.escape else 0,
        GetForegroundWindow=lambda: 1,
        GetWindowThreadProcessId=owner,
    )


def _message_box(_window, prompt, _title, _style):
    return {"yes": 6, "no": 7}[_current.application.alert(prompt)]


def _display_alert(_title, message, timeout=60, **_):
    assert timeout == -1, "The user may take longer than that to answer."
    return {apple_events.k.button_returned: _current.application.alert(message).title()}


@cache
def windows_engine():
    """Also puts the real decorators of worksheet functions in place."""
    names = "pywintypes win32api win32con pythoncom win32com win32gui win32process win32timezone"
    stubs = {name: MagicMock() for name in names.split()}
    client = stubs["win32com.client"] = stubs["win32com"].client
    client.CDispatch, client.DispatchBaseClass = type("Late", (), {}), type("Early", (), {})
    client.Dispatch = lambda dispatch: dispatch
    stubs["pywintypes"].configure_mock(com_error=objects.ComError, TimeType=datetime, IID=str)
    stubs["win32api"].MessageBox = _message_box
    stubs["win32process"].GetWindowThreadProcessId = lambda _: (0, EXCEL_PROCESS)
    stubs["win32timezone"].TimeZoneInfo.utc = lambda: UTC
    stubs["pythoncom"] = SimpleNamespace(
        __file__="", CoInitialize=lambda: None, TypeIIDs=MagicMock()
    )
    stubs["xlwings.com_server"] = SimpleNamespace(loop=None)
    sys.modules.update(stubs)
    windows = {"oledll": MagicMock(), "PyDLL": MagicMock(), "windll": MagicMock()}
    with patch.multiple(ctypes, create=True, **windows):
        engine = import_module("xlwings._xlwindows")
    udfs = import_module("xlwings.udfs")
    for name in stubs.keys() - {"xlwings.com_server"}:
        del sys.modules[name]  # Or other libraries would take this for Windows.
    atexit.unregister(engine.cleanup)
    engine.is_range_instance = lambda value: isinstance(value, objects.Range)
    xw.engines.add(xw.Engine(impl=engine.engine))
    xw.func, xw.arg, xw.ret = udfs.xlfunc, udfs.xlarg, udfs.xlret
    return engine


@cache
def mac_engine():
    stubs = {name: MagicMock() for name in ("aem", "appscript", "appscript.reference", "osax")}
    stubs["appscript"].k = apple_events.k
    stubs["appscript"].reference = stubs["appscript.reference"]
    stubs["appscript.reference"].CommandError = objects.ComError
    stubs["osax"].OSAX().display_alert = _display_alert
    if "psutil" not in sys.modules:
        stubs["psutil"] = MagicMock()
    sys.modules.update(stubs)
    engine = import_module("xlwings._xlmac")
    for name in stubs:
        del sys.modules[name]
    atexit.unregister(engine.cleanup)
    return engine


def call_from(application, platform, book=None):
    """Makes the application's workbook the one that `Book.caller` finds.
    On Windows, `book` may stand in for it."""
    _current.application = application
    if platform == "mac":
        engine = mac_engine()
        app = engine.App(xl=apple_events.Application(application, EXCEL_PROCESS))
        impl = engine.Book(app, 1)
    else:
        impl = windows_engine().Book(xl=book or application.book)
    xw.Book(impl=impl).set_mock_caller()
    return patch.object(ctypes, "windll", SimpleNamespace(user32=_user32()), create=True)
