"""The worked examples. Each is a folder of CSV files, with a few words in about.txt."""

from functools import cache
from pathlib import Path

from scxl.common.problems import Refusal
from scxl.inputs.reading import read
from scxl.network.network import Network

NAMES = ("starter", "silicone", "dairy")
_FOLDER = Path(__file__).parent


@cache
def load(name: str) -> Network:
    reading = read(_FOLDER / name)
    if reading.network is None:
        raise Refusal(*reading.problems)
    return reading.network


def about(network: Network | None) -> list[str]:
    """A title and paragraphs if this network is one of the examples, unchanged; else nothing."""
    for name in NAMES if network else ():
        if network == load(name):
            return (_FOLDER / name / "about.txt").read_text(encoding="utf-8").splitlines()
    return []
