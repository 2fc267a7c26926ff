"""Deliveries keep each order's terms, and OrderPlan tells what really happens to it."""

from collections import defaultdict

import numpy as np

from scxl.audit.findings import differs, exceeds, name_of
from scxl.audit.ledger import NOISE, Ledger, by_row
from scxl.audit.listings import keys_in, numbers
from scxl.audit.terms.demand import order_quantities, when_first_owed
from scxl.audit.terms.values import HARD, UNLIMITED, first_given, whole_periods
from scxl.common.arrays import Bools, Floats, Ints
from scxl.schema.tables import TABLES

_BLOCK = 500_000
"""The most cells of orders by periods that are held at once."""

_INCOMPLETE = ("unfilled", "short")


def check_orders(ledger: Ledger) -> None:
    orders = _Orders(ledger)
    orders.check_names()
    orders.check_deliveries()
    orders.check_whole()
    orders.check_outcomes()
    orders.check_penalties()
    orders.book_service()


class _Orders:
    """Arrays with one entry for each order of the scenario."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger, self.rows, self.deliveries = (
            ledger,
            ledger.terms.orders,
            ledger.plan.deliveries,
        )
        self.outcomes = ledger.plan.tables["OrderPlan"]
        standing = {(row.customer, row.material): row for row in ledger.network.sales}
        self.standing = [standing.get((order.customer, order.material)) for order in self.rows]
        self.firm = np.array([order.firm for order in self.rows], dtype=bool)
        self.due = np.array([order.due for order in self.rows], dtype=np.int64)
        self.first_owed = np.maximum(self.due, 1)
        allowed = np.nan_to_num(self._term("max_late"), nan=UNLIMITED, posinf=UNLIMITED)
        self.last = np.maximum(self.due + whole_periods(np.where(self.firm, UNLIMITED, allowed)), 1)
        """The last period in which it may be delivered."""
        self.expires = self.last <= ledger.terms.horizon
        self.quantity = order_quantities(self.rows, ledger.terms.news)
        self.scale = np.maximum(
            self.quantity, NOISE * ledger.scale(order.material for order in self.rows)[:, 0]
        )
        self.status = np.array(self.outcomes["status"].tolist(), str)[ledger.plan.outcome_rows]
        self.cancelled = (self.status == "cancelled") & (self.quantity > 0)
        self.delivered = self._total(self.deliveries.period > 0)
        self.missing = np.maximum(self.quantity - self.delivered, 0)
        self.lost = self.missing * (self.status == "short")
        in_time = self._delivered_by(self.first_owed)
        self.behind = exceeds(self.quantity, in_time, self.scale) & ~self.cancelled

    def check_names(self) -> None:
        names = [
            (order.order or f"line {line}", order.customer, order.material)
            for line, order in zip(self.ledger.terms.lines, self.rows, strict=True)
        ]
        in_outcomes = np.argsort(self.ledger.plan.outcome_rows)
        for table, owner in (("OrderPlan", in_outcomes), ("Deliveries", self.deliveries.owner)):
            shown = keys_in(self.ledger.plan.tables[table], ("order", "customer", "material"))
            wrong = np.zeros(len(names), dtype=bool)
            wrong[[i for i, key in zip(owner.tolist(), shown, strict=True) if key != names[i]]] = 1
            self.ledger.flag(table, "its names are not the order's", wrong, self._place)
        self._check_column("quantity", self.quantity, self.scale)
        self._check_column("due", self.due.astype(float))

    def check_deliveries(self) -> None:
        ledger, deliveries = self.ledger, self.deliveries
        early = deliveries.period < self.due[deliveries.owner]
        ledger.flag("Deliveries", "it is delivered before it is due", early, by_row(deliveries))
        expired = deliveries.period > self.last[deliveries.owner]
        ledger.flag("Deliveries", "it is later than max_late allows", expired, by_row(deliveries))
        wanted = np.where(self.cancelled, 0, self.quantity)
        over, rule = exceeds(self.delivered, wanted, self.scale), "more is delivered than is owed"
        ledger.flag("Deliveries", rule, over, self._place, self.delivered, wanted)
        typed = np.nan_to_num(self._term("price"))[deliveries.owner, None]
        sold = [self.rows[i] for i in deliveries.owner.tolist()]
        price = ledger.terms.news.changed("Sales.price", sold, typed, deliveries.period[:, None])
        ledger.figures["revenue"] += float(price[:, 0] @ deliveries.quantity)

    def check_whole(self) -> None:
        owner = self.deliveries.owner
        in_part = exceeds(self.quantity[owner], self.deliveries.quantity, self.scale[owner])
        split = in_part & (self._term("whole")[owner] == 1)
        rule = "it is delivered in part, and must be whole"
        self.ledger.flag("Deliveries", rule, split, by_row(self.deliveries))

    def check_outcomes(self) -> None:
        """A remainder within rounding of nothing may count either way."""
        self._check_column("delivered", self.delivered, self.scale)
        completed = self._shown("completed")
        by_then = self._delivered_by(completed)
        whole = (self._delivered_by(completed - 1) < by_then) & ~exceeds(
            self.quantity, by_then, self.scale
        )
        nothing_due = (self.quantity == 0) & ~(completed > self.first_owed)
        finished = np.isin(self.status, ("on time", "late"))
        wrong = np.where(finished, ~(whole | nothing_due), ~np.isnan(completed))
        self.ledger.flag("OrderPlan", "'completed' is wrong", wrong, self._place)
        owed = exceeds(self.quantity, self.delivered, self.scale)
        right = np.select(
            [self.status == status for status in ("on time", "late", "unfilled", "short")],
            [
                (self.quantity == 0) | (~owed & (completed == self.due)),
                (self.quantity > 0) & ~owed & (completed > self.due),
                (self.missing > 0) & ~self.expires,
                (self.missing > 0) & self.expires,
            ],
            default=self.cancelled,
        )
        self.ledger.flag("OrderPlan", "'status' is wrong", ~right, self._place)
        periods_late = np.where(finished, completed - self.due, np.nan)
        unhurried = nothing_due & ~(self._shown("periods_late") > 0)
        self._check_column(
            "periods_late", np.where(unhurried, self._shown("periods_late"), periods_late)
        )

    def check_penalties(self) -> None:
        ledger = self.ledger
        late_rate = np.where(self.firm, HARD, self._term("late_penalty"))
        fee = when_first_owed(
            "Sales.cancel_penalty", self.rows, self._term("cancel_penalty"), ledger.terms.news
        )
        fee = np.where(self.firm, HARD, fee)
        lost_rate, owed_on = self._term("lost_penalty"), self.behind & (self.last > self.first_owed)
        for broken, rule in (
            (owed_on & np.isnan(late_rate), "it is late, and may not be"),
            ((self.lost > 0) & np.isnan(lost_rate), "it is short, and may not be"),
            (self.cancelled & np.isnan(fee), "it is cancelled, and may not be"),
        ):
            ledger.flag("OrderPlan", rule, broken, self._place)
        fees = np.where(self.cancelled, np.nan_to_num(fee), 0)
        late_rate, lateness = np.nan_to_num(late_rate), np.zeros(len(self.rows))
        delayed = self._total(self.deliveries.period > self.first_owed[self.deliveries.owner]) > 0
        owing = np.flatnonzero(self.behind | delayed | np.isin(self.status, _INCOMPLETE))
        step = max(_BLOCK // ledger.terms.horizon, 1)
        for block in np.split(owing, range(step, len(owing), step)):
            lateness[block] = self._lateness(block, late_rate[block])
        lost_rate = np.nan_to_num(lost_rate) * self.expires
        doubt, paid = late_rate * self.scale, fees + lateness + lost_rate * self.lost
        self._check_column("penalty", paid, doubt + lost_rate * self.scale + NOISE * paid.sum())
        ledger.charge("lost_penalties", lost_rate, self.lost, self.scale)
        ledger.figures["cancel_penalties"] = float(fees.sum())
        ledger.figures["late_penalties"] = float(lateness.sum())
        ledger.doubt["late_penalties"] = NOISE * float(doubt.max(initial=0))

    def book_service(self) -> None:
        figures, terms = self.ledger.figures, self.ledger.terms
        figures["orders"] = len(self.rows)
        for status in ("on time", "late", "cancelled", *_INCOMPLETE):
            figures[f"{status.replace(' ', '_')}_orders"] = int((self.status == status).sum())
        when_due, ordered = float(self._delivered_by(self.due).sum()), float(self.quantity.sum())
        figures["late_quantity"] = float(self.delivered.sum()) - when_due
        figures["cancelled_quantity"] = float(self.quantity[self.cancelled].sum())
        figures["unfilled_quantity"] = float(self.missing[~self.cancelled].sum() - self.lost.sum())
        figures["lost_quantity"] = float(self.lost.sum())
        self.ledger.doubt.update(
            late_quantity=ordered, unfilled_quantity=ordered, lost_quantity=ordered, fill_rate=1
        )
        if ordered:
            figures["on_time_share"] = figures["on_time_orders"] / len(self.rows)
            figures["fill_rate"] = when_due / ordered
        figures["orders_left_out"] = terms.orders_left_out
        figures["pipeline_left_out"] = sum(row.arrives > terms.horizon for row in terms.pipeline)

    def _lateness(self, block: Ints, typed: Floats) -> Floats:
        """The late penalty of some orders: what is owed in each period, times its rate then."""
        terms, deliveries = self.ledger.terms, self.deliveries
        mine = np.isin(deliveries.owner, block)
        arriving = np.zeros((len(block), terms.horizon))
        cells = np.searchsorted(block, deliveries.owner[mine]), deliveries.period[mine] - 1
        arriving[cells] = deliveries.quantity[mine]
        owed_at_last = self.missing * np.isin(self.status, _INCOMPLETE)
        to_come = arriving[:, ::-1].cumsum(axis=1)[:, ::-1] - arriving
        age = terms.periods - self.due[block, None] + 1
        charged = (age >= 1) & (terms.periods < self.last[block, None])
        owed = np.where(charged, owed_at_last[block, None] + to_come, 0)
        orders = [self.rows[i] for i in block]
        rate = terms.news.changed("Sales.late_penalty", orders, typed[:, None], terms.periods)
        penalty: Floats = (owed * rate * self._factors(block, age)).sum(axis=1)
        return penalty

    def _factors(self, block: Ints, age: Ints) -> Floats:
        following = defaultdict(list)
        for position, i in enumerate(block):
            profile = self.rows[i].late_profile or getattr(self.standing[i], "late_profile", None)
            following[profile].append(position)
        factors = np.ones(age.shape)
        for step in sorted(self.ledger.network.late_profiles, key=lambda step: step.periods_late):
            those = following[step.profile]
            factors[those] = np.where(age[those] >= step.periods_late, step.factor, factors[those])
        return factors

    def _term(self, column: str) -> Floats:
        """From the order, else Sales, else Settings."""
        settings = self.ledger.network.settings
        if TABLES["Orders"].column(column).since > settings.version:
            return np.full(len(self.rows), HARD)
        default = getattr(settings, column, None)
        return np.array(
            [
                first_given(getattr(order, column), getattr(standing, column, None), default)
                for order, standing in zip(self.rows, self.standing, strict=True)
            ],
            dtype=float,
        )

    def _total(self, counted: Bools) -> Floats:
        owner, quantity = self.deliveries.owner[counted], self.deliveries.quantity[counted]
        return np.bincount(owner, quantity, len(self.rows)).astype(float)

    def _delivered_by(self, periods: Floats | Ints) -> Floats:
        return self._total(self.deliveries.period <= periods[self.deliveries.owner])

    def _shown(self, column: str) -> Floats:
        return numbers(self.outcomes, column)[self.ledger.plan.outcome_rows]

    def _check_column(self, column: str, true: Floats, scale: Floats | float = 0) -> None:
        shown = self._shown(column)
        wrong = differs(shown, true, scale)
        self.ledger.flag("OrderPlan", f"'{column}' is wrong", wrong, self._place, shown, true)

    def _place(self, order: int) -> str:
        return f"{name_of(self.rows[order])}, line {self.ledger.terms.lines[order]}"
