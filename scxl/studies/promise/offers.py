"""The search behind a promise: how early a new order can be complete, and in which plan."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from time import perf_counter

from scxl.common.blanks import first_given
from scxl.common.problems import Refusal
from scxl.common.progress import Progress
from scxl.model.rules.priority import ranks
from scxl.network.scenario import Scenario
from scxl.results.frames import without_plan
from scxl.results.result import Result
from scxl.schema.results import COST_LINES
from scxl.schema.settings import TIME_LIMIT
from scxl.studies.promise.deadlines import Deadlines, Fate, fates
from scxl.studies.restating import MISSED, first_true, nearly, without_money
from scxl.studies.study_run import StudyRun, out_of_reach, rounding

WEIGHTS = (1.0, 1e2, 1e4)
"""Multiples of a first guess at a deadline's penalty; the next is tried if one proves too low."""


@dataclass(frozen=True)
class Earliest:
    period: int | None
    """None if the order cannot be complete within the horizon."""
    proven: bool
    most: float | None = None
    """If it cannot: how much of it can be delivered, where that is known."""


@dataclass(frozen=True)
class Offer:
    """A plan in which the new order is complete by `period`."""

    period: int
    result: Result
    fates: Mapping[int, Fate]
    pushed: tuple[int, ...]
    """The lines that fare worse than without the new order."""
    sifted: bool = True
    """False if time ran out before each of them was shown to be worth pushing back."""


class Search:
    """`scenario` ends with the new order; `base` is the plan without it."""

    def __init__(
        self,
        study_run: StudyRun,
        scenario: Scenario,
        base: Result,
        gap: float | None,
        time_limit: float | None,
    ) -> None:
        self.study_run, self.scenario, self.gap = study_run, scenario, gap
        self.time_limit = first_given(time_limit, scenario.network.settings.time_limit, TIME_LIMIT)
        self.new = scenario.orders[-1]
        self.before = fates(base, scenario.periods)
        self.moneyless = without_money(scenario, base)
        turnover = sum(base.figures.get(line.name) or 0.0 for line in COST_LINES)
        turnover += scenario.order_value
        self.weight = 1000 * max(turnover / sum(order.quantity for order in scenario.orders), 1.0)

    def earliest(self, start: int, spare_all: bool) -> Earliest:
        """The first period from `start` on by which the order can be complete, at any cost."""
        horizon = self.scenario.periods
        tries: dict[int, Result] = {}

        def possible(by: int) -> bool:
            if by not in tries:
                spared = self.before if spare_all else {}
                stated = Deadlines(self.scenario, self.moneyless, by, spared, None)
                # Only at the horizon is the quantity missed of any use.
                tries[by] = self._plan(
                    stated, 0.0, None if by == horizon and not spare_all else -2 * MISSED
                )
            profit = tries[by].profit
            return profit is not None and profit >= -MISSED

        def ruled_out(by: int) -> bool:
            bound = tries[by].bound
            return tries[by].status in ("optimal", "infeasible") or (
                bound is not None and bound < -MISSED
            )

        if possible(start):
            return Earliest(start, proven=True)
        if possible(horizon):
            low, high = start, start + 1  # The answer is most often near the start.
            while not possible(high):
                low, high = high, min(2 * high - start + 1, horizon)
            period = first_true(low + 1, high, possible)
            return Earliest(period, ruled_out(period - 1))
        last = tries[horizon]
        known = last.status == "optimal" and not spare_all and not self.new.whole
        most = max(self.new.quantity + (last.profit or 0.0), 0.0) if known else None
        return Earliest(None, ruled_out(horizon), most)

    def best(self, by: int, spared: Collection[int], to_match: float | None = None) -> Offer | None:
        """The most profitable plan that meets the deadlines, if one is found. With a profit
        `to_match`, only a plan that is not shown to earn less."""
        kept = {line: self.before[line] for line in spared}
        for factor in WEIGHTS if to_match is None else WEIGHTS[:1]:
            stated = Deadlines(self.scenario, self.scenario.network, by, kept, self.weight * factor)
            result = self._plan(stated, self.gap, to_match)
            if not result.has_plan or (to_match is not None and _reach(result) < to_match):
                break
            after = fates(result, self.scenario.periods, stated.origins)
            pushed = [line for line, fate in self.before.items() if after[line].worse_than(fate)]
            complete = after[self.new.line].received[by - 1] >= nearly(self.new.quantity)
            if complete and not any(line in kept for line in pushed):
                return Offer(by, result, after, tuple(sorted(pushed)))
        return None

    def sifted(self, offer: Offer) -> Offer:
        """Among equally good plans a solver picks any, and so moves orders for no reason. This
        spares every order unless sparing it is shown to cost profit, or a priority's service."""
        to_match = (offer.result.profit or 0.0) - rounding(offer.result.profit or 0.0)
        groups, ends = [list(offer.pushed)], perf_counter() + self.time_limit
        while groups:
            group = [line for line in groups.pop() if line in offer.pushed]
            if not group:
                continue
            spared = self.before.keys() - (set(offer.pushed) - set(group))
            gentler = self.best(offer.period, spared, to_match)
            if gentler and self._serves_ranks_as_well(gentler, offer):
                offer = gentler
            elif self.study_run.stopped or perf_counter() > ends:
                return replace(offer, sifted=False)
            elif len(group) > 1:
                groups += [group[: len(group) // 2], group[len(group) // 2 :]]
        return offer

    def _serves_ranks_as_well(self, offer: Offer, other: Offer) -> bool:
        for rank in ranks(self.scenario):
            lines = [order.line for order in self.scenario.orders[:-1] if order.priority == rank]
            own, others = (sum(o.fates[k].received.sum() for k in lines) for o in (offer, other))
            if own < nearly(others):
                return False
        return True

    def _plan(self, stated: Deadlines, gap: float | None, to_match: float | None) -> Result:
        floor = 0.0 if stated.weight is None else self.scenario.order_value / 10

        def hopeless(progress: Progress) -> bool:
            return to_match is not None and out_of_reach(progress, to_match, floor)

        if self.study_run.report():
            return without_plan("no_plan", ())
        name = self.scenario.name
        result = self.study_run.plan(
            stated.network, name, gap, self.time_limit, explain_failure=False, decided=hopeless
        )
        if result.status == "invalid":
            raise Refusal(*result.problems)
        return result


def _reach(result: Result) -> float:
    """The profit that a plan cannot be told apart from."""
    return first_given(result.bound if result.status == "optimal" else None, result.profit)
