"""Cells that are legal, but can hardly be meant."""

import re
from collections.abc import Iterator, Mapping

from scxl.common.spelling import as_text, bare, quoted
from scxl.common.wording import amount, listing
from scxl.inputs.problem_log import ProblemLog
from scxl.inputs.tables.parsing import Draft
from scxl.inputs.values.cell_values import is_percent
from scxl.schema.columns import Kind
from scxl.schema.settings import BASELINE, CURRENT
from scxl.schema.tables import SETTINGS

_ROUNDED = re.compile(r"\d(?:[.,]\d+)?E\+\d\d", re.IGNORECASE)
_NO_SCENARIO = (
    "null none nil n na nan blank empty all any every always default base 0 allscenarios notset "
    "alle keine leer immer tous toutes aucun vide todos todas ninguno tutti nessuno geen leeg"
)
_SURELY_PERCENT = 10
"""A factor this large, typed without a % sign, is likelier to lack the sign than to be meant."""
_Slip = tuple[str, list[int], str]
"""A column, the rows, and the message for the first."""


def check_slips(drafts: Mapping[str, Draft], log: ProblemLog) -> None:
    """One warning for each cause."""
    chosen = drafts[SETTINGS].column("scenario")[0] if SETTINGS in drafts else None
    for table, draft in drafts.items():
        if table == SETTINGS:
            continue
        found = (*_codes(draft), *_percentages(draft), *_scenarios(draft, chosen), *_twins(draft))
        found += (*_zero_dates(draft), *_key_figures(draft))
        for column, indexes, message in found:
            for index in indexes:
                where = draft.extract.cell(column, index)
                log.add("warning", table, where, message, once=message)


def _codes(draft: Draft) -> Iterator[_Slip]:
    for column in draft.extract.declared:
        cells = draft.extract.cells.get(column.name, ()) if column.kind is Kind.NAME else ()
        rounded = {
            cell
            for cell in set(cells)
            if (isinstance(cell, str) and _ROUNDED.fullmatch(cell))
            or (isinstance(cell, int | float) and 1e15 <= cell < 1e300 and _has_lost_digits(cell))
        }
        if indexes := [k for k, cell in enumerate(cells) if cell in rounded] if rounded else []:
            message = (
                f"{quoted(cells[indexes[0]])} looks like a long code that Excel has rounded, so "
                "different codes may have become one. Export it again, with the column as text."
            )
            yield column.name, indexes, message


def _has_lost_digits(number: float) -> bool:
    """Excel keeps 15 digits. A DataFrame's whole number keeps them all."""
    return isinstance(number, float) or not str(number)[15:].strip("0")


def _percentages(draft: Draft) -> Iterator[_Slip]:
    for column in draft.extract.declared:
        cells, values = draft.extract.cells.get(column.name), draft.column(column.name)
        if cells is None or column.kind not in (Kind.NUMBER, Kind.SIGNED):
            continue
        if column.unit.startswith("money"):
            marked = {cell for cell in cells if type(cell) not in (int, float) and is_percent(cell)}
            indexes = [k for k, c in enumerate(cells) if c in marked and is_percent(c)]
            if indexes := [k for k in indexes if values[k]]:
                message = (
                    f"{column.label} is an amount of money, so this percentage is read as "
                    f"{amount(values[indexes[0]])}, not as a share of the price. Type the amount."
                )
                yield column.name, indexes, message
        elif column.name == "value":
            changes = draft.column("change")
            indexes = [
                k
                for k, value in enumerate(values)
                if (value or 0) >= _SURELY_PERCENT and not is_percent(cells[k])
                if changes[k] == "multiply"
            ]
            if indexes:
                size = amount(values[indexes[0]])
                message = (
                    f"{size} means {size} times as much. For {size}%, type the % sign; to confirm "
                    f"it, type {as_text(100 * values[indexes[0]])}%."
                )
                yield column.name, indexes, message


