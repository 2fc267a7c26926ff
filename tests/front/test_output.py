"""What --out writes, and what it leaves alone."""

import errno
import os
import shutil
from pathlib import Path

import openpyxl
import pytest

import scxl
from scxl.storage import files
from scxl.storage.earlier import read_plan
from scxl.workbook.files import input_workbook
from tests.front.helpers import edit, messages, rows, snapshot
from tests.support import network

CONTRACT = {
    "Summary": "item value",
    "OrderPlan": "order customer material quantity due status delivered completed periods_late "
    "reason",
    "Deliveries": "order customer material period quantity",
    "Shipments": "from to mode material period arrives quantity cost",
    "Runs": "plant recipe period finishes quantity cost",
    "Purchases": "supplier material period quantity cost",
    "Stock": "node material period quantity",
    "Problems": "severity table cell message",
}
BOTH = pytest.mark.parametrize("name", ["out", "out.xlsx"])


def summary(out):
    return read_plan(out).figures


def test_csv_has_the_contracts_headers_every_digit_and_names_as_typed(tiny, tmp_path):
    edit(tiny / "Settings.csv", "start,2027-01-04\n", "")
    edit(tiny / "Orders.csv", ",10,2,", ",3.3333333333333335,2,")
    out = tmp_path / "new" / "out"
    result = scxl.plan(tiny, out=out)
    for table, headers in CONTRACT.items():
        first = (out / f"{table}.csv").read_bytes().splitlines()[0].decode()
        assert first.split(",")[: len(headers.split())] == headers.split()
    (order,) = rows(out / "OrderPlan.csv")
    assert (order["order"], order["customer"], order["material"]) == ("NA", "Łódź [/b]", "00123")
    assert (order["quantity"], order["completed"]) == ("3.3333333333333335", "2")
    assert summary(out)["profit"] == result.profit


def test_text_like_a_formula_stays_as_typed_and_csv_warns_of_it(tiny, tmp_path):
    edit(tiny / "Orders.csv", "NA,", '"=1+1,""x""",')
    scxl.plan(tiny, out=tmp_path / "out")
    assert rows(tmp_path / "out" / "Deliveries.csv")[0]["order"] == '=1+1,"x"'
    (warning,) = rows(tmp_path / "out" / "Problems.csv")
    assert "formula" in warning["message"]
    assert scxl.plan(tiny, out=tmp_path / "out.xlsx").problems == ()
    assert list(read_plan(tmp_path / "out.xlsx").tables["Deliveries"]["order"]) == ['=1+1,"x"']


@BOTH
def test_later_results_replace_earlier_ones_even_without_a_plan(tiny, tmp_path, name):
    out = tmp_path / name
    scxl.plan(tiny, out=out)
    assert scxl.plan(tiny, "Flood", out=out).problems == ()
    assert summary(out)["profit"] == pytest.approx(44)
    edit(tiny / "Settings.csv", "late_penalty,1\n", "")
    for scenario, status in (("Flood", "infeasible"), ("No such", "invalid")):
        scxl.plan(tiny, scenario, out=out)
        assert summary(out)["status"] == status
        assert read_plan(out).tables["Shipments"].empty
    assert sorted(path.name for path in tmp_path.iterdir()) == [name, "tiny"]


@BOTH
def test_a_missing_input_withdraws_an_earlier_plan_but_makes_no_file(tiny, tmp_path, name):
    out = tmp_path / name
    assert scxl.plan(tmp_path / "gone.xlsx", out=out).status == "invalid"
    assert scxl.plan(own_workbook(tmp_path / "wrong.xlsx"), out=out).status == "invalid"
    assert not out.exists()
    scxl.plan(tiny, out=out)
    scxl.plan(tmp_path / "gone.xlsx", out=out)
    assert summary(out)["status"] == "invalid"


def link(path, target, hard=False):
    try:
        (path.hardlink_to if hard else path.symlink_to)(target)
    except OSError:
        pytest.skip("links cannot be made here")
    return path


def made(path, text="mine"):
    path.parent.mkdir(exist_ok=True)
    path.write_text(text)
    return path


def own_workbook(path):
    openpyxl.Workbook().save(path)
    return path


FORBIDDEN = {
    "the input": lambda book: book,
    "the input by another path": lambda book: book.parent / "tiny" / ".." / book.name,
    "a link to it": lambda book: link(book.with_name("link.xlsx"), book),
    "a hard link to it": lambda book: link(book.with_name("link.xlsx"), book, hard=True),
    "the folder that holds it": lambda book: book.parent,
    "a link to that folder": lambda book: link(book.with_name("here"), book.parent),
    "another input": lambda book: Path(shutil.copy(book, book.with_name("copy.xlsx"))),
    "the user's workbook": lambda book: own_workbook(book.with_name("mine.xlsx")),
    "a file that is no workbook": lambda book: made(book.with_name("mine.XLSX")),
    "a file where a folder is meant": lambda book: made(book.with_name("mine.csv")),
    "a path through a file": lambda book: made(book.with_name("mine")) / "out.xlsx",
    "a folder named like a workbook": lambda book: made(book.with_name("a.xlsx") / "b").parent,
    "the user's own Stock.csv": lambda book: made(book.with_name("mine") / "stock.csv").parent,
}


