import pytest

from scxl.cli import app


@pytest.fixture
def run():
    """Runs a command that is to succeed."""

    def call(*arguments):
        assert app.run([str(argument) for argument in arguments]) == 0

    return call
