"""Formulas that may read other cells after the upgrade, although their references follow."""

import re
from collections.abc import Collection, Iterator, Sequence

from scxl.common.spelling import quoted
from scxl.schema.tables import SETTINGS, TABLES
from scxl.workbook import names
from scxl.workbook.upgrading.book import extent, is_ours
from scxl.workbook.upgrading.fitting import Fit
from scxl.workbook.upgrading.formulas import StoredFormula
from scxl.workbook.upgrading.inserting import Opening
from scxl.workbook.upgrading.references import Changes, names_in, places_in, texts_in

_COUNTS_CELLS = re.compile(r"\b(VLOOKUP|HLOOKUP|OFFSET|INDEX)\(", re.IGNORECASE)
_ON_SHOW = re.compile(rf"\b{names.DASHBOARD}'?!|\bSCXL_\w+\(", re.IGNORECASE)
_SUSPECT = re.compile("LOOKUP|OFFSET|INDEX|MATCH|INDIRECT|scxl", re.IGNORECASE)


class Hazards:
    def __init__(self, changes: Changes, fits: Sequence[Fit], present: Collection[str]) -> None:
        """`present` are the defined names that the workbook will have, in folded case."""
        self._changes, self._present = changes, present
        self._gaps = {fit.old.name.casefold(): gaps for fit in fits if any(gaps := _felt(fit))}
        self._inputs = {fit.old.name for fit in fits if fit.new.name in (SETTINGS, *TABLES)}
        self._headings = {old for renamed in changes.headings.values() for old in renamed}

    def of(self, formula: StoredFormula) -> Iterator[str]:
        text = formula.text
        if formula.sheet in self._inputs and _ON_SHOW.search(text):
            yield (
                "This input reads the plan on show, and there is none until you click Re-plan. "
                "Type its value for that first click, or point it at a result table."
            )
        if not _SUSPECT.search(text):
            return
        quoted_texts = [each.casefold() for each in texts_in(text)]
        if "INDIRECT(" in text.upper() and (changed := self._named_in(quoted_texts)):
            yield (
                f"INDIRECT names {quoted(changed)} in text, which does not follow what the upgrade "
                "has renamed or moved there. Check the formula."
            )
        for heading in self._headings.intersection(quoted_texts):
            if re.search(r"MATCH\(|LOOKUP\(", text, re.IGNORECASE):
                yield (
                    f"A formula looks for the text {quoted(heading)}, and a column with that "
                    "heading has been renamed. Check the formula."
                )
        if _COUNTS_CELLS.search(text) and "MATCH(" not in text.upper():
            for sheet, area in places_in(text, formula.sheet):
                rows, columns = self._gaps.get(sheet.casefold(), (None, None))
                by_column = "VLOOKUP(" in text.upper()
                if (columns and columns.splits(area.columns)) or (
                    rows and rows.splits(area.rows) and not by_column
                ):
                    yield (
                        f"A formula counts its way through cells of {sheet}, among which rows or "
                        "columns have been inserted. Check the number that it counts to."
                    )
        for name in filter(is_ours, names_in(text)):
            if name.casefold() not in self._present:
                yield f"The name {name} is no longer there. Correct the formula that uses it."
        if "#REF!" not in text and "#REF!" in self._changes.followed(text, formula.sheet):
            yield (
                "A formula read one of scxl's hidden cells that is no longer there, and now gives "
                "#REF!. Point it at a result table such as Summary."
            )

    def _named_in(self, texts: Sequence[str]) -> str | None:
        changed = (*self._changes.sheets, *self._changes.names, *self._gaps)
        return next((name for name in changed if any(name in text for text in texts)), None)


def _felt(fit: Fit) -> tuple[Opening | None, Opening | None]:
    """The new rows and columns, if they push aside any cell that is filled."""
    rows, columns, right = fit.insertion.rows, fit.insertion.columns, extent(fit.table).right
    beside = columns.size and any(column > right for (_, column), _ in fit.old.filled())
    return rows if rows.size else None, columns if beside else None
