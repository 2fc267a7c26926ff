"""The hedge, stated as plainly as possible: a plain model per scenario, and equal decisions."""

from itertools import combinations

from tests.model.reference import _Reference


def best_expected_profit(network, apart, service=None, confidence=1):
    """`apart[a][b]` is the period in which two scenarios of Odds are told apart. None if no plan
    keeps the hard rules. Where the service level cannot be met, the best that can is kept."""
    models = [_Scenario(network, row.scenario) for row in network.odds]
    odds = [row.probability for row in network.odds]
    joint = models[0]
    for k, other in enumerate(models[1:]):
        joint.model.add_component(f"scenario_{k}", other.model)
    for (a, one), (b, other) in combinations(enumerate(models), 2):
        for key in sorted(one.decided.keys() | other.decided.keys(), key=str):
            if key[-1] < apart[a][b]:
                joint.require(one.decided.get(key, joint.nothing) == other.decided.get(key, 0))
    losses = [sum(m.drift for m in models)] if network.settings.freeze and network.accepted else []
    if service is not None:
        missed, reaches = joint.amount(), [joint.model.choices.add() for _ in models]
        for model, reach in zip(models, reaches, strict=True):
            joint.require(model.punctual >= model.ordered * (service - missed - (1 - reach)))
        joint.require(sum(p * r for p, r in zip(odds, reaches, strict=True)) >= confidence - 1e-6)
        losses.append(1000 * missed)
    for rank in sorted({rank for model in models for rank in model.missing}):
        losses.append(sum(p * m.missing[rank] for p, m in zip(odds, models, strict=True)))
    for loss in losses:
        if (best := joint.maximum(-loss)) is None:
            return None
        joint.require(loss <= -best + 1e-6)
    return joint.maximum(sum(p * m.profit for p, m in zip(odds, models, strict=True)))


class _Scenario(_Reference):
    """Notes each decision under a key that ends in its period."""

    def __init__(self, network, scenario):
        self.decided, self.punctual, self.ordered = {}, 0, 0
        super().__init__(network, scenario)
        self.punctual += self.nothing
        self.decided |= self.flow

    def note(self, key, amount):
        self.decided[key] = self.decided.get(key, self.nothing) + amount

    def scrap(self, t):
        before = dict(self.net)
        super().scrap(t)
        for key, net in self.net.items():
            if net is not before.get(key):
                self.note(("scrap", *key), net - before.get(key, 0))

    def deliveries(self, order, sale):
        choices, name = len(self.model.choices), (order.row, order.quantity, order.due)
        fees = (sale.cancel_penalty, self.settings.cancel_penalty, order.cancel_penalty)
        self.ordered += order.quantity
        for t, delivery in super().deliveries(order, sale):
            if (
                t == max(order.due, 1)
                and order.quantity
                and not order.firm
                and any(f is not None for f in fees)
            ):
                self.note(("cancel", *name, t), self.model.choices[choices + 1])
            self.note(("deliver", *name, t), delivery)
            self.punctual += delivery if t == order.due else 0
            yield t, delivery
