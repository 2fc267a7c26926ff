"""Can we take this order? When it can be complete, what it earns, and whom it pushes back."""

from dataclasses import replace

import numpy as np

from scxl.common.blanks import is_blank
from scxl.common.cells import Cell
from scxl.common.problems import refusal
from scxl.common.progress import Watcher
from scxl.common.wording import amount, counted, listing
from scxl.inputs.values.cell_values import parse_number, parse_when
from scxl.network import days
from scxl.network.expansion import spell_out
from scxl.network.group_rows import material_names
from scxl.network.network import Network
from scxl.network.scenario import Scenario, apply_scenario, scenario_name
from scxl.results.frames import frame_of_rows
from scxl.results.result import Result, Study
from scxl.schema.rows import Order
from scxl.studies.arguments import name_among, parsed
from scxl.studies.outcomes import ORDER_COLUMNS, orders_by_line, outcome
from scxl.studies.promise.deadlines import Fate
from scxl.studies.promise.offers import Earliest, Offer, Search
from scxl.studies.promise.tables import PROMISE, PUSHED_BACK, TABLES
from scxl.studies.restating import MISSED, nearly
from scxl.studies.study_run import StudyRow, StudyRun, figures_of, money, rounding, slack

EARLIEST, NOBODY_WAITS = "earliest", "nobody waits"
SMALLEST = 100 * MISSED
MOST_CUSTOMERS = 4


def promise_order(
    network: Network,
    *,
    customer: Cell,
    material: Cell,
    quantity: Cell,
    due: Cell = None,
    price: Cell = None,
    scenario: str | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    watcher: Watcher | None = None,
) -> Study:
    """`due` is when the customer wants it; blank is as soon as possible."""
    study_run = StudyRun("promise", TABLES, watcher)

    def work() -> Study:
        name = scenario_name(network, scenario)
        order = replace(
            _new_order(network, customer, material, quantity, due, price), scenario=name
        )
        with_order = _with_order(network, order, name)
        if order.price is None and not with_order.orders[-1].price.any():
            study_run.warn(
                f"Sales has no price for {order.material} at {order.customer}, so the order "
                "earns nothing. Give it a price."
            )
        study_run.task = "Planning without the order"
        base = study_run.plan(network, name, gap, time_limit)
        if not base.has_plan:
            return study_run.without_start(base, "the order")
        study_run.problems += base.problems
        search = Search(study_run, with_order, base, gap, time_limit)
        return _Promise(search, base, order.due).conclude()

    return study_run.run(work)


def _with_order(network: Network, order: Order, name: str) -> Scenario:
    """The scenario with the order last. Raises Refusal."""
    # The order may need more of a lane's arcs. End penalties stay as they are without it.
    spelled = spell_out(replace(network, orders=(*network.orders, order)))
    others = replace(spelled, orders=network.orders, inventory=network.inventory)
    # News of moved or withdrawn orders is written in first, since it is not about this one.
    known = apply_scenario(others, name).network
    scenario = apply_scenario(replace(known, orders=(*known.orders, order)), name)
    if scenario.network.orders[-1].due > scenario.periods:
        raise refusal(
            f"{order.customer} receives nothing from {days.named(network.settings, order.due)} to "
            "the end of the horizon. Ask for an earlier date, or raise Periods."
        )
    return scenario


