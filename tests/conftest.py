import gc
import time
from dataclasses import replace
from types import SimpleNamespace

import pytest

from scxl.solve.solver import ModelSolver


def pytest_collection_finish():
    """As in the command line: the collector would walk all that is imported, again and again."""
    gc.freeze()
    gc.set_threshold(200_000)


@pytest.fixture
def faulty_solver(monkeypatch):
    """After `sound_solves`, every plan ships goods that it never bought."""
    fault, solution = SimpleNamespace(sound_solves=0), ModelSolver.solution

    def unpaid(solver, x):
        found = solution(solver, x)
        fault.sound_solves -= 1
        if fault.sound_solves >= 0:
            return found
        return replace(found, values={**found.values, "buy": found.values["buy"] / 2})

    monkeypatch.setattr(ModelSolver, "solution", unpaid)
    return fault


@pytest.fixture
def endless_solver(monkeypatch):
    """Call it, and from then on a search finds nothing until it is stopped."""

    def wait(solver, clock, fallback=None):
        while clock.left:
            time.sleep(0.01)

    return lambda: monkeypatch.setattr(ModelSolver, "search", wait)
