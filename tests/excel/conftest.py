from functools import cache
from pathlib import Path

import pytest

from scxl import examples
from tests.excel import office
from tests.excel.desk import Desk, stubbed_planner

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    return tmp_path


@pytest.fixture(scope="session")
def libreoffice(tmp_path_factory):
    if reason := office.why_not():
        pytest.skip(reason)
    with office.running(tmp_path_factory.mktemp("profile")) as running:
        yield running


@cache
def starter_planner():
    return stubbed_planner(examples.load("starter"))


@pytest.fixture(scope="session")
def opened(libreoffice, tmp_path_factory):
    """Planners stay open to the end: once one is closed, another's macros crash LibreOffice."""

    def open_planner(data=None, platform="windows"):
        path = tmp_path_factory.mktemp("desk") / "Ann's plan.xlsm"
        path.write_bytes(data or starter_planner())
        return Desk(libreoffice.open(path), path, platform)

    return open_planner


@pytest.fixture(scope="session")
def shared(opened):
    """The starter example, for tests that leave its inputs and its plan as they found them:
    opening a planner takes seconds."""
    return opened()


@pytest.fixture
def desk(shared):
    shared.platform, shared.excel.answer = "windows", "yes"
    yield shared
    shared.excel.before_write = shared.excel.on_status = lambda _: None


@pytest.fixture(params=["windows", "mac"])
def either(request, desk):
    desk.platform = request.param
    return desk
