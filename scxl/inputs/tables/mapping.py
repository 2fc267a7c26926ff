"""Reads a table's header, and picks its rows, as Mapping says."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from scxl.common.cells import Cell, address
from scxl.common.problems import Severity
from scxl.common.spelling import as_text, bare, name_key, nearest, quoted
from scxl.common.wording import counted, listing
from scxl.inputs.problem_log import ProblemLog, suggestion
from scxl.inputs.tables.headers import Header, SheetRow, heading_key, named_in, split_heading
from scxl.inputs.values.cell_values import is_error, is_when
from scxl.inputs.values.statuses import is_owed
from scxl.network.account import Entry
from scxl.schema.columns import Column
from scxl.schema.rows import MappingRow

OWN = "Own "
"""A heading that begins so is the user's, whatever follows."""
BLANK = "(blank)"
"""In Keep, as in Excel's filters: the rows with nothing there."""
_NOT_OURS = "-"


def position_of(heading: str, cells: Sequence[Cell]) -> int | None:
    """The closest spelling wins, so `Qty (kg)` is told from `Qty (pcs)`."""
    texts = [as_text(cell)[:200] for cell in cells]
    for key in (name_key, bare):
        if (wanted := key(heading)) and wanted in (keys := list(map(key, texts))):
            return keys.index(wanted)
    plain = [k for k, text in enumerate(texts) if text and heading_key(text) == bare(heading)]
    return plain[0] if len(plain) == 1 else None


def is_kept(cell: Cell, keep: Sequence[str]) -> bool:
    return name_key(as_text(cell) or BLANK) in map(name_key, keep)


def _mistyped(keep: Sequence[str], kept: set[str], others: set[str]) -> tuple[str, str] | None:
    """A value to keep that no row holds, and one like it whose rows are left out."""
    for text in keep:
        if not is_kept(text, list(kept)) and (near := nearest(text, sorted(others))):
            return text, near
    return None


def _doubted(table: str, kept: set[str], others: Mapping[int, str]) -> list[int]:
    """Rows left out for an error value, or for a way to say `open` that Keep does not know."""
    by_status = table == "Orders" and any(map(is_owed, kept))
    texts = {t for t in set(others.values()) if is_error(t) or (by_status and is_owed(t))}
    return [number for number, text in others.items() if text in texts]


