"""The cells in which the user fills in a study or a roll."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from scxl.common.cells import Cell, CellError, address
from scxl.common.problems import Refusal, refusal
from scxl.excel.planner import Planner
from scxl.studies.declaration import FormMistake, StudyDeclaration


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
        message = f"This cell shows {value.text}. Mend its formula, or type a value."
        raise _refusal_at(planner, name, message)
    return value


def form_arguments(planner: Planner, study: StudyDeclaration) -> dict[str, Any]:
    fields = [f for line in study.form for f in line if f.since <= planner.edition.release]
    values = {field.name: form_value(planner, field.name) for field in fields}
    try:
        return study.arguments_from(values)
    except FormMistake as mistake:
        raise _refusal_at(planner, mistake.name, str(mistake)) from None


def _refusal_at(planner: Planner, name: str, message: str) -> Refusal:
    page, area = planner.named(name)
    return refusal(message, page.name, address(area.top, area.left))
