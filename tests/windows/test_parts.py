"""The parts of the Windows zip that any system can try."""

import hashlib
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import pytest

from scxl import __version__
from scxl.windows import build, desktop, dropping, layout
from scxl.windows.workbooks import hand_over
from tests.windows.tools import ROOT

PLAN = layout.DROP_FILES["plan"]


def zipped(files):
    stream = BytesIO()
    with ZipFile(stream, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


def test_a_download_is_used_only_if_it_has_its_hash(tmp_path):
    (file := tmp_path / "python.zip").write_bytes(b"as published")
    published = hashlib.sha256(b"as published").hexdigest()
    assert build.download(file.as_uri(), published) == b"as published"
    file.write_bytes(b"changed on the way")
    with pytest.raises(SystemExit, match=f"not {published}"):
        build.download(file.as_uri(), published)
    file.unlink()
    with pytest.raises(SystemExit, match="name it with --python"):
        build.download(file.as_uri(), published)


@pytest.mark.parametrize(
    ("copy", "fault"),
    [
        (b"an installer", "not an embeddable"),
        (zipped({"python.exe": b"PE\0\0\x64\x86"}), "not an embeddable"),
        (zipped({"python.exe": b"PE\0\0\x64\x86", "python310._pth": b""}), "too old"),
        (zipped({"python.exe": b"PE\0\0\x4c\x01", "python313._pth": b""}), "64-bit"),
    ],
    ids=["no zip", "a full Python", "3.10", "32-bit"],
)
def test_a_named_python_that_cannot_serve_is_refused(copy, fault, tmp_path):
    with pytest.raises(SystemExit, match=fault):
        build.unpack_python(copy, tmp_path)


def test_an_upgrade_renews_only_workbooks_that_are_neither_changed_nor_open(tmp_path):
    shipped, folder = tmp_path / "shipped", tmp_path / "own"
    names = ["changed.xlsm", "open.xlsm", "untouched.xlsx", "deleted.xlsx"]
    shipped.mkdir()

    def set_up(content):
        for name in names:
            (shipped / name).write_text(content)
        said = list(hand_over(shipped, folder, tmp_path / "record.json"))
        return said, {path.stem: path.read_text() for path in folder.glob("[!~]*")}

    assert set_up("old") == ([], {Path(name).stem: "old" for name in names})
    (folder / "changed.xlsm").write_text("mine")
    said, files = set_up("old")
    assert said == ["Your changed.xlsm stays as it is."] and len(files) == len(names)
    (folder / "~$open.xlsm").touch()
    (folder / "deleted.xlsx").unlink()
    beside = {f"changed {__version__}": "new", f"open {__version__}": "new"}
    kept = {"changed": "mine", "open": "old"}
    assert set_up("new")[1] == {**kept, **beside, "untouched": "new", "deleted": "new"}

    (tmp_path / "record.json").unlink()  # As after Remove: nothing is known to be unchanged.
    assert set_up("newer")[1].items() >= {**kept, **beside, "untouched": "new"}.items()


@pytest.mark.parametrize(
    ("after", "paths"),
    [
        ("", []),
        (r"C:\R&D\100%^!.xlsx", [r"C:\R&D\100%^!.xlsx"]),
        (
            r'"C:\My plans\a, b.xlsx" \\server\c.xlsm',
            [r"C:\My plans\a, b.xlsx", r"\\server\c.xlsm"],
        ),
    ],
)
def test_dropped_paths_are_taken_whole_from_explorers_command_line(after, paths):
    line = rf'C:\WINDOWS\system32\cmd.exe /c ""C:\Users\Zoë M\scxl\{PLAN}" {after}"'
    assert dropping.dropped(PLAN, line) == [*map(Path, paths)]
    assert dropping.dropped(PLAN, line.replace(PLAN, "nightly.cmd")) == []


def test_each_dropped_file_is_planned_and_opened_whatever_befalls_the_others(
    tmp_path, monkeypatch, capsys
):
    opened, good, bad = [], tmp_path / "good.xlsx", tmp_path / "letter.xlsx"
    monkeypatch.setattr(desktop, "open_file", opened.append)
    good.write_bytes((ROOT / "templates/starter.xlsx").read_bytes())
    good.with_name("~$good.xlsx").touch()
    bad.write_text("Dear Sir")
    assert dropping.handle_drop("plan", [str(bad), str(good)]) == 2
    assert opened == [tmp_path / "good-plan.xlsx"]
    assert capsys.readouterr().out.count("not saved are left out") == 1
    assert dropping.handle_drop("plan", []) == 2 and "drop it on" in capsys.readouterr().out
