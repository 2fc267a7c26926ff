"""Judges by its values which of our columns a column under another heading could be."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import timedelta
from itertools import islice

from scxl.common.cells import Cell, EarlyDate
from scxl.common.spelling import as_text, name_key
from scxl.inputs.problem_log import Mistake
from scxl.inputs.tables.extract import Extract
from scxl.inputs.values import cell_values
from scxl.inputs.values.numbers import POINT
from scxl.inputs.values.weekdays import is_weekdays
from scxl.schema.columns import Column, Kind
from scxl.schema.rows import NODE_TYPES
from scxl.schema.settings import BASELINE

_SAMPLE = 200
_NUMBERS = (Kind.NUMBER, Kind.SIGNED, Kind.COUNT)
_NAMES = (Kind.NAME, Kind.LABELS)
_MEASURE = re.compile(
    r"(?:[~<>≈]|ca\.)? ?\d[\d.,' ]{0,12}(?:(?:[-–]|to |bis ) ?\d\d?\b)?"
    r"(?: ?/? ?[^\W\d]{1,12}\.?(?: ?(?:/|per ) ?[^\W\d]+)?)?"
)


def sample(cells: Iterable[Cell]) -> list[Cell]:
    filled = (cell for cell in cells if cell not in (None, "-"))
    return [c.number if isinstance(c, EarlyDate) else c for c in islice(filled, _SAMPLE)]


def mostly(test: Callable[[Cell], object], values: Sequence[Cell]) -> bool:
    return bool(values) and 2 * sum(bool(test(value)) for value in values) >= len(values)


def could_be(values: Sequence[Cell], column: Column) -> bool:
    """Whether the column would take most of them."""
    return column.kind in _NAMES or mostly(lambda value: _takes(column, value), values)


def is_measure(value: Cell) -> bool:
    """A figure that no column would take as it stands: `4 Stk`, `20/ea`, `2-3 days`."""
    return isinstance(value, str) and len(value) < 40 and bool(_MEASURE.fullmatch(value))


def _takes(column: Column, value: Cell) -> bool:
    if column.kind is Kind.WHEN:
        return cell_values.is_when(value)
    if column.kind is Kind.WEEKDAYS:
        return is_weekdays(value)
    if column.kind in _NUMBERS and column.name != "value":
        return cell_values.is_figure(value) or as_text(value).lower() == "unlimited"
    with suppress(Mistake):
        if column.kind is Kind.FLAG:
            cell_values.flag(value)
        elif column.kind is Kind.CHOICE:
            cell_values.choice(value, column.choices, column.label)
        else:
            cell_values.span(value, timedelta(days=1), POINT)
        return True
    return False


class KnownNames:
    """The names in the columns that were found, by what they stand for."""

    def __init__(self, extracts: Mapping[str, Extract]) -> None:
        self._extracts = extracts
        self._names: dict[str, set[str]] = defaultdict(set)

    def of(self, kind: str) -> set[str]:
        if not self._names:
            self._gather()
        kinds = {
            "item": ("material", "recipe", "resource", "item"),
            "material": ("material", "item"),
            "ref": ("ref", "order"),
            "order": ("ref",),
            "group": ("node", "material", "item"),
        }.get(kind, (kind,))
        return set().union(*(self._names[each] for each in kinds))

    def hold(self, values: Sequence[Cell], column: Column) -> bool:
        """Whether most of the values are names that this column would refer to."""
        if column.kind not in _NAMES:
            return False
        known = self.of(_kind(column))
        if column.kind is Kind.LABELS:
            groups = known - self._names["listed"]
            return any(name_key(t) in groups for v in values for t in cell_values.labels(v))
        if _kind(column) in ("ref", "order"):  # News names only a few of them.
            return any(name_key(as_text(value)) in known for value in values)
        return mostly(lambda value: name_key(as_text(value)) in known, values)

    def _gather(self) -> None:
        self._names["scenario"].add(BASELINE)
        for table, extract in self._extracts.items():
            for column in extract.declared:
                cells = set(extract.cells.get(column.name, ())) if column.kind in _NAMES else set()
                names = {name_key(as_text(cell)) for cell in cells - {None}}
                kind = _kind(column)
                if column.kind is Kind.LABELS:
                    names = {text for cell in names for text in cell_values.labels(cell)}
                    kind = "node" if table == "Nodes" else "material"
                self._names[kind] |= names
                if table in ("Nodes", "Materials") and column.required:
                    self._names["listed"] |= names


def _kind(column: Column) -> str:
    return "node" if column.refers in (*NODE_TYPES, "store") else column.refers or column.name
