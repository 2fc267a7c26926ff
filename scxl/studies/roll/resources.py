"""The resources that runs and shipments under way still hold after a roll."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from scxl.common.arrays import Floats
from scxl.network.usage import use_by
from scxl.schema.rows import ResourceHold
from scxl.schema.tables import TABLES
from scxl.studies.roll.past import Past, tidy


def rolled_in_use(past: Past) -> tuple[ResourceHold, ...]:
    return tuple(
        replace(row, start=row.start - past.periods, end=row.end - past.periods)
        for row in (*past.network.in_use, *_newly_held(past))
        if row.end > past.periods
    )


def _newly_held(past: Past) -> Iterator[ResourceHold]:
    """One row for each stretch in which the amount stays the same."""
    if not any(usage.during for usage in past.network.usage):
        return
    begun = {"ship": _begun(past, "Shipments", "Arcs"), "run": _begun(past, "Runs", "Production")}
    held = use_by(past.scenario, begun)[:, past.periods :]
    for resource, amounts in zip(past.network.resources, held.tolist(), strict=True):
        end = past.periods
        for amount, stretch in groupby(map(tidy, amounts)):
            start, end = end + 1, end + len(list(stretch))
            if amount > 0:
                typed = past.dated("start", start) | past.dated("end", end)
                yield ResourceHold(
                    resource=resource.resource, start=start, end=end, amount=amount, typed=typed
                )


def _begun(past: Past, result: str, table: str) -> Floats:
    """By row of the input table and period."""
    key = [TABLES[table].column(name) for name in TABLES[table].key]
    position = {
        tuple(getattr(row, column.attribute) for column in key): k
        for k, row in enumerate(past.network.rows_of(table))
    }
    amounts = np.zeros((len(position), past.scenario.periods))
    for row in past.done(result):
        names = tuple(row[column.name] or None for column in key)
        amounts[position[names], row["period"] - 1] += row["quantity"]
    return amounts
