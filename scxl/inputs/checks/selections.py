"""Every row of Disruptions and Usage must select something, and a disruption must make sense."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from scxl.common.problems import Severity
from scxl.common.spelling import quoted
from scxl.common.wording import listing
from scxl.inputs.checks.news import news_problems
from scxl.inputs.problem_log import CausedProblems, ProblemLog, suggestion
from scxl.network import days
from scxl.network.network import Network
from scxl.network.plain_words import translate
from scxl.network.selection import SELECTOR_COLUMNS, candidates, select
from scxl.schema import rows
from scxl.schema.columns import label
from scxl.schema.news import WORDS
from scxl.schema.tables import DISRUPTABLE, SELECTORS, tables_in


def check_disruptions(network: Network, partial: set[str], log: ProblemLog) -> None:
    """`network` is spelled out."""
    typed = network.as_typed()
    log.gather(
        _selections(network, network.disruptions, partial),
        _without_figures(network, typed.disruptions if not partial else ()),
        _disruption_terms(typed),
        news_problems(typed),
    )


def check_usage(network: Network, partial: set[str], log: ProblemLog) -> None:
    log.gather(_selections(network, network.usage, partial))


def _selections(
    network: Network, selecting: Sequence[rows.Usage | rows.Disruption], partial: set[str]
) -> CausedProblems:
    indexes: dict[tuple[str, ...], set[tuple[str, ...]]] = {}
    explained = 0
    for row in selecting:
        table = row.table
        given = [name for name in SELECTOR_COLUMNS if getattr(row, name, None) is not None]
        severity: Severity = "error" if getattr(row, "active", True) else "warning"
        if foreign := [name for name in given if name not in SELECTORS[table]]:
            known = {
                column.name for column in tables_in(network.settings.version)["Disruptions"].columns
            }
            usable = listing([label(name) for name in SELECTORS[table] if name in known])
            message = (
                f"This row selects nothing: {label(foreign[0])} does not apply to {table}, whose "
                f"rows are selected by {usable}. Clear this cell."
            )
            yield "foreign", network.problem(severity, row, foreign[0], message)
            continue
        if table in partial or (table == "Sales" and partial & {"Orders", "Forecast"}):
            continue
        if (key := (table, *given)) not in indexes:
            attributes = [SELECTORS[table][name] for name in given]
            among = candidates(network, table)
            indexes[key] = {tuple(getattr(each, name) for name in attributes) for each in among}
        origin = getattr(row, "origin", None)
        if tuple(getattr(row, name) for name in given) in indexes[key] and not origin:
            continue
        if (network.settings.version > 1 and select(network, row, table)) or (
            origin and "Nodes" in partial
        ):
            continue
        explained += 1
        column, why = _why_nothing(network, row, table, given if explained < 50 else [])
        if origin:
            column, why = (
                "node",
                f"no such row of Pipeline has from {quoted(origin)}. Fill in From there, or name "
                "the goods by Ref.",
            )
        yield "nothing", network.problem(severity, row, column, f"This row selects nothing: {why}")


def _without_figures(network: Network, typed: Sequence[rows.Disruption]) -> CausedProblems:
    """Plain words whose node and item lead to no figure that they could change."""
    for row in typed:
        if row.what in WORDS and not translate(network, row):
            noun = {"capacity": "a capacity", "cost": "a cost", "demand": "a quantity"}[
                row.what.split()[0]
            ]
            named = row.node or row.to or row.mode or row.item or row.ref or noun == "a quantity"
            fault = f"nothing that it names has {noun}" if named else "it names nothing"
            fix = "Name a site in Node, a route in Node, To and Mode, or a resource in Item."
            if named and noun == "a capacity":
                fix = (
                    "An unlimited one cannot fall by a share. Type the usual capacity first, or "
                    "set the new one with a Table.column."
                )
            elif named:
                fix = "Check the names, or choose the Table.column in What."
            message = f"This row changes nothing: {fault}. {fix}"
            yield (
                "no figure",
                network.problem("error" if row.active else "warning", row, "node", message),
            )


def _why_nothing(
    network: Network, row: rows.Usage | rows.Disruption, table: str, given: Sequence[str]
) -> tuple[str, str]:
    """The first selector that leaves no row, and what it could be instead."""
    among = candidates(network, table) if given else ()
    for count, name in enumerate(given if among else ()):
        later: dict[str, Any] = dict.fromkeys(given[count + 1 :])
        chosen = [among[k] for k in select(network, replace(row, **later), table, among)]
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
                f"This disruption ends {days.on(network.settings, row.end, year=True)}, before it "
                "starts "
                f"{days.on(network.settings, row.start, year=True)}. End is its last period, not "
                "its length; "
                "leave it blank for a lasting change."
            )
            yield "backwards", network.problem(severity, row, "end", message)
        if row.change == "set" and row.figure < 0 and row.what in DISRUPTABLE:
            message = "Nothing goes below 0, so this sets 0. To subtract, use the change 'add'."
            yield "negative", network.problem("warning", row, "value", message)
