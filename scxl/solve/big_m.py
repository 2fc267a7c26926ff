"""Big-M values: how large each switched amount can be in a best plan."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np

from scxl.common.arrays import Bools, Floats, Ints
from scxl.network.scenario import Scenario
from scxl.solve import sparse
from scxl.solve.clock import Clock
from scxl.solve.compiler import MatrixCompiler
from scxl.solve.highs import Lp
from scxl.solve.matrix import Matrix

MOST_PASSES = 200
MARGIN = 1 + 1e-6
"""Covers the tolerance of a linear program's optimum."""


def implied(compiler: MatrixCompiler, matrix: Matrix) -> Floats:
    """Upper bounds that every valid plan keeps."""
    upper, model = matrix.upper.copy(), compiler.model
    for name, series in model.data.implied.items():
        known = model.families[name].pick(series) / compiler.scale[compiler.columns[name]]
        upper[compiler.columns[name]] = np.minimum(upper[compiler.columns[name]], known)
    return propagate(matrix, upper)


def propagate(matrix: Matrix, upper: Floats) -> Floats:
    """No term of a row can exceed what the row's other terms leave room for."""
    by_column = matrix.rows.tocsc()
    used = np.flatnonzero(np.diff(by_column.indptr))
    if not len(used):
        return upper
    positive, negative = matrix.rows.maximum(0), matrix.rows.minimum(0)
    positive.eliminate_zeros()
    negative.eliminate_zeros()
    lower, upper, rising = matrix.lower, upper.copy(), by_column.data > 0
    for _ in range(MOST_PASSES):
        headroom = matrix.row_upper - (positive @ lower + negative @ upper)
        footroom = (positive @ upper + negative @ lower) - matrix.row_lower
        room = np.where(rising, headroom[by_column.indices], footroom[by_column.indices])
        steps = np.minimum.reduceat(room / np.abs(by_column.data), by_column.indptr[used])
        found = lower[used] + np.maximum(steps, 0)
        progress = (found < 0.99 * upper[used]).any()
        upper[used] = np.minimum(upper[used], found)
        if not progress:
            break
    return upper


def plausible(scenario: Scenario) -> float:
    """A size that few flows exceed: every quantity in the input, at the steepest recipe ratios."""
    network = scenario.network
    quantities = sum(order.quantity for order in scenario.orders)
    quantities += scenario.forecast.sum()
    quantities += sum(goods.quantity for goods in network.pipeline)
    quantities += sum(store.initial or 0 for store in network.inventory)
    quantities += scenario.end_terms()[0].sum() + scenario["Inventory.safety_stock"].max(1).sum()
    for what in ("Supply.committed", "Arcs.committed", "Production.committed"):
        quantities += scenario[what].sum()
    for what in ("Supply.min_purchase", "Arcs.min_shipment", "Production.min_run"):
        quantities += scenario[what].max(1).sum()
    for table in ("Supply", "Arcs", "Production"):
        quantities += scenario[f"{table}.multiple"].max(1).sum()
    amounts = [1.0, *(usage.amount for usage in network.usage if usage.amount)]
    quantities += scenario["Resources.min_use"].max(1).sum() / min(amounts)
    quantities += sum(window.min_purchase or 0 for window in network.open_windows)
    quantities += max((act.quantity for act in network.accepted), default=0)
    sizes = [1.0, *(abs(part.quantity) for part in network.recipes if part.quantity)]
    yields = scenario["Production.yield"]
    quantities /= yields[yields > 0].min(initial=1)
    return float(quantities * max(sizes) / min(sizes) * max(amounts))


def proven(
    compiler: MatrixCompiler, core: Matrix, upper: Floats, wanted: Ints, floor: float, clock: Clock
) -> Floats:
    """Tighter bounds that a best plan keeps, given that some plan is worth `floor`.

    `core` has no switches and no fixed costs, so it allows every plan and undervalues none.
    """
    if floor > -math.inf:
        least = floor - abs(floor) * (MARGIN - 1) - 1e-6
        profit = sparse.csr_array(core.objective[None, :])
        core = core.with_rows(profit, np.array([least]), np.array([math.inf]))
    lp, upper = Lp(replace(core, upper=upper)), upper.copy()

    def most(columns: Ints) -> float:
        weights = np.zeros(len(upper))
        weights[columns] = 1.0
        lp.set_objective(weights)
        return max(lp.value, 0.0) * MARGIN if lp.solve(clock) else math.inf

    every = np.arange(len(upper))
    sources = np.concatenate([every[compiler.columns[name]] for name in ("buy", "run")])
    all_sources = most(sources)
    upper[sources] = np.minimum(upper[sources], all_sources)
    ships = compiler.columns["ship"]
    upper[ships] = np.minimum(upper[ships], _most_shipped(compiler, all_sources))
    upper = propagate(core, upper)

    for name, columns in compiler.columns.items():
        if name.endswith("_on"):
            continue
        open_ended = np.isin(every[columns], wanted) & np.isinf(upper[columns])
        row = compiler.model.families[name].row
        for table_row in np.unique(row[open_ended]):
            group = every[columns][open_ended & (row == table_row)]
            upper[group] = most(group)
    return upper


def _most_shipped(compiler: MatrixCompiler, all_sources: float) -> float:
    """All the goods there can be, plus what may have to circle within one period.

    Costs are never negative, so goods go round a loop with no lead time only to reach a minimum
    or to make up whole lots.
    """
    model = compiler.model
    scenario, network = model.scenario, model.scenario.network
    yields = [1.0, *(part.quantity for part in network.recipes)]
    per_run = sum(size for size in yields if size > 0) * scenario["Production.yield"].max(initial=1)
    goods = all_sources * per_run + model.data.layout.given.sum() / compiler.unit
    at_once = scenario["Arcs.lead_time"] == 0
    minimums = np.maximum(scenario["Arcs.committed"], scenario["Arcs.min_shipment"])
    minimums = minimums + _common_lots(scenario, at_once)
    circling = (minimums * at_once).sum(axis=0).max()
    circling += sum(act.quantity for act in network.accepted)
    amounts = [usage.amount for usage in network.usage if usage.amount]
    if amounts and at_once.any():
        circling += scenario["Resources.min_use"].sum(axis=0).max() / min(amounts)
    return float(goods + circling / compiler.unit)


def _common_lots(scenario: Scenario, at_once: Bools) -> Floats:
    """By arc: the least amount of its material that is whole lots on every instant arc."""
    multiples, arcs = scenario["Arcs.multiple"] * at_once, scenario.network.arcs
    millionths: dict[str, set[int]] = defaultdict(set)
    for k in np.flatnonzero(multiples.any(axis=1)).tolist():
        millionths[arcs[k].material] |= {math.ceil(1e6 * m - 1e-3) for m in multiples[k] if m}
    common = {name: min(math.lcm(*own), 10**24) / 1e6 for name, own in millionths.items()}
    return np.array([common.get(arc.material, 0.0) for arc in arcs])[:, None]
