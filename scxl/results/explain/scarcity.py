"""Stock on an order's way that is too little, or that it may not have."""

from collections.abc import Iterator

import numpy as np

from scxl.common.wording import amount
from scxl.network import days
from scxl.network.describing import describe
from scxl.results.explain.news import event_name
from scxl.results.explain.obstacles import Obstacle
from scxl.results.explain.rules import (
    END_TARGET,
    SCARCE,
    InputRule,
)
from scxl.results.explain.tracing import Balance, Trace, Tracer
from scxl.results.plan import Plan


class Scarcity:
    def __init__(self, plan: Plan, tracer: Tracer) -> None:
        self.plan, self.scenario, self.settings = plan, plan.scenario, plan.network.settings
        self.tracer, self.dust = tracer, 10 * plan.solution.dust
        self.targets, self.end_penalties = plan.scenario.end_terms()

    def of(self, place: Balance, units: float, wanted: float) -> Obstacle:
        stock_point, period = place
        node, material = self.tracer.stock_points[stock_point]
        store, given = self.tracer.store_at.get(stock_point), self.plan.layout.given[stock_point]
        there = self.there(place)
        rule, state = InputRule(SCARCE, (), (node, material)), "what is there goes to other uses"
        if there < wanted * units - self.dust:
            state = f"only {amount(there)} is there" if there else "none is there"
        elif store is not None and (held := self.scenario["Inventory.held"][store, period - 1]):
            rule = InputRule("Inventory.held", (store,))
            state = f"{amount(held)} of its stock is held"
        elif store is not None and self._is_kept(store, period):
            rule, state = (
                InputRule(END_TARGET, (store,)),
                "what is there is kept for the end target",
            )
        elif store is not None and self.tracer.run_out[store, period - 1 :].any():
            gone = period + int(np.argmax(self.tracer.run_out[store, period - 1 :]))
            state = "used up"
            if self.plan.amounts["stock"][store, gone - 1]:
                rule, state = (
                    InputRule("Inventory.safety_stock", (store,)),
                    "down to its safety stock",
                )
            state = f"what is there is {state} by {days.named(self.settings, gone)}"
        coming = period + 1 + np.flatnonzero(given[period:])[:1]
        return Obstacle(
            f"no fresh {material} reaches {node} in time, and {state}",
            (rule,),
            tuple(self._stock_news(stock_point)),
            units * self.tracer.goods[stock_point][period - 1],
            "".join(
                f"a further {amount(given[t - 1])}, already on its way, arrives "
                + days.on(self.settings, t)
                for t in coming.tolist()
            ),
        )

    def kept_stock(self, trace: Trace, *, hard: bool = False) -> Iterator[Obstacle]:
        """Stock on the way that could be drawn on, were it not for its end target."""
        places = [*(step.place for step in trace.steps), *(place for place, _ in trace.on_hand)]
        for stock_point, period in dict.fromkeys(places):
            store = self.tracer.store_at.get(stock_point)
            if store is None or not self._is_kept(store, period):
                continue
            if np.isinf(self.end_penalties[store]) or not hard:
                words = (
                    f"the stock of {describe(self.plan.network.inventory[store])} is kept for "
                    f"its end target of {amount(self.targets[store])}"
                )
                yield Obstacle(words, (InputRule(END_TARGET, (store,)),))

    def _is_kept(self, store: int, period: int) -> bool:
        closing = self.plan.amounts["stock"][store, -1]
        binds = closing <= self.targets[store] + self.dust and self.end_penalties[store] > 0
        return bool(binds and not self.tracer.run_out[store, period - 1 :].any())

    def there(self, place: Balance) -> float:
        """The opening stock and the pipeline up to then."""
        stock_point, period = place
        first = 0 if stock_point in self.tracer.store_at else period - 1
        return float(self.plan.layout.given[stock_point, first:period].sum())

    def _stock_news(self, stock_point: int) -> list[str]:
        """The disruptions that act on the opening stock there, or on goods on their way to it."""
        place, network = self.tracer.stock_points[stock_point], self.plan.network
        store = self.tracer.store_at.get(stock_point, -1)
        keys = [("Inventory.initial", store), ("Inventory.held", store)]
        for k, goods in enumerate(network.pipeline):
            if (goods.node, goods.material) == place:
                keys += [("Pipeline.arrives", k), ("Pipeline.quantity", k)]
        rows = (row for key in keys for row in self.scenario.events.get(key, ()))
        return list(dict.fromkeys(map(event_name, rows)))
