"""Real kills and real write failures, at every step of saving."""

import errno
import itertools
import os
import signal
import sys

import pytest

from scxl.storage import files, ownership
from scxl.storage.guard import guard_results
from scxl.storage.placing import place
from tests.front.helpers import snapshot

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="forks, and relies on Linux's exchange"),
    pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning"),
]
OLD = {"Summary.csv": b"old", "Runs.csv": b"old", "Gone.csv": b"old"}
NEW = {"Summary.csv": b"new", "Runs.csv": b"new" * 9000, "Stock.csv": b"new"}

DISK_CALLS = {"open", "write", "fsync", "mkdir", "rename", "replace", "unlink", "rmdir", "chmod"}


def save(out, content):
    place(out, content, lambda path: guard_results(path, ("Summary", "Runs", "Stock", "Gone")))


def in_child(work):
    """The exit code of a process that does the work: 0, an errno, or minus a signal."""
    if pid := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    code = 255
    try:
        work()
        code = 0
    except OSError as error:
        code = error.errno
    finally:
        os._exit(code)


def killed_at(step, work):
    def doomed():
        steps = itertools.count()

        def on_call(frame, event, argument):
            if event == "c_return" and argument.__name__ in DISK_CALLS and next(steps) == step:
                os.kill(os.getpid(), signal.SIGKILL)

        sys.setprofile(on_call)
        work()

    code = in_child(doomed)
    assert code in (0, -signal.SIGKILL)
    return code != 0


def tables(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.csv")}


def states(tmp_path, prepare, work, look):
    """What is left after a kill that follows each call to the disk in turn."""
    seen = []
    for step in itertools.count():
        out = tmp_path / str(step) / "out"
        prepare(out)
        killed = killed_at(step, lambda out=out: work(out))
        if look(out) not in seen:
            seen.append(look(out))
        work(out)  # Nothing that was left stands in the way of the next run.
        if not killed:
            break
    return seen


def test_a_killed_write_leaves_the_old_file_or_the_new(tmp_path):
    seen = states(
        tmp_path,
        lambda out: files.write_file(out, b"old"),
        lambda out: files.write_file(out, b"new" * 9000),
        lambda out: out.read_bytes(),
    )
    assert seen == [b"old", b"new" * 9000]


@pytest.mark.parametrize(("exchange", "expected"), [(True, [OLD, NEW]), (False, [OLD, {}, NEW])])
def test_a_killed_write_leaves_the_old_folder_or_the_new(tmp_path, monkeypatch, exchange, expected):
    if not exchange:
        monkeypatch.setattr(files, "_exchanged", lambda *_: False)
    elif not can_exchange(tmp_path):
        pytest.skip("this file system cannot exchange two names")
    assert states(tmp_path, lambda o: save(o, OLD), lambda o: save(o, NEW), tables) == expected


def can_exchange(folder):
    for name in "ab":
        (folder / name).mkdir()
    return files._exchanged(folder / "a", folder / "b")


def test_among_other_files_runs_are_never_mixed_and_a_summary_means_whole(tmp_path):
    def prepare(out):
        save(out, OLD)
        (out / "notes.txt").write_text("mine")

    def look(out):
        assert (out / "notes.txt").read_text() == "mine"
        return tables(out)

    seen = states(tmp_path, prepare, lambda out: save(out, NEW), look)
    assert [state for state in seen if "Summary.csv" in state] == [OLD, NEW]
    assert all(state.items() <= OLD.items() or state.items() <= NEW.items() for state in seen)


@pytest.mark.parametrize("kind", ["file", "folder", "shared folder"])
def test_a_disk_that_takes_no_more_leaves_everything_as_it_was(tmp_path, kind):
    import resource

    out = tmp_path / "out"
    write = files.write_file if kind == "file" else save
    write(out, b"old" if kind == "file" else OLD)
    if kind == "shared folder":
        (out / "notes.txt").write_text("mine")
    before = snapshot(tmp_path), sorted(tmp_path.rglob("*"))

    def cramped():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))
        write(out, NEW["Runs.csv"] if kind == "file" else NEW)

    assert in_child(cramped) == errno.EFBIG
    assert (snapshot(tmp_path), sorted(tmp_path.rglob("*"))) == before


def test_drafts_of_killed_runs_are_cleared_once_they_are_old(tmp_path, monkeypatch):
    draft = tmp_path / f".out.0000{files.DRAFT}"
    draft.mkdir()
    save(tmp_path / "out", OLD)
    assert draft.exists()
    monkeypatch.setattr(files, "ABANDONED_AFTER", -1)
    save(tmp_path / "out", NEW)
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    assert ownership.listed(tmp_path / "out").keys() == NEW.keys()
