"""Checks a suspected cause by solving again without it, as often as time allows."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Generic, TypeVar

from scxl.common.problems import Refusal
from scxl.network.scenario import Scenario
from scxl.results.explain.news import NewsEvent, undone
from scxl.results.explain.rules import InputRule, lifted
from scxl.solve.clock import Clock

MOST = 200
ONE_BY_ONE = 4
IN_TIME = "could not be established in the time"

Suspect = NewsEvent | InputRule
Found = TypeVar("Found")
Blamed = TypeVar("Blamed", bound=Suspect)


class OutOfTime(Exception):
    """No further trial can be made."""


class Trials(Generic[Found]):
    """`solve` gives None where it learns nothing."""

    def __init__(
        self, scenario: Scenario, solve: Callable[[Scenario], Found | None], clock: Clock
    ) -> None:
        self.scenario, self.solve, self.clock = scenario, solve, clock
        self.known: dict[frozenset[Suspect], Found | None] = {}
        self.shortest = 0.0
        """The seconds that the quickest trial took. None is begun that would be cut short."""

    def without(self, suspects: Collection[Suspect]) -> Found | None:
        key = frozenset(suspects)
        if key not in self.known:
            if len(self.known) >= MOST or self.clock.left <= self.shortest:
                raise OutOfTime
            began = self.clock.elapsed
            given, name = self.scenario.given, self.scenario.name
            network = undone(given, name, [s for s in suspects if isinstance(s, NewsEvent)])
            rules = [s for s in suspects if isinstance(s, InputRule)]
            try:
                found = self.solve(lifted(network, name, rules))
            except Refusal:  # Without a capacity, a minimum may have nothing to bound it.
                found = None
            if not self.clock.left:  # A search that was cut short shows nothing.
                raise OutOfTime
            self.known[key], took = found, self.clock.elapsed - began
            self.shortest = min(self.shortest or took, took)
        return self.known[key]


def culprits(
    suspects: Sequence[Blamed], helps: Callable[[Sequence[Blamed]], bool]
) -> Iterator[Sequence[Blamed]]:
    """The suspects whose removal helps alone, or else a few whose removal helps together.

    Halving clears many innocent ones with one trial.
    """
    if not suspects or not helps(suspects):
        return
    if len(suspects) == 1:
        yield suspects
        return
    step = 1 if len(suspects) <= ONE_BY_ONE else (len(suspects) + 1) // 2
    alone = False
    for first in range(0, len(suspects), step):
        for group in culprits(suspects[first : first + step], helps):
            alone = True
            yield group
    if not alone:
        yield _needed(suspects, helps)


def _needed(suspects: Sequence[Blamed], helps: Callable[[Sequence[Blamed]], bool]) -> list[Blamed]:
    """Drops ever smaller stretches for as long as the rest still helps."""
    kept, step = list(suspects), len(suspects)
    while step > 1:
        step, first = (step + 1) // 2, 0
        while first < len(kept):
            rest = kept[:first] + kept[first + step :]
            if rest and helps(rest):
                kept = rest
            else:
                first += step
    return kept
