"""Accepting and rolling a hedge, where the sheet Accept and roll asks for that."""

from dataclasses import replace

import pandas as pd

from scxl.common.cells import address
from scxl.common.problems import Refusal, refusal
from scxl.common.spelling import name_meant
from scxl.excel.editing import editing
from scxl.excel.forms import form_value, on_form
from scxl.excel.planner import Planner
from scxl.excel.reading import read_inputs, read_sheet
from scxl.excel.rewriting import rewrite_inputs, tidy
from scxl.network import days
from scxl.network.network import Network
from scxl.storage.result_tables import hedge_table
from scxl.studies.hedge.following import shared_actions
from scxl.studies.hedge.listing import checked_plans
from scxl.studies.hedge.tables import PLANS
from scxl.workbook import names

_CHOICES = (names.DASHBOARD, names.HEDGED)


def follows_hedge(planner: Planner) -> bool:
    if planner.edition.release < PLANS.since:
        return False
    with on_form(planner, names.ROLL):
        typed = str(form_value(planner, names.FOLLOWED) or names.DASHBOARD)
        if (chosen := name_meant(typed, _CHOICES)) is None:
            _, area = planner.named(names.FOLLOWED)
            message = f"'{typed}' is no plan of this planner. Choose {' or '.join(_CHOICES)}."
            raise refusal(message, names.ROLL, address(area.top, area.left))
    return chosen == names.HEDGED


def hedge_on_show(planner: Planner) -> pd.DataFrame | None:
    """The table HedgePlans; None if it is the Dashboard's plan that is followed."""
    if not follows_hedge(planner):
        return None
    date1904 = planner.platform.counts_from_1904(planner.book)
    decisions = hedge_table(read_sheet(planner.page(PLANS.name)), date1904=date1904)
    if decisions.empty:
        raise refusal(
            f"There is no hedge to follow. Click Hedge first, or choose {names.DASHBOARD} on the "
            f"sheet {names.ROLL}."
        )
    return decisions


def inputs_of_hedge(planner: Planner) -> Network:
    reading = read_inputs(planner)
    if reading.network is None:
        raise Refusal(*(problem for problem in reading.problems if problem.severity == "error"))
    return reading.network


def accept_hedge(planner: Planner, decisions: pd.DataFrame) -> str:
    network = inputs_of_hedge(planner)
    checked_plans(network, decisions)
    following = replace(network, accepted=shared_actions(decisions))
    with editing(planner) as edit:
        sheets = rewrite_inputs(edit, network, following)
    tidy(planner, sheets)
    last = max((act.period for act in following.accepted), default=1)
    return (
        f"The hedge's steps {days.through(network.settings, 1, max(last, 1))} are now the accepted "
        "plan. To hold the next plans to them, set Freeze or Change penalty in Settings."
    )
