"""The form of a sweep in the planner: a line of cells for each of two axes."""

from datetime import datetime

from scxl.common.cells import Cell
from scxl.network.network import Network
from scxl.schema.news import ONE_OFF, SITE_CLOSED
from scxl.studies.declaration import FormField, FormMistake, FormValues
from scxl.studies.sweep.tables import VARIED_COLUMNS

_POINTS = 5
_STOPPAGES = (SITE_CLOSED, "route closed", "line down")
_PARTS = ("name", "column", "first", "last", "count", "scale")

LINES = [
    [
        FormField(f"scxl_sweep{axis}_name", "Disruption", 3, "event"),
        FormField(f"scxl_sweep{axis}_column", "Column", 2, VARIED_COLUMNS),
        FormField(f"scxl_sweep{axis}_first", "From"),
        FormField(f"scxl_sweep{axis}_last", "To"),
        FormField(f"scxl_sweep{axis}_count", "Points", 1),
        FormField(f"scxl_sweep{axis}_scale", "Scale", 2, ("linear", "log")),
    ]
    for axis in (1, 2)
]


def axes(values: FormValues) -> list[str]:
    """Each line that names a disruption, as `--vary` spells it."""
    found = []
    for line in LINES:
        *typed, scale = (_text(values.get(field.name)) for field in line)
        if not typed[0]:
            continue
        for part, field, text in zip(_PARTS, line, typed, strict=False):
            if not text:
                raise FormMistake(field.name, f"Fill in the {part} of this axis.")
        if scale.casefold() not in ("", "linear", "log"):
            raise FormMistake(line[-1].name, "Choose linear or log.")
        found.append("{}:{}={}:{}:{}".format(*typed) + ":log" * (scale.casefold() == "log"))
    return found


def suggest(network: Network) -> FormValues:
    """Severity against duration, for the first named disruption that scales something down; or
    duration alone, for one that stops something."""
    for row in network.as_typed().disruptions:
        scales = row.what == "capacity down by" or (row.change == "multiply" and row.figure < 1)
        if row.name and row.what not in ONE_OFF and (scales or row.what in _STOPPAGES):
            before = max(row.start or 1, 1) - 1
            lines = [("value", 0, 1)] if scales else []
            if (step := (network.settings.periods - before) // (_POINTS + 1)) > 0:
                lines.append(("end", before + step, before + _POINTS * step))
            cells: list[list[Cell]] = [[row.name, *line, _POINTS, "linear"] for line in lines]
            return {
                field.name: cell
                for fields, line in zip(LINES, cells, strict=False)
                for field, cell in zip(fields, line, strict=True)
            }
    return {}


def _text(value: Cell) -> str:
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value).strip()
