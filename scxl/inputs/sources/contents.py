"""Which sheet holds which table, given the format and Mapping."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath

from scxl.common.spelling import bare, is_slip, name_key, quoted
from scxl.common.wording import listing
from scxl.inputs.problem_log import ProblemLog, suggestion
from scxl.inputs.sources.sheet_names import OTHER_FILES, is_output, is_result, nearly, table_named
from scxl.schema.rows import MappingRow
from scxl.schema.tables import REQUIRED


@dataclass(frozen=True)
class Contents:
    names: Sequence[str]
    """Of every sheet, file or DataFrame."""
    noun: str
    version: int
    mapping: Sequence[MappingRow] = ()

    @cached_property
    def exports(self) -> dict[str, str]:
        """By table: the sheet that Mapping names for it, where there is one of that name."""
        found = {row.table: self._sheet_named(row.sheet) for row in self.mapping[::-1] if row.sheet}
        return {table: name for table, name in found.items() if name}

    @cached_property
    def own(self) -> dict[str, str]:
        """By table: the sheet of its own name, unless that holds another table."""
        found: dict[str, str] = {}
        for name in sorted(self.names, key=self._is_other_file):
            readable = self.version > 1 or not self._is_other_file(name)
            table = table_named(self._stem(name), self.version)
            if table and readable and (name not in self.exports.values()):
                found.setdefault(table, name)
        return found

    @cached_property
    def sheets(self) -> dict[str, str]:
        return self.own | self.exports

    @cached_property
    def others(self) -> list[str]:
        """The user's sheets that hold no table."""
        used = {*self.own.values(), *self.exports.values()}
        unused = [name for name in self.names if name not in used]
        # Where no results are, a sheet called Stock or Shipments is the user's.
        has_results = {"orderplan", "dashboard"} & set(map(bare, unused))
        return [n for n in unused if not is_output(n) or (is_result(n) and not has_results)]

    def check(self, log: ProblemLog) -> set[str]:
        """Returns the tables that should be there and are not."""
        misnamed = {table for name in self.others if (table := self._check_other(name, log))}
        for table, row in {row.table: row for row in self.mapping[::-1] if row.sheet}.items():
            if table not in self.sheets:
                message = f"There is no {self.noun} {quoted(row.sheet)}, which Mapping names."
                hint = suggestion(row.sheet or "", self.others) or "Add it, or correct Mapping."
                log.add("error", table, "", f"{message} {hint}")
                misnamed.add(table)
        missing = [table for table in REQUIRED if table not in self.sheets]
        if "Lanes" in self.sheets:
            missing = [table for table in missing if table != "Arcs"]
        if set(missing) - misnamed:
            table = missing[0] if len(missing) == 1 else ""
            log.add("error", table, "", self._missing(missing))
        return misnamed | set(missing)

    def _sheet_named(self, text: str) -> str | None:
        texts = (text, text[:-4]) if text.lower().endswith(".csv") else (text,)
        for key in (name_key, bare, lambda name: bare(self._stem(name))):
            for name in sorted(self.names, key=self._is_other_file):
                if key(name) and key(name) in map(key, texts):
                    return name
        return None

    def _is_other_file(self, name: str) -> bool:
        return self.noun == "file" and name.lower().endswith(OTHER_FILES)

    def _stem(self, name: str) -> str:
        return PurePath(name).stem if self._is_other_file(name) else name

    def _check_other(self, name: str, log: ProblemLog) -> str | None:
        """Returns the table that is missing for want of this sheet."""
        noun, stem = self.noun, self._stem(name)
        same = table_named(stem, self.version)
        if same and stem == name and same in self.own:
            message = f"Both {quoted(self.own[same])} and {quoted(name)} are the {noun} {same}."
            log.add("error", same, "", f"{message} Rename or delete one.")
            return None
        table = same or (nearly(name, self.version) if stem == name else None)
        if table is None:
            return None
        needed = table not in self.sheets and (table in REQUIRED or is_slip(name, table))
        fix = f"Did you mean '{table}'? Rename it so, or clearly otherwise if it is your own."
        if table in self.sheets:
            fix = f"Only '{self.sheets[table]}' is; move any rows that should count there."
        elif same:
            fix = (
                f"In format 1 a folder holds CSV files only. Save it as {table}.csv, or set "
                "Format in Settings to 2."
            )
        message = f"The {noun} {quoted(name)} is not read. {fix}"
        log.add("error" if needed else "warning", table, "", message)
        return table if needed else None

    def _missing(self, tables: Sequence[str]) -> str:
        noun, others = self.noun, () if self.sheets else self.names
        names = [f"{table}.csv" if noun == "file" else table for table in tables]
        subject = (
            f"The {noun} {names[0]} is" if len(names) == 1 else f"The {noun}s {listing(names)} are"
        )
        if "orderplan" in map(bare, others):
            fix = "these are results of a plan. Give the input that they came from."
            return f"{subject} missing: {fix}"
        if others:
            there = listing([quoted(name) for name in others], 6)
            return (
                f"{subject} missing; there is only {there}. If this is the wrong input, give the "
                "right one; 'scxl new' makes a workbook to fill in."
            )
        fix = "Add what is missing; 'scxl new' makes a workbook that has them all."
        return f"{subject} missing. {fix}"
