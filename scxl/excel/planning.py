"""The buttons Re-plan, Check data, Accept plan and Roll forward."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import PurePath
from time import perf_counter

from scxl.common.cells import Cell
from scxl.common.problems import Problem, Refusal, has_errors, refusal
from scxl.excel.editing import Edit, editing, wait_for_excel
from scxl.excel.forms import form_value, on_form
from scxl.excel.planner import Planner
from scxl.excel.reading import read_inputs
from scxl.excel.rewriting import rewrite_inputs, tidy
from scxl.excel.watching import tell, watching
from scxl.excel.writing import write_blocks
from scxl.inputs.checks.cautions import cautions
from scxl.inputs.checks.scenarios import check_network
from scxl.network.describing import moment, stretch
from scxl.network.network import Network
from scxl.network.scenario import scenario_name
from scxl.planning.baseline import equals_baseline, plan_with_baseline
from scxl.planning.replanner import plan_network
from scxl.results.changes import accepted_actions
from scxl.results.frames import with_reading
from scxl.results.result import Result
from scxl.schema.results import PLAN_TABLES
from scxl.schema.settings import BASELINE
from scxl.studies.roll.next_input import roll_lengths, roll_network, rolled_away
from scxl.workbook import names
from scxl.workbook.content import plan_blocks, problem_blocks
from scxl.workbook.content.tables import table_block
from scxl.workbook.macros import state

OUT_OF_DATE = -1
"""No inputs have this fingerprint."""


def replan(planner: Planner) -> None:
    planner.require_unprotected([names.DASHBOARD, *PLAN_TABLES])
    began = perf_counter()
    # Taken first, so that an edit made during the reading or the solve shows as a change.
    fingerprint = planner.value(names.INPUTS_NOW)
    reading = read_inputs(planner)
    seconds, network = perf_counter() - began, reading.network
    if network is None:
        return _report_no_plan(planner, reading.problems, None, fingerprint)
    known = planner.kept(state.BASELINE, state.inputs_key(network, BASELINE))
    baseline: Result | None
    with watching(planner) as watcher:
        if known:
            result, baseline = plan_network(network, watcher=watcher), known.result
        else:
            result, baseline = plan_with_baseline(network, watcher=watcher)
    result = with_reading(result, (*reading.problems, *cautions(network)), seconds)
    if not result.has_plan:
        return _report_no_plan(planner, result.problems, network, fingerprint)
    tell(planner, "Writing the plan...")
    made = datetime.now().replace(microsecond=0)
    against = result if equals_baseline(network, result.scenario) else baseline
    blocks = plan_blocks(network, result, against, made=made)
    blocks.append(state.kept_block(state.PLAN, network, result, made))
    if baseline and not known and not baseline.stopped:
        blocks.append(state.kept_block(state.BASELINE, network, baseline, made))
    with editing(planner) as edit:
        _mark_planned(edit, OUT_OF_DATE)  # What is left if this process is killed from here on.
        write_blocks(edit, blocks)
        _mark_planned(edit, fingerprint)
    return planner.page(names.DASHBOARD).show()


def check(planner: Planner) -> str | None:
    reading = read_inputs(planner)
    found = check_network(reading.network) if reading.network else ()
    problems = tuple(dict.fromkeys((*reading.problems, *found)))
    show_problems(planner, problems, reading.network)
    return None if problems else "No problems were found in the inputs."


def accept(planner: Planner) -> str | None:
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
    network, _ = _plan_on_show(planner, "rolled forward")
    with on_form(planner, names.ROLL):
        periods = form_value(planner, names.ROLL_PERIODS)
        extend = form_value(planner, names.ROLL_EXTEND)
        done, _ = roll_lengths(network, periods, extend)
    question = (
        f"Take {stretch(network.settings, range(1, done + 1))} of the plan as done, and rewrite "
        "the inputs? A copy of this workbook is kept as it is now."
    )
    if planner.platform.alert(planner.app, question, ask=True) != "yes":
        return None
    network, kept = _plan_on_show(planner, "rolled forward")  # On macOS, typing may have gone on.
    following = roll_network(network, kept.result, periods, extend=extend)
    copy = _keep_copy(planner)
    tell(planner, "Rewriting the inputs...")
    with editing(planner) as edit:
        _mark_planned(edit, OUT_OF_DATE)
        sheets = rewrite_inputs(edit, network, following)
        write_blocks(edit, [state.block(state.PLAN, [])])
    tidy(planner, sheets)
    reading = read_inputs(planner)
    if reading.network is None:  # A formula that was kept referred to a row that has now gone.
        show_problems(planner, reading.problems, None)
    else:
        planner.page("Inventory").show()
    settings = following.settings
    return (
        f"The inputs now run from {moment(settings, 1)} to {moment(settings, settings.periods)}. "
        f"{rolled_away(network, following)}\n\n"
        "Correct Inventory and Pipeline to what really happened, then click Re-plan.\n\n"
        f"The workbook as it was is kept in {copy}"
    )


def show_problems(planner: Planner, problems: Sequence[Problem], network: Network | None) -> None:
    with editing(planner) as edit:
        write_blocks(edit, problem_blocks(problems, network))
    if problems:
        planner.page(names.PROBLEMS).show()


def _report_no_plan(
    planner: Planner, problems: Iterable[Problem], network: Network | None, fingerprint: Cell
) -> None:
    """The last good plan stays, and is shown as out of date even if the fingerprint, which does
    not see everything, has not changed."""
    problems = tuple(problems)
    show_problems(planner, problems, network)
    if has_errors(problems) and planner.value(names.INPUTS_PLANNED) == fingerprint:
        with editing(planner) as edit:
            _mark_planned(edit, OUT_OF_DATE)
    planner.page(names.PROBLEMS).show()


def _mark_planned(edit: Edit, fingerprint: Cell) -> None:
    page, area = edit.planner.named(names.INPUTS_PLANNED)
    edit.planner.require_unprotected([page.name])
    edit.put(page, area, [[fingerprint if isinstance(fingerprint, int | float) else OUT_OF_DATE]])
    edit.planner.app.calculate()


def _plan_on_show(planner: Planner, verb: str) -> tuple[Network, state.Kept[Result]]:
    network = read_inputs(planner).network
    try:
        key = state.inputs_key(network, scenario_name(network)) if network else ""
    except Refusal:
        key = ""
    kept = planner.kept(state.PLAN, key)
    if network is None or kept is None:
        raise refusal(
            f"Only a plan of the inputs as they stand can be {verb}. Click Re-plan first."
        )
    return network, kept


def _keep_copy(planner: Planner) -> str:
    wait_for_excel(planner)
    name = PurePath(planner.name)
    stamp = f"{datetime.now():%Y-%m-%d %H.%M.%S}"
    copy = planner.run("KeepCopy", f"{name.stem} before roll {stamp}{name.suffix or '.xlsm'}")
    if not copy or not isinstance(copy, str):
        raise refusal(
            "Excel could not save a copy of this workbook, so nothing was rolled. Save it in a "
            "folder that you can write to, then click again."
        )
    return copy
