"""The model of all scenarios: a block for each, and a block of the rules that join them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyomo.core import Block, ConcreteModel, Objective, maximize

from scxl.common.arrays import Floats
from scxl.model.constraints import ConstraintBuilder, LinearTerms, times, total
from scxl.model.core import Model
from scxl.model.family import Family
from scxl.model.hedge.decisions import decisions_of
from scxl.model.hedge.scenarios import ordered
from scxl.model.rules.priority import ranks
from scxl.network.scenario_tree import ScenarioTree


@dataclass(frozen=True)
class ServiceLevel:
    """The scenarios that reach `fill_rate` have a probability of `confidence` at least."""

    fill_rate: float
    confidence: float

    def reached(self, fill_rates: Floats, probabilities: Floats) -> float:
        """The highest fill rate, up to this one, that scenarios of that probability have."""
        likely = (r for r in fill_rates if probabilities @ (fill_rates >= r) >= self.least_odds)
        return min(float(max(likely)), self.fill_rate)

    def is_met(self, reached: float) -> bool:
        return reached >= self.fill_rate - 1e-7

    @property
    def least_odds(self) -> float:
        """Two thirds meet a confidence of 0.666667."""
        return self.confidence - 1e-6


class JointModel:
    """Takes over the scenarios' models, which have their switches already.

    `joint` has the variables that belong to no one scenario. Its family `served` is the fill rate
    that is reached, if one is asked for, and then each rank's expected service.
    """

    def __init__(
        self, tree: ScenarioTree, models: Sequence[Model], service: ServiceLevel | None
    ) -> None:
        self.tree, self.models, self.service = tree, models, service
        self.decisions = decisions_of(models)
        self.ranks = sorted({rank for scenario in tree.scenarios for rank in ranks(scenario)})
        self.typical_quantity = max(float(np.mean([*map(ordered, tree.scenarios)])), 1e-9)
        """A fill rate is counted in this, to be of a size with the other variables."""

        self.joint = Model(models[0].data, keeps_zeros=False)
        for name, family in self._families().items():
            self.joint.add_variables(name, family)
        builder = self.joint.builder
        self._act_alike(builder)
        self._expected_service(builder)
        self._all_drift(builder)
        if service:
            self._service_level(builder, service)
        self.pyomo = self._assembled()

    def _families(self) -> dict[str, Family]:
        last, service = self.tree.periods, self.service
        frozen = len(self.models[0].families["drift"])
        return {
            "served": Family.at(range(bool(service) + len(self.ranks)), last),
            "drift": Family.at(range(frozen), last),
            "reaches": Family.at(range(len(self.tree) if service else 0), last, upper=1).whole(),
        }

    def _act_alike(self, builder: ConstraintBuilder) -> None:
        """Until two scenarios are told apart, each decision is the same in both. What one of them
        cannot do, neither does."""
        variables = [
            [variable for name in own.families for variable in model.variables[name].values()]
            for model, own in zip(self.models, self.decisions, strict=True)
        ]
        relations = {}
        for a, b, apart in self.tree.pairs():
            sides: dict[int, LinearTerms] = {}
            decided = set()
            for k, factor in ((a, 1), (b, -1)):
                own = self.decisions[k]
                early = np.flatnonzero(own.period < apart)
                decided.update(own.number[early[own.decided[early]]].tolist())
                for at, number in zip(early.tolist(), own.number[early].tolist(), strict=True):
                    sides.setdefault(number, []).append(times(factor, variables[k][at]))
            for number, terms in sides.items():
                if len(terms) == 2 or number in decided:
                    relations[b, number] = total(terms) == 0
        builder.add_rule("act_alike", relations)

    def _expected_service(self, builder: ConstraintBuilder) -> None:
        """A rank's service is that in each scenario, times its probability."""
        relations = {}
        for row, rank in enumerate(self.ranks, bool(self.service)):
            terms = builder.terms((row, self.tree.periods), served=-1)
            for model, weight in zip(self.models, self.tree.probabilities.tolist(), strict=True):
                if rank in (own := ranks(model.scenario)):
                    terms += model.builder.terms(
                        (own.index(rank), self.tree.periods), served=weight
                    )
            relations[row, self.tree.periods] = total(terms) == 0
        builder.add_rule("expected_service", relations)

    def _all_drift(self, builder: ConstraintBuilder) -> None:
        """How far the frozen periods move, in all scenarios together."""
        parts = [times(1, v) for model in self.models for v in model.variables["drift"].values()]
        sums = {(k, t): [*parts, times(-1, drift)] for k, t, drift in builder.each("drift")}
        builder.add_rule("all_drift", {key: total(terms) == 0 for key, terms in sums.items()})

    def _service_level(self, builder: ConstraintBuilder, service: ServiceLevel) -> None:
        """A scenario that `reaches` the level has that fill rate, and enough of them do."""
        key, typical = (0, self.tree.periods), self.typical_quantity
        most, relations = service.fill_rate * typical, {}
        for k, model in enumerate(self.models):
            if quantity := ordered(model.scenario):
                terms = model.builder.terms(key, punctual=typical / quantity)
                terms += builder.terms(key, served=-1) + builder.terms((k, key[1]), reaches=-most)
                relations[k, key[1]] = total(terms) >= -most
        builder.add_rule("fill_rate", relations)
        builder.add_rule("enough", {key: total(builder.terms(key, served=1)) <= most})
        # In thousandths, so that the solver's tolerance cannot make up a missing probability.
        odds = (1000 * self.tree.probabilities).tolist()
        reaching = [times(odds[k], reaches) for k, _, reaches in builder.each("reaches")]
        builder.add_rule("confidence", {key: total(reaching) >= 1000 * service.least_odds})

    def _assembled(self) -> Any:
        pyomo = ConcreteModel("hedge")
        pyomo.scenarios = Block()
        for k, model in enumerate(self.models):
            model.pyomo.profit.deactivate()
            pyomo.scenarios.add_component(f"scenario_{k}", model.pyomo)
        pyomo.joint = self.joint.pyomo
        profits = zip(self.tree.probabilities.tolist(), self.models, strict=True)
        expected = sum(weight * model.pyomo.profit.expr for weight, model in profits)
        pyomo.expected_profit = Objective(expr=expected, sense=maximize)
        return pyomo
