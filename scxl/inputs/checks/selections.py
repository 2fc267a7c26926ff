"""Every row of Disruptions and Usage must select something, and a disruption must make sense."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from scxl.common.problems import Severity
from scxl.common.spelling import quoted
from scxl.common.wording import listing
from scxl.inputs.problem_log import CausedProblems, ProblemLog, suggestion
from scxl.network.describing import moment
from scxl.network.network import Network
from scxl.network.selection import candidates, select
from scxl.schema import rows
from scxl.schema.columns import label
from scxl.schema.tables import SELECTORS

_SELECTORS = ("node", "to", "mode", "item")


def check_disruptions(network: Network, partial: set[str], log: ProblemLog) -> None:
    log.gather(_selections(network, network.disruptions, partial), _disruption_terms(network))


def check_usage(network: Network, partial: set[str], log: ProblemLog) -> None:
    log.gather(_selections(network, network.usage, partial))


def _selections(
    network: Network, selecting: Sequence[rows.Usage | rows.Disruption], partial: set[str]
) -> CausedProblems:
    indexes: dict[tuple[str, ...], set[tuple[str, ...]]] = {}
    explained = 0
    for row in selecting:
        table = row.table if isinstance(row, rows.Usage) else row.what.partition(".")[0]
        given = [name for name in _SELECTORS if getattr(row, name) is not None]
        severity: Severity = "error" if getattr(row, "active", True) else "warning"
        if foreign := [name for name in given if name not in SELECTORS[table]]:
            usable = listing([label(name) for name in SELECTORS[table]])
            message = (
                f"This row selects nothing: {label(foreign[0])} does not apply to {table}, whose "
                f"rows are selected by {usable}. Clear this cell."
            )
            yield "foreign", network.problem(severity, row, foreign[0], message)
            continue
        if table in partial or (table == "Sales" and "Orders" in partial):
            continue
        if (key := (table, *given)) not in indexes:
            attributes = [SELECTORS[table][name] for name in given]
            among = candidates(network, table)
            indexes[key] = {tuple(getattr(each, name) for name in attributes) for each in among}
        if tuple(getattr(row, name) for name in given) not in indexes[key]:
            explained += 1
            column, why = _why_nothing(network, row, table, given if explained < 50 else [])
            message = f"This row selects nothing: {why}"
            yield "nothing", network.problem(severity, row, column, message)


def _why_nothing(
    network: Network, row: rows.Usage | rows.Disruption, table: str, given: Sequence[str]
) -> tuple[str, str]:
    """The first selector that leaves no row, and what it could be instead."""
    among = candidates(network, table) if given else ()
    for count, name in enumerate(given if among else ()):
        later: dict[str, Any] = dict.fromkeys(given[count + 1 :])
        chosen = [among[k] for k in select(replace(row, **later), table, among)]
        if not chosen:
            terms = listing([f"{n} {quoted(getattr(row, n))}" for n in given[: count + 1]])
            options = dict.fromkeys(getattr(each, SELECTORS[table][name]) for each in among)
            fix = suggestion(getattr(row, name), [option for option in options if option])
            return name, f"no row of {table} has {terms}. {fix} A blank selects all."
        among = chosen
    column = "table" if isinstance(row, rows.Usage) else "what"
    return column, f"{table} has no such row. Add one there, or delete this row."


def _disruption_terms(network: Network) -> CausedProblems:
    for row in network.disruptions:
        severity: Severity = "error" if row.active else "warning"
        if row.start is not None and row.end is not None and row.end < row.start:
            message = (
                f"This disruption ends in {moment(network.settings, row.end)}, before it starts in "
                f"{moment(network.settings, row.start)}. End is its last period, not its length; "
                "leave it blank for a lasting change."
            )
            yield "backwards", network.problem(severity, row, "end", message)
        if row.change == "set" and row.value < 0:
            message = "Nothing goes below 0, so this sets 0. To subtract, use the change 'add'."
            yield "negative", network.problem("warning", row, "value", message)
