"""From a table's cells to its values, each column by its declared kind."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, time, timedelta
from typing import Any

from scxl.common.cells import Cell
from scxl.common.spelling import as_text, bare, quoted
from scxl.inputs.problem_log import Mistake, ProblemLog
from scxl.inputs.tables.conventions import Conventions
from scxl.inputs.tables.extract import Extract
from scxl.inputs.tables.heading_units import MONTHS, PER, SCALE
from scxl.inputs.values import cell_values, dates
from scxl.inputs.values.numbers import plain_form
from scxl.inputs.values.weekdays import weekdays
from scxl.network.disruptions import whole_periods
from scxl.schema.columns import Column, Kind
from scxl.schema.news import MOVES, WORDS, Takes
from scxl.schema.settings import Settings
from scxl.schema.tables import TARGETS

_UNLIMITED = frozenset({"unlimited", "no limit", "inf", "infinite", "infinity", "∞"})
_DASH = re.compile(r"[$€£]? ?-+ ?[$€£]?")


@dataclass
class Draft:
    """A table's values, column by column. A cell that is blank or at fault is None."""

    extract: Extract
    values: dict[str, list[Any]] = field(default_factory=dict)
    typed: dict[int, dict[str, Cell]] = field(default_factory=lambda: defaultdict(dict))
    faults: dict[str, set[int]] = field(default_factory=lambda: defaultdict(set))
    """By column, the rows whose cell has been reported."""
    axis: "Draft | None" = None
    """For a grid: its headings."""
    absorbed: set[int] = field(default_factory=set)
    """Rows whose quantity has been added to another's."""

    def column(self, name: str) -> list[Any]:
        return self.values.get(name) or [None] * len(self.extract.rows)


@dataclass(frozen=True)
class _Style:
    """How one column is written."""

    decimal_mark: str | None = None
    date_order: str | None = None
    unit: timedelta | None = None
    """What its plain numbers count, where the heading names a unit of time."""
    percent: bool = False


