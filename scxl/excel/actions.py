"""What each button does. Each takes the planner, and may return a message for the user."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from scxl.common.problems import Refusal, has_errors
from scxl.excel.editing import editing
from scxl.excel.forms import form_arguments, form_value, on_form
from scxl.excel.hedged import accept_hedge, follows_hedge, hedge_on_show, inputs_of_hedge
from scxl.excel.planner import Planner
from scxl.excel.reading import read_inputs
from scxl.excel.rewriting import rewrite_inputs, tidy
from scxl.excel.workspace import PlannerWorkspace, replan_first
from scxl.excel.writing import write_blocks
from scxl.network import days
from scxl.network.network import Network
from scxl.results.changes import accepted_actions
from scxl.results.events import event_table
from scxl.results.result import Result
from scxl.schema.results import PLAN_TABLES
from scxl.studies.declaration import StudyDeclaration
from scxl.studies.registry import STUDIES
from scxl.studies.roll.next_input import roll_lengths
from scxl.workbook import names
from scxl.workbook.content.events import all_events_block, sentences
from scxl.workbook.content.tables import table_block
from scxl.workbook.content.words import clipped
from scxl.workbook.macros import state
from scxl.workbook.releases import plan_sheets
from scxl.workflows.check import run_check
from scxl.workflows.plan import run_plan
from scxl.workflows.roll import run_roll
from scxl.workflows.study import run_study

_SENTENCES_IN_A_MESSAGE, _LONGEST_SENTENCE = 4, 220
"""For a planner that has no sheet for them."""


def replan(planner: Planner) -> str | None:
    planner.require_unprotected([names.DASHBOARD, *plan_sheets(planner.edition.release)])
    workspace = PlannerWorkspace(planner)
    run_plan(workspace, None, {})
    if workspace.reported:
        return None
    return "Stopped before there was a better plan to show. The last results are as they were."


def check(planner: Planner) -> str | None:
    workspace = PlannerWorkspace(planner)
    reading = workspace.read()
    problems = run_check(reading)
    network = reading.network
    events = event_table(network) if network and not has_errors(problems) else None
    workspace.show_problems(problems, network, events)
    if problems:
        return None
    message = "No problems were found in the inputs."
    if events is None or events.empty:
        return message
    if planner.edition.release >= all_events_block().since:
        planner.page(names.ALL_EVENTS).show()
        return message
    said = [clipped(text, _LONGEST_SENTENCE) for text in sentences(events)]
    more = len(said) - _SENTENCES_IN_A_MESSAGE
    rest = [f"'scxl check' lists the other {more:,}."] if more > 0 else []
    return "\n\n".join([message, *said[:_SENTENCES_IN_A_MESSAGE], *rest])


def study(declared: StudyDeclaration, planner: Planner) -> str | None:
    with on_form(planner, declared.sheet):
        arguments = form_arguments(planner, declared)
    planner.require_unprotected([declared.sheet, *(table.name for table in declared.tables)])
    workspace = PlannerWorkspace(planner)
    answer = run_study(workspace, declared, arguments, {})
    return (
        None if workspace.reported else f"{answer.headline}\n\nThe last results are as they were."
    )


def accept(planner: Planner) -> str | None:
    if (decisions := hedge_on_show(planner)) is not None:
        return accept_hedge(planner, decisions)
    network, kept = _plan_on_show(planner, "accepted")
    following = replace(network, accepted=accepted_actions(kept.result.tables))
    unchanged = kept.result.tables["Changes"].iloc[:0]
    fields = PLAN_TABLES["Changes"].columns(dated=True)
    changes = table_block("Changes", fields, unchanged, network.settings)
    with editing(planner) as edit:
        sheets = rewrite_inputs(edit, network, following)
        write_blocks(
            edit, [changes, state.kept_block(state.PLAN, following, kept.result, kept.made)]
        )
    tidy(planner, sheets)
    return (
        "This plan is now the accepted one. After each Re-plan, the sheet Changes lists what "
        "differs from it."
    )


def roll(planner: Planner) -> str | None:
    hedged = follows_hedge(planner)
    network = inputs_of_hedge(planner) if hedged else _plan_on_show(planner, "rolled forward")[0]
    with on_form(planner, names.ROLL):
        periods = form_value(planner, names.ROLL_PERIODS)
        extend = form_value(planner, names.ROLL_EXTEND)
        done, _ = roll_lengths(network, periods, extend)
    question = (
        f"Take what is planned {days.through(network.settings, 1, done)} as done, and rewrite "
        "the inputs? A copy of this workbook is kept as it is now."
    )
    if planner.platform.alert(planner.app, question, ask=True) != "yes":
        return None
    workspace = PlannerWorkspace(planner)  # It reads again: on macOS, typing may have gone on.
    rolled = run_roll(workspace, periods, extend, None, {})
    if not workspace.reported:
        raise Refusal(*(problem for problem in rolled.problems if problem.severity == "error"))
    return rolled.headline


def _plan_on_show(planner: Planner, verb: str) -> tuple[Network, state.Kept[Result]]:
    network = read_inputs(planner).network
    kept = PlannerWorkspace(planner).kept_plan(network)
    if network is None or kept is None:
        raise replan_first(verb)
    return network, kept


ACTIONS: dict[str, Callable[[Planner], str | None]] = {
    names.REPLAN.action: replan,
    names.CHECK_DATA.action: check,
    names.ACCEPT.action: accept,
    names.ROLL_FORWARD.action: roll,
    **{declared.button.action: partial(study, declared) for declared in STUDIES.values()},
}