def _new_order(
    network: Network, customer: Cell, material: Cell, quantity: Cell, due: Cell, price: Cell
) -> Order:
    settings = network.settings
    customers = [site.node for site in network.nodes if site.type == "customer"]
    holders = (network.arcs, network.inventory, network.recipes, network.orders, network.pipeline)
    materials = [row.material for rows in holders for row in rows]
    if settings.version > 1:
        materials = material_names(network)
    order = Order(
        order="new order",
        customer=name_among("customer", customer, customers),
        material=name_among("material", material, materials),
        quantity=parsed("The quantity", parse_number, quantity, settings),
        due=1 if is_blank(due) else max(parsed("The due date", parse_when, due, settings), 1),
        price=None if is_blank(price) else parsed("The price", parse_number, price, settings),
        carried=True,  # No disruption changes the quantity asked about.
    )
    if order.quantity < SMALLEST:
        raise refusal(f"The quantity is {quantity}. Give {SMALLEST:g} or more.")
    if (order.price or 0) < 0:
        raise refusal(f"The price is {price}. Give 0 or more.")
    if order.due > settings.periods:
        raise refusal(
            f"The order is due after the horizon, which ends with "
            f"{days.named(settings, settings.periods)}. Ask for an earlier date, or raise Periods."
        )
    return order


