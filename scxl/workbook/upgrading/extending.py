"""Gives a table that the user already has today's columns, help, examples and drop-down lists."""

from copy import deepcopy
from dataclasses import replace
from xml.etree.ElementTree import Element, SubElement

from scxl.common.cells import Area
from scxl.schema.tables import SETTINGS, TABLES
from scxl.workbook.upgrading.book import SHEET_ORDER, StoredSheet, areas, extent, headings
from scxl.workbook.upgrading.copying import Copier
from scxl.workbook.upgrading.fitting import Fit
from scxl.workbook.upgrading.package import insert
from scxl.workbook.upgrading.references import area_of, overlap, text_of

_HELP_ROWS = 2
"""Above the header. A column's tip repeats their text."""


def extend(fit: Fit, copier: Copier) -> None:
    """Room must have been made, and the formulas of today's sheet pointed at the old one."""
    _rename_headings(fit)
    _grow(fit)
    _add_columns(fit, copier)
    if fit.examples:
        rows = range(fit.examples.start - 1, fit.examples.stop)  # With their heading.
        for row in rows:
            _copy_row(fit, copier, row)
    _renew_help(fit, copier)
    for row in fit.added_rows:
        _copy_row(fit, copier, row)
    if fit.new.name not in (SETTINGS, *TABLES):
        _format_rows_to_come(fit, copier)
    _renew_validation(fit)
    _add_highlights(fit, copier)
    for size in fit.old.root.findall("dimension"):
        rows_used, columns_used = zip(*fit.old.cells, strict=True)
        size.set("ref", text_of(Area(1, 1, max(rows_used), max(columns_used))))


def _rename_headings(fit: Fit) -> None:
    area = extent(fit.table)
    columns = dict(enumerate(fit.table.iterfind("tableColumns/tableColumn"), area.left))
    for k, (_, heading) in fit.headings.items():
        fit.old.write(area.top, fit.insertion.columns.moved(k), heading)
        if k in columns:
            columns[k].set("name", heading)


def _grow(fit: Fit) -> None:
    for element in (fit.table, *fit.table.iterfind("autoFilter"), *fit.table.iter("sortState")):
        area = extent(element)
        right, bottom = area.right + len(fit.added), area.bottom + len(fit.added_rows)
        element.set("ref", text_of(replace(area, right=right, bottom=bottom)))
    (columns,), wanted = fit.table.findall("tableColumns"), headings(fit.model)
    for number, k in enumerate(fit.added, max(int(c.attrib["id"]) for c in columns) + 1):
        SubElement(columns, "tableColumn", id=str(number), name=wanted[k])
    columns.set("count", str(len(columns)))


def _add_columns(fit: Fit, copier: Copier) -> None:
    """Their headings, widths and formats. The cells below are left blank."""
    top, looks = extent(fit.model).top, list(fit.new.root.iterfind("cols/col"))
    for k in fit.added:
        fit.old.put(top + fit.drop, fit.columns[k], copier.cell(fit.new.cells[top, k]))
        for look in (c for c in looks if int(c.attrib["min"]) <= k <= int(c.attrib["max"])):
            column = copier.styled(look)
            column.attrib |= dict.fromkeys(("min", "max"), str(fit.columns[k]))
            if "outlineLevel" in column.attrib:  # Folded away, a new column would not be found.
                column.attrib.pop("hidden", None)
            for key in ("outlineLevel", "collapsed"):
                column.attrib.pop(key, None)
            group = fit.old.section("cols")
            group[:] = sorted([*group, column], key=lambda each: int(each.attrib["min"]))


def _copy_row(fit: Fit, copier: Copier, row: int) -> None:
    to = fit.rows.get(row, row + fit.drop)
    for (_, k), cell in ((at, cell) for at, cell in fit.new.cells.items() if at[0] == row):
        if _is_placed(fit, k):
            fit.old.put(to, fit.columns[k], copier.cell(cell))
    line = fit.old.row(to)
    line.attrib |= {k: v for k, v in fit.new.row(row).items() if k not in ("r", "s", "spans")}
    if level := line.get("outlineLevel"):
        for sheet_format in fit.old.root.iterfind("sheetFormatPr"):
            sheet_format.set("outlineLevelRow", max(level, sheet_format.get("outlineLevelRow", "")))
        if (outline := fit.new.root.find("sheetPr/outlinePr")) is not None:
            own = fit.old.section("sheetPr")
            own[:] = [each for each in own if each.tag != "outlinePr"]
            insert(own, deepcopy(outline), "tabColor outlinePr")


