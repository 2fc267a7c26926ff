"""Settles what 1,250 and 03/04/2027 mean, from the cells around them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime

from scxl.common.cells import Cell
from scxl.common.spelling import quoted
from scxl.inputs.problem_log import ProblemLog
from scxl.inputs.tables.extract import Extract
from scxl.inputs.values.cell_values import Ambiguous, span_figures
from scxl.inputs.values.dates import date_readings
from scxl.inputs.values.numbers import figure
from scxl.schema.columns import Kind, label

Evidence = dict[str, str]
"""For each convention, a cell that can only be read that way."""

_NO_FIGURES = (Kind.NAME, Kind.CHOICE, Kind.FLAG, Kind.LABELS, Kind.WEEKDAYS)
_DATED = (Kind.WHEN, Kind.DATE)


class Conventions:
    """The column decides; failing that Settings, the sheet, habit, and then the other sheets."""

    def __init__(self, extracts: Sequence[Extract], log: ProblemLog, *, from_code: bool) -> None:
        self.extracts, self.log, self.from_code = extracts, log, from_code
        self.chosen: dict[str, str | None] = {}
        """What Settings says, by setting."""
        self._evidence: dict[tuple[Extract, str, str], Evidence] = {}

    def settle(self, extract: Extract, column: str, index: int, doubt: Ambiguous) -> str | None:
        setting, chosen = doubt.setting, self.chosen.get(doubt.setting)
        # Where commas separate the fields, a point is nearly always a decimal point.
        trusted = setting == "date_order" or extract.delimiter == "," or self.from_code
        habit = doubt.habit if trusted else None
        own = self._in_column(extract, column, setting)
        sheet = self._in_sheets([extract], setting)
        if len(own) == 1:
            [(answer, source)] = own.items()
        elif chosen:
            answer, source = chosen, "Settings"
        elif len(sheet) == 1:
            [(answer, source)] = sheet.items()
        elif habit and not sheet:
            return habit
        else:
            alike = [other for other in self.extracts if other.delimiter == extract.delimiter]
            everywhere = self._in_sheets(alike, setting)
            if len(everywhere) != 1:
                return None
            [(answer, source)] = everywhere.items()
        disputed = {chosen, habit, *(sheet if len(own) != 1 else ())} - {None, answer}
        if disputed or not (sheet or chosen):
            message = (
                f"{quoted(extract.cells[column][index])} is read with the {label(setting).lower()} "
                f"'{answer}', going by {source}. If that is wrong, set {label(setting)} in "
                "Settings or type the value plainly."
            )
            where, once = extract.cell(column, index), (extract.table, setting, answer)
            self.log.add("warning", extract.table, where, message, once=once)
        return answer

    def check_mixture(self, extract: Extract, column: str) -> None:
        """A column that mixes conventions or currencies has probably been pasted together."""
        cells, found = extract.cells[column], []
        for setting in ("decimal_mark", "date_order"):
            if len(shown := self._in_column(extract, column, setting)) > 1:
                ways = " and ".join(f"'{way}' in {cell}" for way, cell in shown.items())
                found.append(f"mixes two ways of writing: {ways}. Check those values.")
        figures = (figure(text) for text in _texts(cells) if not text.isdigit())
        if len(currencies := {each.currency for each in figures if each and each.currency}) > 1:
            names = ", ".join(sorted(currencies)).upper()
            found.append(f"mixes currencies ({names}), and none is converted. Use one currency.")
        if len(self._in_column(extract, column, "date_order")) == 1 and _half_converted(cells):
            found.append(
                "has dates as text after the 12th of a month and real dates only up to it, so "
                "Excel may have swapped day and month in the real ones. Check them."
            )
        for message in found:
            where = extract.heading(column)
            self.log.add("warning", extract.table, where, f"{label(column)} {message}")

    def _in_sheets(self, extracts: Iterable[Extract], setting: str) -> Evidence:
        return {
            way: cell
            for extract in extracts
            for column in extract.cells
            for way, cell in self._in_column(extract, column, setting).items()
        }

    def _in_column(self, extract: Extract, column: str, setting: str) -> Evidence:
        key = (extract, column, setting)
        if key not in self._evidence:
            kind = next(each.kind for each in extract.declared if each.name == column)
            cells, found = extract.cells[column], {}
            for text in _texts(cells):
                for ways in _readings(text, kind, setting):
                    if len(ways) == 1 and (way := next(iter(ways))) not in found:
                        found[way] = f"{extract.table}!{extract.cell(column, cells.index(text))}"
            self._evidence[key] = found
        return self._evidence[key]


def _texts(cells: Sequence[Cell]) -> Iterable[str]:
    return dict.fromkeys(cell for cell in cells if isinstance(cell, str))


def _readings(text: str, kind: Kind, setting: str) -> Iterator[Mapping[str, object]]:
    if kind in _NO_FIGURES or text.isdigit():
        return
    if setting == "date_order":
        if kind in _DATED:
            yield date_readings(text)
    elif found := figure(text):
        yield found.readings
    elif kind not in _DATED:
        yield from (found.readings for count in span_figures(text) if (found := figure(count)))


def _half_converted(cells: Sequence[Cell]) -> bool:
    """What is left when Excel opens day-first text with month-first settings, or the reverse."""
    real = [cell for cell in cells if isinstance(cell, datetime)]
    texts = [readings for text in _texts(cells) if (readings := date_readings(text))]
    swappable = all(cell.day <= 12 for cell in real) and any(c.day != c.month for c in real)
    return swappable and all(len(readings) == 1 for readings in texts)
