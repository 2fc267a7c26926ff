"""Each row of Disruptions has the cells that its kind of news needs, and no others."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime
from typing import Any, cast

from scxl.common.wording import amount
from scxl.inputs.problem_log import CausedProblems, ProblemLog
from scxl.inputs.tables.parsing import Draft
from scxl.network import days
from scxl.network.closures import DAY
from scxl.network.network import Network
from scxl.schema import rows
from scxl.schema.news import MOVES, ONE_OFF, SITE_CLOSED, STOCK_EVENTS, STOCK_HELD, WORDS, Takes
from scxl.schema.settings import Settings

_NO_RAMPS = (*ONE_OFF, SITE_CLOSED, STOCK_HELD, "shipment late", "order moved")


def with_typed_details(row: Any, settings: Settings) -> rows.Row:
    """Notes what a number alone does not tell: the day within a week, a percentage, a date."""
    if settings.period > DAY:
        typed = [row.typed.get(column) for column in ("start", "end")]
        row = replace(row, dates=tuple(d.date() if isinstance(d, datetime) else d for d in typed))
    word = WORDS.get(getattr(row, "what", ""))
    if word is None or row.value is None:
        return cast(rows.Row, row)
    typed_value = row.typed.get("value")
    is_percent = isinstance(typed_value, str) and typed_value.endswith("%")
    if word.takes is Takes.PERCENTAGE:
        share = row.value if is_percent or abs(row.value) <= 1 else row.value / 100
        share = abs(share) if "down" in word.what else share
        row = replace(row, value=share, typed={**row.typed, "value": f"{100 * share:.12g}%"})
    elif word.takes is Takes.MOVE and isinstance(typed_value, date):
        row = replace(row, change=row.change or "set")
    elif is_percent:
        row = replace(row, is_share=True)
    return cast(rows.Row, row)


def check_plain_percentages(draft: Draft, log: ProblemLog) -> None:
    """`cost up by` 5 may mean 5% or money, and `stock lost` 0.4 may mean 40%: say which."""
    for index, (what, value) in enumerate(
        zip(draft.column("what"), draft.column("value"), strict=True)
    ):
        takes_share = what in WORDS and WORDS[what].takes is Takes.PERCENTAGE
        takes_either = what in WORDS and WORDS[what].takes in (Takes.UNITS, Takes.DELAY)
        if takes_either and 0 < (value or 0) < 1 and "value" not in draft.typed.get(index, {}):
            unit = "unit" if WORDS[what].takes is Takes.UNITS else "period"
            message = (
                f"{amount(value)} is read as that part of one {unit}. If you mean "
                f"{amount(100 * value)}%, type the % sign."
            )
            where = draft.extract.cell("value", index)
            log.add("warning", "Disruptions", where, message, like="fraction")
        if takes_share and value and "value" not in draft.typed.get(index, {}) and abs(value) >= 1:
            message = (
                f"'{what}' takes a percentage, so {amount(value)} is read as "
                f"{amount(value * 100 if abs(value) == 1 else value)}%. Type the % sign to confirm "
                "it. For an amount, choose a Table.column in What and the change 'add'."
            )
            log.add(
                "warning",
                "Disruptions",
                draft.extract.cell("value", index),
                message,
                like="percentage",
            )


def news_problems(network: Network) -> CausedProblems:
    """Of the rows as typed."""
    for row in network.disruptions:
        for column, message in _faults(row, network.settings):
            yield (
                f"news {column}",
                network.problem("error" if row.active else "warning", row, column, message),
            )


def _faults(row: rows.Disruption, settings: Settings) -> Iterator[tuple[str, str]]:
    what = f"'{row.what}'"
    if row.what in WORDS:
        yield from _word_faults(row)
    elif row.change is None:
        yield "change", f"{what} needs a Change. Choose set, multiply or add."
    elif row.value is None:
        yield "value", f"{what} needs a Value: the new figure, the factor or the amount to add."
    elif row.what in MOVES and row.change == "multiply":
        yield "change", "A date cannot be multiplied. Choose add with a span, or set with a date."
    for column in ("ramp_in", "ramp_out"):
        if getattr(row, column) and row.what in _NO_RAMPS:
            yield column, f"{what} happens at once, so it has no ramp. Clear this cell."
    if row.what in STOCK_EVENTS:
        if (row.start or 1) > 1:
            yield (
                "start",
                (
                    f"{what} is about the opening stock, so it cannot start "
                    f"{days.on(settings, row.start or 1)}. Roll forward to that day first, or "
                    "clear "
                    "Start if it has happened already."
                ),
            )
        if row.days:
            yield "days", f"{what} is about the opening stock, so it has no days. Clear this cell."
    elif row.days and settings.period > DAY and row.what != SITE_CLOSED:
        yield (
            "days",
            (
                "A period is longer than a day, so a figure cannot change on some days only. Clear "
                "this cell and type the change over a whole period."
            ),
        )


def _word_faults(row: rows.Disruption) -> Iterator[tuple[str, str]]:
    what, takes = f"'{row.what}'", WORDS[row.what].takes
    if row.change and not (takes is Takes.MOVE and row.change != "multiply"):
        yield "change", f"{what} needs no Change. Clear this cell."
    if takes is Takes.NOTHING:
        if row.value is not None:
            yield (
                "value",
                f"{what} takes no Value. Clear this cell, and say how long in Start and End.",
            )
    elif row.value is None:
        if takes is not Takes.UNITS:
            yield "value", f"{what} needs a Value: {takes.value}."
    elif takes is Takes.UNITS and (row.value < 0 or (row.is_share and row.value > 1)):
        yield "value", f"{what} takes 0 or more units, or up to 100%. Leave it blank for all."
    elif row.what == "capacity down by" and row.value > 1:
        yield "value", f"Capacity cannot fall by {amount(100 * row.value)}%. Type 100% at most."
