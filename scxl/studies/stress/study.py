"""Knocks out each supplier, plant, warehouse and route in turn, and ranks them by profit lost."""

import math
from dataclasses import dataclass
from typing import Any

from scxl.common.blanks import is_blank
from scxl.common.cells import Cell
from scxl.common.progress import Progress, Watcher
from scxl.common.wording import counted, listing
from scxl.network import days
from scxl.network.network import Network
from scxl.network.scenario import Scenario, apply_scenario
from scxl.planning.replanner import Replanner, plan_network
from scxl.results.frames import frame_of_rows
from scxl.results.result import Result, Study
from scxl.schema.results import Shown
from scxl.studies.arguments import length_of
from scxl.studies.parallel.batch import Solver
from scxl.studies.parallel.local import solve_here, worker_count
from scxl.studies.restating import route_name
from scxl.studies.stress.outages import Outage, outages, with_named_modes
from scxl.studies.stress.scope import Footprint, narrowed
from scxl.studies.stress.survival import Service, Survivor, service_network
from scxl.studies.stress.tables import OUTAGES, STRESS, TABLES
from scxl.studies.study_run import (
    StudyRow,
    StudyRun,
    figures_of,
    money,
    rounding,
    slack,
    study_gap,
    why_no_plan,
)

FIGURES = [field.name for field in STRESS.fields if field.shown is not Shown.TEXT]
UNUSED = "The plan does not use it during the outage."


@dataclass(frozen=True)
class Trial:
    """Everything that an outage's row depends on."""

    network: Network
    scenario: str
    length: int
    gap: float
    time_limit: float | None
    profit: float
    slack: float
    """Those of the plan with no outage."""
    service: Service | None
    footprint: Footprint
    figures: StudyRow
    """Those of the plan with no outage, too."""

    def solver(self) -> Solver:
        replanner = Replanner(gap=self.gap, time_limit=self.time_limit)
        survivor = Survivor(self.service) if self.service else None

        def loss(outage: Outage, watcher: Watcher) -> StudyRow | None:
            if self.footprint.avoids(outage, self.length):
                named = {"element": outage.element, "type": outage.type}
                return {**named, **self.figures, "profit_loss": 0.0, "note": UNUSED}
            network = outage.striking(self.network, self.length, self.scenario)
            result = replanner.plan(network, self.scenario, watcher)
            if result.status == "infeasible":
                limits: dict[str, Any] = {"gap": self.gap, "time_limit": self.time_limit}
                explained = plan_network(network, self.scenario, watcher=watcher, **limits)
                result = explained if explained.status == "infeasible" else result
            return None if result.stopped else self._loss(outage, result)

        def solve(outage: Outage, watcher: Watcher) -> StudyRow | None:
            row = loss(outage, watcher)
            if row is None:
                return None
            if survivor and not outage.has_length:
                kept = survivor.survives(outage, self.length, watcher)
                if watcher(Progress(0)):
                    return None
                if kept is not None:
                    _note(row, f"Service {'can' if kept else 'cannot'} be kept without it.")
            elif survivor:
                survival = survivor.time_to_survive(outage, watcher)
                if survival is None:
                    return None
                row["time_to_survive"] = survival.periods
                if survival.periods == self.network.settings.periods:
                    _note(row, "Service can be kept through the whole horizon.")
                elif not survival.proven:
                    _note(row, "It may survive for longer: the time limit cut the search short.")
            return row

        return solve

    def _loss(self, outage: Outage, result: Result) -> StudyRow:
        row = {"element": outage.element, "type": outage.type, **figures_of(result, FIGURES)}
        if result.profit is None:
            return row
        loss, noise = self.profit - result.profit, rounding(self.profit)
        if loss <= noise and (loss >= -noise or outage.only_restricts):
            loss = 0.0
        if 0 < abs(loss) <= self.slack + slack(result):
            _note(row, "The loss is smaller than the gaps.")
        elif loss < 0 and outage.rows[-1].what.endswith(".committed"):
            _note(row, "Profit rises because the outage lifts a commitment.")
        elif loss < 0:
            _note(row, "Profit is higher than with no outage.")
        return {**row, "profit_loss": loss}


