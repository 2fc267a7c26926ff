"""Declares `compare`: its arguments, tables, button and sheet."""

from scxl.studies.compare.tables import TABLES
from scxl.studies.declaration import (
    Bars,
    Button,
    ListColumn,
    Look,
    RankedList,
    StudyDeclaration,
    Work,
)


def _load() -> Work:
    from scxl.studies.compare.study import compare_network

    return compare_network


STUDY = StudyDeclaration(
    name="compare",
    summary="Plan the baseline and every scenario, and set them side by side.",
    question="How do the scenarios differ?",
    own_tables=TABLES,
    printed=("scenario", "status", "profit", "profit_change", "gap", "fill_rate"),
    load=_load,
    button=Button(
        "compare",
        "CompareScenarios",
        "Compare",
        "Plan every scenario, side by side.",
        "ChartTypeColumnInsertGallery",
    ),
    sheet="Compare scenarios",
    introduction=(
        "Plans the baseline and every scenario named in Disruptions and Orders, each as if you "
        "knew it from the start. If you do not, use Hedge."
    ),
    lists=(
        RankedList(
            "compare",
            "Scenarios",
            "Each scenario against the baseline",
            rows=12,
            columns=(
                ListColumn("scenario", "Scenario", Look.NAME, 2, letters=50),
                ListColumn("profit", "Profit", Look.MONEY, blank="no plan"),
                ListColumn("profit_change", "Change", Look.MONEY),
                ListColumn("fill_rate", "Fill rate", Look.SHARE),
                ListColumn("note", "Note", Look.NOTE, 3, letters=110),
            ),
            bars=Bars("profit_change", "Profit against the baseline"),
            noun="scenario",
        ),
    ),
)
