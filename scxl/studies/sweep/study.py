"""A plan at each point of a grid over columns of named disruptions."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

from scxl.common.cells import Cell
from scxl.common.problems import Problem, has_errors
from scxl.common.progress import Watcher
from scxl.common.wording import counted
from scxl.network.network import Network
from scxl.network.scenario import apply_scenario, scenario_name
from scxl.planning.replanner import Replanner
from scxl.results.frames import frame_of_rows
from scxl.results.result import Study
from scxl.schema.results import Shown
from scxl.studies.fields import VARYING, with_columns
from scxl.studies.parallel.batch import Solver
from scxl.studies.parallel.local import solve_here, worker_count
from scxl.studies.study_run import StudyRow, StudyRun, figures_of, money, study_gap
from scxl.studies.sweep.axes import Axis, GridPoint, at_point, fault_at, read_axes, snake, turned_on
from scxl.studies.sweep.journal import Journal
from scxl.studies.sweep.tables import SWEEP, TABLES

FIGURES = [f.name for f in SWEEP.fields if f.shown is not Shown.TEXT and f.name != VARYING]


@dataclass(frozen=True)
class SweepGrid:
    """Everything that a point's row depends on."""

    network: Network
    scenario: str
    axes: Sequence[Axis]
    gap: float
    time_limit: float | None

    def solver(self) -> Solver:
        replanner = Replanner(gap=self.gap, time_limit=self.time_limit)

        def solve(point: GridPoint, watcher: Watcher) -> StudyRow | None:
            network = at_point(self.network, self.axes, point)
            if fault := fault_at(network, self.scenario, self.axes):
                return {"status": "invalid", "note": fault}
            result = replanner.plan(network, self.scenario, watcher)
            return None if result.stopped else figures_of(result, FIGURES)

        return solve


def sweep_network(
    network: Network,
    vary: Sequence[str],
    *,
    scenario: str | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    workers: Cell = None,
    scheduler: str | None = None,
    journal: Path | None = None,
    watcher: Watcher | None = None,
) -> Study:
    """Points already in `journal` are not solved again. Delete it once the results are saved."""
    study_run = StudyRun("sweep", TABLES, watcher)

    def work() -> Study:
        name = scenario_name(network, scenario)
        axes, warnings = read_axes(network, vary)
        swept, left_off = turned_on(network, name, axes)
        study_run.problems += warnings + left_off
        settings = network.settings
        if not (settings.freeze or settings.change_penalty):
            swept = replace(swept, accepted=())  # It would only fill Changes, which no point shows.
        grid = SweepGrid(swept, name, axes, study_gap(gap, settings), time_limit)
        count = worker_count(workers, settings)
        with closing(Journal(journal, grid, study_run.warn)) as notes:
            return _sweep(study_run, grid, notes, count, scheduler)

    return study_run.run(work)


def _sweep(
    study_run: StudyRun,
    grid: SweepGrid,
    journal: Journal,
    workers: int | None,
    scheduler: str | None,
) -> Study:
    points = list(product(*(axis.values for axis in grid.axes)))
    first, last = (
        apply_scenario(at_point(grid.network, grid.axes, point), grid.scenario).problems
        for point in (points[0], points[-1])
    )
    study_run.problems += [p for p in first if p in last and p.severity == "warning"]
    rows = dict(journal.rows)
    study_run.task, study_run.done, study_run.total = "Sweeping", len(rows), len(points)

    def keep(position: int, row: StudyRow) -> None:
        rows[position] = row
        study_run.done = len(rows)
        journal.add(position, row)

    order = snake([len(axis.values) for axis in grid.axes])
    pending = {position: points[position] for position in order if position not in rows}
    if pending and scheduler:
        from scxl.studies.parallel.cluster import solve_on_cluster

        solve_on_cluster(study_run, grid, pending, keep, scheduler)
    elif pending:
        solve_here(study_run, grid, pending, keep, workers)

    headers = [axis.header for axis in grid.axes]
    table = [{**dict(zip(headers, points[k], strict=True)), **rows[k]} for k in sorted(rows)]
    sweep = frame_of_rows(with_columns(SWEEP, headers), table).infer_objects()
    status = study_run.status_of(row["status"] for row in table)
    if has_errors(study_run.problems):
        status = "no_plan"  # The cluster failed: a script must not take part of a grid for all.
    elif len(table) == len(points) and all(row["status"] == "invalid" for row in table):
        status = "invalid"
        message = f"No point of the grid can be planned. {table[0]['note']}"
        errors = [problem for problem in first if problem.severity == "error"]
        study_run.problems += errors or [Problem("error", "", "", message)]
    return study_run.conclude(status, _headline(study_run, grid, table, journal), {"Sweep": sweep})


def _headline(
    study_run: StudyRun, grid: SweepGrid, table: Sequence[StudyRow], journal: Journal
) -> str:
    sentences = []
    if profits := [row["profit"] for row in table if "profit" in row]:
        low, high = (money(pick(profits), grid.network.settings) for pick in (min, max))
        spread = f"is {low}" if low == high else f"runs from {low} to {high}"
        sentences.append(
            f"In '{grid.scenario}', profit {spread} over {counted(len(profits), 'point')}."
        )
    if failed := len(table) - len(profits):
        sentences.append(f"There is no plan at {counted(failed, 'point')}.")
    if early := sum(row["status"] == "feasible" for row in table):
        sentences.append(f"The time limit cut {counted(early, 'point')} short of the gap.")
    if journal.rows:
        sentences.append(f"{counted(len(journal.rows), 'point')} came from an interrupted run.")
    if study_run.done != study_run.total:
        resume = " Run it again to resume." if journal.file else ""
        sentences.append(f"Stopped after {study_run.done:,} of {study_run.total:,} points.{resume}")
    return " ".join(sentences)
