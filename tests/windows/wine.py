"""A Windows computer under Wine, with no Python, no Excel and, where Linux allows, no network."""

import os
import shutil
import subprocess
from pathlib import Path
from zipfile import ZipFile

from tests.windows.tools import TOOLS

USER = "Zoë Müller"
PATIENCE = 600
CONDA = TOOLS / "python"
# What python.org's embeddable Python has beside python.exe, as conda-forge spells it.
BINARIES = (
    *("python*.exe", "python3*.dll", "vcruntime140.dll", "vcruntime140_1.dll", "zlib.dll"),
    *("DLLs/*.pyd", "Library/bin/lib*.dll", "Library/bin/ffi*.dll", "Library/bin/sqlite3.dll"),
)
COMPILE_LIBRARY = """
import pathlib, sys, zipfile
left_out = {"__pycache__", "ensurepip", "idlelib", "pydoc_data", "site-packages", "test",
            "tkinter", "turtledemo", "venv"}
with zipfile.PyZipFile(sys.argv[1], "w") as library:
    for path in pathlib.Path(sys.prefix, "Lib").iterdir():
        if path.name not in left_out and (path.is_dir() or path.suffix == ".py"):
            library.writepy(path)
"""


class Wine:
    def __init__(self, folder):
        self.drive = folder / "drive_c"
        self.home = self.drive / "users" / USER
        self.program = self.home / "AppData/Local/Programs/scxl"
        self.own_folder = self.home / "Documents/scxl"
        self.variables = {
            "PATH": os.environ["PATH"],
            "HOME": str(folder),
            "USER": USER,
            "LC_ALL": "C.UTF-8",
            "WINEPREFIX": str(folder),
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",
            "OPENBLAS_NUM_THREADS": "1",
        }
        # On some processors OpenBLAS needs these.
        self.variables |= {k: v for k, v in os.environ.items() if k.startswith("OPENBLAS_")}
        # Loopback stays, as on any laptop: xlwings' event loop talks to itself there.
        offline = ["unshare", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]
        self.offline = [] if subprocess.run([*offline, "true"]).returncode else offline

    def boot(self):
        self._linux("wineserver", "--persistent=120")
        self.run("wineboot", "--init")
        self.run("winecfg", "-v", "win10")
        # Wine 8 has no ProcessPrng, and its C library lacks the complex numbers that numpy uses.
        for dll in (TOOLS / "bcryptprimitives.dll", CONDA / "ucrtbase.dll"):
            placed = self.drive / "windows/system32" / dll.name
            placed.unlink(missing_ok=True)  # Running programs keep the old one.
            shutil.copyfile(dll, placed)
        self.set(r"HKCU\Software\Wine\AppDefaults\python.exe\DllOverrides", "ucrtbase", "native")

    def shut_down(self):
        """Ends the programs of this prefix alone."""
        self._linux("wineserver", "--kill")
        self._linux("wineserver", "--wait")

    def embeddable_python(self, path):
        """Packs conda-forge's Python as python.org does: flat, with a compiled, zipped library."""
        library = self.drive / "python313.zip"
        self.run(CONDA / "python.exe", "-c", COMPILE_LIBRARY, self.path(library))
        with ZipFile(path, "w") as archive:
            for file in [library, *(file for each in BINARIES for file in CONDA.glob(each))]:
                # Without it Python asks for the version of Windows in a way that Wine 8 knows.
                if file.name != "_wmi.pyd":
                    archive.write(file, file.name)
            archive.writestr("python313._pth", "python313.zip\n.\n")
        library.unlink()
        return path

    def path(self, path):
        return "C:\\" + "\\".join(path.relative_to(self.drive).parts)

    def python(self):
        return self.program / (self.program / "current.txt").read_text().strip() / "python.exe"

    def set(self, key, name, value, kind="REG_SZ"):
        named = ("/v", name) if name else ("/ve",)
        self.run("reg", "add", key, *named, "/t", kind, "/d", value, "/f")

    def double_click(self, file, *dropped, expect=0):
        return self.run("cmd", "/c", "call", file, *dropped, expect=expect)

    def run(self, *command, expect=0):
        """What a Windows program printed. It must end with the code `expect`."""
        words = [
            self.path(word) if isinstance(word, Path) and word.is_relative_to(self.drive) else word
            for word in command
        ]
        code, printed = self._linux("wine", *words)
        assert code == expect, printed
        return printed

    def _linux(self, *command):
        # Wine gives Python no handle to a file, so this is a pipe. It is not read to its end,
        # since a service that Wine has started meanwhile may hold it open.
        with subprocess.Popen(
            [*self.offline, *command],
            env=self.variables,
            cwd=self.variables["HOME"],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            pipesize=2**20,
        ) as process:
            try:
                code = process.wait(PATIENCE)
            finally:
                process.kill()
            os.set_blocking(process.stdout.fileno(), False)
            printed = process.stdout.read() or b""
        return code, printed.decode("cp1252", "replace").replace("\r\n", "\n")
