"""What a planner remembers between clicks, each of which is a new process.

It is kept on a hidden sheet, so it travels with the workbook and always belongs to the results on
show. A plan is packed as JSON: a workbook may come from anyone, so nothing in it is ever run.
"""

import base64
import hashlib
import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, fields, replace
from datetime import datetime
from functools import cache
from typing import Any, Generic

import pandas as pd

from scxl.common.cells import Area
from scxl.common.problems import Problem
from scxl.network.disruptions import applies
from scxl.network.network import Network
from scxl.results.frames import frame, summary_frame
from scxl.results.result import Outcome, Result
from scxl.schema.results import PLAN_TABLES, SUMMARY_ITEMS
from scxl.schema.settings import BASELINE as BASELINE_SCENARIO
from scxl.schema.settings import FORMAT_VERSION
from scxl.schema.tables import tables_in
from scxl.studies.registry import STUDIES as DECLARED
from scxl.workbook.blocks import Block
from scxl.workbook.packing import chunks
from scxl.workbook.releases import RELEASE

SHEET = "scxl.state"
STOP = "scxl_stop"
HEADERS = "scxl_headers"
PLAN = "scxl_kept_plan"
BASELINE = "scxl_kept_baseline"
WAITING = "scxl_waiting"
STUDIES = {kind: f"scxl_kept_{kind}" for kind in DECLARED}
"""The answers that a planner was built with, so that it can be built again without solving."""
STOP_CELL = Area(1, 1, 1, 1)
EDITION_CELLS = Area(2, 1, 3, 1)
"""The planner's release, and the format of its input sheets. Release 1 left them empty."""
_KEY_LABELS = {1: "0.1.0"}
"""By format. Keys stand in users' planners, so that of an input must never change."""
_COLUMNS = {STOP: 1, HEADERS: 2, PLAN: 3, BASELINE: 4}
_COLUMNS |= {name: column for column, name in enumerate(STUDIES.values(), 5)}
_WAITING_LEFT = 30
_NOT_PLAIN = ("tables", "problems", "saved")


@dataclass(frozen=True)
class Kept(Generic[Outcome]):
    key: str
    """The `inputs_key` of what was planned."""
    result: Outcome
    made: datetime


def inputs_key(network: Network, scenario: str) -> str:
    """Equal for two networks that differ in nothing that this scenario's plan depends on."""
    settings = replace(network.settings, scenario=None)
    bound = settings.freeze or settings.change_penalty
    seen = replace(
        network,
        disruptions=tuple(row for row in network.disruptions if applies(row, scenario)),
        accepted=network.accepted if bound else (),
        odds=(),
    )
    version = settings.version
    label = _KEY_LABELS.get(version, f"format {version}")
    digest = hashlib.sha256(repr((label, scenario, row_values(settings, version))).encode())
    for name in tables_in(version):
        rows = [
            (line, row_values(row, version))
            for line, row in enumerate(seen.rows_of(name))
            if getattr(row, "scenario", None) in (None, scenario) or name != "Orders"
        ]
        digest.update(repr(rows).encode())
    return digest.hexdigest()


def block(name: str, cells: Sequence[str | int | None]) -> Block:
    return Block(name, SHEET, 1, _COLUMNS[name], [[cell] for cell in cells or [None]])


def edition_block(version: int) -> Block:
    top, left = EDITION_CELLS.top, EDITION_CELLS.left
    return Block("scxl_edition", SHEET, top, left, [[RELEASE], [version]], since=2)


def kept_block(name: str, network: Network, result: Result, made: datetime) -> Block:
    scenario = BASELINE_SCENARIO if name == BASELINE else result.scenario
    return block(name, pack(Kept(inputs_key(network, scenario), result, made)))


def headers_block(headers: Mapping[str, Sequence[str]]) -> Block:
    """The columns that scxl last gave each result table; any others are the user's."""
    return block(HEADERS, [json.dumps([name, list(own)]) for name, own in headers.items()])


def waiting_block(texts: Mapping[str, str]) -> Block:
    """The packed rows for hidden sheets, by `Sheet!A2:J9`. WaitingRows.bas fills them in."""
    rows = [(place, chunk) for place, text in texts.items() for chunk in chunks(text)]
    return Block(WAITING, SHEET, 1, _WAITING_LEFT, rows or [(None, None)], since=2)


def unpack_headers(cells: Sequence[object]) -> dict[str, list[str]]:
    try:
        return dict(json.loads(str(cell)) for cell in cells)
    except (ValueError, TypeError):
        return {}


def pack(kept: Kept[Outcome]) -> list[str]:
    """The key, a digest that tells one plan from another, then the plan."""
    result = kept.result
    whole = {
        "plain": {
            f.name: getattr(result, f.name) for f in fields(result) if f.name not in _NOT_PLAIN
        },
        "made": kept.made.isoformat(),
        "problems": [astuple(problem) for problem in result.problems],
        "tables": {
            name: [_pack_column(table[column]) for column in table]
            for name, table in result.tables.items()
        },
    }
    packed = zlib.compress(json.dumps(whole, default=_from_numpy).encode(), 3)
    text: str = base64.b64encode(packed).decode()
    return [kept.key, hashlib.sha256(packed).hexdigest(), *chunks(text)]


def unpack(cells: Sequence[object], outcome: type[Outcome]) -> Kept[Outcome] | None:
    """None where nothing is kept, or what is kept has been damaged."""
    try:
        key, text = str(cells[0]), "".join(map(str, cells[2:]))
        whole = json.loads(zlib.decompress(base64.b64decode(text)))
        tables = {
            name: pd.DataFrame({c: pd.Series(values, dtype=kind) for c, kind, values in columns})
            for name, columns in whole["tables"].items()
        }
        problems = tuple(Problem(*problem) for problem in whole["problems"])
        tables = _with_later_parts(tables) if outcome is Result else tables
        result = outcome(tables=tables, problems=problems, **whole["plain"])
        return Kept(key, result, datetime.fromisoformat(whole["made"]))
    except (ValueError, TypeError, LookupError, AttributeError, zlib.error):
        return None


def _with_later_parts(tables: dict[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """An earlier release kept fewer tables and items. The former are empty, the latter blank."""
    added = {name: frame(table, {}) for name, table in PLAN_TABLES.items() if name not in tables}
    if added:
        figures = dict(zip(tables["Summary"]["item"], tables["Summary"]["value"], strict=True))
        added["Summary"] = summary_frame({i.name: figures.get(i.name) for i in SUMMARY_ITEMS})
    return tables | added


def _pack_column(column: "pd.Series[Any]") -> tuple[str, str, list[Any]]:
    values = column.astype(object).where(column.notna(), None).tolist()
    if column.dtype.kind == "M":
        values = [moment and moment.isoformat() for moment in values]
    return str(column.name), str(column.dtype), values


def _from_numpy(value: Any) -> Any:
    return dict(value) if isinstance(value, Mapping) else value.item()


def row_values(row: Any, version: int = FORMAT_VERSION) -> list[Any]:
    """Comparable: a file keeps fewer digits than Excel does, and neither tells 5 from 5.0."""
    values = [getattr(row, name) for name in _compared(row.__class__, version)]
    return [f"{value + 0:.14g}" if isinstance(value, int | float) else value for value in values]


@cache
def _compared(row_class: type, version: int) -> tuple[str, ...]:
    """The fields that a format has. Those that are not columns came with format 2."""
    since = {f.name: f.metadata["column"].since if f.metadata else 2 for f in fields(row_class)}
    return tuple(f.name for f in fields(row_class) if f.compare and since[f.name] <= version)
