"""Commands whose output has nowhere to go: a closed pipe, a full disk, a file-size limit."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

import pytest

import scxl
from scxl.cli.app import run
from tests.front.helpers import edit, messages, snapshot

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
REPORTING = [
    "new made",
    "check tiny",
    "plan tiny --out made",
    "promise tiny --customer Mill --material 00123 --quantity 1 --out made",
    "compare tiny --out made",
    "sweep tiny --vary Flood:value=1:2:2 --workers 1 --out made",
    "stress tiny --workers 1 --out made",
    "roll tiny --periods 1 --out made",
]
CODES = {
    **dict.fromkeys([*REPORTING, *(f"{line} --json" for line in REPORTING)], 0),
    **dict.fromkeys(["", "--help", "plan --help", "--version", "install", "doctor"], 0),
    **dict.fromkeys(["plan missing", "plan missing --json", "plan --no-such-flag"], 2),
}
BOTH_FORMS = pytest.mark.parametrize("form", [[], ["--json"]], ids=["text", "json"])


@pytest.fixture(autouse=True)
def beside_tiny(tiny, monkeypatch):
    for table in ("Nodes", "Arcs", "Orders"):
        edit(tiny / f"{table}.csv", "Łódź [/b]", "Mill")
    monkeypatch.chdir(tiny.parent)
    monkeypatch.setenv("PYTHONPATH", str(Path(scxl.__file__).parents[1]))
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)


@contextmanager
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as pipe:
        yield pipe


def full():
    return Path("/dev/full").open("w")


def process(*arguments, limit=None, stdout=subprocess.PIPE, stderr=subprocess.PIPE):
    """What Python does at exit shows only in a process of its own."""

    def cramp():
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    line = [sys.executable, "-m", "scxl", *arguments]
    prepare = None if limit is None else cramp
    return subprocess.run(line, stdout=stdout, stderr=stderr, text=True, preexec_fn=prepare)


@pytest.mark.parametrize("line", CODES)
def test_a_closed_pipe_leaves_the_work_and_the_exit_code_alone(line, capfd):
    with closed_pipe() as pipe, redirect_stdout(pipe):
        assert run(line.split()) == CODES[line]
    assert capfd.readouterr().err == "" and Path("made").exists() == ("made" in line)


@pytest.mark.parametrize("line", CODES)
def test_a_full_output_is_told_in_one_line(line, capfd):
    with full() as disk, redirect_stdout(disk):
        assert run(line.split()) == 1
    (said,) = capfd.readouterr().err.splitlines()
    assert "Standard output could not be written (No space left on device)" in said
    assert ("status was invalid" in said) == (CODES[line] == 2)
    assert ("'made' was saved" in said) == Path("made").exists() == ("made" in line)


@BOTH_FORMS
def test_a_process_keeps_its_exit_code_when_its_reader_has_gone(form):
    with closed_pipe() as pipe:
        done = process("plan", "missing", *form, stdout=pipe)
    assert (done.returncode, done.stderr) == (2, "")


@BOTH_FORMS
def test_a_process_whose_output_reaches_a_file_size_limit_says_one_line(form):
    with Path("log").open("w") as log:
        done = process("check", "tiny", *form, limit=10, stdout=log)
    (said,) = done.stderr.splitlines()
    assert done.returncode == 1 and "Standard output could not be written (File too large)" in said


def test_a_full_standard_error_changes_no_exit_code():
    with full() as disk:
        assert process("--version", stdout=disk, stderr=disk).returncode == 1
        done = process("check", "--help", "--json", stderr=disk)
    assert (done.returncode, json.loads(done.stdout)["status"]) == (0, "ok")


@pytest.mark.parametrize("line", ["plan tiny", "new made.xlsm", "new made.xlsm --from tiny"])
def test_a_file_that_does_not_fit_is_blamed_on_the_limit(line):
    before = snapshot(Path())
    done = process(*line.split(), "--json", limit=2000)
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["status"], done.stderr) == (1, "error", "")
    assert "(File too large)" in messages(answer) and "Free some space" in messages(answer)
    assert snapshot(Path()) == before


def test_a_file_size_limit_leaves_no_cut_bytecode_to_break_the_next_run(monkeypatch, tmp_path):
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE")
    monkeypatch.setenv("PYTHONPYCACHEPREFIX", str(cache := tmp_path / "cache"))
    assert process("--version").returncode == 0
    next(cache.rglob("scxl/cli/terminal.*.pyc")).unlink()
    assert process("--version", limit=4096).returncode == 0
    assert process("--version").returncode == 0
