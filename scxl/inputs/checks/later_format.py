"""Warns where an input uses a sheet or a column that only a later format reads."""

from collections.abc import Iterable, Mapping

from scxl.common.cells import Grid
from scxl.common.problems import Problem
from scxl.common.spelling import bare, quoted
from scxl.common.wording import listing
from scxl.inputs.problem_log import ProblemLog
from scxl.inputs.sources.sheet_names import table_named
from scxl.inputs.tables.extract import Extract
from scxl.inputs.tables.headers import heading_key
from scxl.schema.settings import FORMAT_VERSION
from scxl.schema.tables import TABLES

_NOT_READ = "not read, because this input is in format"


def is_about_later_format(problem: Problem) -> bool:
    return _NOT_READ in problem.message


def check_later_format(
    grids: Iterable[Grid], extracts: Mapping[str, Extract], version: int, log: ProblemLog
) -> None:
    def warn(table: str, subject: str, verb: str) -> None:
        message = (
            f"{subject} {_NOT_READ} {version}. If {verb} meant for "
            f"scxl, set Format in Settings to {FORMAT_VERSION}; if not, there is nothing to do."
        )
        log.add("warning", table, "", message)

    for grid in grids:
        if table_named(grid.name) and not table_named(grid.name, version):
            warn(grid.name, f"The sheet {quoted(grid.name)} is", "it is")
    for name in filter(TABLES.__contains__, extracts):
        later = {bare(column.name) for column in TABLES[name].columns if column.since > version}
        found = [heading for heading in _filled(extracts[name]) if heading_key(heading) in later]
        if name == "Pipeline" and "scenario" in map(heading_key, found):
            message = (
                f"Scenario is {_NOT_READ} {version}, so every row arrives in every scenario, and "
                f"goods listed once for each count twice. Set Format in Settings to "
                f"{FORMAT_VERSION}. Late goods then need one row here, and 'shipment late' in "
                "Disruptions."
            )
            log.add("warning", name, "", message)
            found = [heading for heading in found if heading_key(heading) != "scenario"]
        found = [quoted(heading) for heading in found]
        if len(found) == 1:
            warn(name, f"The column {found[0]} is", "it is")
        elif found:
            warn(name, f"The columns {listing(found, 6)} are", "they are")


def _filled(extract: Extract) -> list[str]:
    """The headings of the user's own columns that hold anything."""
    return [name for name, cells in extract.extras.items() if any(c is not None for c in cells)]