@dataclass(frozen=True)
class TableMapping:
    """The rows of Mapping that name a heading of one table."""

    columns: Sequence[Column]
    rules: Sequence[MappingRow] = ()

    def has_our_layout(self, cells: Sequence[Cell]) -> bool:
        """As a roll writes the table. Its headings then stand, until an export replaces them."""
        ours = {bare(column.name) for column in self.columns}
        found = (position_of(rule.heading or "", cells) for rule in self.rules if rule.column)
        return len(named_in(cells, self.columns)) == len(ours) and all(
            k is None or heading_key(cells[k]) in ours for k in found
        )

    def translated(self, cells: Sequence[Cell]) -> Sequence[Cell]:
        """A header under our own headings."""
        if not self.rules or self.has_our_layout(cells):
            return cells
        found = [(position_of(rule.heading or "", cells), rule) for rule in self.rules]
        mapped = {k: rule.column for k, rule in found if k is not None and rule.column}
        own = {k for k, rule in found if not rule.column and not rule.keep}
        taken = set(map(bare, mapped.values()))
        return [
            f"{mapped[k]} ({split_heading(as_text(cell))[1]})"
            if k in mapped
            else _NOT_OURS
            if k in own or heading_key(cell) in taken
            else cell
            for k, cell in enumerate(cells)
        ]

    def spoken_for(self, header: Header) -> set[str]:
        """The other headings of which the user has said what they are."""
        named = {position_of(rule.heading or "", header.cells) for rule in self.rules}
        return {
            text
            for text, k in header.extras.items()
            if k in named or text.startswith(OWN) or heading_key(text) in self._mapped_to(header)
        }

    def _mapped_to(self, header: Header) -> set[str]:
        return {bare(rule.column) for rule in self.rules if rule.column in header.columns}

    def check(self, table: str, header: Header, log: ProblemLog) -> set[str]:
        """Reports headings that the sheet lacks; returns the columns that are missing for that,
        and `keep` if the rows cannot be picked."""
        missing, laid_out = set(), self.has_our_layout(header.cells)
        for rule in self.rules:
            if self._position(rule, header) is not None or not (rule.column or rule.keep):
                continue
            if rule.column and laid_out:
                continue
            if rule.column in header.columns and not rule.keep:
                self._check_stand_in(table, rule, header, log)
                continue
            hint = suggestion(rule.heading or "", list(header.extras))
            message = (
                f"Row {rule.row} of Mapping names the heading {quoted(rule.heading)}, which is not "
                f"here. {hint} Correct Mapping, or export that column too."
            )
            severity: Severity = "warning" if laid_out else "error"
            log.add(severity, table, address(header.row, 1), " ".join(message.split()))
            missing |= {rule.column or "", "keep" if rule.keep and not laid_out else ""}
        return missing

    def _check_stand_in(
        self, table: str, rule: MappingRow, header: Header, log: ProblemLog
    ) -> None:
        """An export that has lost its `Open qty` may still have a `Quantity`."""
        if any(heading_key(header.cells[k]) != bare(name) for name, k in header.columns.items()):
            k = header.columns[rule.column or ""]
            message = (
                f"Row {rule.row} of Mapping names the heading {quoted(rule.heading)}, which is not "
                f"here, so {quoted(header.cells[k])} is read instead. "
                "If that is right, delete the row from Mapping."
            )
            log.add("warning", table, address(header.row, k + 1), message)

    def check_repeats(
        self, table: str, header: Header, data: Sequence[SheetRow], log: ProblemLog
    ) -> None:
        """An export may have one heading twice, over different dates or figures."""
        texts = [name_key(as_text(cell)) for cell in header.cells]
        for first in (header.columns[r.column] for r in self.rules if r.column in header.columns):
            for k in (k for k, text in enumerate(texts) if text == texts[first] and k > first):
                pairs = ((cells[first], cells[k]) for _, cells in data if k < len(cells))
                if any(one != other and is_when(other) for one, other in pairs):
                    message = (
                        f"{quoted(header.cells[k])} also heads {address(header.row, first + 1)}, "
                        "with other values; only that column is read. Rename one of them."
                    )
                    log.add("warning", table, address(header.row, k + 1), message)

    def kept(
        self, table: str, header: Header, data: list[SheetRow], log: ProblemLog
    ) -> list[SheetRow]:
        laid_out = self.has_our_layout(header.cells)
        for rule in self.rules:
            k = self._position(rule, header)
            if k is None or not rule.keep:
                continue
            if laid_out and rule.column:
                message = (
                    f"Row {rule.row} of Mapping is for an export, and this sheet has scxl's own "
                    "columns, so its Keep is not applied. To apply it, clear its Column."
                )
                log.add("warning", table, address(header.row, k + 1), message)
                continue
            held = {number: as_text(cells[k]) if k < len(cells) else "" for number, cells in data}
            wanted = {text for text in set(held.values()) if is_kept(text, rule.keep)}
            others = {number: text for number, text in held.items() if text not in wanted}
            data = [line for line in data if line[0] not in others]
            if not others:
                continue
            values = [
                quoted(t) if t else "blank" for t, _ in Counter(others.values()).most_common()
            ]
            note = (
                f"{counted(len(others), 'row')} where {quoted(rule.heading)} is "
                f"{listing(values, 6)}, by row {rule.row} of Mapping."
            )
            where = address(min(others), k + 1)
            log.account.append(
                Entry(
                    finding="rows left out",
                    table=table,
                    heading=rule.heading or "",
                    keep=", ".join(rule.keep),
                    rows=len(others),
                    cell=where,
                    note=note,
                )
            )
            if not data:
                log.add("warning", table, where, f"Every row is left out: {note} Check its Keep.")
            elif slip := _mistyped(rule.keep, wanted, set(others.values())):
                message = f"No row holds {quoted(slip[0])}. Did you mean {quoted(slip[1])} in Keep?"
                log.add("warning", table, where, f"{message} Left out: {note}")
            elif doubted := _doubted(table, wanted, others):
                message = (
                    f"{quoted(others[doubted[0]])} is not in Keep, in row {rule.row} of Mapping, "
                    "so this row is left out. If it should count, add it to Keep."
                )
                for number in doubted:
                    cause = (rule.row, "keep")
                    log.add("warning", table, address(number, k + 1), message, like=cause)
        return data

    def _position(self, rule: MappingRow, header: Header) -> int | None:
        own = position_of(f"{OWN}{rule.heading}", header.cells)
        return position_of(rule.heading or "", header.cells) if own is None else own
