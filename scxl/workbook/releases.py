"""Planners that an earlier release built. Their sheets, tables and names never change.

A planner notes the release of its layout. Whatever a release adds is a Block with that `since`,
and is not written to a planner that is older; there, a sheet of its name is the user's own.
"""

from collections.abc import Mapping
from typing import NamedTuple

import pandas as pd

from scxl.common.problems import Problem
from scxl.common.wording import listing
from scxl.schema.results import DATA_READ, PLAN_TABLES, SUMMARY_ITEMS, Field

RELEASE = 2
UPGRADE = (
    "make a new planner from this one, by dropping its file on 'Upgrade a planner' or with: "
    "scxl new NEW.xlsm --from THIS.xlsm"
)
_LAST_SUMMARY_ITEM = {1: "currency"}


class Edition(NamedTuple):
    """What a planner was built as."""

    release: int
    version: int
    """The format of its input sheets."""


def plan_sheets(release: int) -> list[str]:
    return [name for name, table in PLAN_TABLES.items() if table.since <= release]


def summary_items(release: int, version: int) -> tuple[Field, ...]:
    """An old planner's Summary grows only for a later format, whose profit needs the new lines."""
    last = _LAST_SUMMARY_ITEM.get(max(release, version), SUMMARY_ITEMS[-1].name)
    return SUMMARY_ITEMS[: [item.name for item in SUMMARY_ITEMS].index(last) + 1]


def upgrade_notes(
    built: Edition, version: int, tables: Mapping[str, pd.DataFrame]
) -> list[Problem]:
    """For the Problems sheet. `version` is the format that the planner's inputs are now in."""
    unshown = [
        name
        for name, table in PLAN_TABLES.items()
        if table.since > built.release and name != DATA_READ and len(tables.get(name, ()))
    ]
    sentences = []
    if built.release < RELEASE:
        sentences.append("This planner was made by an earlier scxl, and goes on working.")
    if unshown:
        sentences.append(f"It has no sheet for this plan's {listing(unshown, len(unshown))}.")
    if version > built.version:
        sentences.append(
            f"The input sheets were laid out for format {built.version}. A change to a sheet or a "
            "column that you have added is not marked 'out of date', so click Re-plan after each."
        )
    message = " ".join([*sentences, f"To upgrade, save this workbook and {UPGRADE}"])
    return [Problem("warning", "", "", message)] if sentences else []
