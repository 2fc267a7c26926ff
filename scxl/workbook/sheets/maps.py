"""The heat maps and the chart of a sweep."""

from xlsxwriter.chart import Chart

from scxl.schema.results import Field
from scxl.studies.sweep.tables import SWEEP_FIGURES
from scxl.workbook.blocks import Block
from scxl.workbook.canvas import Canvas, part, write_rows
from scxl.workbook.content import heat
from scxl.workbook.sheets import charts
from scxl.workbook.sheets.page import COLUMNS, HEADING, NOTE, Page, fact, mirror
from scxl.workbook.style import RULE

SPLIT = heat.MAPS_ACROSS * heat.MAP_WIDTH // COLUMNS
_PIXEL_HEIGHT = 5
_TICK = {**NOTE, "font_size": 9, "shrink": True}
_BLUES = ("#EDF4FB", "#6FA6D8", "#123A66")
_REDS = ("#FFF4E0", "#EE9A55", "#8E1F17")
_UNWANTED = ("cancelled_orders", "late_quantity")


def add_maps(page: Page, known: Block) -> None:
    page.put(page.line(28), 0, COLUMNS, fact(known, "note"), **NOTE, shrink=True)
    for start in range(0, len(SWEEP_FIGURES), heat.MAPS_ACROSS):
        figures = list(enumerate(SWEEP_FIGURES))[start : start + heat.MAPS_ACROSS]
        top = page.canvas.blocks[heat.map_name(figures[0][1])].top - 1
        while page.row < top - 2:
            page.line(1)
        for pixels in (28, 20, *[_PIXEL_HEIGHT] * heat.PIXELS, 18, 18):
            page.line(pixels)
        for k, figure in figures:
            _map(page, k, figure)
    page.headings(("Profit along the grid", mirror(page.canvas.blocks[heat.MAP_WORDS], 1, 0)))
    about = "Profit against the values across the maps."
    page.chart(_lines(page.canvas), page.room(300), 0, COLUMNS, 300, about)


def _map(page: Page, k: int, figure: Field) -> None:
    canvas = page.canvas
    block, words = canvas.blocks[heat.map_name(figure)], canvas.blocks[heat.MAP_WORDS]
    top, left = block.top - 1, block.left - 1
    bottom, right = top + heat.PIXELS - 1, left + heat.PIXELS - 1
    page.fill((top - 2, left, top - 2, right), figure.label, **HEADING)
    page.fill((top - 1, left, top - 1, right), mirror(words, 0, k), **NOTE, shrink=True)
    look = canvas.style(num_format=";;;", bg_color=RULE, font_size=2)
    for row in range(top, bottom + 1):
        page.sheet.write_row(row, left, [None] * heat.PIXELS, look)
    canvas.write_range(block, look)
    ticks = canvas.style(**_TICK | {"shrink": False}, align="center")
    page.sheet.write_row(bottom + 1, left, [None] * heat.PIXELS, ticks)
    write_rows(page.sheet, bottom + 1, left, block.rows[-1:], ticks)
    colours = _REDS if figure.name in _UNWANTED else _BLUES
    scale = dict(zip(("min_color", "mid_color", "max_color"), colours, strict=True))
    scale |= {"type": "3_color_scale", "mid_type": "percent"}
    page.sheet.conditional_format(top, left, bottom, right, scale)
    span = heat.PIXELS // heat.TICKS_DOWN
    for tick in range(heat.TICKS_DOWN):
        beside = (top + tick * span, left - 4, top + (tick + 1) * span - 1, left - 1)
        page.fill(beside, mirror(words, 2, tick), **_TICK, align="right")
    page.fill((bottom + 2, left, bottom + 2, right), mirror(words, 1, 0), **_TICK, align="center")
    side = (top, left - 6, bottom, left - 5)
    page.fill(side, mirror(words, 1, 1), **NOTE | {"font_size": 9}, align="center", rotation=90)


def _lines(canvas: Canvas) -> Chart:
    block, chart = canvas.blocks[heat.LINES], charts.new_chart(canvas, "scatter", "straight")
    across = {"categories": f"={part(block, 1, 0, heat.MOST_POINTS)}"}
    for column, colour in enumerate(charts.LINE_COLOURS, 1):
        if column > 1 and block.rows[0][column] == heat.UNUSED and not canvas.live:
            break
        name, values = part(block, 0, column), part(block, 1, column, heat.MOST_POINTS)
        dot = {"type": "circle", "size": 4, "fill": {"color": colour}, "border": {"color": colour}}
        line = charts.stroked(f"={name}", f"={values}", colour, width=1.75)
        chart.add_series(line | across | {"marker": dot})
    chart.set_x_axis(charts.VALUE_AXIS | {"label_position": "low"})
    chart.set_y_axis(charts.VALUE_AXIS | {"label_position": "low"})
    chart.show_blanks_as("gap")
    return chart
