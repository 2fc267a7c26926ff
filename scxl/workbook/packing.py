"""Many values as one text in a few cells, in the form that the macros take apart."""

from collections.abc import Iterable

_CHUNK = 4000
"""Characters to a cell: Excel takes less in an array than it does in a single cell."""


def chunks(text: str) -> list[str]:
    return [text[start : start + _CHUNK] for start in range(0, len(text), _CHUNK)]


def escaped(text: str) -> str:
    """Free of `|`, which parts the values."""
    return text.replace("~", "~t").replace("|", "~b")


def packed(values: Iterable[str | float | None]) -> str:
    """Text begins with an apostrophe, a number has a decimal point, and a blank is empty."""
    return "|".join(
        "" if value is None else f"'{escaped(value)}" if isinstance(value, str) else repr(value)
        for value in values
    )
