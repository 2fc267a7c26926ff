"""A plan at each point of a grid over columns of named disruptions."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

from scxl.inputs.cautions.phrases import counted
from scxl.inputs.cells import Cell
from scxl.inputs.network import Network
from scxl.inputs.scenario import apply_scenario, scenario_name
from scxl.results.frames import frame_of_rows
from scxl.results.result import Study
from scxl.schema.problems import Problem, has_errors
from scxl.schema.results import Shown
from scxl.schema.studies import SWEEP, VARYING, with_columns
from scxl.solve.progress import Watcher
from scxl.studies.axes import Axis, Point, at_point, read_axes, snake, turned_on
from scxl.studies.inquiry import Inquiry, Row, figures_of, money, study_gap
from scxl.studies.journal import Journal
from scxl.studies.parallel.batch import Solver
from scxl.studies.parallel.local import solve_here, worker_count
from scxl.studies.planning import Replanner

FIGURES = [f.name for f in SWEEP.fields if f.shown is not Shown.TEXT and f.name != VARYING]


@dataclass(frozen=True)
class Grid:
    """Everything that a point's row depends on."""

    network: Network
    scenario: str
    axes: Sequence[Axis]
    gap: float
    time_limit: float | None

    def solver(self) -> Solver:
        replanner = Replanner(gap=self.gap, time_limit=self.time_limit)
        names = {axis.name for axis in self.axes}

        def solve(point: Point, watcher: Watcher) -> Row | None:
            network = at_point(self.network, self.axes, point)
            for row in network.disruptions:
                dated = row.start is not None and row.end is not None
                in_force = row.name in names and row.scenario == self.scenario
                if in_force and dated and (row.end or 0) < (row.start or 0):
                    note = f"'{row.name}' would end in period {row.end}, before it starts."
                    return {"status": "invalid", "note": note}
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
    inquiry = Inquiry("sweep", watcher)

    def work() -> Study:
        name = scenario_name(network, scenario)
        axes, warnings = read_axes(network, vary)
        swept, left_off = turned_on(network, name, axes)
        inquiry.problems += warnings + left_off
        settings = network.settings
        if not (settings.freeze or settings.change_penalty):
            swept = replace(swept, accepted=())  # It would only fill Changes, which no point shows.
        grid = Grid(swept, name, axes, study_gap(gap, settings), time_limit)
        count = worker_count(workers, settings)
        with closing(Journal(journal, grid, inquiry.warn)) as notes:
            return _sweep(inquiry, grid, notes, count, scheduler)

    return inquiry.run(work)


def _sweep(
    inquiry: Inquiry, grid: Grid, journal: Journal, workers: int | None, scheduler: str | None
) -> Study:
    points = list(product(*(axis.values for axis in grid.axes)))
    first, last = (
        apply_scenario(at_point(grid.network, grid.axes, point), grid.scenario).problems
        for point in (points[0], points[-1])
    )
    inquiry.problems += [p for p in first if p in last and p.severity == "warning"]
    rows = dict(journal.rows)
    inquiry.task, inquiry.done, inquiry.total = "Sweeping", len(rows), len(points)

    def keep(position: int, row: Row) -> None:
        rows[position] = row
        inquiry.done = len(rows)
        journal.add(position, row)

    order = snake([len(axis.values) for axis in grid.axes])
    pending = {position: points[position] for position in order if position not in rows}
    if pending and scheduler:
        from scxl.studies.parallel.cluster import solve_on_cluster

        solve_on_cluster(inquiry, grid, pending, keep, scheduler)
    elif pending:
        solve_here(inquiry, grid, pending, keep, workers)

    headers = [axis.header for axis in grid.axes]
    table = [{**dict(zip(headers, points[k], strict=True)), **rows[k]} for k in sorted(rows)]
    sweep = frame_of_rows(with_columns(SWEEP, headers), table).infer_objects()
    status = inquiry.status_of(row["status"] for row in table)
    if has_errors(inquiry.problems):
        status = "no_plan"  # The cluster failed: a script must not take part of a grid for all.
    elif len(table) == len(points) and all(row["status"] == "invalid" for row in table):
        status = "invalid"
        message = f"No point of the grid can be planned. {table[0]['note']}"
        errors = [problem for problem in first if problem.severity == "error"]
        inquiry.problems += errors or [Problem("error", "", "", message)]
    return inquiry.conclude(status, _headline(inquiry, grid, table, journal), {"Sweep": sweep})


def _headline(inquiry: Inquiry, grid: Grid, table: Sequence[Row], journal: Journal) -> str:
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
    if inquiry.done != inquiry.total:
        resume = " Run it again to resume." if journal.file else ""
        sentences.append(f"Stopped after {inquiry.done:,} of {inquiry.total:,} points.{resume}")
    return " ".join(sentences)
