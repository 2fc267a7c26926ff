"""The rolling horizon: the first periods of a plan are taken as done, giving the next input."""

from dataclasses import replace

from scxl.common.blanks import is_blank
from scxl.common.cells import Cell
from scxl.common.problems import refusal
from scxl.common.wording import counted, listing
from scxl.inputs import limits
from scxl.network.network import Network
from scxl.network.scenario import apply_scenario
from scxl.results.result import Result
from scxl.schema.settings import CURRENT
from scxl.studies.arguments import length_of
from scxl.studies.roll.events import rolled_disruptions
from scxl.studies.roll.goods import rolled_inventory, rolled_pipeline, rolled_windows
from scxl.studies.roll.orders import rolled_accepted, rolled_orders
from scxl.studies.roll.past import Past


def roll_lengths(network: Network, periods: Cell, extend: Cell = 0) -> tuple[int, int]:
    """The periods done and the periods added. Raises Refusal, and needs no plan to do so."""
    settings = network.settings
    done = length_of("The number of periods to roll", periods, settings)
    added = 0 if is_blank(extend) else length_of("The extension", extend, settings, least=0)
    if done > settings.periods:
        raise refusal(
            f"The plan has {counted(settings.periods, 'period')}, so {done:,} cannot be taken "
            "as done. Roll fewer."
        )
    if done == settings.periods + added:
        raise refusal("That would leave no period to plan. Roll fewer, or extend the horizon.")
    if settings.periods - done + added > limits.PERIODS:
        raise refusal(f"The horizon can have at most {limits.PERIODS:,} periods. Extend it less.")
    return done, added


def roll_network(network: Network, result: Result, periods: Cell, *, extend: Cell = 0) -> Network:
    """`result` is a plan of `network`. Raises Refusal."""
    done, added = roll_lengths(network, periods, extend)
    if not result.has_plan:
        raise refusal(f"There is no plan to roll ({result.status}). Mend its problems first.")
    past = Past(apply_scenario(network, result.scenario), result.tables, done)
    settings = network.settings
    horizon = settings.periods - done + added
    orders = rolled_orders(past)
    following = replace(
        network,
        settings=replace(settings, periods=horizon, start=settings.date_of(done + 1)),
        inventory=rolled_inventory(past),
        orders=tuple(orders.values()),
        pipeline=rolled_pipeline(past, orders),
        open_windows=rolled_windows(past, horizon),
        accepted=rolled_accepted(past, orders),
        places={},  # Rows have moved, so the old addresses would mislead.
        setting_cells={},
    )
    following = rolled_disruptions(past, following)
    # A scenario with nothing left of its own has become the current one.
    scenario = result.scenario if result.scenario in following.scenarios else CURRENT
    kept = None if scenario == CURRENT and settings.scenario is None else scenario
    return replace(following, settings=replace(following.settings, scenario=kept))


def rolled_away(network: Network, following: Network) -> str:
    """In a sentence, the rows that a roll removed or turned off; empty if there are none."""
    closed = len(network.orders) - len(following.orders)
    before, after = (sum(row.active for row in n.disruptions) for n in (network, following))
    parts = []
    if closed:
        parts.append(f"{counted(closed, 'order line')} (delivered or cancelled)")
    if before > after:
        parts.append(f"{counted(before - after, 'disruption row')} (no longer of any effect)")
    return f"Left behind: {listing(parts)}." if parts else ""
