"""Everything that changes from one run to the next, as blocks."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from scxl.common.problems import Problem, Refusal
from scxl.network.account import Entry
from scxl.network.network import Network
from scxl.network.scenario import Scenario, apply_scenario
from scxl.results.account import account_frame
from scxl.results.frames import without_plan
from scxl.results.result import Result
from scxl.schema.results import DATA_READ, PLAN_TABLES
from scxl.schema.settings import BASELINE
from scxl.workbook.blocks import Block
from scxl.workbook.content.events import events_block
from scxl.workbook.content.facts import fact_blocks
from scxl.workbook.content.look_ups import look_ups_block
from scxl.workbook.content.picture import picture_blocks
from scxl.workbook.content.printing import page_headers_block
from scxl.workbook.content.schedule import schedule_blocks
from scxl.workbook.content.series import series_blocks
from scxl.workbook.content.studies import study_blocks
from scxl.workbook.content.tables import plan_tables, problems_table, table_block
from scxl.workbook.releases import RELEASE

__all__ = ["account_block", "plan_blocks", "problem_blocks", "study_blocks"]


def plan_blocks(
    network: Network | None,
    result: Result | None,
    baseline: Result | None,
    *,
    made: datetime,
    date_columns: bool = True,
    release: int = RELEASE,
) -> list[Block]:
    """The result tables, the schedule and the dashboard; with no result, as before any run.

    Date columns stand even where there are no dates, so that the planner's headers never change.
    `release` is that of the planner that they are for.
    """
    planned = made if result else None
    result = result or without_plan("no_plan", ())
    if baseline is None and result.scenario == BASELINE:
        baseline = result
    scenario = _scenario(network, result)
    drawn = scenario if result.has_plan else None
    picture, caption = picture_blocks(network, scenario, result, release)
    return [
        *plan_tables(network, result, baseline, dated=date_columns, release=release),
        *schedule_blocks(network, result),
        *series_blocks(
            drawn, result, baseline if baseline and baseline.has_plan else None, release
        ),
        *picture,
        *fact_blocks(network, drawn, result, baseline, planned, caption, release),
        events_block(result),
        page_headers_block(result, planned),
        look_ups_block(result),
    ]


def problem_blocks(problems: Iterable[Problem], network: Network | None = None) -> list[Block]:
    """The Problems table alone, which leaves the last plan in place."""
    return [problems_table(problems, network)]


def account_block(account: Iterable[Entry]) -> Block:
    table = PLAN_TABLES[DATA_READ]
    block = table_block(DATA_READ, table.fields, account_frame(account), None)
    return replace(block, since=table.since)


def _scenario(network: Network | None, result: Result) -> Scenario | None:
    if network is None or result.status == "invalid":
        return None
    try:
        return apply_scenario(network, result.scenario or None)
    except Refusal:
        return None
