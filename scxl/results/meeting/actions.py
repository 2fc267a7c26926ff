"""What to do differently from another plan, in sentences, soonest first."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import pandas as pd

from scxl.common.wording import amount, counted, listing
from scxl.network.days import on
from scxl.network.network import Network
from scxl.network.selection import select
from scxl.results.meeting.moves import Adjustment, TaskSlot, adjustments
from scxl.results.meeting.tasks import PlanTask, Workload, endings, workload

BUYER, PLANT, TRANSPORT = "buyer", "plant", "transport"
_VERBS = {"trucks": "book", "overtime": "work"}
_ORDER = ("period", "site", "role", "action", "item", "from", "to", "mode")


def actions(
    network: Network,
    tables: Mapping[str, pd.DataFrame],
    reference: Workload | None = None,
    *,
    until: float = math.inf,
) -> list[dict[str, Any]]:
    """Rows of Actions for the plan in `tables`, as far as period `until`. With no `reference`,
    that is everything that the plan does."""
    writer = _ActionWriter(network, tables, reference or {})
    rows = [
        writer.row(change)
        for change in adjustments(writer.before, writer.after)
        if _first_period(change) <= until
    ]
    return sorted(rows, key=lambda row: [row[column] for column in _ORDER])


def _first_period(change: Adjustment) -> int:
    return min(slot[1] for slot in (change.old, change.new) if slot)


class _ActionWriter:
    def __init__(
        self, network: Network, tables: Mapping[str, pd.DataFrame], before: Workload
    ) -> None:
        self.settings, self.before = network.settings, before
        self.after, self.ends = workload(network, tables), endings(network, tables)
        self.suppliers = {row.node for row in network.nodes if row.type == "supplier"}
        self.owners = _owners(network)

    def row(self, change: Adjustment) -> dict[str, Any]:
        old, new = change.old, change.new
        slot = new or old
        assert slot is not None
        task, kind = slot[0], self._kind(change, slot)
        site, role = self._owner(task)
        if old and new:
            text = self._moving(change, old, new)
        else:
            text = self._changing(kind, change.added or change.removed, slot)
        return {
            "period": _first_period(change),
            "site": site,
            "role": role,
            "sentence": text,
            "action": task.action,
            "change": kind,
            "item": task.item,
            "from": task.node,
            "to": task.to,
            "mode": task.mode,
            "added": change.added if new else None,
            "starts": new[1] if new else None,
            "arrives": self.ends.get(slot),
            "total": self.after.get(slot, 0.0),
            "removed": change.removed if old else None,
            "was": old[1] if old else None,
            "was_mode": old[0].mode if old else "",
        }

    def _kind(self, change: Adjustment, slot: TaskSlot) -> str:
        if change.outright:
            return "set"
        if change.old and change.new:
            return "move"
        if change.new:
            return "more" if slot in self.before else "new"
        return "less" if slot in self.after else "drop"

    def _owner(self, task: PlanTask) -> tuple[str, str]:
        """The site and the role. What comes from a supplier is the business of where it goes."""
        if task.action == "overtime":
            return self.owners.get(task.item, ("", PLANT))
        role = {"buy": BUYER, "run": PLANT, "scrap": PLANT}.get(task.action, TRANSPORT)
        return task.to if task.node in self.suppliers else task.node, role

    def _changing(self, kind: str, quantity: float, slot: TaskSlot) -> str:
        (task, period), total = slot, self.after.get(slot, 0.0)
        verb, when = _VERBS.get(task.action, task.action), on(self.settings, period)
        where = _place(task)
        instead = f" instead of {amount(self.before[slot])}" if kind in ("more", "less") else ""
        if task.action == "overtime" and total:
            return f"Work overtime{where} {when}: {amount(total)} above its capacity{instead}."
        if task.action in _VERBS and not total:
            return f"{verb.capitalize()} no {task.action}{where} {when}."
        if not total:
            planned = f"planned for {when.partition(' ')[2]}"
            return f"Do not {verb} the {_goods(task, quantity)}{where} {planned}."
        if instead and amount(total) == amount(self.before[slot]):
            instead += f" ({amount(quantity)} {kind})"
        # After a date, a bare number would read as another date.
        aside = f",{instead}," if instead else ""
        text = f"{verb.capitalize()} {_goods(task, total)}{aside}{where} {when}"
        return f"{text}{', in all' * (kind == 'set')}{self._ending(slot)}."

    def _moving(self, change: Adjustment, old: TaskSlot, new: TaskSlot) -> str:
        (was, then), (task, period) = old, new
        ways = [f"by {was.mode or 'the route with no mode'}"] if was.mode != task.mode else []
        earlier = " ".join([*ways, *([on(self.settings, then)] if then != period else [])])
        removed = amount(change.removed)
        resized = "" if amount(change.added) == removed else f"the {removed} planned"
        text = (
            f"{task.action.capitalize()} {_goods(task, change.added)}{_place(task)} "
            f"{on(self.settings, period)} instead of {f'{resized} {earlier}'.strip()}"
            f"{self._ending(new)}."
        )
        totals = [f"makes {amount(self.after[new])} in all"] if new in self.before else []
        totals += [f"leaves {amount(self.after[old])} {earlier}"] if old in self.after else []
        return f"{text} That {', and '.join(totals)}." if totals else text

    def _ending(self, slot: TaskSlot) -> str:
        (task, period), ends = slot, self.ends.get(slot)
        if ends is None or (ends == period and task.action != "buy"):
            return ""
        verb = "is ready" if task.action == "run" else "arrives"
        return f"; it {verb} {on(self.settings, int(ends))}"


def _goods(task: PlanTask, quantity: float) -> str:
    if task.action == "trucks":
        return counted(round(quantity), "truck")
    return f"{amount(quantity)} of {task.item}"


def _place(task: PlanTask) -> str:
    if task.action == "overtime":
        return f" on {task.item}"
    if task.action in ("run", "scrap"):
        return f" at {task.node}"
    way = "for" if task.action == "buy" else "to"
    is_plain = not task.mode or (task.action, task.mode.casefold()) == ("trucks", "truck")
    return f" from {task.node} {way} {task.to}{'' if is_plain else f' by {task.mode}'}"


def _owners(network: Network) -> dict[str, tuple[str, str]]:
    """The sites and the role of each resource, by what uses it."""
    sites: dict[str, set[str]] = defaultdict(set)
    making = {usage.resource for usage in network.usage if usage.table == "Production"}
    for usage in network.usage if network.settings.version > 1 else ():
        users = network.rows_of(usage.table)
        attribute = "plant" if usage.table == "Production" else "origin"
        picked = select(network, usage, usage.table)
        sites[usage.resource] |= {getattr(users[k], attribute) for k in picked}
    return {
        resource: (listing(sorted(nodes)), PLANT if resource in making else TRANSPORT)
        for resource, nodes in sites.items()
        if nodes
    }
