"""The drop-down lists: formulas that gather the distinct names in the user's own tables."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from scxl.schema.rows import EVERYTHING
from scxl.schema.settings import BASELINE, CURRENT
from scxl.schema.tables import Table
from scxl.workbook import names
from scxl.workbook.blocks import Block
from scxl.workbook.canvas import Canvas, reference, write_rows
from scxl.workbook.sheets.extents import add_extents, extent

_LEAST_ENTRIES, _MOST_ENTRIES, _LEAST_GROUPS = 150, 600, 40
_LABELS_IN_A_CELL, _LABEL_ROOM = 4, 200
_WEEKDAYS = ("Sat, Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


class ListSource(NamedTuple):
    table: str
    column: str
    types: tuple[str, ...] = ()
    """In Nodes: only the rows of these types."""
    label: int = 0
    """Which of a cell's comma-separated labels, from 1; 0 takes the cell whole."""


class NameList(NamedTuple):
    sources: tuple[ListSource, ...] = ()
    first: tuple[str, ...] = ()
    after: tuple[str, ...] = ()
    """Other lists, whose entries come before those of the sources."""
    without: str = ""
    """Another list, whose entries are left out."""


def _labels(table: str) -> NameList:
    places = range(1, _LABELS_IN_A_CELL + 1)
    return NameList(tuple(ListSource(table, "group", label=k) for k in places), (EVERYTHING,))


def _in(column: str, *tables: str) -> tuple[ListSource, ...]:
    return tuple(ListSource(table, column) for table in tables)


def _nodes(*types: str) -> NameList:
    return NameList((ListSource("Nodes", "node", types),))


_MATERIALS = _in("material", "Materials", "Arcs", "Supply", "Recipes", "Inventory")
_RECIPES, _RESOURCES = _in("recipe", "Recipes"), _in("resource", "Resources")
_GROUPS = {"node_group": _labels("Nodes"), "material_group": _labels("Materials")}
_NAMES = {
    "node": _nodes(),
    **{kind: _nodes(kind) for kind in ("supplier", "plant", "customer")},
    "store": _nodes("plant", "warehouse"),
    "material": NameList(_MATERIALS, without="material_group"),
    "mode": NameList(_in("mode", "Arcs", "Lanes")),
    "recipe": NameList(_RECIPES),
    "resource": NameList(_RESOURCES),
    "item": NameList((*_MATERIALS, *_RECIPES, *_RESOURCES), after=("material_group",)),
    "profile": NameList(_in("profile", "LateProfiles")),
    "scenario": NameList(_in("scenario", "Disruptions", "Orders", "Pipeline"), (CURRENT, BASELINE)),
    "event": NameList(_in("name", "Disruptions")),
}
_WITH_GROUPS = {
    **{f"{k}_or_group": NameList(after=("node_group", k)) for k in ("node", "store", "customer")},
    "material_or_group": NameList(after=("material_group", "material")),
}
_REFS = (ListSource("Orders", "order"), ListSource("Pipeline", "ref"))


def list_source(kind: str, *, groups: bool = False) -> str:
    """For a column's `refers`, or `event`, `what`, `days`, `node_group` or `material_group`."""
    wider = f"{kind}_or_group"
    return f"=scxl_list_{wider if groups and wider in _WITH_GROUPS else kind}"


def ref_source(what: str) -> str:
    """Order numbers or Pipeline's refs, as the cell `what` asks. They are too many to gather."""
    orders, shipments = map(_range, _REFS)
    return f'=IF(LEFT({what},5)="order",{orders},{shipments})'


