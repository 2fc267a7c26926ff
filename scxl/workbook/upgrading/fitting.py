"""How a table that the user already has differs from today's, worked out before anything moves.

The user's columns keep their places and new ones go to their right, so that a VLOOKUP that counts
columns still counts the same ones.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from xml.etree.ElementTree import Element, SubElement

from scxl.common.cells import Area
from scxl.inputs.tables.headers import heading_key
from scxl.inputs.tables.mapping import OWN
from scxl.network.network import TablePosition
from scxl.schema.tables import SETTINGS, TABLES
from scxl.workbook.upgrading.book import StoredSheet, areas, extent, headings
from scxl.workbook.upgrading.inserting import Insertion, Opening, unbreakable
from scxl.workbook.upgrading.package import OFFICE
from scxl.workbook.upgrading.references import LAST_ROW, Place, overlap, text_of


@dataclass
class Fit:
    old: StoredSheet
    new: StoredSheet
    table: Element
    model: Element
    """Today's table, on the sheet `new`."""
    columns: dict[int, int] = field(default_factory=dict)
    """For each of today's columns: where it stands on the old sheet, once room has been made."""
    added: list[int] = field(default_factory=list)
    """Those of today's columns that the old table gains."""
    lacking: list[str] = field(default_factory=list)
    """The headings of those that there is no room for."""
    headings: dict[int, tuple[str, str]] = field(default_factory=dict)
    """By old column: the heading that it had, and the one that it gets."""
    rows: dict[int, int] = field(default_factory=dict)
    """The same as `columns`, for the rows of Settings."""
    added_rows: list[int] = field(default_factory=list)
    examples: range = range(0)
    """The rows of today's examples, if they are to replace the old ones."""
    insertion: Insertion = field(default_factory=Insertion)
    drop: int = 0
    """How much lower the old header will stand than today's."""

    def placed(self, area: Area) -> Place:
        """Where cells of today's sheet are on the old one, once room has been made."""
        columns = [self.columns[k] for k in self.columns if area.left <= k <= area.right]
        if area.right > max(self.columns):
            columns += [area.right] if columns else [area.left, area.right]
        rows = [self.rows[k] for k in self.rows if area.top <= k <= area.bottom]
        if not rows or area.top < min(self.rows) or area.bottom > max(self.rows):
            rows = [self._row(area.top), self._row(area.bottom)]
        return Place(self.old.name, Area(min(rows), min(columns), max(rows), max(columns)))

    def _row(self, row: int) -> int:
        return row if row in (1, LAST_ROW) else min(max(row + self.drop, 1), LAST_ROW)


def input_fit(
    old: StoredSheet, new: StoredSheet, place: TablePosition | None, version: int
) -> Fit | None:
    """`place` is where the reader found the table on that sheet, and `version` the format that it
    read. None if the sheet has no Excel table for it, and cannot be given one."""
    (model,) = new.tables
    table = old.table(new.name)
    if place and (table is None or extent(table).top != place.header_row):
        on_header = (t for t in old.tables if extent(t).top == place.header_row)
        first = min(place.columns.values(), default=1)
        table = next((t for t in on_header if first in extent(t).columns), None)
        table = _new_table(old, new.name, place) if table is None else table
    if table is None:
        return None
    fit, top = Fit(old, new, table, model), extent(table).top
    typed = {k: old.text(row, k) for row, k in old.cells if row == top}
    found = {heading_key(text): k for k, text in reversed(typed.items())}
    found |= {heading_key(name): k for name, k in (place.columns if place else {}).items()}
    declared = TABLES[new.name].columns if new.name in TABLES else ()
    later = {heading_key(column.name) for column in declared if column.since > version}
    for k, heading in headings(model).items():
        key = heading_key(heading)
        if key in later:
            _set_apart(fit, typed, [j for j, text in typed.items() if heading_key(text) == key])
        elif key in found:
            j = fit.columns[k] = found[key]
            if typed.get(j, heading) != heading and typed[j].rstrip(" *") == heading.rstrip(" *"):
                fit.headings[j] = typed[j], heading
    _make_room(fit, is_grid=bool(place and place.across))
    return fit


def result_fit(old: StoredSheet, new: StoredSheet, owned: Collection[str]) -> Fit | None:
    """`owned` are the headings that scxl gave the old table."""
    (model,), table = new.tables, old.table(new.name)
    if table is None:
        return None
    fit, typed = Fit(old, new, table, model), headings(table)
    for k, heading in headings(model).items():
        same = [j for j, text in typed.items() if text.casefold() == heading.casefold()]
        if same and heading in owned:
            fit.columns[k] = same[0]
        else:
            _set_apart(fit, typed, same)
    _make_room(fit)
    return fit


def own_name(name: str, taken: Collection[str], prefix: str = OWN, longest: int = 255) -> str:
    """What the user's sheet, column or table is called once scxl has one of its name."""
    folded = {each.casefold() for each in taken}
    while (name := f"{prefix}{name}"[:longest]).casefold() in folded:
        pass
    return name


