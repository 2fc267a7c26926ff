"""Columns whose headings or cells name different currencies or weights, which nothing converts."""

import re
from collections.abc import Iterator, Mapping
from itertools import combinations

from scxl.common.spelling import as_text
from scxl.inputs.problem_log import ProblemLog
from scxl.inputs.tables.parsing import Draft
from scxl.inputs.values.numbers import currency_in
from scxl.schema.columns import Column, Kind
from scxl.schema.tables import SETTINGS

_WEIGHT = re.compile(r"\b(?:(?P<g>g)|(?P<kg>kgs?)|(?P<t>m?t|tons?|tonne[sn]?)|(?P<lb>lbs?))\b")
_NO_DOLLARS = {"EUR", "GBP", "CHF", "JPY", "CNY", "INR", "SEK", "NOK", "DKK", "PLN", "CZK"}


def check_measures(drafts: Mapping[str, Draft], log: ProblemLog) -> None:
    currency = drafts[SETTINGS].column("currency")[0] if SETTINGS in drafts else None
    first, source = currency_in(as_text(currency).upper()), "Currency in Settings"
    weights = []
    for draft, column in _filled(drafts):
        extract = draft.extract
        note, name = extract.notes.get(column.name, ""), f"{column.label} in {extract.table}"
        if "material" in draft.values and (weight := _WEIGHT.search(note.lower())):
            weights.append((weight.lastgroup, set(draft.values["material"]), draft, column))
        texts = (note, *(cell for cell in extract.cells[column.name] if isinstance(cell, str)))
        found = next(filter(None, map(currency_in, texts)), "") if "money" in column.unit else ""
        if found and not first:
            first, source = found, name
        elif found and _differ(found, first):
            message = (
                f"{name} is in {found}, and {source} {'is in' if currency is None else 'says'} "
                f"{first}. Currencies are not converted: use one throughout."
            )
            log.add("warning", extract.table, extract.heading(column.name), message, once=found)
    for (unit, materials, draft, column), (other, theirs, beside, its) in combinations(weights, 2):
        if unit != other and (shared := materials & theirs):
            message = (
                f"{min(shared)} is in {unit} here, and in {other} under {its.label} in "
                f"{beside.extract.table}. Units are not converted: count it in one, in every table."
            )
            where = draft.extract.heading(column.name)
            log.add("warning", draft.extract.table, where, message, once="weights")


def _filled(drafts: Mapping[str, Draft]) -> Iterator[tuple[Draft, Column]]:
    for draft in drafts.values():
        for column in draft.extract.declared:
            if column.kind is Kind.NUMBER and any(draft.extract.cells.get(column.name, ())):
                yield draft, column


def _differ(one: str, other: str) -> bool:
    """Many countries write their money with a dollar sign."""
    return bool({one, other} & _NO_DOLLARS) if "$" in (one, other) else one != other