@pytest.fixture(scope="module")
def any_input():
    return input_workbook(network(periods=1, supply="S A", arcs="S C A", orders="C A 1 1"))


@pytest.mark.parametrize("what", FORBIDDEN)
def test_out_is_refused_before_the_solve(tiny, tmp_path, command, monkeypatch, what, any_input):
    book = tmp_path / "book.xlsx"
    book.write_bytes(any_input)
    out = FORBIDDEN[what](book)
    before = snapshot(tmp_path)
    monkeypatch.setattr("scxl.workflows.plan.plan_with_baseline", None)
    answer = command("plan", book, "--out", out)
    assert (answer["code"], answer["status"], answer["out"]) == (2, "invalid", None)
    assert "Choose another place" in messages(answer)
    assert snapshot(tmp_path) == before


def test_neither_an_input_folder_nor_the_accepted_plan_is_overwritten(tiny, tmp_path):
    scxl.plan(tiny, out=tmp_path / "old")
    before = snapshot(tmp_path)
    for out in (tiny, tmp_path / "old"):
        (problem,) = scxl.plan(tiny, "Flood", accepted=tmp_path / "old", out=out).problems
        assert "is an input" in problem.message
    assert snapshot(tmp_path) == before


def test_an_empty_folder_the_working_folder_and_one_with_other_files_are_fine(tiny, monkeypatch):
    empty, here = tiny.with_name("empty"), tiny.with_name("here")
    empty.mkdir()
    here.mkdir()
    monkeypatch.chdir(here)
    notes = made(tiny.with_name("shared") / "notes.csv")
    for out in (empty, Path(), notes.parent) * 2:
        assert scxl.plan(tiny, out=out).saved == out
        assert summary(out)["status"] == "optimal"
    assert notes.read_text() == "mine"


def test_a_workbook_open_on_macos_is_left_and_the_plan_saved_beside_it(tiny, tmp_path, command):
    out = tmp_path / "out.xlsx"
    command("plan", tiny, "--out", out)
    made(tmp_path / "~$out.xlsx")
    own_workbook(tmp_path / "out (2).xlsx")
    before = snapshot(tmp_path)
    answer = command("plan", tiny, "--out", out, "--scenario", "Flood")
    assert (answer["code"], answer["out"]) == (0, str(tmp_path / "out (3).xlsx"))
    assert "open in Excel" in messages(answer)
    assert before.items() < snapshot(tmp_path).items()
    assert float(summary(tmp_path / "out (3).xlsx")["profit"]) == pytest.approx(44)


@pytest.mark.parametrize(
    ("name", "locked", "method", "beside"),
    [
        ("out.xlsx", "out.xlsx", "open", "out (2).xlsx"),
        ("out.xlsx", "out.xlsx", "replace", "out (2).xlsx"),
        ("out", "out/Runs.csv", "open", "out (2)"),
    ],
)
def test_a_file_locked_on_windows_is_left_likewise(tiny, monkeypatch, name, locked, method, beside):
    out, locked = tiny.with_name(name), tiny.parent / locked
    scxl.plan(tiny, out=out)
    real = getattr(Path, method)

    def as_on_windows(path, *arguments, **more):
        if (path, *arguments[:1]) == (locked, "r+b") or locked in arguments:
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(path, *arguments, **more)

    monkeypatch.setattr(Path, method, as_on_windows)
    result = scxl.plan(tiny, "Flood", out=out)
    assert result.saved == tiny.with_name(beside)
    assert summary(result.saved)["profit"] == pytest.approx(44)
    assert summary(out)["profit"] == pytest.approx(50)


def test_results_that_the_user_has_edited_are_kept(tiny, tmp_path):
    for out in (tmp_path / "out", tmp_path / "out.xlsx"):
        scxl.plan(tiny, out=out)
    edit(tmp_path / "out" / "OrderPlan.csv", "on time", "phoned them")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    book.create_sheet("My notes")
    book.save(tmp_path / "out.xlsx")
    for out in (tmp_path / "out", tmp_path / "out.xlsx"):
        (warning,) = scxl.plan(tiny, "Flood", out=out).problems
        assert "edited" in warning.message
        assert summary(out)["scenario"] == "Flood"
    assert rows(tmp_path / "out" / "OrderPlan edited.csv")[0]["status"] == "phoned them"
    assert "My notes" in openpyxl.load_workbook(tmp_path / "out edited.xlsx").sheetnames


@BOTH
def test_a_full_disk_is_an_error_in_words(tiny, tmp_path, command, monkeypatch, name):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(files.os, "fsync", full)
    answer = command("plan", tiny, "--out", tmp_path / name)
    assert (answer["code"], answer["status"]) == (1, "error")
    assert "could not be saved (No space left on device)" in messages(answer)
    assert list(tmp_path.iterdir()) == [tiny]
