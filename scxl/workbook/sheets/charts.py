"""Native charts in one quiet style."""

from collections.abc import Sequence
from typing import Any

from xlsxwriter.chart import Chart
from xlsxwriter.chart_scatter import ChartScatter

from scxl.schema.rows import NODE_TYPES
from scxl.workbook.blocks import Block
from scxl.workbook.canvas import Canvas, part
from scxl.workbook.content import picture, series
from scxl.workbook.style import AMBER, BLUE, GREEN, GREY, MUTED, NAVY, RED, RULE, VIOLET, WHITE

FONT = {"size": 9, "color": MUTED}
AMOUNTS = "[>=100]#,##0;[<=-100]-#,##0;General"
_NO_LINE = {"none": True}
_PLAIN_AXIS = {"num_font": FONT, "line": {"color": GREY}, "major_tick_mark": "none"}
VALUE_AXIS = {
    "num_font": FONT,
    "num_format": AMOUNTS,
    "line": _NO_LINE,
    "major_tick_mark": "none",
    "major_gridlines": {"visible": True, "line": {"color": "#E8EBEF", "width": 0.75}},
}
FIGURES = {"value": True, "font": FONT, "num_format": AMOUNTS, "position": "outside_end"}
LINE_COLOURS = (NAVY, BLUE, GREEN, AMBER, RED)
_MARKERS = {
    "supplier": ("triangle", GREEN),
    "plant": ("square", NAVY),
    "warehouse": ("diamond", VIOLET),
    "customer": ("circle", BLUE),
}


def new_chart(canvas: Canvas, kind: str, subtype: str | None = None) -> Chart:
    chart = canvas.book.add_chart({"type": kind} | ({"subtype": subtype} if subtype else {}))
    chart.set_title({"none": True})
    chart.set_legend({"position": "bottom", "font": FONT})
    chart.set_chartarea({"border": {"color": RULE}, "fill": {"color": WHITE}})
    chart.show_hidden_data()
    return chart


def column_of(block: Block, column: int, height: int | None = None) -> str:
    return f"={part(block, 0, column, height or len(block.rows))}"


def filled(name: str, values: str, colour: str) -> dict[str, Any]:
    return {"name": name, "values": values, "fill": {"color": colour}, "border": _NO_LINE}


def stroked(name: str, values: str, colour: str, **line: Any) -> dict[str, Any]:
    return {"name": name, "values": values, "line": {"color": colour, "width": 1.25, **line}}


def over_time(
    canvas: Canvas,
    areas: Sequence[dict[str, Any]],
    lines: Sequence[dict[str, Any]],
    scale: float = 1.0,
) -> Chart:
    """Areas are stacked, because programs disagree on which of two is drawn in front."""
    chart, overlay = new_chart(canvas, "area", "stacked"), canvas.book.add_chart({"type": "line"})
    labels = {"categories": column_of(canvas.blocks[series.TIMELINE], 0)}
    for target, members in ((chart, areas), (overlay, lines)):
        for member in members:
            target.add_series(member | labels)
    chart.combine(overlay)
    every = {"interval_unit": series.LABEL_EVERY, "interval_tick": series.LABEL_EVERY}
    font = FONT | {"size": round(9 * scale)}
    chart.set_x_axis(_PLAIN_AXIS | every | {"text_axis": True, "num_font": font})
    chart.set_y_axis(VALUE_AXIS | {"min": 0, "num_font": font})
    chart.set_legend({"position": "bottom", "font": font})
    return chart


def bars(canvas: Canvas, categories: str, members: Sequence[dict[str, Any]]) -> Chart:
    """Level bars, the first at the top, each with its figure."""
    chart = new_chart(canvas, "bar")
    for member in members:
        chart.add_series({"categories": categories, "gap": 30, "data_labels": FIGURES} | member)
    chart.set_y_axis(_PLAIN_AXIS | {"reverse": True, "label_position": "low", "interval_unit": 1})
    chart.set_x_axis({"visible": False, "major_gridlines": {"visible": False}, "min": 0})
    chart.set_plotarea({"layout": {"x": 0.21, "y": 0.03, "width": 0.67, "height": 0.85}})
    return chart


