"""The commands `plan`, `check`, `new`, `upgrade` and `roll`. They import late, for a quick help."""

from __future__ import annotations

from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import scxl
from scxl.cli import options
from scxl.cli.terminal import Report, study_report, watching
from scxl.common.problems import has_errors

if TYPE_CHECKING:
    from scxl.network.network import Reading


def plan(
    source: options.Input,
    out: options.Out = None,
    scenario: options.ScenarioName = None,
    gap: options.Gap = None,
    time_limit: options.TimeLimit = None,
    accepted: Annotated[
        Path | None,
        Option(metavar="RESULTS", help="Earlier results, to list and limit what changes."),
    ] = None,
    as_json: options.Json = False,
) -> Report:
    """Find the best plan: what to buy, make, ship and hold, and which orders suffer."""
    with watching() as watcher:
        result = scxl.plan(
            source,
            scenario,
            gap=gap,
            time_limit=time_limit,
            accepted=accepted,
            out=out or options.beside(source, "plan"),
            watcher=watcher,
        )
    from scxl.cli.summary import plan_report

    return plan_report(result)


def check(source: options.Input, as_json: options.Json = False) -> Report:
    """List the mistakes in an input and its scenarios, and say back its news, without planning."""
    from scxl.cli.summary import check_report
    from scxl.inputs.reading import read
    from scxl.results.events import event_table
    from scxl.workflows.check import run_check

    began = perf_counter()
    reading = read(source)
    problems = run_check(reading)
    events = event_table(reading.network) if reading.network else None
    return check_report(problems, events, reading.account, perf_counter() - began)


def new(
    path: Annotated[
        Path,
        Argument(
            metavar="PATH",
            help="A new .xlsx, an .xlsm with buttons, or otherwise a folder of CSV files.",
        ),
    ],
    example: Annotated[
        str | None,
        Option(metavar="NAME", help="Fill it with an example: starter, silicone or dairy."),
    ] = None,
    source: Annotated[
        Path | None,
        Option("--from", metavar="INPUT", help="Fill it from another input, in the latest format."),
    ] = None,
    as_json: options.Json = False,
) -> Report:
    """Make an input: blank, from an example, or from another input. It never overwrites."""
    from scxl.storage.guard import guard_input
    from scxl.workflows.new_input import save_new_input
    from scxl.workflows.upgrade import upgraded_copy

    guard_input(path)
    if source and not example and path.suffix.lower() == ".xlsm":
        from scxl.workflows.upgrade_workbook import is_planner

        if is_planner(source):
            return upgrade(source, path)
    with watching() as watcher:
        given = _filling(example, source)
        if has_errors(given.problems):
            return Report("invalid", given.problems)
        reading = upgraded_copy(given, source) if source else given
        warnings = save_new_input(path, reading.network, watcher)
    old, now = (each.network and each.network.settings.version for each in (given, reading))
    shown = [f"Upgraded from format {old} to format {now}. Its rows mean what they meant."]
    return Report("ok", (*reading.problems, *warnings), shown * (old != now), saved=path)


def upgrade(
    source: Annotated[
        Path,
        Argument(metavar="WORKBOOK", help="A planner, or an input workbook. It is not changed."),
    ],
    out: Annotated[
        Path | None,
        Option(metavar="PATH", help="The new workbook.", show_default="'NAME upgraded' beside it"),
    ] = None,
    as_json: options.Json = False,
) -> Report:
    """Copy a workbook with today's sheets and buttons, keeping your formulas and own sheets."""
    from scxl.workflows.upgrade_workbook import upgrade_workbook

    done = upgrade_workbook(source, out)
    return Report("ok", done.notes, done.lines, saved=done.saved)


def _filling(example: str | None, source: Path | None) -> Reading:
    from scxl import examples
    from scxl.common.problems import refusal
    from scxl.inputs.reading import read
    from scxl.network.network import Reading

    if example is None:
        return Reading(None, ()) if source is None else read(source)
    if source is not None:
        raise refusal("Give --example or --from, not both.")
    if example.casefold() not in examples.NAMES:
        message = f"No example is named '{example}'. Choose {' or '.join(examples.NAMES)}."
        raise refusal(message)
    return Reading(examples.load(example.casefold()), ())


def roll(
    source: options.Input,
    periods: Annotated[
        str, Option(metavar="N", help="How many periods are done, or text such as '1 week'.")
    ],
    out: Annotated[
        Path,
        Option(
            metavar="PATH", help="A new .xlsx, an .xlsm with buttons, or a folder of CSV files."
        ),
    ],
    extend: Annotated[str, Option(metavar="N", help="Periods to add to the horizon.")] = "0",
    results: Annotated[
        Path | None,
        Option(
            "--results",
            metavar="RESULTS",
            help="The saved plan or hedge that was followed.",
            show_default="the input is planned again",
        ),
    ] = None,
    scenario: options.ScenarioName = None,
    gap: options.Gap = None,
    time_limit: options.TimeLimit = None,
    as_json: options.Json = False,
) -> Report:
    """Take the first periods of the plan as done, and write the next input."""
    with watching() as watcher:
        study = scxl.roll(
            source,
            periods,
            extend=extend,
            results=results,
            scenario=scenario,
            gap=gap,
            time_limit=time_limit,
            out=out,
            watcher=watcher,
        )
    return study_report(study)
