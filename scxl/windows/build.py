"""`python -m scxl.windows.build` makes the Windows zip, on any system."""

import hashlib
import shutil
import subprocess
import sys
from collections.abc import Iterable
from importlib import metadata
from importlib.util import find_spec
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated
from urllib.request import urlopen
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

import typer

from scxl.common.version import __version__
from scxl.storage.files import write_file
from scxl.windows import layout

PYTHON_URL = "https://www.python.org/ftp/python/3.13.15/python-3.13.15-embed-amd64.zip"
PYTHON_SHA256 = "d1f04d990aee1253d8569e8e5104e30fa9f5fa830899f14843448872d936a2cf"
PROJECT = Path(__file__).parents[2]
LEFT_OUT = (
    # Launchers made for the Python that runs the build, and notes of its temporary folder.
    *("bin", "Scripts", ".lock", "scxl-*/direct_url.json", "scxl-*/uv_cache.json"),
    *("pandas/tests", "pyomo/**/tests", "scipy/**/tests"),
    # The parts of pywin32 that xlwings does not use. Some need DLLs that Windows may lack.
    *("adodbapi", "isapi", "pythonwin", "win32comext", "PyWin32.chm"),
    # These have a paid licence.
    *("xlwings/pro", "xlwings/xlwingslib*"),
)
_X64 = b"PE\0\0\x64\x86"


def main(
    python: Annotated[
        Path | None,
        typer.Option(
            metavar="ZIP",
            help="A 64-bit embeddable Python to use in place of the download.",
            exists=True,
            dir_okay=False,
        ),
    ] = None,
    out: Annotated[Path, typer.Option(metavar="ZIP", help="The zip to make.")] = Path(
        "dist", f"scxl-{__version__}-windows.zip"
    ),
) -> None:
    """Build the zip for Windows: a Python, scxl and its libraries, the workbooks and Set up."""
    if not (PROJECT / layout.PLANNER).is_file() or not find_spec("uv"):
        raise SystemExit('Run this in a clone of the project, after: pip install -e ".[dev]"')
    embeddable = python.read_bytes() if python else download(PYTHON_URL, PYTHON_SHA256)
    origin = _origin(embeddable)
    with TemporaryDirectory() as work:
        top = Path(work, "zip")
        files = top / layout.FILES
        version = unpack_python(embeddable, files / layout.PYTHON)
        packages = _add_packages(files, version, Path(work))
        _add_workbooks(files / layout.WORKBOOKS)
        _add_texts(top, [f"Python {version}: {origin}", *packages])
        built = _zipped(top)
    write_file(out, built)
    print(f"Python {version}: {origin}")
    print(f"Built {out}, {len(built) / 1e6:.0f} MB, SHA-256 {_sha256(built)}")


def download(url: str, sha256: str) -> bytes:
    try:
        with urlopen(url, timeout=60) as response:
            data: bytes = response.read()
    except OSError as error:
        fix = "Fetch it in another way, and name it with --python."
        raise SystemExit(f"{url} could not be downloaded ({error}). {fix}") from error
    if _sha256(data) != sha256:
        raise SystemExit(f"{url} has the SHA-256 {_sha256(data)}, not {sha256}. Nothing was built.")
    return data


def unpack_python(embeddable: bytes, folder: Path) -> str:
    """Returns its version, such as 3.13."""
    wanted = f"Name a zip like {PYTHON_URL}, of Python 3.11 or newer."
    try:
        ZipFile(BytesIO(embeddable)).extractall(folder)
        (import_path,) = folder.glob("python3*._pth")
        minor = int(import_path.stem.removeprefix("python3"))
        program = (folder / "python.exe").read_bytes()
    except (BadZipFile, ValueError, FileNotFoundError) as error:
        raise SystemExit(f"That is not an embeddable Python. {wanted}") from error
    if minor < 11 or _X64 not in program:
        raise SystemExit(f"That Python is too old, or not for 64-bit Intel and AMD. {wanted}")
    layout.write_import_path(folder, f"../{layout.PACKAGES}")
    return f"3.{minor}"


def _origin(embeddable: bytes) -> str:
    if _sha256(embeddable) == PYTHON_SHA256:
        return f"{PYTHON_URL}, checked by its SHA-256"
    return f"a named copy that is not {PYTHON_URL}; its SHA-256 is {_sha256(embeddable)}"


def _add_packages(files: Path, version: str, work: Path) -> list[str]:
    """Returns the name and version of each. pip would choose them for this system, not Windows."""
    site, uv = work / "site", ("-m", "uv", "--quiet")
    _run(*uv, "build", "--wheel", "--python", sys.executable, "--out-dir", work, PROJECT)
    install = (*uv, "pip", "install", "--python", sys.executable, "--only-binary", ":all:")
    windows = ("--python-platform", "x86_64-pc-windows-msvc", "--python-version", version)
    _run(*install, *windows, "--target", site, *work.glob("*.whl"))
    for path in [path for pattern in LEFT_OUT for path in site.glob(pattern)]:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)
    # Windows looks for a DLL beside python.exe, and so does xlwings' VBA.
    for dll in [*site.glob("xlwings*.dll"), *site.glob("pywin32_system32/*.dll")]:
        shutil.copyfile(dll, files / layout.PYTHON / dll.name)
    (files / layout.PACKAGES).write_bytes(_zipped(site))
    installed = metadata.distributions(path=[str(site)])
    return sorted((f"{each.name} {each.version}" for each in installed), key=str.casefold)


def _add_workbooks(folder: Path) -> None:
    (folder / "templates").mkdir(parents=True)
    for path in (PROJECT / layout.PLANNER, *PROJECT.glob("templates/[!~.]*.xlsx")):
        shutil.copyfile(path, folder / path.relative_to(PROJECT))
    _run("-m", "scxl", "new", folder / layout.BLANK_PLANNER)


def _add_texts(top: Path, contents: Iterable[str]) -> None:
    """cmd.exe misreads a file whose lines end as on Linux."""
    source = Path(__file__).with_name("files")
    texts = {
        **{top / name: source / name for name in (layout.SET_UP, layout.REMOVE, "Read me.txt")},
        **{top / name: source / "drop.cmd" for name in layout.DROP_FILES.values()},
        top / layout.FILES / layout.COMMAND: source / layout.COMMAND,
    }
    actions = {name: action for action, name in layout.DROP_FILES.items()}
    for path, template in texts.items():
        text = template.read_text("ascii").replace("<action>", actions.get(path.name, ""))
        path.write_text(text, "ascii", newline="\r\n")
    listing = "".join(f"{line}\n" for line in contents)
    (top / layout.FILES / "contents.txt").write_text(listing, "utf-8", newline="\r\n")
    shutil.copytree(PROJECT / "docs", top / "manual")


def _zipped(folder: Path) -> bytes:
    stream = BytesIO()
    with ZipFile(stream, "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in sorted(folder.rglob("*")):
            # A zip needs no second squeeze.
            level = 0 if path.name == layout.PACKAGES else 4
            archive.write(path, path.relative_to(folder), compresslevel=level)
    return stream.getvalue()


def _run(*arguments: str | Path) -> None:
    done = subprocess.run(
        [sys.executable, *arguments], capture_output=True, text=True, errors="replace", check=False
    )
    if done.returncode:
        raise SystemExit(f"{done.stdout}{done.stderr}Nothing was built.")


def _sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


if __name__ == "__main__":
    typer.run(main)