def row_bars(canvas: Canvas, block: Block, height: int, name: str, colour: str) -> Chart:
    """Bars and nothing else, to stand beside a list. The block ends in a zero and the figure."""
    chart, last = new_chart(canvas, "bar"), len(block.rows[0]) - 1
    shared = {"categories": column_of(block, 0, height), "gap": 45, "overlap": 100}
    figures = filled(name, column_of(block, last, height), colour)
    chart.add_series(figures | shared | {"data_labels": FIGURES})
    # Without a zero in its data, an axis may begin elsewhere and exaggerate small differences.
    chart.add_series(filled("Zero", column_of(block, last - 1, height), colour) | shared)
    chart.set_legend({"none": True})
    chart.set_chartarea({"border": _NO_LINE, "fill": _NO_LINE})
    chart.set_y_axis({"reverse": True, "visible": False})
    chart.set_x_axis({"visible": False, "major_gridlines": {"visible": False}})
    chart.set_plotarea({"layout": {"x": 0.14, "y": 0.001, "width": 0.72, "height": 0.998}})
    return chart


class _Unwrapped(ChartScatter):  # type: ignore[misc]
    """Keeps each name on one line, for which XlsxWriter has no option."""

    def _write_a_body_pr(self, *_: object) -> None:
        self._xml_empty_tag("a:bodyPr", [("wrap", "none")])


def network(canvas: Canvas) -> Chart:
    """Ranges reach past the blocks' present ends, and empty cells draw nothing."""
    chart = new_chart(canvas, "scatter", "straight_with_markers")
    chart.__class__ = _Unwrapped
    routes, sites, labels = (
        canvas.blocks[name] for name in (picture.ROUTES, picture.SITES, picture.LABELS)
    )

    def add(block: Block, column: int, height: int, name: str, **look: Any) -> None:
        points = {
            "categories": column_of(block, 0, height),
            "values": column_of(block, column, height),
        }
        chart.add_series(
            {"name": name, "line": _NO_LINE, "marker": {"type": "none"}} | points | look
        )

    height = picture.MOST_LINES * picture.ROWS_PER_LINE
    # Red is both first and last, because programs disagree on which is drawn in front.
    red = {"color": RED, "width": 2.5}
    add(routes, 2, height, "Disrupted route", line=red)
    add(routes, 1, height, "Route", line={"color": GREY, "width": 1.25})
    add(routes, 3, height, "Downstream", line={"color": AMBER, "width": 2})
    add(routes, 2, height, "Disrupted route", line=red)
    add(sites, 5, picture.MOST_MARKERS, "Disrupted site", marker=_marker("circle", RED, 16))
    add(sites, 6, picture.MOST_MARKERS, "Orders at risk", marker=_marker("circle", AMBER, 15))
    for column, kind in enumerate(NODE_TYPES, 1):
        add(sites, column, picture.MOST_MARKERS, kind.capitalize(), marker=_marker(*_MARKERS[kind]))
    keyed = len(chart.series)
    # A series per name, since only a series name can label a point from a cell in every program.
    text = {"series_name": True, "position": "above", "font": {"size": 11, "color": NAVY}}
    text["fill"] = {"color": WHITE}
    for row in range(picture.MOST_MARKERS):
        name, x, y = (f"={part(labels, row, column)}" for column in range(3))
        look = {"line": _NO_LINE, "marker": {"type": "none"}, "data_labels": text}
        chart.add_series({"name": name, "categories": x, "values": y} | look)
    unkeyed = [0, *range(keyed, len(chart.series))]
    chart.set_legend({"position": "bottom", "font": FONT | {"size": 10}, "delete_series": unkeyed})
    axis = {"min": 0, "max": 1, "visible": False, "major_gridlines": {"visible": False}}
    chart.set_x_axis(axis)
    chart.set_y_axis(axis)
    chart.show_blanks_as("gap")
    return chart


def _marker(shape: str, colour: str, size: int = 11) -> dict[str, Any]:
    return {"type": shape, "size": size, "fill": {"color": colour}, "border": {"color": colour}}
