"""The functions of the public API, which the command line calls too.

None of them raises for bad data: that is the status `invalid`, with every problem listed. They
raise OSError if the disk fails while saving to `out`. Each loads the solver only when it is called.
"""

from collections.abc import Sequence
from datetime import date

from scxl.common.problems import Problem
from scxl.common.progress import Watcher
from scxl.inputs.reading import Source, read
from scxl.planning.limits import Limits
from scxl.results.result import Result, Study
from scxl.schema.results import PLAN_TABLES
from scxl.studies.registry import STUDIES
from scxl.workflows.check import run_check
from scxl.workflows.files import FilePath, FileWorkspace


def plan(
    source: Source,
    scenario: str | None = None,
    *,
    gap: float | None = None,
    time_limit: float | None = None,
    accepted: FilePath | Result | Study | None = None,
    out: FilePath | None = None,
    watcher: Watcher | None = None,
) -> Result:
    """The best plan for one scenario.

    `source` is a workbook, a folder of CSV files, or DataFrames by table name. `accepted` is an
    earlier plan for Changes, `freeze` and `change_penalty` to refer to. `out` is a workbook if it
    ends in .xlsx and otherwise a folder. `watcher` is told of progress, and returns True to stop.
    """
    from scxl.workflows.plan import run_plan

    workspace = FileWorkspace(source, out, PLAN_TABLES, watcher, accepted=accepted)
    return run_plan(workspace, scenario, Limits(gap=gap, time_limit=time_limit))


def check(source: Source) -> tuple[Problem, ...]:
    """The errors and warnings of the input and of each of its scenarios. No plan is made."""
    return run_check(read(source))


def compare(
    source: Source,
    *,
    gap: float | None = None,
    time_limit: float | None = None,
    out: FilePath | None = None,
    watcher: Watcher | None = None,
) -> Study:
    """The baseline and every scenario, side by side."""
    return run_named_study("compare", source, gap, time_limit, out, watcher)


def sweep(
    source: Source,
    vary: str | Sequence[str],
    *,
    scenario: str | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: FilePath | None = None,
    watcher: Watcher | None = None,
) -> Study:
    """A plan at each point of a grid; an axis is `NAME:COLUMN=FIRST:LAST:COUNT[:log]`.

    With `out`, finished points are noted beside it, and an interrupted sweep resumes from there.
    """
    axes = [vary] if isinstance(vary, str) else list(vary)
    arguments = {"vary": axes, "scenario": scenario, "workers": workers, "scheduler": scheduler}
    return run_named_study("sweep", source, gap, time_limit, out, watcher, **arguments)


def stress(
    source: Source,
    *,
    length: float | str | None = None,
    scenario: str | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    out: FilePath | None = None,
    watcher: Watcher | None = None,
    type: str | None = None,
    group: str | None = None,
) -> Study:
    """What it costs to lose each supplier, plant, warehouse and route for `length`."""
    scope = {"type": type, "group": group}
    arguments = {"length": length, **scope, "scenario": scenario, "workers": workers}
    return run_named_study("stress", source, gap, time_limit, out, watcher, **arguments)


def hedge(
    source: Source,
    *,
    service: float | str | None = None,
    confidence: float | str | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    out: FilePath | None = None,
    watcher: Watcher | None = None,
) -> Study:
    """One plan for all the scenarios of Odds, with the best expected `profit`.

    The scenarios whose fill rate is `service` or more get a probability of `confidence` at least.
    The answer can be given to `plan` as `accepted`, and to `roll` as `results`.
    """
    level = {"service": service, "confidence": confidence}
    return run_named_study("hedge", source, gap, time_limit, out, watcher, **level)


def promise(
    source: Source,
    *,
    customer: str,
    material: str,
    quantity: float | str,
    due: int | date | str | None = None,
    price: float | str | None = None,
    scenario: str | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    out: FilePath | None = None,
    watcher: Watcher | None = None,
) -> Study:
    """When a new order can be delivered in full, what it earns, and whom it pushes back."""
    order = {"customer": customer, "material": material, "quantity": quantity}
    arguments = {**order, "due": due, "price": price, "scenario": scenario}
    return run_named_study("promise", source, gap, time_limit, out, watcher, **arguments)


def roll(
    source: Source,
    periods: int | str,
    *,
    extend: int | str = 0,
    results: FilePath | Result | Study | None = None,
    scenario: str | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    out: FilePath | None = None,
    watcher: Watcher | None = None,
) -> Study:
    """Takes the first `periods` of the plan as done, and returns the next input as `tables`.

    `results` is the plan or the hedge that was followed; without it the input is planned again.
    `out` is a new .xlsx, .xlsm or folder, and nothing is saved there unless the roll succeeds.
    """
    from scxl.workflows.roll import run_roll

    limits = Limits(gap=gap, time_limit=time_limit)
    workspace = FileWorkspace(source, out, (), watcher, results=results, limits=limits)
    return run_roll(workspace, periods, extend, scenario, limits)


def run_named_study(
    name: str,
    source: Source,
    gap: float | None,
    time_limit: float | None,
    out: FilePath | None,
    watcher: Watcher | None,
    **arguments: object,
) -> Study:
    """Behind each study's function and command. It is not public."""
    from scxl.workflows.study import run_study

    declared = STUDIES[name]
    workspace = FileWorkspace(source, out, (table.name for table in declared.tables), watcher)
    return run_study(workspace, declared, arguments, Limits(gap=gap, time_limit=time_limit))
