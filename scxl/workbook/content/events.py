"""The news in sentences: of the plan on the dashboard, and of every scenario after a check."""

from dataclasses import replace

import pandas as pd

from scxl.results.frames import frame
from scxl.results.result import Result
from scxl.schema.results import PLAN_TABLES
from scxl.workbook import names
from scxl.workbook.blocks import Block, Value
from scxl.workbook.content.tables import table_block
from scxl.workbook.content.words import clipped, facts_block

EVENTS = "scxl_events"
MOST_LINES = 5
ALL_EVENTS = replace(
    PLAN_TABLES["Events"],
    name=names.ALL_EVENTS,
    help="The news of every scenario, as Check data has understood it.",
)
_LETTERS_PER_LINE = 145


def sentences(events: pd.DataFrame | None) -> list[str]:
    pairs = () if events is None else zip(events["event"], events["sentence"], strict=True)
    return [f"{clipped(name, 40)}: {sentence}" if name else sentence for name, sentence in pairs]


def line_count(text: str) -> int:
    return sum(-(-len(line) // _LETTERS_PER_LINE) for line in text.splitlines())


def events_block(result: Result) -> Block:
    """As many whole sentences as the dashboard has room for."""
    every = [
        clipped(text, 3 * _LETTERS_PER_LINE) for text in sentences(result.tables.get("Events"))
    ]
    shown = [f"•  {text}" for text in every[:MOST_LINES]]
    while line_count("\n".join(shown)) > MOST_LINES:
        shown.pop()
    note = "As scxl has understood the Disruptions sheet." if every else "No event to show."
    if len(shown) < len(every):
        note = f"The first {len(shown)} of {len(every):,}. The Events sheet has them all."
    facts: dict[str, Value] = {"note": note, "sentences": "\n".join(shown)}
    return replace(facts_block(EVENTS, names.CHART_DATA, 16, list(facts), facts), since=2)


def all_events_block(events: pd.DataFrame | None = None) -> Block:
    """None empties the sheet."""
    rows = frame(ALL_EVENTS, {}) if events is None else events
    return replace(table_block(ALL_EVENTS.name, ALL_EVENTS.fields, rows, None), since=2)
