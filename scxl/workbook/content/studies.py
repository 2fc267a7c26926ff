"""What the sheets of each study show."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any

import pandas as pd

from scxl.common.wording import amount, counted
from scxl.network.days import lasting
from scxl.network.network import Network
from scxl.results.result import Study
from scxl.schema.settings import Settings
from scxl.studies.declaration import ListColumn, Look, RankedList
from scxl.studies.fields import VARYING, fields_of, varying
from scxl.studies.registry import STUDIES
from scxl.workbook import names
from scxl.workbook.blocks import Block, Value
from scxl.workbook.content import words
from scxl.workbook.content.heat import heat_blocks
from scxl.workbook.content.tables import cell, overflows, problems_table, table_block
from scxl.workbook.content.words import clipped

_LIST_WIDTH = 8
"""The last two columns are what a list's bars draw."""
_PARTS = [
    *(ranked.name for study in STUDIES.values() for ranked in study.lists),
    *(study.name for study in STUDIES.values() if study.heat_maps),  # Last, as they are wide.
]
_LEFT = {name: 1 + (_LIST_WIDTH + 4) * k for k, name in enumerate(_PARTS)}
"""Where each stands on the hidden sheet. A study's facts go before its first."""
_KEYS = ("stamp", "tone", "headline", "note")
_NOT_RUN = "Not run yet. Click the button above."


def facts_name(kind: str) -> str:
    return f"scxl_{kind}_facts"


def list_name(name: str) -> str:
    return f"scxl_{name}_list"


def study_blocks(network: Network | None, study: Study, *, made: datetime) -> list[Block]:
    """The study's tables, Problems among them, and its overview."""
    settings = network.settings if network else None
    problems = [*study.problems, *overflows(study.tables.items())]
    errors = [str(problem) for problem in problems if problem.severity == "error"]
    headline = study.headline or "".join(errors[:1])
    if study.stopped and "stopped" not in headline.lower():
        headline = f"Stopped early; what was finished is shown. {headline}"
    answered = study.status in ("optimal", "feasible")
    facts: dict[str, Value] = {
        "stamp": words.stamp(made, words.horizon(settings) if settings else ""),
        "tone": "warn" if study.stopped else "plain" if answered else "bad",
        "headline": clipped(headline, 420),
    }
    return [*_blocks(study.kind, study.tables, settings, facts), problems_table(problems, network)]


def unrun_blocks(kind: str) -> list[Block]:
    return _blocks(kind, {}, None, {"headline": _NOT_RUN})


def _blocks(
    kind: str,
    tables: Mapping[str, pd.DataFrame],
    settings: Settings | None,
    facts: dict[str, Value],
) -> list[Block]:
    study, blocks, frames = STUDIES[kind], [], {}
    for table in study.own_tables:
        declared = [field.name for field in table.columns(True) if field.name != VARYING]
        frame = frames[table.name] = tables.get(table.name, pd.DataFrame(columns=declared))
        own = varying(table, frame.columns)
        fields = fields_of(table, frame.columns if own else declared)
        blocks.append(
            replace(table_block(table.name, fields, frame, settings, own), since=table.since)
        )
    answer = frames[study.own_tables[0].name]
    for ranked in study.lists:
        blocks.append(_list(ranked, frames[ranked.table], settings))
        if ranked.noun:
            facts["note"] = _count(ranked, len(frames[ranked.table])) or "None." * bool(len(answer))
    if study.heat_maps:
        maps, facts["note"] = heat_blocks(answer, _LEFT[kind] + 3)
        blocks += maps
    left = _LEFT[study.lists[0].name if study.lists else kind]
    return [*blocks, words.facts_block(facts_name(kind), names.STUDY_DATA, left, _KEYS, facts)]


def _list(ranked: RankedList, frame: pd.DataFrame, settings: Settings | None) -> Block:
    rows = []
    for record in frame.head(ranked.rows).to_dict("records"):
        row = [_shown(column, cell(record[column.field]), settings) for column in ranked.columns]
        if ranked.bars:
            row += [None] * (_LIST_WIDTH - 2 - len(row))
            row += [0, _to_the_cent(cell(record[ranked.bars.field]))]
        rows.append(row)
    shown = words.padded(rows, ranked.rows, _LIST_WIDTH)
    return Block(list_name(ranked.name), names.STUDY_DATA, 1, _LEFT[ranked.name] + 3, shown)


def _shown(column: ListColumn, value: Any, settings: Settings | None) -> Value:
    if column.letters:
        return clipped(value or "", column.letters)
    if value is None:
        return column.blank
    match column.look:
        case Look.LABEL:
            return str(value).capitalize()
        case Look.WHEN:
            return words.when(settings, int(value)) if settings else column.blank
        case Look.LENGTH:
            return lasting(settings, int(value)) if settings else counted(int(value), "period")
        case Look.OUTCOME if settings and (late := re.fullmatch(r"late by ([\d,]+) \w+", value)):
            return f"late by {lasting(settings, int(late[1].replace(',', '')))}"
        case Look.QUANTITY:
            return amount(value)
        case Look.MONEY:
            return _to_the_cent(value)
    return cell(value)


def _to_the_cent(value: Value) -> Value:
    return round(value, 2) if isinstance(value, float) else value


def _count(ranked: RankedList, rows: int) -> str:
    if rows > ranked.rows:
        return f"The first {ranked.rows} of {counted(rows, ranked.noun)}."
    return f"{counted(rows, ranked.noun)}." if rows else ""
