"""What the user has under a name that scxl now needs gets Own in front of that name."""

from collections.abc import Sequence

from scxl.common.spelling import bare, quoted
from scxl.inputs.tables.mapping import OWN
from scxl.schema.tables import TABLES
from scxl.workbook.upgrading.book import Book, StoredSheet, table_name
from scxl.workbook.upgrading.fitting import own_name
from scxl.workbook.upgrading.notes import Notes
from scxl.workbook.upgrading.references import Changes
from scxl.workbook.upgrading.sorting import Roles

_LONGEST_SHEET_NAME = 31
_BECAUSE = "because scxl has one of that name."


def plan_renaming(old: Book, fresh: Book, roles: Roles, changes: Changes, notes: Notes) -> None:
    _plan_sheets(old, fresh, roles, changes, notes)
    _plan_names(old, fresh, roles, changes, notes)
    for fit in roles.fits:
        renamed = {was.casefold(): now for was, now in fit.headings.values()}
        changes.headings[table_name(fit.table).casefold()] = renamed
        for was, now in (pair for pair in fit.headings.values() if pair[1].startswith(OWN)):
            message = f"Your column {quoted(was)} is now {quoted(now)}, {_BECAUSE}"
            advice = " If its cells are meant for scxl, copy them there." * (fit.new.name in TABLES)
            notes.add(fit.new.name, message + advice)


def rename(book: Book, sheets: Sequence[StoredSheet], changes: Changes) -> None:
    for sheet in sheets:
        sheet.entry.set("name", changes.sheets.get(sheet.name.casefold(), sheet.name))
        for table in sheet.tables:
            if name := changes.names.get(table_name(table).casefold()):
                table.attrib |= {"name": name, "displayName": name}
    for each in book.names:
        each.set("name", changes.names.get(each.attrib["name"].casefold(), each.attrib["name"]))


def _plan_sheets(old: Book, fresh: Book, roles: Roles, changes: Changes, notes: Notes) -> None:
    """The reader takes `in use` for InUse, so that has to make way too."""
    taken = [sheet.name for sheet in (*old.sheets, *fresh.sheets)]
    ours = {bare(s.name) if s.name in TABLES else s.name.casefold(): s.name for s in fresh.sheets}
    pages = [page.old for page in roles.pages]
    for sheet in (sheet for sheet in old.sheets if sheet not in pages):
        key = sheet.name.casefold()
        wanted = ours.get(bare(key)) if ours.get(bare(key)) in TABLES else ours.get(key)
        if now := next((name for name, kept in roles.kept.items() if kept is sheet), None):
            changes.sheets |= {key: now} if now != sheet.name else {}
        elif wanted:
            now = changes.sheets[key] = own_name(sheet.name, taken, OWN, _LONGEST_SHEET_NAME)
            taken.append(now)
            message = f"Your sheet {quoted(sheet.name)} is now {quoted(now)}, "
            if sheet in roles.unfit:
                message += (
                    f"because it cannot be made an Excel table. It is no longer read: {wanted} "
                    "has its rows, as values."
                )
            else:
                message += _BECAUSE
                message += " If its rows are meant for scxl, copy them there." * (wanted in TABLES)
            notes.add(now, message)


def _plan_names(old: Book, fresh: Book, roles: Roles, changes: Changes, notes: Notes) -> None:
    fitted = {fit.table: fit.new.name for fit in roles.fits}
    ours = {table_name(table).casefold() for sheet in fresh.sheets for table in sheet.tables}
    theirs = [(sheet.name, table_name(t), t) for sheet in old.sheets for t in sheet.tables]
    theirs += [("", name.attrib["name"], name) for name in old.names]
    for sheet, name, element in theirs:
        if element in fitted:
            changes.names |= {name.casefold(): fitted[element]} if name != fitted[element] else {}
        elif name.casefold() in ours:
            now = own_name(name, [each for _, each, _ in theirs], f"{OWN.strip()}_")
            changes.names[name.casefold()] = now
            kind = "table" if sheet else "name"
            message = f"Your {kind} {name} is now {now}, because scxl has a table of that name."
            notes.add(changes.sheets.get(sheet.casefold(), sheet), message)
