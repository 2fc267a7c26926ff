"""Declares `sweep`: its arguments, tables, button and sheet."""

from scxl.studies.declaration import SCENARIO, WORKERS, Argument, Button, StudyDeclaration, Work
from scxl.studies.sweep import form
from scxl.studies.sweep.tables import TABLES


def _load() -> Work:
    from scxl.studies.sweep.study import sweep_network

    return sweep_network


STUDY = StudyDeclaration(
    name="sweep",
    summary="Plan each point of a grid over named disruptions. Run it again to resume.",
    question="What if it is worse, or lasts longer?",
    arguments=(
        Argument(
            "vary",
            "AXIS",
            'NAME:COLUMN=FIRST:LAST:COUNT, such as "Fire:value=0:1:11"; add :log for equal '
            "ratios. Repeat it for each axis.",
            value_type=list[str],
            form=form.LINES,
            from_form=form.axes,
        ),
        SCENARIO,
        WORKERS,
        Argument(
            "scheduler", "ADDRESS", "Run on the Dask cluster at this address.", "this computer"
        ),
    ),
    own_tables=TABLES,
    printed=("status", "profit", "fill_rate"),
    load=_load,
    resumes=True,
    button=Button(
        "sweep",
        "RunSweep",
        "Sweep",
        "Plan a grid of variations on a disruption.",
        "ConditionalFormattingColorScalesGallery",
    ),
    sheet="Sweep a grid",
    introduction="Varies a column of a named disruption, or two, and plans every point.",
    suggest=form.suggest,
    heat_maps=True,
)
