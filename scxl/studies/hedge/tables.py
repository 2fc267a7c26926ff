"""The result tables of `hedge`."""

from dataclasses import replace
from functools import partial

from scxl.schema.results import Field, ResultTable, Shown, texts
from scxl.studies.fields import LINE, NOTE, ORDER, PROFIT, SERVICE, VARYING

_table = partial(ResultTable, since=2)
_PROBABILITY = Field("probability", Shown.SHARE)
_PERIOD = Field("period", Shown.PERIOD, date="date")
_PLAN = Field("plan", Shown.TEXT, "Hedged, the plan for one scenario, or perfect foresight.")
_TASK = texts("item", "from", "to", "mode")

HEDGE = _table(
    "Hedge",
    "How the hedged plan ends in each scenario.",
    (
        *texts("scenario"),
        _PROBABILITY,
        PROFIT,
        SERVICE["fill_rate"],
        Field("foresight_profit", Shown.MONEY, "Its profit if it were known from the start."),
        Field("foresight_fill_rate", Shown.SHARE, "Its fill rate then."),
        Field("known", Shown.PERIOD, "When it is told apart from all the others.", "known_date"),
    ),
)

NEWS = _table(
    "HedgeNews",
    "What is learnt when.",
    (
        _PERIOD,
        Field("scenarios", Shown.TEXT, "Those that are left after this news."),
        replace(_PROBABILITY, help="Theirs together, as seen today."),
        Field("sentence", Shown.TEXT, "What is learnt, and by what sign."),
        Field("first_step", Shown.TEXT, "The first of that case's rows in HedgeActions."),
    ),
)

ACTIONS = _table(
    "HedgeActions",
    "All that there is to do: first now, and then in each case.",
    (
        Field("case", Shown.TEXT, "'now' until the first news; then 'if' and the scenarios."),
        _PERIOD,
        Field("site", Shown.TEXT, "Where it leaves or is made; for a purchase, where it goes."),
        Field("role", Shown.TEXT, "buyer, plant, transport or sales."),
        Field("sentence", Shown.TEXT, "What to do."),
    ),
)

DIFFERENCES = _table(
    "HedgeDifferences",
    "What the hedged plan does before the first news, against the best plan for one scenario.",
    (
        Field("sentence", Shown.TEXT, "The difference in words."),
        Field("action", Shown.TEXT, "buy, run or ship."),
        *_TASK,
        Field("hedged", Shown.QUANTITY, "The hedged plan's total until the first news."),
        Field("single", Shown.QUANTITY, "That of the best plan for one scenario."),
        Field("difference", Shown.QUANTITY, "The first less the second."),
    ),
)

VALUE = _table(
    "HedgeValue",
    "What each way of planning is expected to earn.",
    (
        _PLAN,
        replace(PROFIT, help="Each scenario's profit, times its probability."),
        Field("profit_change", Shown.MONEY, "That less the hedged plan's."),
        Field("worst_profit", Shown.MONEY, "Its profit in the scenario that is worst for it."),
        replace(SERVICE["fill_rate"], help="Each scenario's fill rate, times its probability."),
        NOTE,
    ),
)

OUTCOMES = _table(
    "HedgeOutcomes",
    "How each way of planning ends in each scenario.",
    (
        Field("scenario", Shown.TEXT, "The one that comes true."),
        _PLAN,
        PROFIT,
        SERVICE["fill_rate"],
        Field("regret", Shown.MONEY, "How much less it earns than perfect foresight."),
        NOTE,
    ),
)

RISKS = _table(
    "HedgeRisks",
    "The orders that the hedged plan misses in any scenario, the surest misses first.",
    (
        *ORDER,
        Field("risk", Shown.SHARE, "The probability that it is not on time and in full."),
        Field("note", Shown.TEXT, "What happens to it, in short."),
        Field(VARYING, Shown.TEXT, "Its outcome in this scenario."),
        LINE,
    ),
)

PLANS = _table(
    "HedgePlans",
    "Every decision of every scenario. Accepting and rolling read it.",
    (
        Field("scenario", Shown.TEXT, "Whose plan it is part of."),
        Field("case", Shown.TEXT, "now, where all scenarios share it; otherwise later."),
        replace(_PERIOD, help="When it is done; for a cancellation, when the order is due."),
        Field("action", Shown.TEXT, "buy, run, ship, scrap, deliver, sell forecast or cancel."),
        *_TASK,
        Field("quantity", Shown.QUANTITY),
        *texts("order"),
        LINE,
    ),
)

TABLES = (HEDGE, NEWS, ACTIONS, DIFFERENCES, VALUE, OUTCOMES, RISKS, PLANS)