def stress_network(
    network: Network,
    *,
    length: Cell = None,
    type: Cell = None,
    group: Cell = None,
    scenario: str | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    workers: Cell = None,
    watcher: Watcher | None = None,
) -> Study:
    """A blank `length` is a quarter of the horizon."""
    study_run, settings = StudyRun("stress", TABLES, watcher), network.settings

    def work() -> Study:
        periods = _length(study_run, network, length)
        count = worker_count(workers, settings)
        applied = apply_scenario(_selectable(study_run, network), scenario)
        tests = narrowed(network, outages(applied), type, group)
        study_run.task = "Planning with no outage"
        stated_gap = study_gap(gap, settings)
        base = study_run.plan(applied.given, applied.name, stated_gap, time_limit)
        if base.profit is None:
            return study_run.without_start(base, "an outage")
        study_run.problems += base.problems
        trial = Trial(
            *(applied.given, applied.name, periods, stated_gap, time_limit),
            profit=base.profit,
            slack=slack(base),
            service=None
            if study_run.stopped
            else _best_service(study_run, applied, base, time_limit),
            footprint=Footprint.of(applied.network, base),
            figures=figures_of(base, FIGURES),
        )
        return _stress(study_run, trial, tests, count)

    return study_run.run(work)


def _length(study_run: StudyRun, network: Network, length: Cell) -> int:
    horizon = network.settings.periods
    if is_blank(length):
        return math.ceil(horizon / 4)
    periods = length_of("The length", length, network.settings)
    if periods > horizon:
        study_run.warn(f"The outages end with the horizon, after {counted(horizon, 'period')}.")
    return min(periods, horizon)


def _selectable(study_run: StudyRun, network: Network) -> Network:
    named, routes = with_named_modes(network)
    if routes:
        study_run.warn(
            "Arcs with a blank mode run beside arcs with one, and are tested as "
            f"{listing([route_name(*route) for route in routes])}. To type such an outage "
            "yourself, first give them a mode: a blank mode in Disruptions selects every mode."
        )
    return named


def _best_service(
    study_run: StudyRun, applied: Scenario, base: Result, time_limit: float | None
) -> Service | None:
    study_run.task = "Finding the best service"
    network = service_network(applied, base)
    best = study_run.plan(network, applied.name, 0.0, time_limit, explain_failure=False)
    if best.status == "optimal" and best.profit is not None:
        used = Footprint.of(applied.network, best)
        return Service(network, applied.name, best.profit, time_limit, used)
    if not study_run.stopped:
        study_run.warn(
            "Time to survive is left blank, because the best service with no outage could not be "
            f"proven. {why_no_plan(best) or 'Raise the time limit.'}"
        )
    return None


def _stress(study_run: StudyRun, trial: Trial, tests: list[Outage], workers: int | None) -> Study:
    rows: dict[int, StudyRow] = {}
    study_run.task, study_run.total = "Testing outages", len(tests)

    def keep(position: int, row: StudyRow) -> None:
        rows[position] = row
        study_run.done = len(rows)

    if not study_run.stopped:
        solve_here(study_run, trial, dict(enumerate(tests)), keep, workers)
    ranked = sorted(rows, key=lambda k: (*_harm(rows[k]), k))
    table = [rows[k] for k in ranked]
    typed = [
        {name: value for name, value in vars(row).items() if value is not None}
        for k in ranked
        for row in tests[k].during(trial.length, trial.scenario)
    ]
    tables = {"Stress": frame_of_rows(STRESS, table), "Outages": frame_of_rows(OUTAGES, typed)}
    status = study_run.status_of(row["status"] for row in table)
    return study_run.conclude(status, _headline(study_run, trial, table), tables)


def _harm(row: StudyRow) -> tuple[float, float]:
    """The worst first. An outage that leaves no plan is worse than any loss."""
    return -round(row.get("profit_loss", math.inf), 6), row.get("time_to_survive", math.inf)


def _note(row: StudyRow, sentence: str) -> None:
    row["note"] = f"{row.get('note', '')} {sentence}".strip()


def _headline(study_run: StudyRun, trial: Trial, table: list[StudyRow]) -> str:
    settings = trial.network.settings
    sentences = [
        f"Scenario '{trial.scenario}' earns {money(trial.profit, settings)}; each outage lasts "
        f"{days.lasting(settings, trial.length)}."
    ]
    if fatal := [row["element"] for row in table if row["status"] == "infeasible"]:
        cause = "without" if settings.version == 1 else "after an outage of"
        sentences.append(f"There is no plan {cause} any one of: {listing(fatal)}.")
    if worst := next((row for row in table if row.get("profit_loss", 0) > 0), None):
        loss = money(worst["profit_loss"], settings)
        verb = "delaying" if worst["type"] == "delay" else "losing"
        opening = f"Of the rest, {verb}" if fatal else verb.capitalize()
        sentences.append(f"{opening} {worst['element']} costs the most: {loss}.")
    if settings.version == 1 and trial.network.pipeline:
        sentences.append("Goods under way arrive as planned; format 2 tests their delay too.")
    if study_run.done != study_run.total:
        sentences.append(f"Stopped after {study_run.done:,} of {study_run.total:,} outages.")
    return " ".join(sentences)
