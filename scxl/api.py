"""The functions of the public API, which the command line calls too.

None of them raises for bad data: that is the status `invalid`, with every problem listed. They
raise OSError if the disk fails while saving to `out`.
"""

from collections.abc import Sequence
from datetime import date

from scxl.common.problems import Problem, has_errors
from scxl.common.progress import Watcher
from scxl.inputs.checks.scenarios import check_network
from scxl.inputs.reading import Source, read
from scxl.jobs import Job, Place
from scxl.results.frames import with_reading, without_plan
from scxl.results.result import Result, Study
from scxl.storage import saving
from scxl.storage.earlier import followed


def plan(
    source: Source,
    scenario: str | None = None,
    *,
    gap: float | None = None,
    time_limit: float | None = None,
    accepted: Place | Result | None = None,
    out: Place | None = None,
    watcher: Watcher | None = None,
) -> Result:
    """The best plan for one scenario.

    `source` is a workbook, a folder of CSV files, or DataFrames by table name. `accepted` is an
    earlier plan for Changes, `freeze` and `change_penalty` to refer to. `out` is a workbook if it
    ends in .xlsx and otherwise a folder. `watcher` is told of progress, and returns True to stop.
    """
    job = Job(source, out, "plan", gap, time_limit, accepted)
    baseline = None
    if job.network is None:
        result = without_plan("invalid", (), scenario or "")
    elif job.out and saving.is_workbook(job.out):
        from scxl.planning.baseline import plan_with_baseline

        result, baseline = plan_with_baseline(job.network, scenario, watcher=watcher, **job.limits)
    else:
        from scxl.planning.replanner import plan_network

        result = plan_network(job.network, scenario, watcher=watcher, **job.limits)
    result = with_reading(result, job.problems, job.seconds)
    if job.out is None:
        return result
    return saving.save_plan(job.out, job.network, result, baseline, inputs=job.inputs)


def check(source: Source) -> tuple[Problem, ...]:
    """The errors and warnings of the input and of each of its scenarios. Nothing is solved."""
    reading = read(source)
    return reading.problems + (check_network(reading.network) if reading.network else ())


def compare(
    source: Source,
    *,
    gap: float | None = None,
    time_limit: float | None = None,
    out: Place | None = None,
    watcher: Watcher | None = None,
) -> Study:
    """The baseline and every scenario, side by side."""
    from scxl.studies.compare.study import compare_network

    job = Job(source, out, "compare", gap, time_limit)
    return job.study(compare_network, watcher=watcher)


def sweep(
    source: Source,
    vary: str | Sequence[str],
    *,
    scenario: str | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: Place | None = None,
    watcher: Watcher | None = None,
) -> Study:
    """A plan at each point of a grid; an axis is `NAME:COLUMN=FIRST:LAST:COUNT[:log]`.

    With `out`, finished points are noted beside it, and an interrupted sweep resumes from there.
    """
    from scxl.studies.sweep.study import sweep_network

    job = Job(source, out, "sweep", gap, time_limit)
    journal = job.journal()
    study = job.study(
        sweep_network,
        vary=[vary] if isinstance(vary, str) else list(vary),
        scenario=scenario,
        workers=workers,
        scheduler=scheduler,
        journal=journal,
        watcher=watcher,
    )
    if journal and not study.stopped and not has_errors(study.problems):
        journal.unlink(missing_ok=True)
    return study


def stress(
    source: Source,
    *,
    length: float | str | None = None,
    scenario: str | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    out: Place | None = None,
    watcher: Watcher | None = None,
) -> Study:
    """What it costs to lose each supplier, plant, warehouse and route for `length`."""
    from scxl.studies.stress.study import stress_network

    job = Job(source, out, "stress", gap, time_limit)
    return job.study(
        stress_network, length=length, scenario=scenario, workers=workers, watcher=watcher
    )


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
    out: Place | None = None,
    watcher: Watcher | None = None,
) -> Study:
    """When a new order can be delivered in full, what it earns, and whom it pushes back."""
    from scxl.studies.promise.study import promise_order

    job = Job(source, out, "promise", gap, time_limit)
    return job.study(
        promise_order,
        customer=customer,
        material=material,
        quantity=quantity,
        due=due,
        price=price,
        scenario=scenario,
        watcher=watcher,
    )


def roll(
    source: Source,
    periods: int | str,
    *,
    extend: int | str = 0,
    results: Place | Result | None = None,
    scenario: str | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    out: Place | None = None,
    watcher: Watcher | None = None,
) -> Study:
    """Takes the first `periods` of the plan as done, and returns the next input as `tables`.

    `results` is the plan that was followed; without it the input is planned again. `out` is a new
    .xlsx, .xlsm or folder, and nothing is saved there unless the roll succeeds.
    """
    from scxl.planning.replanner import plan_network
    from scxl.studies.roll.next_input import roll_lengths, roll_network

    job = Job(source, out, "roll", gap, time_limit)
    result = without_plan("invalid", ())
    with job.noting_refusal():
        if network := job.network:
            roll_lengths(network, periods, extend)
            if results is None:
                result = plan_network(
                    network, scenario, watcher=watcher, explain=False, **job.limits
                )
            else:
                result = followed(network, results, scenario)
            if result.has_plan and not result.stopped:
                following = roll_network(network, result, periods, extend=extend)
                return job.rolled(network, result, following, watcher)
    return job.unrolled(result)
