"""The drop-down lists: formulas that gather the distinct names in the user's own tables."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from scxl.schema.settings import BASELINE, CURRENT
from scxl.schema.tables import DISRUPTABLE, TABLES
from scxl.workbook import names
from scxl.workbook.blocks import Block
from scxl.workbook.canvas import Canvas, reference, write_rows
from scxl.workbook.sheets.extents import add_extents, extent

_LEAST_ENTRIES, _MOST_ENTRIES = 150, 600


class ListSource(NamedTuple):
    table: str
    column: str
    types: tuple[str, ...] = ()
    """In Nodes: only the rows of these types."""


_MATERIALS = tuple(
    ListSource(table, "material") for table in ("Arcs", "Supply", "Recipes", "Inventory")
)
_RECIPES, _RESOURCES = ListSource("Recipes", "recipe"), ListSource("Resources", "resource")
_SOURCES: dict[str, tuple[ListSource, ...]] = {
    "node": (ListSource("Nodes", "node"),),
    **{kind: (ListSource("Nodes", "node", (kind,)),) for kind in ("supplier", "plant", "customer")},
    "store": (ListSource("Nodes", "node", ("plant", "warehouse")),),
    "material": _MATERIALS,
    "mode": (ListSource("Arcs", "mode"),),
    "recipe": (_RECIPES,),
    "resource": (_RESOURCES,),
    "item": (*_MATERIALS, _RECIPES, _RESOURCES),
    "profile": (ListSource("LateProfiles", "profile"),),
    "scenario": (ListSource("Disruptions", "scenario"), ListSource("Orders", "scenario")),
    "event": (ListSource("Disruptions", "name"),),
}
_FIRST = {"scenario": (CURRENT, BASELINE)}


def list_source(kind: str) -> str:
    """For a column's `refers`, or `event`, or `what`."""
    return f"=scxl_list_{kind}"


def add_lists(canvas: Canvas, inputs: Mapping[str, Block]) -> None:
    sheet = canvas.sheet(names.LISTS)
    sheet.hide()
    add_extents(canvas, inputs.values())
    used = {(s.table, s.column) for sources in _SOURCES.values() for s in sources}
    for table, column in sorted({*used, ("Nodes", "type")}):
        position = _position(table, column)
        canvas.book.define_name(_range(table, column), f"={extent(table, position, position)}")
    for k, (kind, sources) in enumerate(_SOURCES.items()):
        first = _FIRST.get(kind, ())
        entries = list(dict.fromkeys([*first, *(n for s in sources for n in _names(inputs, s))]))
        size = min(max(_LEAST_ENTRIES, 2 * len(entries)), _MOST_ENTRIES)
        write_rows(sheet, 0, k, [[text] for text in (f"({kind})", *first)])
        for row in range(len(first) + 1, size + 1):
            formula = _next_name(xl_col_to_name(k), row, sources)
            entry = entries[row - 1] if row <= len(entries) else ""
            sheet.write_array_formula(row, k, row, k, formula, None, entry)
        top, cells = reference(names.LISTS, 1, k), reference(names.LISTS, 1, k, size)
        filled = f'={top}:INDEX({cells},MAX(1,SUMPRODUCT(--({cells}<>""))))'
        canvas.book.define_name(list_source(kind)[1:], filled)
    write_rows(sheet, 0, len(_SOURCES), [[what] for what in DISRUPTABLE])
    whats = reference(names.LISTS, 0, len(_SOURCES), len(DISRUPTABLE))
    canvas.book.define_name(list_source("what")[1:], f"={whats}")


def _position(table: str, column: str) -> int:
    return TABLES[table].columns.index(TABLES[table].column(column))


def _range(table: str, column: str) -> str:
    return f"scxl_{table}_{column}_cells"


def _names(inputs: Mapping[str, Block], source: ListSource) -> Iterator[str]:
    position, kind = _position(source.table, source.column), _position("Nodes", "type")
    for row in inputs[source.table].rows:
        if row[position] is not None and (not source.types or row[kind] in source.types):
            yield str(row[position])


def _next_name(letter: str, row: int, sources: Sequence[ListSource]) -> str:
    """The first name of any source that is not in the cells above."""
    found = '""'
    for source in reversed(sources):
        cells = _range(source.table, source.column)
        tests = f'({cells}<>"")*ISNA(MATCH({cells},{letter}$1:{letter}{row},0))'
        if source.types:
            kinds = "+".join(f'(TRIM({_range("Nodes", "type")})="{kind}")' for kind in source.types)
            tests += f"*({kinds})"
        found = f"IFERROR(INDEX({cells},MATCH(1,{tests},0)),{found})"
    return f'{{=IF({letter}{row}="","",{found})}}'
