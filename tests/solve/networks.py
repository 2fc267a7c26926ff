"""Seeded networks with loops and every column."""

from tests.model import tangles
from tests.support import network


def tangle(seed):
    return network(**tangles.tangle(seed))
