"""Gives each cell of a Forecast grid the periods that its column covers."""

from datetime import date, datetime, time, timedelta

from scxl.common.spelling import as_text, quoted
from scxl.inputs.problem_log import ProblemLog
from scxl.inputs.tables.parsing import Draft
from scxl.inputs.values.cell_values import period_of
from scxl.inputs.values.dates import month_named
from scxl.schema.settings import Settings


def add_ends(draft: Draft, settings: Settings, log: ProblemLog) -> None:
    """Each column runs up to the next, and the last is as long as the one before."""
    axis = draft.axis
    if axis is None or axis.faults["start"] or not _in_one_series(axis, log):
        return
    starts = sorted(set(axis.values["start"]))
    stop = starts[-1] + (starts[-1] - starts[-2] if len(starts) > 1 else 1)
    last = axis.extract.cells["start"][axis.values["start"].index(starts[-1])]
    if month := month_named(as_text(last)):
        following = (month + timedelta(days=31)).replace(day=1)
        stop = max(period_of(following, settings), starts[-1] + 1)
    ends = {start: after - 1 for start, after in zip(starts, [*starts[1:], stop], strict=True)}
    draft.values["end"] = [ends[start] for start in draft.values["start"]]
    dates = {end: _day_of(end, settings) for end in ends.values()} if axis.typed else {}
    for index, end in enumerate(draft.values["end"]):
        if dates.get(end):
            draft.typed[index]["end"] = dates[end]
    _add_up_within_periods(draft)


def _in_one_series(axis: Draft, log: ProblemLog) -> bool:
    extract = axis.extract
    seen: dict[object, str] = {}
    for index, period in enumerate(axis.values["start"]):
        moment = axis.typed.get(index, {}).get("start", period)
        heading, where = quoted(extract.cells["start"][index]), extract.cell("start", index)
        if moment in seen:
            message = f"{heading} repeats the heading in {seen[moment]}. Correct or delete one."
        elif axis.typed and index not in axis.typed:
            message = (
                f"{heading} is a period number among dates. Type a date or, if the column is your "
                "own, a heading in words."
            )
        else:
            seen[moment] = where
            continue
        log.add("error", extract.table, where, message, like="heading")
    return len(seen) == len(extract.rows)


def _day_of(period: int, settings: Settings) -> date | None:
    try:
        moment = settings.date_of(period) or datetime.min
    except OverflowError:
        return None
    return moment.date() if moment.time() == time() else moment


def _add_up_within_periods(draft: Draft) -> None:
    """Days across the top of a weekly plan: apart, each would be consumed by the week's orders."""
    first: dict[tuple[int, int], int] = {}
    quantities = draft.values["quantity"]
    for index, key in enumerate(zip(draft.extract.rows, draft.values["start"], strict=True)):
        if quantities[index] is not None and (kept := first.setdefault(key, index)) != index:
            quantities[kept] += quantities[index]
            draft.absorbed.add(index)