def _set_apart(fit: Fit, typed: Mapping[int, str], columns: list[int]) -> None:
    for k in columns:
        fit.headings[k] = typed[k], own_name(typed[k], typed.values())


def _make_room(fit: Fit, *, is_grid: bool = False) -> None:
    area, model, blocks = extent(fit.table), headings(fit.model), unbreakable(fit.old)
    missing = [] if fit.new.name == SETTINGS else [k for k in model if k not in fit.columns]
    gap = Opening(area.right, len(missing))
    from_query = fit.table.get("tableType", "worksheet") != "worksheet"
    if is_grid or from_query or any(gap.splits(block.columns) for block in blocks):
        fit.lacking, missing, gap = [model[k] for k in missing if not is_grid], [], Opening()
    fit.columns = {k: gap.moved(j) for k, j in fit.columns.items()}
    fit.columns |= {k: j for j, k in enumerate(missing, area.right + 1)}
    fit.columns |= {k: area.right + 1 for k in model if k not in fit.columns}
    rows = _room_for_settings(fit) if fit.new.name == SETTINGS else _room_for_examples(fit, blocks)
    fit.added, fit.insertion = missing, Insertion(rows, gap)
    fit.drop = rows.moved(area.top) - extent(fit.model).top


def _room_for_settings(fit: Fit) -> Opening:
    area, model = extent(fit.table), extent(fit.model)
    column = fit.columns[model.left]
    labels = {r: fit.old.text(r, k) for r, k in fit.old.cells if k == column and r > area.top}
    found = {heading_key(text): row for row, text in reversed(labels.items())}
    wanted = {row: heading_key(fit.new.text(row, model.left)) for row in model.rows[1:]}
    fit.added_rows = [row for row, key in wanted.items() if key not in found]
    gap = Opening(area.bottom, len(fit.added_rows))
    fit.rows = {row: gap.moved(found[key]) for row, key in wanted.items() if key in found}
    fit.rows |= {row: to for to, row in enumerate(fit.added_rows, area.bottom + 1)}
    return gap


def _room_for_examples(fit: Fit, blocks: list[Area]) -> Opening:
    old, new = _example_rows(fit.old), _example_rows(fit.new)
    if not old or len(new) < len(old) or old.stop > extent(fit.table).top:
        return Opening()
    gap = Opening(old[-1], len(new) - len(old))
    if any(gap.splits(block.rows) for block in blocks) or (
        extent(fit.table).top - old.stop != extent(fit.model).top - new.stop
    ):
        return Opening()
    fit.examples = new
    return gap


def _example_rows(sheet: StoredSheet) -> range:
    """They are known by the rule that keeps users from typing there."""
    for rule in sheet.root.iter("dataValidation"):
        if "only an example" in rule.get("error", ""):
            return areas(rule)[0].rows
    return range(0)


def _new_table(sheet: StoredSheet, name: str, place: TablePosition) -> Element | None:
    """Over plain cells, since the drop-down lists and the buttons need an Excel table."""
    top, left = place.header_row, min(place.columns.values(), default=1)
    right = max(place.columns.values(), default=1)
    while sheet.text(top, right + 1):
        right += 1
    bottom = max([top + 1, *(row for (row, k), _ in sheet.filled() if left <= k <= right)])
    area = Area(top, left, bottom, right)
    texts = [sheet.text(top, k) for k in area.columns]
    cells = [sheet.cells.get((top, k), Element("c")) for k in area.columns]
    filters = sheet.root.findall("autoFilter")
    own = [each for each in filters if replace(extent(each), bottom=bottom) == area]
    others = [*sheet.root.iter("mergeCell"), *sheet.tables, *(f for f in filters if f not in own)]
    if (
        any(cell.get("t") not in ("s", "inlineStr") for cell in cells)
        or len({text.casefold() for text in texts if text.isprintable()} - {""}) < len(texts)
        or any(overlap(area, extent(other)) for other in others)
    ):
        return None
    package, model = sheet.book.package, f"xl/tables/{name}.xml"
    package.parts[model] = f'<table xmlns="{sheet.root.attrib["xmlns"]}"/>'.encode()
    package.set_type(model, "application/vnd.openxmlformats-officedocument.spreadsheetml.table+xml")
    table = package.xml(model)
    table.attrib |= {"id": "0", "name": name, "displayName": f"scxl_{name}", "ref": text_of(area)}
    for each in own:  # The sheet's filter becomes the table's.
        sheet.root.remove(each)
        SubElement(table, each.tag, ref=text_of(area)).extend(each.findall("filterColumn"))
    columns = SubElement(table, "tableColumns", count=str(len(texts)))
    for k, text in enumerate(texts, 1):
        SubElement(columns, "tableColumn", id=str(k), name=text)
    parts, link = sheet.section("tableParts"), package.link(sheet.part, f"{OFFICE}/table", model)
    SubElement(parts, "tablePart", {"xmlns:r": OFFICE, "r:id": link})
    parts.set("count", str(len(parts)))
    return table
