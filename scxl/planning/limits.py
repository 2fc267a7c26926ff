"""The gap and the time limit that a caller asks for, in place of those in Settings."""

from collections.abc import Iterator
from numbers import Real
from typing import TypedDict

from scxl.common.problems import Problem


class Limits(TypedDict, total=False):
    gap: float | None
    time_limit: float | None


def limit_problems(gap: float | None = None, time_limit: float | None = None) -> Iterator[Problem]:
    given = (("gap", gap, "0.001 for 0.1%"), ("time limit", time_limit, "60 for a minute"))
    for name, value, example in given:
        if value is not None and not (isinstance(value, Real) and value >= 0):
            yield Problem(
                "error", "", "", f"The {name} is {value!r}. Give 0 or more, as {example}."
            )
    if isinstance(gap, Real) and gap >= 1:
        message = f"A gap of {gap:g} is {gap:.0%}, which a poor plan meets. 1% is written 0.01."
        yield Problem("warning", "", "", message)
