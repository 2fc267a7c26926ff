"""The differences between two plans, with what leaves one day or mode paired with what joins
another."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass

from scxl.results.meeting.tasks import NOISE, PlanTask, Workload

MOVABLE = ("buy", "ship", "run")
TaskSlot = tuple[PlanTask, int]


@dataclass(frozen=True)
class Adjustment:
    """An amount removed from one slot, an amount added to another, or both. With `outright`, the
    earlier amount is not known, and `added` is the whole of the new one."""

    old: TaskSlot | None = None
    removed: float = 0.0
    new: TaskSlot | None = None
    added: float = 0.0
    outright: bool = False


def adjustments(before: Workload, after: Workload) -> list[Adjustment]:
    """Each slot that differs is in exactly one, so a day's work is never told in fragments."""
    found: list[Adjustment] = []
    changes: Workload = {}
    for slot in sorted(before | after, key=lambda slot: slot[1]):
        old, new = before.get(slot, 0.0), after.get(slot, 0.0)
        if math.isnan(old):
            found.append(Adjustment(new=slot, added=new, outright=True))
        elif not math.isclose(old, new, rel_tol=NOISE, abs_tol=NOISE):
            changes[slot] = new - old

    def size(slot: TaskSlot) -> str:
        return f"{abs(changes[slot]):.6g}"

    def unless_whole(slot: TaskSlot) -> TaskSlot | None:
        return slot if slot in before and slot in after else None

    # Equal amounts have most plainly moved. Then come whole lots that also change in size.
    groupings: tuple[Callable[[TaskSlot], Hashable], ...] = (
        lambda slot: (slot[0], size(slot)),
        lambda slot: (slot[0]._replace(mode=""), size(slot)),
        lambda slot: (slot[0], unless_whole(slot)),
        lambda slot: (slot[0]._replace(mode=""), unless_whole(slot)),
    )
    for grouping in groupings:
        groups: dict[Hashable, list[TaskSlot]] = defaultdict(list)
        for slot in changes:
            if slot[0].action in MOVABLE:
                groups[grouping(slot)].append(slot)
        for left, joined in [pair for own in groups.values() for pair in _pairs(own, changes)]:
            found.append(Adjustment(left, -changes.pop(left), joined, changes.pop(joined)))
    return found + [
        Adjustment(new=slot, added=change) if change > 0 else Adjustment(slot, -change)
        for slot, change in changes.items()
    ]


def _pairs(slots: Iterable[TaskSlot], changes: Workload) -> Iterator[tuple[TaskSlot, TaskSlot]]:
    """A loss and a gain. Neighbours in time are chosen, and then keep their order."""
    waiting: list[TaskSlot] = []
    chosen: list[TaskSlot] = []
    for slot in slots:
        if waiting and (changes[waiting[-1]] > 0) != (changes[slot] > 0):
            chosen += (waiting.pop(), slot)
        else:
            waiting.append(slot)
    chosen.sort(key=lambda slot: slot[1])
    losses = [slot for slot in chosen if changes[slot] < 0]
    return zip(losses, [slot for slot in chosen if changes[slot] > 0], strict=True)
