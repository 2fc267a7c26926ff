"""Accounts for every column of a table: ours that are missing, and the user's that are not read."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice

from scxl.common.cells import Cell, address
from scxl.common.problems import Severity
from scxl.common.spelling import as_text, bare, is_slip, mentions, nearest, quoted, words
from scxl.common.wording import counted, listing
from scxl.inputs.checks.likeness import KnownNames, could_be, is_measure, mostly, sample
from scxl.inputs.checks.proposals import propose
from scxl.inputs.checks.unplanned import delivered, unplanned
from scxl.inputs.problem_log import ProblemLog
from scxl.inputs.tables.extract import Extract
from scxl.inputs.tables.headers import heading_key, split_heading
from scxl.inputs.tables.mapping import BLANK, OWN
from scxl.inputs.tables.vocabulary import is_remark
from scxl.inputs.values import statuses
from scxl.inputs.values.cell_values import is_date, is_figure
from scxl.network.account import Entry, EntryKind
from scxl.schema.columns import Column, Kind
from scxl.schema.tables import DISRUPTABLE, MAPPING, SETTINGS, TABLES

_FIGURES = frozenset(bare(column.name) for column in DISRUPTABLE.values())
_LABELS = {
    ("Orders", "order"),
    ("Disruptions", "name"),
    *(("Pipeline", name) for name in ("ref", "from", "mode")),
}
"""They matter only where another table names their values."""
_MOST_HEADINGS = 500
_FEW_HEADINGS = 3


def check_columns(
    extracts: Mapping[str, Extract], version: int, currency: str, log: ProblemLog
) -> None:
    names = KnownNames(extracts)
    for extract in extracts.values():
        on_its_sheet = (e for e in extracts.values() if e.place.sheet == extract.place.sheet)
        read = {k for each in on_its_sheet for k in each.place.columns.values()}
        # One export may hold several tables, and a column that any of them reads is used.
        unused = {
            h: cells for h, cells in extract.extras.items() if extract.extra_columns[h] not in read
        }
        ColumnReview(replace(extract, extras=unused), names, version, log).check(currency)


class ColumnReview:
    def __init__(self, extract: Extract, names: KnownNames, version: int, log: ProblemLog) -> None:
        self.extract, self.table, self.names, self.log = extract, extract.table, names, log
        self.version = version
        present = {
            *extract.cells,
            *extract.place.across,
            *(extract.axis.cells if extract.axis else ()),
        }
        self.absent = [column for column in extract.declared if column.name not in present]
        self.gaps = [c for c in extract.declared if c in self.absent or self._is_empty(c)]
        """Ours that say nothing: a template has its columns, filled or not."""
        later = TABLES[self.table].columns if self.table in TABLES else ()
        # Those have warnings of their own.
        taken = {*map(bare, extract.cells), *(bare(c.name) for c in later if c.since > version)}
        self.unread = {
            heading: sample(cells)
            for heading, cells in islice(extract.extras.items(), _MOST_HEADINGS)
            if heading not in extract.spoken_for and heading_key(heading) not in taken
        }
        self.proposed = propose(extract, self.unread, self.gaps, names)

    def check(self, currency: str) -> None:
        self._check_required()
        if self.table == SETTINGS:
            return
        beside_gaps, told = {}, self.log.cells_of(self.table)
        for heading, values in self.unread.items():
            if self._where(heading) in told:
                continue
            cells = self.extract.extras[heading]
            if message := delivered(heading, self.extract) or unplanned(heading, cells, currency):
                cause = (self.table, message.partition("not read: ")[2])
                text = f"{message} {self._to_silence()}"
                self.log.add("warning", self.table, self._where(heading), text, once=cause)
            elif not (self._check_status(heading) or self._check_spelling(heading, values)):
                beside_gaps[heading] = self._gaps_for(heading, values)
        self._report_gaps({heading: gaps for heading, gaps in beside_gaps.items() if gaps})
        self._account()

    def _is_empty(self, column: Column) -> bool:
        cells = self.extract.cells.get(column.name)
        return cells is not None and not column.rare and all(cell is None for cell in cells)

    def _where(self, heading: str) -> str:
        return address(self.extract.place.header_row, self.extract.extra_columns[heading])

    def _warn(self, heading: str, message: str, severity: Severity = "warning") -> None:
        self.log.add(severity, self.table, self._where(heading), message)

    def _to_silence(self) -> str:
        way = (
            "list the heading in Mapping" if self.version > 1 else f"begin it with '{OWN.strip()}'"
        )
        return f"To mark a column as your own, {way}."

    def _or_mapping(self) -> str:
        if self.version == 1:
            return "or use the Mapping sheet of format 2"
        return "or copy the proposed row from DataRead to Mapping"

    def _check_required(self) -> None:
        for column in self.absent:
            if not column.required or column.name in self.extract.reported:
                continue
            like = (h for h in self.unread if mentions(split_heading(h)[0], column.name))
            heading = self.proposed.get(column.name)
            if heading is None:
                free = [h for h in self.unread if h not in self.proposed.values()]
                heading = next(like, None) or nearest(column.name, free)
            message = f"{self.table} has no column '{column.label}'."
            if heading not in self.unread:
                place = self.extract.place
                fix = " or name its heading in Mapping" if self.version > 1 else ""
                if (self.table, column.name) == ("Arcs", "material"):
                    fix += ", or put routes that carry every material in Lanes"
                    fix += " of format 2" * (self.version == 1)
                where = place.cell("", place.header_row)
                self.log.add("error", self.table, where, f"{message} Add it to the header{fix}.")
                continue
            self.proposed[column.name] = heading
            del self.unread[heading]
            fix = "Rename it" + (f", {self._or_mapping()}" if self.table != SETTINGS else "")
            message = f"{message} Did you mean '{column.label}' by {quoted(heading)}? {fix}."
            self._warn(heading, message, "error")

    def _check_status(self, heading: str) -> bool:
        cells, key = self.extract.extras[heading], heading_key(heading)
        over = dict.fromkeys(statuses.ended(self.table, key, cells))
        unknown = statuses.unknown(key, cells) if self.table == "Orders" else []
        said = over or dict.fromkeys(unknown)
        if not said or self.table in (MAPPING, "Accepted"):
            return False
        count = len(
            {n for n, cell in zip(self.extract.rows, cells, strict=True) if as_text(cell) in said}
        )
        others = [t or BLANK for t in dict.fromkeys(map(as_text, cells)) if t not in said]
        fix = "Delete them"
        if not over:
            fix = f"If they are not owed, delete them or use Keep in Mapping. {self._to_silence()}"
        elif others and not any(mark in text for text in others for mark in ",;"):
            fix += f", {self._or_mapping()}"
            note = f"Leaves out {counted(count, 'row')}."
            self._record("proposed mapping", heading=heading, keep=", ".join(others), note=note)
        message = (
            f"{quoted(heading)} says {listing([quoted(text) for text in said])} in "
            f"{counted(count, 'row')}, but it is not read, so they count like the others. "
            f"{fix.removesuffix('.')}."
        )
        self._warn(heading, message)
        return True

    def _check_spelling(self, heading: str, values: Sequence[Cell]) -> bool:
        """`Carrier` is no slip for `Carried`, unless it holds yes and no."""
        text, declared = split_heading(heading)[0], self.extract.declared
        fitting = [column for column in declared if not values or could_be(values, column)]
        absent = [column for column in fitting if column in self.absent]
        # Beside `Customer`, `Customer PO` is another column.
        others = [c for c in fitting if not set(words(c.name)) < set(words(text))]
        slips = [column for column in (*absent, *others) if is_slip(text, column.name)]
        alike = [
            column
            for column in absent
            if mentions(text, column.name) and (self.table, column.name) not in _LABELS
            if self.proposed.get(column.name, heading) == heading
        ]
        if slips and not values and is_remark(heading):
            return False
        if meant := slips or alike:
            message = (
                f"{quoted(heading)} is not a column of {self.table}, so it is not read. Did you "
                f"mean '{meant[0].label}'? Type that heading, or a clearly different one if the "
                "column is your own."
            )
            if meant[0] in absent and meant[0].blank:
                message += f" For now {meant[0].label} is taken as blank: {meant[0].blank}."
            needed = slips and meant[0] in absent and values
            self._warn(heading, message, "error" if needed else "warning")
            return True
        if bare(text) in _FIGURES and values and heading not in self.proposed.values():
            ours = listing([column.label for column in declared], len(declared))
            message = f"has no column {quoted(heading)}, so it is not read. It has {ours}."
            self._warn(heading, f"{self.table} {message}")
            return True
        return False

    def _gaps_for(self, heading: str, values: Sequence[Cell]) -> list[Column]:
        """The columns that matter and that this one could be; the likeliest first."""
        gaps = [c for c in self.gaps if (self.table, c.name) not in _LABELS and not c.required]
        labels = [c for c in self.absent if (self.table, c.name) in _LABELS and c.name != "name"]
        proposed = [column for column in gaps if self.proposed.get(column.name) == heading]
        counts = mostly(lambda value: is_figure(value) or is_date(value), values)
        if proposed or not values or heading in self.proposed.values():
            return proposed
        if self._is_mapped():
            gaps = [column for column in gaps if not _is_standing_term(column)]
        named = [column for column in (*gaps, *labels) if self.names.hold(values, column)]
        typed = [c for c in gaps if c.kind not in (Kind.NAME, Kind.LABELS) and could_be(values, c)]
        typed = [
            c for c in typed if c.kind is not Kind.FLAG or all(could_be([v], c) for v in values)
        ]
        if not typed and not is_remark(heading) and mostly(is_measure, values):
            typed = [column for column in gaps if column.kind in (Kind.NUMBER, Kind.SPAN)]
        if not (named or typed or counts) and self._may_be_scenario(heading, values):
            named = [c for c in self.absent if c.name == "scenario"]
        if self.table == MAPPING and not is_remark(heading):
            named = self.absent
        return sorted([*named, *typed], key=lambda column: column.rare)

    def _is_mapped(self) -> bool:
        place = self.extract.place
        return place.elsewhere or place.filtered or bool(place.headings and not place.across)

    def _may_be_scenario(self, heading: str, values: Sequence[Cell]) -> bool:
        """A scenario may be named nowhere else. It is a short label, typed beside a few rows."""
        sparse = self.table == "Disruptions" or None in self.extract.extras[heading]
        short = all(isinstance(value, str) and len(value.split()) <= 4 for value in values)
        return sparse and short and len(self.unread) <= _FEW_HEADINGS and not is_remark(heading)

    def _report_gaps(self, found: Mapping[str, Sequence[Column]]) -> None:
        if not found or any(column.required for column in self.absent):
            return
        headings = sorted(found, key=lambda heading: heading not in self.proposed.values())
        gaps = list(dict.fromkeys(column for heading in headings for column in found[heading]))
        assumed = listing([f"{c.label} ({_assumed(c)})" for c in gaps])
        guesses = [f"{quoted(h)} is {c.label}" for c in gaps if (h := self.proposed.get(c.name))]
        fix = "If a column is one of those, rename it"
        if guesses:
            fix = f"If {listing(guesses)}, rename it, {self._or_mapping()}"
        message = (
            f"{listing([quoted(heading) for heading in headings], 6)} "
            f"{'is' if len(found) == 1 else 'are'} not read, while {self.table} has no {assumed}. "
            f"{fix}. {self._to_silence()}"
        )
        self._warn(headings[0], message)

    def _record(self, finding: EntryKind, **details: str) -> None:
        self.log.account.append(Entry(finding=finding, table=self.table, **details))  # type: ignore[arg-type]

    def _account(self) -> None:
        extract, place = self.extract, self.extract.place
        for name, heading in self.proposed.items():
            first = next(filter(None, extract.extras[heading]), None)
            note = f"It holds values such as {quoted(first)}." if first else ""
            self._record("proposed mapping", heading=heading, column=name, note=note)
        if not extract.rows:
            return
        missing = (e for e in self.log.account if e.finding == "column missing")
        assumed = {entry.column for entry in missing if entry.table == self.table}
        used = [
            f"{quoted(place.headings[c.name])} as {c.label}"
            if c.name in place.headings
            else c.label
            for c in extract.declared
            if c not in self.absent
            and c.name not in assumed
            and any(v is not None for v in extract.cells.get(c.name, [0]))
        ]
        self._record("columns used", note=", ".join(used))
        told = {e.cell for e in self.log.account if e.sheet == place.sheet}
        for heading in islice(extract.extras, _MOST_HEADINGS):
            if self._where(heading) in told:  # By another table on the same sheet.
                continue
            note = "Marked as your own, or used to pick rows." * (heading in extract.spoken_for)
            where = {"sheet": place.sheet, "cell": self._where(heading)}
            self._record("column not used", heading=heading, note=note, **where)
        for column in self.gaps:
            figure = column.kind in (Kind.NUMBER, Kind.SPAN) and not column.rare
            if figure and column.blank and self.table != "Disruptions":
                self._record("column missing", column=column.name, note=f"Assumed: {column.blank}.")


def _is_standing_term(column: Column) -> bool:
    """Penalties and the like, which Sales or Settings give. An export has none of those, so only
    its heading can suggest that a column is one; a price it may well have."""
    return column.blank.startswith(("from Sales", "from Settings")) and column.name != "price"


def _assumed(column: Column) -> str:
    return f"assumed: {column.blank or 'none'}"
