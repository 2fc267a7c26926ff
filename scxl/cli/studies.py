"""The commands `promise`, `compare`, `sweep`, `stress` and `roll`."""

from pathlib import Path
from typing import Annotated

from typer import Option

import scxl
from scxl.cli import options
from scxl.cli.terminal import Report, study_report, watching

Workers = Annotated[
    int | None,
    Option(metavar="N", help="How many solves run at once.", show_default="one per core"),
]


def promise(
    source: options.Input,
    customer: Annotated[str, Option(metavar="NAME", help="Who asks.")],
    material: Annotated[str, Option(metavar="NAME", help="What they ask for.")],
    quantity: Annotated[str, Option(metavar="UNITS", help="How much.")],
    due: Annotated[
        str | None,
        Option(metavar="WHEN", help="The period or date they want.", show_default="at once"),
    ] = None,
    price: Annotated[
        str | None, Option(metavar="MONEY", help="Per unit.", show_default="as in Sales")
    ] = None,
    out: options.Out = None,
    scenario: options.ScenarioName = None,
    gap: options.Gap = None,
    time_limit: options.TimeLimit = None,
    as_json: options.Json = False,
) -> Report:
    """Find when a new order can be delivered, what it earns, and whom it pushes back."""
    with watching() as watcher:
        study = scxl.promise(
            source,
            customer=customer,
            material=material,
            quantity=quantity,
            due=due,
            price=price,
            scenario=scenario,
            gap=gap,
            time_limit=time_limit,
            out=out or options.beside(source, "promise"),
            watcher=watcher,
        )
    shown = ("option", "period", "date", "profit_change", "pushed_back", "status")
    return study_report(study, "Promise", shown)


def compare(
    source: options.Input,
    out: options.Out = None,
    gap: options.Gap = None,
    time_limit: options.TimeLimit = None,
    as_json: options.Json = False,
) -> Report:
    """Plan the baseline and every scenario, and set them side by side."""
    out = out or options.beside(source, "compare")
    with watching() as watcher:
        study = scxl.compare(source, gap=gap, time_limit=time_limit, out=out, watcher=watcher)
    shown = ("scenario", "status", "profit", "profit_change", "gap", "fill_rate")
    return study_report(study, "Scenarios", shown)


def sweep(
    source: options.Input,
    vary: Annotated[
        list[str],
        Option(
            metavar="AXIS",
            help='NAME:COLUMN=FIRST:LAST:COUNT, such as "Fire:value=0:1:11"; add :log for equal '
            "ratios. Repeat it for each axis.",
        ),
    ],
    out: options.Out = None,
    scenario: options.ScenarioName = None,
    gap: options.Gap = None,
    time_limit: options.TimeLimit = None,
    workers: Workers = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on the Dask cluster at this address.")
    ] = None,
    as_json: options.Json = False,
) -> Report:
    """Plan each point of a grid over named disruptions. Run it again to resume."""
    with watching() as watcher:
        study = scxl.sweep(
            source,
            vary,
            scenario=scenario,
            gap=gap,
            time_limit=time_limit,
            workers=workers,
            scheduler=scheduler,
            out=out or options.beside(source, "sweep"),
            watcher=watcher,
        )
    axes = [name for name in study.tables["Sweep"].columns if ":" in name]
    return study_report(study, "Sweep", (*axes, "status", "profit", "fill_rate"))


def stress(
    source: options.Input,
    length: Annotated[
        str | None,
        Option(
            metavar="SPAN",
            help="How long each outage lasts: periods, or text such as '2 weeks'.",
            show_default="a quarter of the horizon",
        ),
    ] = None,
    out: options.Out = None,
    scenario: options.ScenarioName = None,
    gap: options.Gap = None,
    time_limit: options.TimeLimit = None,
    workers: Workers = None,
    as_json: options.Json = False,
) -> Report:
    """Knock out each supplier, plant, warehouse and route, and rank them by profit lost."""
    with watching() as watcher:
        study = scxl.stress(
            source,
            length=length,
            scenario=scenario,
            gap=gap,
            time_limit=time_limit,
            workers=workers,
            out=out or options.beside(source, "stress"),
            watcher=watcher,
        )
    return study_report(study, "Stress", ("element", "profit_loss", "time_to_survive", "status"))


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
            help="The saved plan that was followed.",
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
