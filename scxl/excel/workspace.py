"""The workspace of the buttons: the open planner is both the input and the place to report to."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from datetime import datetime
from hashlib import sha256
from pathlib import Path, PurePath

import pandas as pd

from scxl.common.cells import Cell
from scxl.common.problems import Problem, Refusal, has_errors, refusal
from scxl.common.progress import Watcher
from scxl.excel.editing import Edit, editing, wait_for_excel
from scxl.excel.exports import changed_exports
from scxl.excel.forms import on_form
from scxl.excel.hedged import hedge_on_show
from scxl.excel.home import home
from scxl.excel.planner import Planner, bounds
from scxl.excel.reading import read_inputs
from scxl.excel.rewriting import rewrite_inputs, tidy
from scxl.excel.watching import tell, watching
from scxl.excel.writing import write_blocks
from scxl.network import days
from scxl.network.account import Entry
from scxl.network.network import Network, Reading
from scxl.network.scenario import scenario_name
from scxl.planning.baseline import equals_baseline
from scxl.results.frames import with_problems
from scxl.results.result import Outcome, Result, Study
from scxl.schema.settings import BASELINE
from scxl.studies.registry import STUDIES
from scxl.studies.roll.next_input import rolled_away
from scxl.workbook import names
from scxl.workbook.content import account_block, plan_blocks, problem_blocks, study_blocks
from scxl.workbook.content.events import all_events_block
from scxl.workbook.macros import state
from scxl.workbook.releases import upgrade_notes

OUT_OF_DATE = -1
"""No inputs have this fingerprint."""


class PlannerWorkspace:
    def __init__(self, planner: Planner) -> None:
        self.planner = planner
        self.reported = False
        """False while the sheets have been told nothing of this run."""
        self._fingerprint: Cell = None
        self._account: Sequence[Entry] | None = None
        self._kept_baseline: Result | None = None

    def read(self) -> Reading:
        # Taken first, so that an edit made during the reading or the solve shows as a change.
        self._fingerprint = self.planner.value(names.INPUTS_NOW)
        reading = read_inputs(self.planner)
        self._account = reading.account
        return reading

    def watching(self) -> AbstractContextManager[Watcher | None]:
        return watching(self.planner)

    def kept_baseline(self, network: Network) -> Result | None:
        kept = self.planner.kept(state.BASELINE, state.inputs_key(network, BASELINE))
        self._kept_baseline = kept.result if kept else None
        return self._kept_baseline

    def kept_plan(self, network: Network | None) -> state.Kept[Result] | None:
        """The plan on show, if it is of the inputs as they stand."""
        try:
            key = state.inputs_key(network, scenario_name(network)) if network else None
        except Refusal:
            return None
        return self.planner.kept(state.PLAN, key) if key else None

    def plan_on_show(self, network: Network, scenario: str | None) -> Result | None:
        kept = self.kept_plan(network)
        return kept.result if kept else None

    def rows_on_show(self, table: str) -> int:
        page = self.planner.page(table)
        if table not in page.sheet.tables:
            return 0
        found = page.sheet.tables[table]
        area = bounds(found.range)
        body = replace(area, top=area.top + 1, bottom=area.bottom - bool(found.show_totals))
        return sum(any(cell is not None for cell in row) for row in page.values(body))

    def followed_plan(self, network: Network, scenario: str | None) -> Result:
        if shown := self.plan_on_show(network, scenario):
            return shown
        raise replan_first("rolled forward")

    def followed_hedge(self, network: Network | None) -> pd.DataFrame | None:
        return hedge_on_show(self.planner)

    def journal(self) -> Path:
        """With this, a sweep that was stopped goes on at the next click, if nothing has changed."""
        return (
            home() / f"sweep-{sha256(ascii(self.planner.name).encode()).hexdigest()[:16]}.journal"
        )

    def report_plan(
        self, network: Network | None, result: Result, baseline: Result | None
    ) -> Result:
        self.reported = True
        if network is None or not result.has_plan:
            self._report_no_plan(result.problems, network)
            return result
        tell(self.planner, "Writing the plan...")
        made = _now()
        against = result if equals_baseline(network, result.scenario) else baseline
        shown = self._with_notes(result, network)
        blocks = plan_blocks(
            network, shown, against, made=made, release=self.planner.edition.release
        )
        blocks += [all_events_block(), state.kept_block(state.PLAN, network, result, made)]
        if baseline and baseline is not self._kept_baseline and not baseline.stopped:
            blocks.append(state.kept_block(state.BASELINE, network, baseline, made))
        with editing(self.planner) as edit:
            _mark_planned(edit, OUT_OF_DATE)  # What is left if this process is killed from here on.
            write_blocks(edit, blocks, may_wait=True)
            edit.afterwards.append(lambda: _mark_planned(edit, self._fingerprint))
        self.planner.page(names.DASHBOARD).show()
        return result

    def report_study(self, network: Network | None, study: Study, *, spare: bool) -> Study:
        planner, sheet = self.planner, STUDIES[study.kind].sheet
        self.reported = not spare
        errors = [problem for problem in study.problems if problem.severity == "error"]
        if network is None:
            self.show_problems(study.problems, None)
        elif study.status == "invalid" and errors and not any(p.table for p in errors):
            with on_form(planner, sheet):  # The fault is in the question, and not in the inputs.
                raise Refusal(*errors)
        elif not spare:
            tell(planner, "Writing the answer...")
            with editing(planner) as edit:
                write_blocks(
                    edit, study_blocks(network, self._with_notes(study, network), made=_now())
                )
            failed = study.status in ("invalid", "infeasible")
            planner.page(names.PROBLEMS if failed else sheet).show()
        return study

    def report_roll(self, network: Network, following: Network, study: Study) -> Study:
        planner, copy = self.planner, self._keep_copy()
        tell(planner, "Rewriting the inputs...")
        with editing(planner) as edit:
            _mark_planned(edit, OUT_OF_DATE)
            sheets = rewrite_inputs(edit, network, following)
            write_blocks(edit, [state.block(state.PLAN, []), all_events_block()])
        self.reported = True
        tidy(planner, sheets)
        reading = read_inputs(planner)
        if reading.network is None:  # A formula that was kept referred to a row that has now gone.
            self.show_problems(reading.problems, None)
        else:
            planner.page("Inventory").show()
        first, last = (days.named(following.settings, k) for k in (1, following.settings.periods))
        aside = "".join(
            f"The sheet '{network.places[name].sheet}' is untouched, but for 'before roll' in "
            f"its name. {name} holds the rolled rows, until a new export is on a sheet of "
            "the old name.\n\n"
            for name in changed_exports(network, following)
        )
        headline = (
            f"The inputs now run from {first} to {last}. {rolled_away(network, following)}\n\n"
            f"{aside}"
            "Correct Inventory and Pipeline to what really happened, then click Re-plan.\n\n"
            f"The workbook as it was is kept in {copy}"
        )
        return replace(study, headline=headline)

    def show_problems(
        self,
        problems: Sequence[Problem],
        network: Network | None,
        events: pd.DataFrame | None = None,
    ) -> None:
        """`events` are those of every scenario."""
        notes = upgrade_notes(self.planner.edition, network.settings.version if network else 1, {})
        blocks = [*problem_blocks([*problems, *notes], network), all_events_block(events)]
        blocks += [] if self._account is None else [account_block(self._account)]
        with editing(self.planner) as edit:
            write_blocks(edit, blocks)
        if problems:
            self.planner.page(names.PROBLEMS).show()

    def _with_notes(self, outcome: Outcome, network: Network) -> Outcome:
        notes: list[Problem] = upgrade_notes(
            self.planner.edition, network.settings.version, outcome.tables
        )
        return with_problems(outcome, (*outcome.problems, *notes))

    def _report_no_plan(self, problems: Sequence[Problem], network: Network | None) -> None:
        """The last good plan stays, and is shown as out of date even if the fingerprint, which
        does not see everything, has not changed."""
        self.show_problems(problems, network)
        if has_errors(problems) and self.planner.value(names.INPUTS_PLANNED) == self._fingerprint:
            with editing(self.planner) as edit:
                _mark_planned(edit, OUT_OF_DATE)

    def _keep_copy(self) -> str:
        wait_for_excel(self.planner)
        name, stamp = PurePath(self.planner.name), f"{datetime.now():%Y-%m-%d %H.%M.%S}"
        copy = self.planner.run(
            "KeepCopy", f"{name.stem} before roll {stamp}{name.suffix or '.xlsm'}"
        )
        if not copy or not isinstance(copy, str):
            raise refusal(
                "Excel could not save a copy of this workbook, so nothing was rolled. Save it in a "
                "folder that you can write to, then click again."
            )
        return copy


def replan_first(verb: str) -> Refusal:
    return refusal(f"Only a plan of the inputs as they stand can be {verb}. Click Re-plan first.")


def _mark_planned(edit: Edit, fingerprint: Cell) -> None:
    page, area = edit.planner.named(names.INPUTS_PLANNED)
    edit.planner.require_unprotected([page.name])
    edit.put(page, area, [[fingerprint if isinstance(fingerprint, int | float) else OUT_OF_DATE]])
    edit.planner.app.calculate()


def _now() -> datetime:
    return datetime.now().replace(microsecond=0)
