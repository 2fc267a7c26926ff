"""What the sheets of each study show."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from typing import Any

import pandas as pd

from scxl.common.wording import amount, counted
from scxl.network.network import Network
from scxl.results.result import Study
from scxl.schema.settings import Settings
from scxl.schema.studies import STUDY_TABLES, VARYING, fields_of, varying
from scxl.workbook import names
from scxl.workbook.blocks import Block, Value
from scxl.workbook.content import words
from scxl.workbook.content.heat import heat_blocks
from scxl.workbook.content.tables import cell, overflows, problems_table, table_block
from scxl.workbook.content.words import clipped

LISTED = {"promise": 2, "pushed": 8, "compare": 12, "stress": 15}
"""How many rows each list shows; the tables hold them all."""
_LIST_WIDTH = 8
_LEFT = {"promise": 1, "pushed": 13, "compare": 25, "stress": 37, "sweep": 49}
_KEYS = ("stamp", "tone", "headline", "note")
_NOT_RUN = "Not run yet. Click the button above."
TableRow = Mapping[Any, Any]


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
    blocks, frames = [], []
    for table in STUDY_TABLES[kind]:
        if table.name != names.PROBLEMS:
            declared = [field.name for field in table.columns(True) if field.name != VARYING]
            frame = tables.get(table.name, pd.DataFrame(columns=declared))
            headers = list(frame.columns)
            fields = fields_of(table, headers) if varying(table, headers) else None
            fields = fields or fields_of(table, declared)
            blocks.append(table_block(table.name, fields, frame, settings, varying(table, headers)))
            frames.append(frame)
    if kind == "sweep":
        maps, facts["note"] = heat_blocks(frames[0], _LEFT[kind] + 3)
        blocks += maps
    elif kind == "promise":
        blocks.append(_list(kind, frames[0], lambda row: _option(row, settings)))
        blocks.append(_list("pushed", frames[1], lambda row: _pushed(row, settings)))
        facts["note"] = _shown("pushed", frames[1], "order") or "None." * bool(len(frames[0]))
    else:
        blocks.append(_list(kind, frames[0], _scenario if kind == "compare" else _element))
        facts["note"] = _shown(kind, frames[0], "scenario" if kind == "compare" else "outage")
    return [
        *blocks,
        words.facts_block(facts_name(kind), names.STUDY_DATA, _LEFT[kind], _KEYS, facts),
    ]


def _list(name: str, frame: pd.DataFrame, show: Callable[[TableRow], Sequence[Value]]) -> Block:
    records = frame.head(LISTED[name]).to_dict("records")
    rows = [show({key: _rounded(key, cell(value)) for key, value in r.items()}) for r in records]
    shown = words.padded(rows, LISTED[name], _LIST_WIDTH)
    return Block(list_name(name), names.STUDY_DATA, 1, _LEFT[name] + 3, shown)


def _rounded(column: object, value: Value) -> Value:
    return round(value, 2) if isinstance(value, float) and "profit" in str(column) else value


def _shown(name: str, frame: pd.DataFrame, noun: str) -> str:
    if len(frame) > LISTED[name]:
        return f"The first {LISTED[name]} of {counted(len(frame), noun)}."
    return f"{counted(len(frame), noun)}." if len(frame) else ""


def _note(row: TableRow, most: int) -> str:
    return clipped(row["note"] or "", most)


def _or_no_plan(value: Value) -> Value:
    return "no plan" if value is None else value


def _drawn(value: Value) -> list[Value]:
    """How a list with a chart ends."""
    return [0, value]


def _option(row: TableRow, settings: Settings | None) -> list[Value]:
    period = row["period"]
    date = words.when(settings, int(period)) if settings and period is not None else "never"
    figures = [row[name] for name in ("periods_late", "profit_change", "pushed_back")]
    return [
        row["option"].capitalize(),
        date,
        *figures,
        _note(row, 180),
        *_drawn(row["profit_change"]),
    ]


def _pushed(row: TableRow, settings: Settings | None) -> list[Value]:
    subject = [clipped(row[name] or "", 30) for name in ("order", "customer", "material")]
    due = words.when(settings, int(row["due"])) if settings else None
    outcomes = [clipped(row[name] or "", 60) for name in ("before", "after")]
    return [*subject, amount(row["quantity"]), due, *outcomes]


def _scenario(row: TableRow) -> list[Value]:
    figures = [_or_no_plan(row["profit"]), row["profit_change"], row["fill_rate"]]
    return [
        clipped(row["scenario"], 50),
        *figures,
        _note(row, 110),
        None,
        *_drawn(row["profit_change"]),
    ]


def _element(row: TableRow) -> list[Value]:
    loss = row["profit_loss"]
    figures = [_or_no_plan(loss), row["time_to_survive"], row["fill_rate"]]
    return [clipped(row["element"], 80), *figures, _note(row, 110), None, *_drawn(loss)]
