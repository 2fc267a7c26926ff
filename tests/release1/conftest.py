import pytest

from scxl.cli import app
from tests.excel.conftest import home, libreoffice, opened  # noqa: F401 (fixtures)


@pytest.fixture
def run():
    """Runs a command that is to succeed."""

    def call(*arguments):
        assert app.run([str(argument) for argument in arguments]) == 0

    return call
