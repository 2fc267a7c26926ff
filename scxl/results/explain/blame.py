"""Which events make an order fare worse than it does in the baseline."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from scxl.common.wording import listing
from scxl.results.explain.fulfilment import ALIKE, Fulfilment, fulfilment_of
from scxl.results.explain.news import NewsEvent
from scxl.results.explain.trials import IN_TIME, OutOfTime, Trials, culprits
from scxl.results.explain.variants import Variant
from scxl.results.orders import OrderOutcome

UNKNOWN = f"whether the news plays a part {IN_TIME}"
OVERDUE = "it was already overdue when this plan starts"
_STATES = {"late": "it is late", "cancelled": "it is cancelled"}


@dataclass(frozen=True)
class Blame:
    words: str = ""
    events: tuple[str, ...] = ()
    """The names of those in its words."""


def blame(
    outcome: OrderOutcome,
    news: Sequence[NewsEvent],
    baseline: Variant | None,
    trials: Trials[Variant],
    is_sure: Callable[[Sequence[str]], bool],
) -> Blame:
    """It names events exactly if the baseline does better. `is_sure` says whether the difference
    can be put down to those of these names, and not to where two searches happened to end."""
    line, own = outcome.order.line, fulfilment_of(outcome)
    suspects = [event for event in news if ("Orders", line - 1) not in event.members]
    names = tuple(event.name for event in suspects)
    before = baseline.fulfilments.get(line) if baseline else None
    innocent = Blame(UNKNOWN if suspects and not (baseline and baseline.proven) else "")
    if not suspects or (not before.beats(own) if before else len(suspects) == len(news)):
        return innocent
    if before and not is_sure(names):
        cause = f"{names[0]} is" if len(names) == 1 else f"{listing(names)} are"
        return Blame(
            f"the baseline serves it better, but whether {cause} the cause {IN_TIME}", names
        )

    def helps(events: Sequence[NewsEvent]) -> bool:
        variant = trials.without(events)
        return variant is not None and variant.helps(line, own)

    state, blamed = _state(outcome, before), list[str]()
    try:
        for group in culprits(suspects, helps):
            blamed += [event.name for event in group]
    except OutOfTime:
        if before is None:
            return Blame(UNKNOWN)
        if not blamed:
            either = "one or more of " if len(names) > 2 else "one or both of "
            words = f"{state} because of {either}{listing(names)}. Which of them matters {IN_TIME}"
            return Blame(words, names)
    return Blame(f"{state} because of {listing(blamed)}", tuple(blamed)) if blamed else Blame()


def _state(outcome: OrderOutcome, before: Fulfilment | None) -> str:
    """What the news has done to the order. The baseline starts from the same stock, which the news
    may already have left short, so nothing is said of what would have been without it."""
    state = _STATES.get(outcome.status, "it is not delivered in full")
    if before is None or outcome.status == "cancelled":
        return state
    if before.missing > ALIKE:
        less = before.missing < fulfilment_of(outcome).missing - ALIKE
        worse = "less of it is delivered" if less else "what is delivered comes later"
        return f"it would not be delivered in full even with no disruption from now on, but {worse}"
    if outcome.order.row.due < 1 and outcome.status == "late":
        return f"{OVERDUE}, and has to wait longer"
    if before.lateness > ALIKE and outcome.status == "late":
        return "it would be late even with no disruption from now on, but has to wait longer"
    return state