def add_lists(canvas: Canvas, inputs: Mapping[str, Block], tables: Mapping[str, Table]) -> None:
    """`tables` are those of the workbook's format, and what they lack is left out."""
    sheet = canvas.sheet(names.LISTS)
    sheet.hide()
    add_extents(canvas, inputs.values())
    position = {(n, c.name): k for n, table in tables.items() for k, c in enumerate(table.columns)}
    lists = _GROUPS | _NAMES | _WITH_GROUPS if "Materials" in tables else _NAMES
    sources = [*(s for each in lists.values() for s in each.sources), *_REFS, *_in("type", "Nodes")]
    for table, column in sorted({source[:2] for source in sources} & position.keys()):
        k = position[table, column]
        canvas.book.define_name(_range(ListSource(table, column)), f"={extent(table, k, k)}")
    known: dict[str, list[str]] = {}
    for k, (kind, declared) in enumerate(lists.items()):
        own = NameList(
            tuple(source for source in declared.sources if source[:2] in position),
            declared.first,
            tuple(other for other in declared.after if other in lists),
            declared.without if declared.without in lists else "",
        )
        found = [*own.first, *(name for other in own.after for name in known[other])]
        found += [name for source in own.sources for name in _names(inputs, position, source)]
        known[kind] = [n for n in dict.fromkeys(found) if n not in known.get(own.without, ())]
        _add_list(canvas, k, kind, own, known[kind])
    fixed = {"what": tables["Disruptions"].column("what").choices, "days": _WEEKDAYS}
    for k, (kind, entries) in enumerate(fixed.items(), len(lists)):
        write_rows(sheet, 0, k, [[entry] for entry in entries])
        cells = reference(names.LISTS, 0, k, len(entries))
        canvas.book.define_name(list_source(kind)[1:], f"={cells}")


def _add_list(canvas: Canvas, k: int, kind: str, own: NameList, entries: Sequence[str]) -> None:
    sheet, least = canvas.sheet(names.LISTS), _LEAST_GROUPS if kind in _GROUPS else _LEAST_ENTRIES
    size = min(max(least, 2 * len(entries)), _MOST_ENTRIES)
    write_rows(sheet, 0, k, [[text] for text in (f"({kind})", *own.first)])
    for row in range(len(own.first) + 1, size + 1):
        entry = entries[row - 1] if row <= len(entries) else ""
        formula = _next_name(xl_col_to_name(k), row, own)
        sheet.write_array_formula(row, k, row, k, formula, None, entry)
    top, cells = reference(names.LISTS, 1, k), reference(names.LISTS, 1, k, size)
    filled = f'={top}:INDEX({cells},MAX(1,SUMPRODUCT(--({cells}<>""))))'
    canvas.book.define_name(list_source(kind)[1:], filled)


def _range(source: ListSource) -> str:
    return f"scxl_{source.table}_{source.column}_cells"


def _names(
    inputs: Mapping[str, Block], position: Mapping[tuple[str, str], int], source: ListSource
) -> Iterator[str]:
    column, kind = position[source.table, source.column], position["Nodes", "type"]
    for row in inputs[source.table].rows:
        if row[column] is not None and (not source.types or row[kind] in source.types):
            text, k = str(row[column]), source.label
            yield from map(str.strip, text.split(",")[k - 1 : k]) if k else [text]


def _cells(source: ListSource) -> str:
    if not source.label:
        return _range(source)
    spread = f'SUBSTITUTE({_range(source)},",",REPT(" ",{_LABEL_ROOM}))'
    return f"TRIM(MID({spread},{(source.label - 1) * _LABEL_ROOM + 1},{_LABEL_ROOM}))"


def _next_name(letter: str, row: int, own: NameList) -> str:
    """The first name of any source that is not in the cells above."""
    found = '""'
    lists = [(list_source(other)[1:], ()) for other in own.after]
    for cells, types in reversed([*lists, *((_cells(s), s.types) for s in own.sources)]):
        tests = f'({cells}<>"")*ISNA(MATCH({cells},{letter}$1:{letter}{row},0))'
        if own.without:
            tests += f"*ISNA(MATCH({cells},{list_source(own.without)[1:]},0))"
        if types:
            column = _range(ListSource("Nodes", "type"))
            tests += "*({})".format("+".join(f'(TRIM({column})="{kind}")' for kind in types))
        found = f"IFERROR(INDEX({cells},MATCH(1,{tests},0)),{found})"
    return f'{{=IF({letter}{row}="","",{found})}}'