@dataclass
class Parser:
    conventions: Conventions
    log: ProblemLog
    date1904: bool = False
    settings: Settings = field(default_factory=lambda: Settings(periods=1))
    start_at_fault: bool = False
    """Then dates cannot be placed, and Settings already has the message."""

    def table(self, extract: Extract) -> Draft:
        draft = Draft(extract)
        # A disruption's value comes last, because other columns say what it is.
        for column in sorted(extract.declared, key=lambda column: column.kind is Kind.SIGNED):
            if column.name in extract.cells:
                self.column(draft, column)
            elif extract.axis and column.name in extract.axis.cells:
                self._headings(draft, extract.axis, column)
            elif column.required:
                draft.faults[column.name] = set(range(len(extract.rows)))
        return draft

    def _headings(self, draft: Draft, axis: Extract, column: Column) -> None:
        """Reads a grid's headings once, and gives each to the cells below it."""
        parsed = draft.axis = Draft(axis)
        name, under = column.name, {k: index for index, k in enumerate(axis.grid_columns)}
        self.column(parsed, column)
        heads = [under[k] for k in draft.extract.grid_columns]
        draft.values[name] = [parsed.values[name][head] for head in heads]
        for index, head in enumerate(heads):
            if head in parsed.faults[name]:
                draft.faults[name].add(index)
            elif head in parsed.typed:
                draft.typed[index] |= parsed.typed[head]

    def column(self, draft: Draft, column: Column) -> None:
        extract, name = draft.extract, column.name
        cells, style = extract.cells[name], self._style(extract, column)
        roles: Sequence[Hashable] = [None] * len(cells)
        if (extract.table, name) == ("Disruptions", "value"):
            roles = list(zip(draft.column("what"), draft.column("change"), strict=True))
        known: dict[object, tuple[Any, Cell] | Mistake] = {}
        parsed = draft.values[name] = []
        for index, (cell, role) in enumerate(zip(cells, roles, strict=True)):
            key = (type(cell), cell, role)
            if (outcome := known.get(key)) is None:
                outcome = known[key] = self._attempt(extract, column, index, style, role)
            if isinstance(outcome, Mistake):
                self._blame(draft, name, index, outcome)
                outcome = (None, None)
            parsed.append(outcome[0])
            if outcome[1] is not None:
                draft.typed[index][name] = outcome[1]
        if column.kind not in (Kind.NAME, Kind.LABELS):
            self.conventions.check_mixture(extract, name)

    def _attempt(
        self, extract: Extract, column: Column, index: int, style: _Style, role: Any
    ) -> tuple[Any, Cell] | Mistake:
        cell = extract.cells[column.name][index]
        try:
            if cell is None and column.required:
                message = f"{column.label} is blank. Fill it in: {_lower(column.help)}"
                raise Mistake(message, "blank")
            if cell is None or _stands_for_blank(cell, column):
                return None, None
            cell_values.check_sound(cell)
            if column.name == "start" and extract.place.across:
                cell = dates.month_named(as_text(cell)) or cell
            if cell_values.is_percent(cell) and self._counts_units(column):
                raise Mistake(
                    f"{column.label} is in {column.unit}, so it cannot be a percentage: 100% would "
                    "be 1. Type the amount, or set the cell's format to General.",
                    "percent",
                )
            if role is not None:
                return self._change(cell, style, *role)
            return self._value(cell, column, style)
        except cell_values.Ambiguous as doubt:
            answer = self.conventions.settle(extract, column.name, index, doubt)
            if answer is None:
                return doubt
            settled: dict[str, Any] = {doubt.setting: answer}
            return self._attempt(extract, column, index, replace(style, **settled), role)
        except Mistake as mistake:
            return mistake

    def _counts_units(self, column: Column) -> bool:
        """Format 1 took a percentage for money, and there it only gets a warning."""
        money = column.unit.startswith("money") and self.settings.version > 1
        return column.kind is Kind.NUMBER and (money or column.unit.startswith(("units", "size")))

    def _blame(self, draft: Draft, column: str, index: int, mistake: Mistake) -> None:
        draft.faults[column].add(index)
        no_start = isinstance(mistake, cell_values.NoStart)
        if no_start and self.start_at_fault:
            return
        shared = no_start or isinstance(mistake, cell_values.Ambiguous)
        once = mistake.cause if shared else None
        table, where = draft.extract.table, draft.extract.cell(column, index)
        like = (column, mistake.cause)
        self.log.add("error", table, where, str(mistake), like=like, once=once)

    def _value(self, cell: Cell, column: Column, style: _Style) -> tuple[Any, Cell]:
        """The value, and the date or span text to keep for a rewritten input."""
        mark = style.decimal_mark
        if column.word and bare(as_text(cell)) in (column.word, f"{column.word}cost"):
            return column.word, None
        if column.name == "periods" and not cell_values.is_figure(cell) and isinstance(cell, str):
            return whole_periods(cell_values.span(cell, self.settings.period, mark)), None
        simple: dict[Kind, Callable[[], Any]] = {
            Kind.NAME: lambda: as_text(cell),
            Kind.CHOICE: lambda: cell_values.choice(cell, column.choices, column.label),
            Kind.LABELS: lambda: cell_values.labels(cell) or None,
            Kind.WEEKDAYS: lambda: weekdays(cell),
            Kind.FLAG: lambda: cell_values.flag(cell),
            Kind.SIGNED: lambda: cell_values.number(cell, mark),
            Kind.LENGTH: lambda: cell_values.length(cell, mark),
            Kind.COUNT: lambda: _not_negative(cell_values.whole(cell, mark), column),
            Kind.NUMBER: lambda: _amount(cell, column, style),
        }
        if column.kind in simple:
            return simple[column.kind](), None
        if column.kind is Kind.SPAN:
            periods, typed = self._span(cell, style)
            return _not_negative(periods, column), typed
        return self._when(cell, column, style)

    def _when(self, cell: Cell, column: Column, style: _Style) -> tuple[Any, Cell]:
        moment = cell_values.when(cell, style.decimal_mark, style.date_order, self.date1904)
        if column.kind is Kind.DATE:
            if not isinstance(moment, datetime):
                raise Mistake(f"{quoted(cell)} is not a date. Type one such as 2027-03-31.")
            return moment, None
        period, start = cell_values.period_of(moment, self.settings), self.settings.start
        if not isinstance(moment, datetime) or start is None:
            return period, None
        far = abs(moment - start) > timedelta(days=365)
        if far and isinstance(cell, str) and dates.may_start_with_year(cell, start.year):
            message = f"{quoted(cell)} may begin or end with its year. Type all four of its digits."
            raise Mistake(message, "year")
        return period, moment.date() if moment.time() == time() else moment

    def _span(self, cell: Cell, style: _Style) -> tuple[float, Cell]:
        period = self.settings.period
        if cell_values.is_percent(cell):
            raise Mistake("A percentage is not a length of time. Type periods, or 3 days.")
        periods = cell_values.span(cell, period, style.decimal_mark)
        if cell_values.is_figure(cell):
            return periods * ((style.unit or period) / period), None
        needs_no_setting = isinstance(cell, str) and style.decimal_mark is None
        return periods, cell if needs_no_setting else None

    def _change(
        self, cell: Cell, style: _Style, what: str | None, change: str | None
    ) -> tuple[Any, Cell]:
        """A disruption's value: a factor, a span or an amount."""
        if what in WORDS:
            return self._word_value(cell, style, WORDS[what].takes, change)
        target = TARGETS.get(what or "")
        if target is None or change is None:
            return 0.0, None
        if what in MOVES and change != "multiply":
            return self._when(cell, target, style) if change == "set" else self._span(cell, style)
        if change == "multiply":
            factor = cell_values.number(cell, style.decimal_mark)
            if factor < 0 or (cell_values.is_percent(cell) and as_text(cell).startswith("+")):
                raise Mistake(
                    "To multiply, type the share that results: 80% or 0.8 for a fifth less, 120% "
                    "or 1.2 for a fifth more.",
                    "factor",
                )
            return factor, None
        if cell_values.is_percent(cell) and target.unit not in ("share", "ratio"):
            raise Mistake(
                f"A percentage cannot be used with '{change}'. Choose the change 'multiply', with "
                "120% for a fifth more or 80% for a fifth less; or type a plain amount.",
                "percent",
            )
        if target.kind is Kind.SPAN:
            return self._span(cell, style)
        if target.unit == "share" and change == "set":
            return _amount(cell, target, style), None
        return cell_values.number(cell, style.decimal_mark), None

    def _word_value(
        self, cell: Cell, style: _Style, takes: Takes, change: str | None
    ) -> tuple[Any, Cell]:
        """The value of news in plain words. What is kept as typed says which kind it is."""
        if cell_values.is_percent(cell) and takes is not Takes.MOVE:
            share = cell_values.number(cell, style.decimal_mark)
            return share, f"{100 * share:.12g}%"
        if takes is Takes.MOVE and (change == "set" or _is_date(cell)):
            return self._when(cell, TARGETS["Orders.due"], style)
        if takes in (Takes.MOVE, Takes.DELAY):
            return self._span(cell, style)
        if takes is Takes.UNITS and bare(as_text(cell)) == "all":
            return None, None
        if takes is Takes.NOTHING:
            return 0.0, None  # Reported once the row is whole.
        return cell_values.number(cell, style.decimal_mark), None

    def _style(self, extract: Extract, column: Column) -> _Style:
        """Acts on a unit in the heading, or says that it is not converted."""
        note, period = extract.notes.get(column.name, ""), self.settings.period
        cells = (
            [cell for cell in extract.cells[column.name] if cell_values.is_figure(cell)]
            if note
            else []
        )
        if not cells or column.kind in (Kind.NAME, Kind.CHOICE, Kind.FLAG):
            return _Style()
        if column.unit in ("share", "ratio") and "%" in note:
            plain = (as_text(cell) for cell in cells if not cell_values.is_percent(cell))
            return _Style(percent=any(not re.fullmatch(r"0?[.,]\d+|[01]", t) for t in plain))
        unit, per = cell_values.time_unit(note), PER.search(note)
        other_rate = per and per[1].lower() in ("year", "jahr")
        other_rate = other_rate or (per and cell_values.time_unit(per[1]) not in (None, period))
        converts = column.kind is Kind.SPAN or column.unit == "seconds" or column.name == "value"
        # Format 1 knew units of time in English only, and its inputs keep their meaning.
        converts &= bool(cell_values.time_unit(note, foreign=self.settings.version > 1))
        if converts:
            effect = "" if unit == period else f"its lengths of time are read as {note}"
            effect = "" if column.unit == "seconds" else effect
        elif unit not in (None, period) or other_rate or SCALE.search(note) or MONTHS.search(note):
            effect = "its figures are read as they stand, in periods and single units"
        else:
            return _Style()
        if effect:
            message = (
                f"{column.label} is marked {quoted(note)}; {effect}. Check that this is meant."
            )
            self.log.add("warning", extract.table, extract.heading(column.name), message)
        return _Style(unit=unit if converts else None)


