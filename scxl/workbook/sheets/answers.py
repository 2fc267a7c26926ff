"""The charts of the Bottlenecks and Changes sheets."""

from scxl.schema.results import MOST_BOTTLENECKS
from scxl.workbook.canvas import LAST_ROW, Canvas
from scxl.workbook.sheets.charts import FIGURES, bars, filled
from scxl.workbook.style import BLUE, NAVY, SKY

_TITLE = "What one more unit a period is worth, with the plan's yes/no decisions fixed"


def add_bottleneck_chart(canvas: Canvas) -> None:
    """Under the table, which never grows past a known length."""
    block = canvas.blocks["Bottlenecks"]
    height = MOST_BOTTLENECKS if canvas.live else len(block.rows)
    if not height:
        return
    limits, worths = (f"={block.sheet}!${letter}$2:${letter}${height + 1}" for letter in "AB")
    labels = {"data_labels": FIGURES | {"num_format": "[>=100]#,##0;0.00"}}
    chart = bars(canvas, limits, [filled("Worth", worths, BLUE) | labels])
    chart.set_title({"name": _TITLE, "name_font": {"size": 11, "color": NAVY}})
    chart.set_legend({"none": True})
    chart.set_plotarea({"layout": {"x": 0.42, "y": 0.14, "width": 0.5, "height": 0.83}})
    chart.set_size({"width": 860, "height": 200 + 14 * height})
    placing = {"x_offset": 8, "object_position": 2, "description": _TITLE}
    canvas.sheet(block.sheet).insert_chart(height + 3, 0, chart, placing)


def add_change_bars(canvas: Canvas) -> None:
    block = canvas.blocks["Changes"]
    first, last = (block.header.index(header) for header in ("Accepted", "Planned"))
    look = {"type": "data_bar", "bar_color": SKY, "min_type": "num", "min_value": 0}
    canvas.sheet(block.sheet).conditional_format(1, first, LAST_ROW, last, look)
