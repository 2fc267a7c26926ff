import json
import os
import socket
import subprocess
import sys
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import psutil
import pytest

from scxl.studies.parallel import cluster
from scxl.studies.study_run import StudyRun
from scxl.studies.sweep.study import sweep_network
from tests.studies.helpers import ENVIRONMENT, error_of, eventually, shop
from tests.studies.test_sweep import LONG, assert_as_planned

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def start(tmp_path):
    """Starts a Dask process that ends with the test."""
    pytest.importorskip("distributed")
    with ExitStack() as stack:

        def start(*arguments, env=ENVIRONMENT):
            command = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
            process = subprocess.Popen(command, env=env, cwd=tmp_path)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        yield start


@pytest.fixture
def without_scxl(tmp_path):
    """An environment in which scxl cannot be imported."""
    (folder := tmp_path / "hidden").mkdir()
    (folder / "scxl.py").write_text("raise ImportError('scxl is not installed')")
    return {**os.environ, "PYTHONPATH": str(folder)}


@pytest.fixture
def scheduler(start, without_scxl, tmp_path):
    """The address and the process of a scheduler that has no scxl."""
    contact = tmp_path / "scheduler.json"
    process = start("scheduler", "--port", 0, "--scheduler-file", contact, env=without_scxl)
    eventually(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
    return json.loads(contact.read_text())["address"], process


@pytest.fixture
def add_worker(start, scheduler, tmp_path):
    worker = ("worker", scheduler[0], "--no-nanny", "--local-directory", tmp_path)
    return lambda threads=1, **options: start(*worker, "--nthreads", threads, **options)


@pytest.fixture
def dask(scheduler, add_worker):
    """The address of a scheduler, and the processes of its two workers."""
    workers = [add_worker() for _ in range(2)]
    with pytest.importorskip("distributed").Client(scheduler[0], set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
    return scheduler[0], workers


def test_a_sweep_outlives_a_killed_worker_and_can_be_stopped(dask):
    address, workers = dask
    killed_at = []

    def kill_one(progress):
        if progress.done and not killed_at:
            workers[0].kill()
            killed_at.append(progress.done)

    grid = ["Fire:value=0:1:8", "Fire:end=2:6:5"]
    study = sweep_network(shop(), grid, gap=0, scheduler=address, watcher=kill_one)
    assert 0 < killed_at[0] < 40
    assert (study.status, len(study.tables["Sweep"]), study.problems) == ("optimal", 40, ())
    assert_as_planned(study, every=6)

    stopped = sweep_network(
        shop(), ["Fire:value=0:1:128"], scheduler=address, watcher=lambda p: p.done > 0
    )
    assert stopped.stopped
    assert 0 < len(stopped.tables["Sweep"]) < 128


def test_stop_ends_the_program_though_the_scheduler_is_frozen(scheduler, add_worker):
    address, process = scheduler
    add_worker()
    script = (
        "import psutil\n"
        "from scxl.studies.parallel import cluster\n"
        "from scxl.studies.sweep.study import sweep_network\n"
        "from tests.studies.helpers import shop\n"
        "cluster.SILENT_SECONDS = 2\n"
        "def watcher(progress):\n"
        "    if progress.done:\n"
        f"        psutil.Process({process.pid}).suspend()\n"
        "        return progress.task == 'Waiting for the Dask scheduler'\n"
        f"study = sweep_network(shop(), {LONG}, scheduler={address!r}, watcher=watcher)\n"
        "print(study.stopped, study.status)\n"
    )
    command = [sys.executable, "-c", script]
    ended = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True, timeout=120)
    assert (ended.stdout, ended.stderr) == ("True feasible\n", "")


def test_stop_is_heard_while_connecting(scheduler):
    address, process = scheduler
    psutil.Process(process.pid).suspend()
    study = sweep_network(shop(), LONG, scheduler=address, watcher=lambda _: True)
    psutil.Process(process.pid).resume()
    assert (study.stopped, study.problems) == (True, ())


def test_a_lost_scheduler_is_an_error_and_the_rows_are_kept(scheduler, add_worker):
    address, process = scheduler
    add_worker()
    study = sweep_network(
        shop(), LONG, scheduler=address, watcher=lambda p: p.done and process.kill()
    )
    (problem,) = study.problems
    assert "The Dask cluster failed" in problem.message
    assert study.status == "no_plan" and len(study.tables["Sweep"])


def test_a_first_worker_is_awaited_but_losing_the_last_is_an_error(
    scheduler, add_worker, monkeypatch
):
    monkeypatch.setattr(cluster, "DESERTED_SECONDS", 0.5)
    workers, shown = [], set()

    def watcher(progress):
        if progress.task == "Waiting for a Dask worker" and not workers:
            workers.append(add_worker())
        if progress.done:
            workers[0].kill()
            shown.add(progress.task)
        return progress.seconds > 120

    study = sweep_network(shop(), LONG, scheduler=scheduler[0], watcher=watcher)
    (problem,) = study.problems
    assert "lost every worker" in problem.message
    assert "Waiting for a Dask worker" in shown
    assert study.status == "no_plan" and len(study.tables["Sweep"])


@dataclass
class Faulty:
    """Item 0 runs until it is stopped. Item 1 fails once item 0 is under way."""

    folder: Path

    def solver(self):
        return self.solve

    def solve(self, item, watcher):
        if item:
            eventually((self.folder / "begun").exists)
            raise MemoryError("no room")
        (self.folder / "begun").touch()
        eventually(lambda: watcher(None))
        return {"status": "cut short"}


def test_a_failed_chunk_stops_the_others_and_their_rows_are_kept(
    scheduler, add_worker, tmp_path, monkeypatch
):
    address, _ = scheduler
    add_worker(threads=2)
    monkeypatch.setattr(cluster, "WIND_UP_SECONDS", 60)
    study_run, rows = StudyRun("sweep", (), lambda progress: progress.seconds > 120), {}
    cluster.solve_on_cluster(study_run, Faulty(tmp_path), {0: 0, 1: 1}, rows.__setitem__, address)
    (problem,) = study_run.problems
    assert "MemoryError: no room" in problem.message
    assert rows == {0: {"status": "cut short"}}


def test_a_worker_without_scxl_gives_one_error(scheduler, add_worker, without_scxl):
    add_worker(env=without_scxl)
    (problem,) = sweep_network(shop(), LONG, scheduler=scheduler[0]).problems
    assert "scxl is not installed" in problem.message
    assert "every worker has scxl" in problem.message


@pytest.mark.parametrize(("named", "words"), [(False, "does not name"), (True, "cannot be loaded")])
def test_tls_without_certificates_says_what_to_set(scheduler, tmp_path, named, words):
    missing = str(tmp_path / "missing.pem") if named else None
    files = {f"distributed.comm.tls.{key}": missing for key in ("ca-file", "client.cert")}
    with pytest.importorskip("dask.config").set(files):
        study = sweep_network(shop(), LONG, scheduler=scheduler[0].replace("tcp:", "tls:"))
    assert words in error_of(study) and "client.cert" in error_of(study)


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        assert address in error_of(sweep_network(shop(), LONG, scheduler=address))


def test_without_dask_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    study = sweep_network(shop(), LONG, scheduler="tcp://127.0.0.1:8786")
    assert 'pip install "dask[distributed]"' in error_of(study)
