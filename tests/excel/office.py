"""A headless LibreOffice, and planners open in it."""

import os
import shutil
import signal
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from pyopenvba import ExcelFile

RUN_MACROS = 4
STUBS = Path(__file__).parent / "stubs"


@cache
def uno_module():
    """Debian keeps it outside virtual environments. None if it is not to be had."""
    sys.path.append("/usr/lib/python3/dist-packages")
    try:
        import uno
    except (ImportError, SystemError):
        return None
    finally:
        sys.path.pop()
    return uno


def why_not():
    if not shutil.which("soffice"):
        return "LibreOffice is not installed (Debian: libreoffice-calc)"
    return None if uno_module() else "Python cannot import uno (Debian: python3-uno)"


def properties(**values):
    made = []
    for name, value in values.items():
        made.append(uno_module().createUnoStruct("com.sun.star.beans.PropertyValue"))
        made[-1].Name, made[-1].Value = name, value
    return tuple(made)


class Office:
    def __init__(self, pipe, alive=lambda: True):
        self.pipe = pipe
        local = uno_module().getComponentContext()
        resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
        deadline = time.monotonic() + 120
        while True:
            try:
                context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
                break
            except Exception:
                if time.monotonic() > deadline or not alive():
                    raise
                time.sleep(0.1)
        self.desktop = context.ServiceManager.createInstance("com.sun.star.frame.Desktop")

    def open(self, path, macros=True):
        options = properties(Hidden=True, MacroExecutionMode=RUN_MACROS * macros)
        return self.desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, options)

    def find(self, path):
        documents = self.desktop.Components
        return next(document for document in documents if path.as_uri() == document.URL)


@contextmanager
def running(profile):
    pipe = f"scxl-{uuid.uuid4().hex}"
    command = ["soffice", "--headless", "--norestore", "--nologo"]
    command += [f"-env:UserInstallation={profile.as_uri()}", f"--accept=pipe,name={pipe};urp;"]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen(command, start_new_session=True, **quiet)
    try:
        yield Office(pipe, lambda: process.poll() is None)
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def stub_xlwings(path):
    """Replaces xlwings' VBA in a planner, since LibreOffice cannot compile it."""
    with ExcelFile(path) as file:
        file.vba_project().delete_module("Dictionary")
        file.set_module("xlwings", (STUBS / "xlwings.bas").read_text().replace("\n", "\r\n"))
        file.save()
    return path


def settle(document):
    """Readies a planner that has just been opened."""
    # Repainting conditional formats and fitting rows can take LibreOffice minutes.
    shading = document.Sheets.getByName("Schedule").ConditionalFormats
    for number in [rule.ID for rule in shading.ConditionalFormats]:
        shading.removeByID(number)
    document.IsAdjustHeightEnabled = False
    document.calculateAll()  # As Excel does on opening a file that it has not saved itself.


def run_macro(document, module, name, *arguments):
    """Returns the macro's result, and the arguments as it left them."""
    library = document.BasicLibraries.ProjectName
    address = f"vnd.sun.star.script:{library}.{module}.{name}?language=Basic&location=document"
    result, _, changed = document.ScriptProvider.getScript(address).invoke(arguments, (), ())
    return result, changed