def _stands_for_blank(cell: Cell, column: Column) -> bool:
    """A dash is Excel's accounting zero, so it passes only where a blank means 0 too."""
    if column.blank == "all three":
        return bare(as_text(cell)) in ("all", "allthree")
    if column.blank == "no limit":
        return plain_form(str(cell)) in _UNLIMITED
    if column.blank not in ("unlimited", "0") or not isinstance(cell, str | float):
        return False
    text = plain_form(str(cell))
    return text in _UNLIMITED if column.blank == "unlimited" else bool(_DASH.fullmatch(text))


def _amount(cell: Cell, column: Column, style: _Style) -> float:
    second = timedelta(seconds=1)
    if column.unit == "seconds":
        scale = (style.unit or second) / second if cell_values.is_figure(cell) else 1
        return _not_negative(cell_values.span(cell, second, style.decimal_mark) * scale, column)
    found = _not_negative(cell_values.number(cell, style.decimal_mark), column)
    if style.percent and not cell_values.is_percent(cell):
        found /= 100
    if column.unit == "share" and found > 1:
        raise Mistake(
            f"{column.label} is a share, so it cannot be {as_text(found)}. Type a number from 0 "
            "to 1, or a percentage such as 50%.",
            "share",
        )
    return found


def _not_negative(found: float, column: Column) -> float:
    if found < 0:
        why = ": a plan could earn from it without limit" if "money" in column.unit else ""
        message = f"{column.label} cannot be negative ({as_text(found)}){why}. Type 0 or more."
        raise Mistake(message, "negative")
    return found


def _lower(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def _is_date(cell: Cell) -> bool:
    if isinstance(cell, int | float):
        return dates.SERIALS.start <= cell < dates.SERIALS.stop
    return cell_values.is_date(cell) or (as_text(cell).isdecimal() and len(as_text(cell)) == 5)
