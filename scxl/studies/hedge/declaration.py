"""Declares `hedge`: its arguments, tables, button and sheet."""

from scxl.studies.declaration import (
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
from scxl.studies.hedge.tables import TABLES

_SERVICE = FormField("scxl_hedge_service", "Least fill rate, such as 90% (blank: none)", span=3)
_CONFIDENCE = FormField("scxl_hedge_confidence", "How sure, such as 80% (blank: 100%)", span=3)


def _load() -> Work:
    from scxl.studies.hedge.study import hedge_network

    return hedge_network


STUDY = StudyDeclaration(
    name="hedge",
    summary="Make one plan for all the scenarios of Odds, before you know which comes true.",
    question="What should we do before we know?",
    arguments=(
        Argument(
            "service",
            "SHARE",
            "The least fill rate to keep, such as 0.9 or 90%.",
            "none",
            form=[[_SERVICE]],
        ),
        Argument(
            "confidence",
            "SHARE",
            "The probability with which to keep it, such as 0.8 or 80%.",
            "in every scenario",
            form=[[_CONFIDENCE]],
        ),
    ),
    own_tables=TABLES,
    printed=("scenario", "probability", "profit", "fill_rate", "foresight_profit"),
    load=_load,
    button=Button(
        "hedge",
        "HedgeScenarios",
        "Hedge",
        "Make one plan for all the scenarios of Odds.",
        "WhatIfAnalysisMenu",
    ),
    sheet="Hedge the news",
    introduction="Makes one plan for the scenarios on the sheet Odds. It uses no news early.",
    lists=(
        RankedList(
            "hedge_news",
            "HedgeNews",
            "What we learn, and when",
            rows=6,
            columns=(
                ListColumn("period", "When", Look.WHEN, 2),
                ListColumn("probability", "Chance", Look.SHARE),
                ListColumn("sentence", "News", Look.TEXT, 5, letters=170),
                ListColumn("first_step", "The first step then", Look.TEXT, 4, letters=130),
            ),
            subheading="HedgeNews has all of it.",
        ),
        RankedList(
            "hedge_differences",
            "HedgeDifferences",
            "What hedging changes until the first news",
            rows=6,
            columns=(ListColumn("sentence", "In all", Look.TEXT, 12, letters=190),),
            subheading="The largest differences from the best plan for a single scenario.",
            pixels=22,
        ),
        RankedList(
            "hedge_actions",
            "HedgeActions",
            "What to do first",
            rows=8,
            columns=(
                ListColumn("role", "Who", Look.LABEL),
                ListColumn("case", "Case", Look.TEXT, 2, letters=28),
                ListColumn("sentence", "What", Look.TEXT, 9, letters=140),
            ),
            subheading="HedgeActions has every step: first for now, and then for each case.",
            pixels=22,
        ),
        RankedList(
            "hedge_risks",
            "HedgeRisks",
            "Orders at risk",
            rows=6,
            columns=(
                ListColumn("customer", "Customer", Look.NAME, 2, letters=28),
                ListColumn("order", "Order", Look.TEXT, letters=14),
                ListColumn("material", "Material", Look.TEXT, letters=14),
                ListColumn("due", "Due", Look.WHEN, 2),
                ListColumn("risk", "Risk", Look.SHARE),
                ListColumn("note", "What happens", Look.TEXT, 5, letters=170),
            ),
            subheading="The surest first. HedgeRisks has them all, scenario by scenario.",
        ),
        RankedList(
            "hedge_value",
            "HedgeValue",
            "What each way of planning is expected to earn",
            rows=6,
            columns=(
                ListColumn("plan", "Plan", Look.NAME, 3, letters=45),
                ListColumn("profit", "Expected", Look.MONEY, blank="-"),
                ListColumn("worst_profit", "At worst", Look.MONEY),
                ListColumn("fill_rate", "Fill rate", Look.SHARE),
                ListColumn("note", "Note", Look.NOTE, 2, letters=70),
            ),
            bars=Bars("profit_change", "Against the hedged plan"),
            subheading="A plan for one scenario is made again whenever the news proves it wrong.",
        ),
        RankedList(
            "hedge_outcomes",
            "HedgeOutcomes",
            "How each scenario ends",
            rows=24,
            columns=(
                ListColumn("scenario", "If it is", Look.NAME, 3, letters=45),
                ListColumn("plan", "Plan", Look.TEXT, 3, letters=45),
                ListColumn("profit", "Profit", Look.MONEY, blank="-"),
                ListColumn("fill_rate", "Fill rate", Look.SHARE),
            ),
            bars=Bars("regret", "Profit lost for not knowing", are_losses=True),
            noun="outcome",
            pixels=22,
        ),
    ),
)
