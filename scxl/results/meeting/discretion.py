"""Takes the firm's own costs, prices and penalties out of a reason that a customer may hear."""

import re

_MONEY = r"-?\d(?:[\d,.]*\d)?(?:e[-+]\d+)?"
_DEARER = "only at extra cost"
_REWORDED = {
    rf" ?(?:Cancelling it costs {_MONEY}|This delay carries no penalty)\.": "",
    rf"Being on time would cost .*? Its late penalty is {_MONEY} a unit": (
        f"It could be on time {_DEARER}"
    ),
    # The name of what it is for may hold a full stop, so this runs on to the order's own terms.
    r"Serving it on time would cost .*?(?=\.(?:$| (?:It|Its|The|Whether) | \d\S* is ))": (
        f"It could be served on time {_DEARER}"
    ),
    rf"Its price is higher later, which earns {_MONEY} more": "It is planned for a later date",
    rf"A plan that has it on time earns {_MONEY} more, which the search stopped short of": (
        "It could be on time in a better plan, which the search stopped short of"
    ),
    "Nothing stands in its way, but a plan that has it on time earns the same": (
        "Nothing stands in its way: it could be on time in an equally good plan"
    ),
    "What being on time would cost is too little to tell within the gap": (
        "It could be on time in a plan that is about as good"
    ),
    "At its price and penalty, it": "It",
    "at its price and penalty, it": "it",
    rf"(would take another truck), at {_MONEY}": r"\1",
    rf"(would take overtime on .*?), at {_MONEY} a unit": r"\1",
    "would bring the penalty for changing the plan": "would mean changing the accepted plan",
    rf"(is not worth its fixed cost) of {_MONEY}": r"\1",
    rf", at {_MONEY} a unit, would cost more than it saves": f" is possible {_DEARER}",
    rf"instead would cost {_MONEY} a unit, against {_MONEY}": f"instead is possible {_DEARER}",
}
_PATTERNS = [(re.compile(pattern), words) for pattern, words in _REWORDED.items()]


def for_customer(reason: str) -> str:
    """A reason of OrderPlan as Calls gives it. Each wording with money in it needs a line above."""
    for pattern, words in _PATTERNS:
        reason = pattern.sub(words, reason)
    return reason.strip()
