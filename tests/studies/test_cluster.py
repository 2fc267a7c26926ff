import json
import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest

from scxl.studies.parallel import cluster
from scxl.studies.sweep.study import sweep_network
from tests.studies.helpers import ENVIRONMENT, error_of, eventually, shop
from tests.studies.test_sweep import LONG, assert_as_planned

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def dask(tmp_path):
    """The address of a scheduler, and the processes of its two workers."""
    distributed = pytest.importorskip("distributed")
    contact = tmp_path / "scheduler.json"
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *map(str, arguments), *LOOPBACK]
            process = subprocess.Popen(command, env=ENVIRONMENT, cwd=tmp_path)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", 0, "--scheduler-file", contact)
        eventually(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        alone = ("--no-nanny", "--nthreads", 1, "--local-directory", tmp_path)
        workers = [start("worker", address, *alone) for _ in range(2)]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, workers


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
