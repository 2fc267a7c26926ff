"""Gathers the names of groups, and keeps them apart from those of nodes and materials."""

from collections.abc import Callable, Mapping

from scxl.common.spelling import name_key, quoted
from scxl.inputs.problem_log import ProblemLog
from scxl.inputs.tables.parsing import Draft
from scxl.schema.rows import EVERYTHING

_LISTED_IN = {"node": "Nodes", "material": "Materials"}


def define_groups(drafts: Mapping[str, Draft], define: Callable[[str, str], str]) -> None:
    """Spells each group one way. Everything is in `all`, so that label is passed over."""
    for kind, table in _LISTED_IN.items():
        if (draft := drafts.get(table)) and "group" in draft.values:
            draft.values["group"] = [
                tuple(
                    define(f"{kind} group", text)
                    for text in labels or ()
                    if name_key(text) != EVERYTHING
                )
                or None
                for labels in draft.values["group"]
            ]


def check_group_names(
    drafts: Mapping[str, Draft], group_named: Callable[[str, str], str | None], log: ProblemLog
) -> None:
    for table, draft in drafts.items():
        for column in draft.extract.declared:
            names_one = column.name == "material" or (table, column.name) == ("Nodes", "node")
            if column.takes_group or not names_one:
                continue
            texts = draft.column(column.name)
            for text in filter(None, dict.fromkeys(texts)):
                if any(group_named(kind, text) for kind in _LISTED_IN):
                    message = (
                        f"{quoted(text)} is the name of a group, but {table} needs one "
                        f"{column.name} "
                        f"here. Name a single {column.name}, or rename the one or the other."
                    )
                    where = draft.extract.cell(column.name, texts.index(text))
                    log.add("error", table, where, message, once=("group", text))
