"""The Settings sheet, whose rows are read as the columns of a table with one row."""

from dataclasses import replace
from typing import Any

from scxl.common.cells import Cell, address
from scxl.common.problems import Problem, Refusal
from scxl.common.spelling import as_text, bare, is_slip, mentions, quoted
from scxl.inputs import limits
from scxl.inputs.problem_log import Mistake, ProblemLog, suggestion
from scxl.inputs.sources.decoding import is_code_page
from scxl.inputs.tables.extract import Extract
from scxl.inputs.tables.headers import heading_key, split_heading
from scxl.inputs.tables.parsing import Draft, Parser
from scxl.inputs.values.cell_values import whole
from scxl.inputs.values.numbers import POINT
from scxl.schema.columns import Column, Kind, in_format
from scxl.schema.settings import FORMAT_VERSION, REPLACEMENT, SETTINGS, Settings

COLUMNS = (
    Column("setting", "setting", Kind.NAME, "The name of a setting.", required=True),
    Column("value", "value", Kind.NAME, "Its value.", required=True),
)
_BY_KEY = {bare(column.name): column for column in SETTINGS}


def turned(pairs: Extract, log: ProblemLog) -> Extract:
    """One column for each setting on the sheet."""
    cells: dict[str, list[Cell]] = {}
    notes, addresses = {}, {}
    complete = len(pairs.cells) == len(COLUMNS)
    hinted = not complete
    for index in range(len(pairs.rows) if complete else 0):
        text, value = as_text(pairs.cells["setting"][index]), pairs.cells["value"][index]
        column, where = _BY_KEY.get(heading_key(text)), pairs.cell("setting", index)
        if column is None:
            if value is not None:
                hinted |= _unknown(text, where, log) == "periods"
        elif cells.get(column.name, [None]) == [None]:
            cells[column.name], notes[column.name] = [value], split_heading(text)[1]
            addresses[column.name] = pairs.cell("value", index)
        elif value is not None:
            first = addresses[column.name]
            message = f"{column.label} is already set in {first}. Delete one of the two rows."
            log.add("error", pairs.table, where, message)
    if "periods" not in cells and not hinted:
        where = address(
            max(pairs.place.header_row, *pairs.rows, 0) + 1, pairs.place.columns["setting"]
        )
        message = "Settings has no Periods. Add a row 'Periods' with the number of periods to plan."
        log.add("error", pairs.table, where, message)
    return replace(
        pairs, declared=SETTINGS, rows=[0], cells=cells, notes=notes, addresses=addresses, extras={}
    )


def _unknown(text: str, where: str, log: ProblemLog) -> str | None:
    """Reports a row that names no setting; returns the one that it is a slip for."""
    name = split_heading(text)[0]
    meant = [column for column in SETTINGS if is_slip(name, column.name)]
    meant = meant or [column for column in SETTINGS if mentions(name, column.name)]
    hint = f"Did you mean '{meant[0].label}'?" if meant else ""
    hint = hint or suggestion(name, [column.label for column in SETTINGS])
    subject = quoted(text) if text else "A blank"
    message = f"{subject} is not a setting, so its value is not read. {hint}"
    slip = bool(meant) and (is_slip(name, meant[0].name) or meant[0].required)
    log.add("error" if slip else "warning", "Settings", where, message, like="unknown")
    return meant[0].name if meant else None


def format_of(settings: Extract | None) -> int:
    """Looked at before anything else is read. A value at fault is reported later."""
    [cell] = settings.cells.get("format", [None]) if settings else [None]
    try:
        return min(max(whole(cell, POINT), 1), FORMAT_VERSION)
    except Mistake:
        return 1


def read_settings(parser: Parser, extract: Extract) -> Draft:
    """Leaves the settings in `parser`, with defaults for those at fault."""
    draft = Draft(extract)
    first = ("format", "decimal_mark", "date_order", "period")
    for column in sorted(
        in_format(SETTINGS, format_of(extract)), key=lambda column: column.name not in first
    ):
        if column.name not in extract.cells:
            continue
        if (
            column.name == "end_penalty"
            and not column.word
            and bare(as_text(extract.cells[column.name][0])) == REPLACEMENT
        ):
            message = f"'{REPLACEMENT}' needs format 2. Set Format to 2, or type a number."
            parser.log.add("error", extract.table, extract.addresses[column.name], message)
            continue
        parser.column(draft, column)
        [value] = draft.values[column.name]
        if value is None:
            continue
        if message := _objection(column.name, value, parser.settings):
            parser.log.add("error", extract.table, extract.addresses[column.name], message)
            draft.faults[column.name].add(0)
            continue
        if column.name == "format" and value > FORMAT_VERSION:
            raise Refusal(Problem("error", extract.table, extract.cell("format", 0), _newer(value)))
        parser.settings = replace(parser.settings, **{column.attribute: value})
        parser.conventions.chosen[column.name] = value
    parser.start_at_fault = bool(draft.faults["start"])
    return draft


def _objection(name: str, value: Any, settings: Settings) -> str:
    if name == "periods" and not 1 <= value <= limits.PERIODS:
        hint = " A date belongs in Start." if value > 4 * limits.PERIODS else ""
        return (
            f"Periods is {value}, and scxl plans from 1 to {limits.PERIODS:,}. Type how many "
            f"periods to plan, such as 90.{hint}"
        )
    if name == "start":
        try:
            replace(settings, start=value).date_of(2 * settings.periods + 1)
        except OverflowError:
            return "The horizon would run past the year 9999. Check Start, Period and Periods."
    if name == "encoding" and not is_code_page(value):
        return f"{quoted(value)} is not an encoding. Type one such as windows-1252 or shift_jis."
    return "Format counts from 1. Leave it blank." if (name, value) == ("format", 0) else ""


def _newer(version: int) -> str:
    return (
        f"This input is in format {version}, which needs scxl {version}.0 or later; this scxl "
        f"reads format {FORMAT_VERSION}. Upgrade scxl."
    )