class _Promise:
    def __init__(self, search: Search, base: Result, asked: int) -> None:
        self.asked = asked
        self.search, self.base, self.study_run = search, base, search.study_run
        self.settings = search.scenario.network.settings
        self.found: dict[str, Earliest] = {}
        self.offers: dict[str, Offer | None] = {}

    def conclude(self) -> Study:
        try:
            self._find()
        except KeyboardInterrupt:
            self.study_run.stopped = True
        rows = [self._row(option) for option in self.found]
        pushed = self._pushed_back()
        tables = {
            "Promise": frame_of_rows(PROMISE, rows, self.settings),
            "PushedBack": frame_of_rows(PUSHED_BACK, pushed, self.settings),
        }
        status = self.study_run.status_of(row["status"] for row in rows)
        if status == "optimal" and (self.study_run.stopped or self.base.status == "feasible"):
            status = "feasible"
        return self.study_run.conclude(status, self._headline(rows, pushed), tables)

    def _find(self) -> None:
        search, study_run = self.search, self.study_run
        study_run.task = "Finding the earliest date"
        first = search.earliest(search.new.first, spare_all=False)
        if study_run.stopped:
            return
        self.found[EARLIEST] = first
        if first.period is None:
            return
        study_run.task = "Planning with the order"
        offer = self.offers[EARLIEST] = search.best(first.period, ())
        if offer:
            study_run.task = "Checking which orders give way"
            offer = self.offers[EARLIEST] = search.sifted(offer)
        if offer and not offer.pushed:
            self.found[NOBODY_WAITS], self.offers[NOBODY_WAITS] = first, offer
            return
        study_run.task = "Finding a date that pushes nobody back"
        gentle = search.earliest(first.period, spare_all=True)
        if study_run.stopped:
            return
        self.found[NOBODY_WAITS] = replace(gentle, proven=gentle.proven and first.proven)
        if gentle.period:
            self.offers[NOBODY_WAITS] = search.best(gentle.period, search.before)

    def _row(self, option: str) -> StudyRow:
        found, offer = self.found[option], self.offers.get(option)
        if found.period is None:
            return {"option": option, **self._never(found, option)}
        row: StudyRow = {"option": option, "period": found.period, "status": "no_plan"}
        row["periods_late"] = found.period - self.asked
        notes = [] if found.proven else ["The time limit left open whether earlier is possible."]
        if offer is None:
            notes.append("The date can be met, but the search ended before its cost was known.")
            return {**row, "note": " ".join(notes)}
        change = (offer.result.profit or 0.0) - (self.base.profit or 0.0)
        doubt = slack(self.base) + slack(offer.result)
        if doubt > rounding(self.base.profit or 0.0):
            size = "smaller than the gaps, which are" if abs(change) <= doubt else "exact to within"
            notes.append(f"The change in profit is {size} {money(doubt, self.settings)}.")
        consumed = (
            self.base.tables["ForecastPlan"]["demand"].sum() - self.search.scenario.forecast.sum()
        )
        if consumed > SMALLEST:
            notes.append(f"It takes the place of {amount(round(consumed, 4))} of forecast demand.")
        if not offer.sifted:
            notes.append("Time ran out: some of the orders pushed back may not need to be.")
        row |= figures_of(offer.result, ("profit", "gap"))
        if not (found.proven and offer.sifted):
            row["status"] = "feasible"
        pushed = len(offer.pushed)
        return {**row, "profit_change": change, "pushed_back": pushed, "note": " ".join(notes)}

    def _never(self, found: Earliest, option: str) -> StudyRow:
        if not found.proven:
            return {"status": "no_plan", "note": "No date was found in time. Raise the time limit."}
        last = days.named(self.settings, self.settings.periods)
        opening = "It" if option == EARLIEST else "Unless an order gives way, it"
        note = f"{opening} cannot be delivered in full by the end of the horizon, {last}."
        if found.most is not None:
            most = amount(round(found.most, 4))
            note += f" At most {most} can be." if found.most > SMALLEST else " None of it can be."
        targets, penalties = self.search.scenario.end_terms()
        if np.isinf(penalties[targets > 0]).any():
            note += " Closing stock must equal its target: an End penalty may free some of it."
        return {"status": "infeasible", "note": note}

    def _pushed_back(self) -> list[StudyRow]:
        offer = self.offers.get(EARLIEST)
        if offer is None:
            return []
        orders = orders_by_line(self.base)
        lapsing = {order.line for order in self.search.scenario.orders if order.can_be_lost}
        return [
            {
                **{column: orders[line][column] for column in ORDER_COLUMNS},
                "before": outcome(orders[line]),
                "after": outcome(
                    {**orders[line], **_ending(orders[line], offer.fates[line], line in lapsing)}
                ),
                "quantity_delayed": offer.fates[line].behind(self.search.before[line]),
            }
            for line in offer.pushed
        ]

    def _headline(self, rows: list[StudyRow], pushed: list[StudyRow]) -> str:
        if not rows:
            return "Stopped before a date was found."
        first, order = rows[0], self.search.new.row
        subject = f"{amount(order.quantity)} of {order.material} for {order.customer}"
        if "period" not in first:
            return f"No date can be promised for {subject}. {first['note']}"
        sentences = [f"{subject} can be complete {self._terms(first)}."]
        if pushed:
            names = _by_customer(pushed)
            sentences.append(f"That pushes back {counted(len(pushed), 'order line')}: {names}.")
            for row in rows[1:]:
                if "period" in row:
                    sentences.append(f"With nobody pushed back: {self._terms(row)}.")
                elif row["status"] == "infeasible":
                    sentences.append("No date within the horizon pushes nobody back.")
        elif "pushed_back" in first:
            sentences.append("No other order is pushed back.")
        return " ".join([*sentences, first["note"]]).strip()

    def _terms(self, row: StudyRow) -> str:
        when = days.on(self.settings, row["period"])
        if "profit_change" not in row:
            return when
        way = "rises" if row["profit_change"] >= 0 else "falls"
        return f"{when}, and profit {way} by {money(abs(row['profit_change']), self.settings)}"


def _by_customer(lines: list[StudyRow]) -> str:
    """Such as `A1 and A2 for Mill; B7 for Yard`."""
    orders: dict[str, dict[str, None]] = {}
    for line in lines:
        orders.setdefault(line["customer"], {})[line["order"]] = None
    named = [f"{listing(list(own), 3)} for {customer}" for customer, own in orders.items()]
    if (others := len(named) - MOST_CUSTOMERS) > 0:
        named[MOST_CUSTOMERS:] = [f"and more for {counted(others, 'other customer')}"]
    return "; ".join(named)


def _ending(order: StudyRow, fate: Fate, can_be_lost: bool) -> StudyRow:
    """What OrderPlan would say of an order that was planned in pieces."""
    complete = np.flatnonzero(fate.received >= nearly(order["quantity"]))
    if fate.cancelled or not len(complete):
        status = "cancelled" if fate.cancelled else "short" if can_be_lost else "unfilled"
        return {"status": status, "delivered": fate.received[-1]}
    late = int(complete[0]) + 1 - order["due"]
    return {"status": "late" if late else "on time", "periods_late": late}
