"""The cells in which the user fills in a study or a roll."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime

from scxl.common.blanks import is_blank
from scxl.common.cells import Cell, CellError, address
from scxl.common.problems import Refusal, refusal
from scxl.excel.planner import Planner


@contextmanager
def on_form(planner: Planner, sheet: str) -> Iterator[None]:
    """A button on the ribbon is clicked from anywhere, so a refusal brings its form into view."""
    try:
        yield
    except Refusal:
        planner.page(sheet).show()
        raise


def form_value(planner: Planner, name: str) -> Cell:
    value = planner.value(name)
    if isinstance(value, CellError):
        page, area = planner.named(name)
        message = f"This cell shows {value.text}. Mend its formula, or type a value."
        raise refusal(message, page.name, address(area.top, area.left))
    return value


def sweep_axis(planner: Planner, form: Mapping[str, str]) -> str | None:
    """As `--vary` spells it; None for an axis that is not used."""
    parts = {part: form_value(planner, name) for part, name in form.items()}
    if is_blank(parts["name"]):
        return None
    for part, value in parts.items():
        scale = _text(value).casefold() if part == "scale" else None
        if scale not in ("", "linear", "log") and (scale or is_blank(value)):
            page, area = planner.named(form[part])
            message = "Choose linear or log." if scale else f"Fill in the {part} of this axis."
            raise refusal(message, page.name, address(area.top, area.left))
    name, column, first, last, count, scale = map(_text, parts.values())
    return f"{name}:{column}={first}:{last}:{count}{':log' if scale.casefold() == 'log' else ''}"


def _text(value: Cell) -> str:
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value).strip()
