"""Declares `stress`: its arguments, tables, button and sheet."""

from scxl.studies.declaration import (
    SCENARIO,
    WORKERS,
    Argument,
    Bars,
    Button,
    FormField,
    ListColumn,
    Look,
    RankedList,
    StudyDeclaration,
    Work,
)
from scxl.studies.stress.tables import TABLES, TYPES

_LENGTH = FormField(
    "scxl_stress_length",
    "Length of each outage, such as 10 or 7 days (blank: a quarter of the horizon)",
    span=5,
)
_GROUP = FormField(
    "scxl_stress_group", "Only this group of nodes (blank: all)", 3, "node_group", since=2
)


def _load() -> Work:
    from scxl.studies.stress.study import stress_network

    return stress_network


STUDY = StudyDeclaration(
    name="stress",
    summary="Knock out each supplier, plant, warehouse and route, and rank them by profit lost.",
    question="Where are we weakest?",
    arguments=(
        Argument(
            "length",
            "SPAN",
            "How long each outage lasts: periods, or text such as '2 weeks'.",
            "a quarter of the horizon",
            form=[[_LENGTH]],
        ),
        Argument(
            "type",
            "TYPE",
            "Test only this type: supplier, plant, warehouse, route, stock or delay.",
            "every type",
            form=[
                [
                    FormField(
                        "scxl_stress_type", "Only this type (blank: all)", choices=TYPES, since=2
                    )
                ]
            ],
        ),
        Argument(
            "group",
            "NAME",
            "Test only this group of nodes, and its routes.",
            "every node",
            form=[[_GROUP]],
        ),
        SCENARIO,
        WORKERS,
    ),
    own_tables=TABLES,
    printed=("element", "profit_loss", "time_to_survive", "status"),
    load=_load,
    button=Button(
        "stress",
        "RunStress",
        "Stress test",
        "Knock out each site and route in turn.",
        "ErrorChecking",
    ),
    sheet="Stress test",
    introduction="Knocks out each supplier, plant, warehouse and route in turn, from the start.",
    lists=(
        RankedList(
            "stress",
            "Stress",
            "The outages that cost most",
            rows=15,
            columns=(
                ListColumn("element", "Knocked out", Look.NAME, 3, letters=80),
                ListColumn("profit_loss", "Profit lost", Look.MONEY, blank="no plan"),
                ListColumn("time_to_survive", "Survives for", Look.LENGTH),
                ListColumn("fill_rate", "Fill rate", Look.SHARE),
                ListColumn("note", "Note", Look.NOTE, 3, letters=110),
            ),
            bars=Bars("profit_loss", "Profit lost", are_losses=True),
            noun="outage",
            legend="Survives for: the longest outage through which service can be kept.",
        ),
    ),
)
