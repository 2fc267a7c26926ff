"""The rolling horizon: the first periods of a plan are taken as done, giving the next input."""

from collections import Counter
from dataclasses import replace

from scxl.common.blanks import is_blank
from scxl.common.cells import Cell
from scxl.common.problems import refusal
from scxl.common.wording import counted, listing
from scxl.inputs import limits
from scxl.network.expansion import expand
from scxl.network.group_rows import material_names
from scxl.network.network import Network
from scxl.network.scenario import apply_scenario, scenario_name
from scxl.results.result import Result
from scxl.schema.rows import Material
from scxl.schema.settings import CURRENT
from scxl.studies.arguments import length_of
from scxl.studies.roll.events import rolled_calendar, rolled_disruptions
from scxl.studies.roll.forecast import RESTATED, rolled_forecast, with_news_counted_once
from scxl.studies.roll.goods import rolled_inventory, rolled_pipeline, rolled_windows
from scxl.studies.roll.news import overtaken, written_in
from scxl.studies.roll.odds import rolled_odds
from scxl.studies.roll.orders import rolled_accepted, rolled_orders
from scxl.studies.roll.past import Past
from scxl.studies.roll.resources import rolled_in_use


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
    """`result` is a plan of `network`. The rows are edited as typed, and come back expanded.
    Raises Refusal."""
    done, added = roll_lengths(network, periods, extend)
    if not result.has_plan:
        raise refusal(f"There is no plan to roll ({result.status}). Mend its problems first.")
    past = Past(apply_scenario(network, result.scenario), result.tables, done)
    settings = network.settings
    horizon = settings.periods - done + added
    orders = rolled_orders(past)
    following = replace(
        network.as_typed(),
        settings=replace(settings, periods=horizon, start=settings.date_of(done + 1)),
        inventory=rolled_inventory(past),
        orders=tuple(orders.values()),
        pipeline=rolled_pipeline(past, orders),
        open_windows=rolled_windows(past, horizon),
        accepted=rolled_accepted(past, orders),
        calendar=rolled_calendar(past),
        forecast=rolled_forecast(past),
        in_use=rolled_in_use(past),
        places={},  # Rows have moved, so the old addresses would mislead.
        setting_cells={},
        account=(),
    )
    following = rolled_disruptions(past, _with_named_materials(network, following))
    following = with_news_counted_once(past, following)
    following = replace(following, odds=rolled_odds(network, following, result.scenario, done))
    # A scenario with nothing left of its own has become the current one.
    scenario = result.scenario if result.scenario in following.scenarios else CURRENT
    kept = None if scenario == CURRENT and settings.scenario is None else scenario
    return expand(replace(following, settings=replace(following.settings, scenario=kept)))


def rolled_away(network: Network, following: Network, scenario: str | None = None) -> str:
    """In words, the rows that a roll removed or turned off; empty if there are none."""
    planned = scenario_name(network, scenario)
    # The roll of a hedge writes in each scenario's news, as rows of that scenario's own.
    gained = _own_rows(following) - _own_rows(network)
    written = {id(row): row for name in (planned, *gained) for row in written_in(network, name)}
    facts = list(written.values())
    rivals = [row for row in overtaken(network, planned) if id(row) not in written]
    idle = _news_rows(network) - _news_rows(following) - len(facts) - len(rivals)
    untaken = sum(row.scenario not in (None, planned) for row in network.pipeline)
    untaken -= sum(row.scenario not in (None, planned) for row in following.pipeline)
    closed = "delivered or cancelled"
    if network.settings.version > 1:
        closed = "delivered, cancelled, lost or withdrawn"
    counts = (
        (len(network.orders) - len(following.orders), "order line", closed),
        (idle, "disruption row", "no longer of any effect"),
        (len(rivals), "disruption row", "other scenarios' versions of what has now happened"),
        (untaken, "Pipeline row", "of other scenarios, and past or lost"),
        (len(network.calendar) - len(following.calendar), "Calendar row", "past"),
        (len(network.forecast) - len(following.forecast), "Forecast row", "past"),
        (len(network.odds) - len(following.odds), "Odds row", "ruled out, or now like 'current'"),
    )
    parts = [f"{counted(number, noun)} ({why})" for number, noun, why in counts if number > 0]
    sentences = [f"Left behind: {listing(parts, len(parts))}."] if parts else []
    if facts:
        names = listing(list(dict.fromkeys(f"'{row.name or row.what}'" for row in facts)))
        sentences.append(f"Written into the data, and so gone from Disruptions: {names}.")
    return " ".join(sentences)


def _own_rows(network: Network) -> Counter[str]:
    tagged = (row.scenario for table in (network.orders, network.pipeline) for row in table)
    return Counter(filter(None, tagged))


def _news_rows(network: Network) -> int:
    """The user's active ones. A hold may have become several rows, which all keep its number."""
    rows = [row for row in network.as_typed().disruptions if row.active and row.name != RESTATED]
    return len({row.row or -k for k, row in enumerate(rows)})


def _with_named_materials(network: Network, following: Network) -> Network:
    """Lists a material that only past rows brought into being, if Lanes or Usage still name it."""
    if network.settings.version == 1:
        return following
    named = {lane.materials for lane in following.lanes} | {row.item for row in following.usage}
    named -= set(material_names(following))
    added = [Material(material=name) for name in material_names(network) if name in named]
    return replace(following, materials=(*following.materials, *added))