def _scenarios(draft: Draft, chosen: str | None) -> Iterator[_Slip]:
    names = draft.values.get("scenario") or ()
    for name in dict.fromkeys(names):
        if name in (None, BASELINE, CURRENT, chosen):
            continue
        # With every order in one scenario, the plan has none.
        everything = draft.extract.table == "Orders" and set(names) == {name}
        if everything or bare(name) in ("", *_NO_SCENARIO.split()):
            indexes = [k for k, each in enumerate(names) if each == name]
            message = (
                f"{quoted(name)} is taken for the name of a scenario, so these rows are in no run "
                f"but one of that scenario: not in '{chosen or CURRENT}'. To have a row in the "
                "plan, leave Scenario blank."
            )
            yield "scenario", indexes, message


def _zero_dates(draft: Draft) -> Iterator[_Slip]:
    """A formula that looks up an empty date gives 0."""
    for column in draft.extract.declared:
        cells = draft.extract.cells.get(column.name, ()) if column.kind is Kind.WHEN else ()
        zeros = [k for k, cell in enumerate(cells) if cell in (0, "0")]
        dated = sum(column.name in typed for typed in draft.typed.values()) if zeros else 0
        if dated and dated + len(zeros) == sum(cell is not None for cell in cells):
            message = (
                f"{column.label} is 0 among dates, and is read as the period before the plan "
                "begins. Type the date."
            )
            yield column.name, zeros, message


def _key_figures(draft: Draft) -> Iterator[_Slip]:
    """A planning grid may show stock or receipts in the rows below a material's demand."""
    extract = draft.extract
    if "due" not in extract.place.across or "order" in extract.cells:
        return
    own = [heading for heading in extract.extras if heading not in extract.spoken_for]
    first: dict[tuple[str, str], int] = {}
    for k, names in enumerate(zip(draft.column("customer"), draft.column("material"), strict=True)):
        n = first.setdefault(names, k)
        if heading := next((h for h in own if extract.extras[h][k] != extract.extras[h][n]), None):
            cells = extract.extras[heading]
            message = (
                f"Rows {extract.rows[n]} and {extract.rows[k]} both count as orders for "
                f"{names[1]}, though {quoted(heading)} says {quoted(cells[n])} and "
                f"{quoted(cells[k])}. Pick the right rows with Keep in Mapping; if all are "
                "orders, mark the column as your own."
            )
            yield "material", [k], message
            return


def _twins(draft: Draft) -> Iterator[_Slip]:
    """Two like deliveries are common. Like numbers, or a whole block, point to a paste."""
    extract = draft.extract
    label = {"Orders": "order", "Pipeline": "ref", "Disruptions": "name"}.get(extract.table)
    if label is None or not draft.values:
        return
    first: dict[tuple[object, ...], int] = {}
    rows = zip(*draft.values.values(), *extract.extras.values(), _dates(draft), strict=True)
    twins = {k: n for k, row in enumerate(rows) if (n := first.setdefault(row, k)) != k}
    labels, changes, active = (draft.column(name) for name in (label, "change", "active"))

    def in_block(k: int) -> bool:
        return twins.get(k + 1) == twins[k] + 1 or twins.get(k - 1) == twins[k] - 1

    if extract.table == "Disruptions":
        amounts = draft.column("value")
        found = [k for k in twins if amounts[k] and changes[k] != "set" and active[k] is not False]
    else:
        found = [k for k in twins if labels[k] or in_block(k)]
    if found:
        pairs = [
            f"row {extract.rows[k]} repeats row {extract.rows[twins[k]]}"
            + (f" ({labels[k]})" if labels[k] else "")
            for k in found
        ]
        message = (
            f"Duplicate rows count twice: {listing(pairs, 3)}. If they were pasted twice, delete "
            "them; if not, merge each pair or tell them apart in a column of your own."
        )
        column = label if label in extract.cells else next(iter(extract.cells))
        yield column, found[:1], message


def _dates(draft: Draft) -> list[tuple[object, ...]]:
    """Two days of one week are one period, but their rows are no twins."""
    return [tuple(draft.typed.get(k, {}).values()) for k in range(len(draft.extract.rows))]