def _format_rows_to_come(fit: Fit, copier: Copier) -> None:
    """Each line of Summary has a format of its own, and the next Re-plan adds lines."""
    bottom = extent(fit.table).bottom
    for (row, k), cell in fit.new.cells.items():
        if row + fit.drop > bottom and "s" in cell.attrib and _is_placed(fit, k):
            position = row + fit.drop, fit.columns[k]
            if not len(fit.old.cells.get(position, ())):
                fit.old.put(*position, copier.cell(Element("c", s=cell.attrib["s"])))


def _is_placed(fit: Fit, column: int) -> bool:
    return column in fit.columns and fit.columns[column] <= extent(fit.table).right


def _renew_help(fit: Fit, copier: Copier) -> None:
    """Only on a sheet that has scxl's help, and never over what the user has typed there."""
    top = extent(fit.table).top
    tips = {
        area.left: " ".join(rule.attrib["prompt"].split())
        for rule in fit.old.root.iterfind("dataValidations/dataValidation[@prompt]")
        for area in areas(rule)
        if area.rows == range(top, top + 1)
    }
    for row in range(max(top - _HELP_ROWS, 1), top) if tips else ():
        for k, column in fit.columns.items():
            text = " ".join(fit.old.text(row, column).split())
            ours = not text or (len(text) > 2 and text[:80] in tips.get(column, ""))
            cell = fit.new.cells.get((row - fit.drop, k))
            free = ours and fit.old.formula(row, column) is None
            if cell is not None and free and _is_placed(fit, k):
                fit.old.put(row, column, copier.cell(cell))
        line, height = fit.old.row(row), fit.new.row(row - fit.drop).get("ht", "0")
        if float(height) > float(line.get("ht", "0")):
            line.attrib |= {"ht": height, "customHeight": "1"}


def _renew_validation(fit: Fit) -> None:
    """Where the user has a rule of their own, it stays."""
    for rule in map(deepcopy, fit.new.root.iterfind("dataValidations/dataValidation")):
        wanted = [a for a in areas(rule) if _is_placed(fit, a.left)]
        wanted = [fit.placed(a).area for a in wanted if a.top + fit.drop > 0 or fit.rows]
        if "only an example" in rule.get("error", "") and not fit.examples:
            continue
        present = [*fit.old.root.iter("dataValidation"), *fit.old.root.iter("x14:dataValidation")]
        in_the_way = [r for r in present if any(overlap(a, b) for a in areas(r) for b in wanted)]
        if wanted and all(_is_earlier_form(old, rule) for old in in_the_way):
            rules = fit.old.section("dataValidations")
            rule.set("sqref", " ".join(map(text_of, wanted)))
            rules[:] = [*(each for each in rules if each not in in_the_way), rule]
            rules.set("count", str(len(rules)))


def _is_earlier_form(old: Element, new: Element) -> bool:
    texts = ("errorTitle", "promptTitle")
    if old.tag != new.tag or any(old.get(key, "") != new.get(key, "") for key in texts):
        return False
    first, second = (old.findtext(f"formula{k}") or "0" for k in (1, 2))
    choices = set(new.findtext("formula1", "").strip('"').split(","))
    ours = first in ("0", "FALSE", "FALSE()") or first.startswith("scxl_list")
    return second == "0" and (ours or set(first.strip('"').split(",")) <= choices)


def _add_highlights(fit: Fit, copier: Copier) -> None:
    """They come after the user's own."""
    present = {_highlight(group, rule) for group, rule in _highlights(fit.old)}
    priorities = (int(each.attrib["priority"]) for each in fit.old.root.iterfind(".//*[@priority]"))
    priority = max(priorities, default=0)
    for group, rule in _highlights(fit.new):
        wanted = [fit.placed(a).area for a in areas(group) if _is_placed(fit, a.left)]
        copy = Element(group.tag, sqref=" ".join(map(text_of, wanted)))
        if wanted and rule.find("extLst") is None and _highlight(copy, rule) not in present:
            copy.append(copier.styled(rule))
            copy[0].set("priority", str(priority := priority + 1))
            insert(fit.old.root, copy, SHEET_ORDER)


def _highlights(sheet: StoredSheet) -> list[tuple[Element, Element]]:
    return [(g, rule) for g in sheet.root.findall("conditionalFormatting") for rule in g]


def _highlight(group: Element, rule: Element) -> tuple[int, str]:
    return area_of(group.attrib["sqref"].split()[0]).left, rule.findtext("formula", "")
