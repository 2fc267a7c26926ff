"""Sorts the sheets of the old workbook: tables that stay, pages that go, and the user's own."""

from dataclasses import dataclass, field

from scxl.inputs.sources.sheet_names import table_named
from scxl.network.network import Network
from scxl.schema.tables import SETTINGS, tables_in
from scxl.workbook import names
from scxl.workbook.macros import link, state
from scxl.workbook.upgrading.book import Book, StoredSheet, is_ours
from scxl.workbook.upgrading.fitting import Fit, input_fit, result_fit
from scxl.workbook.upgrading.pages import RedrawnPage


@dataclass
class Roles:
    fits: list[Fit] = field(default_factory=list)
    pages: list[RedrawnPage] = field(default_factory=list)
    kept: dict[str, StoredSheet] = field(default_factory=dict)
    """By the name of today's sheet: the old one that stays in its place."""
    unfit: list[StoredSheet] = field(default_factory=list)
    """Sheets that were read as an input table, and cannot be made one of today's."""


def roles_of(old: Book, fresh: Book, network: Network) -> Roles:
    """`network` is what was read from the old workbook."""
    found, version = Roles(), network.settings.version
    owned, inputs = result_headings(old), (SETTINGS, *tables_in(version))
    blocks_on = {place.sheet for place in old.blocks.values()}
    for sheet in old.sheets:
        table = table_named(sheet.name, version)
        new = fresh.sheet(table or sheet.name)
        if new and new.name in inputs:
            place = network.places.get(new.name)
            place = place if place and place.sheet == sheet.name else None
            if fit := input_fit(sheet, new, place, version):
                found.fits.append(fit)
            elif place:
                found.unfit.append(sheet)
        elif new and new.tables:
            if new.name in owned and (fit := result_fit(sheet, new, owned[new.name])):
                found.fits.append(fit)
        elif new and sheet.name == names.SCHEDULE and sheet.name in blocks_on:
            found.kept[new.name] = sheet
        elif is_ours(sheet.name) or (new and _is_page(sheet, blocks_on)):
            found.pages.append(RedrawnPage(sheet, new))
    found.kept |= {fit.new.name: fit.old for fit in found.fits}
    return found


def result_headings(book: Book) -> dict[str, list[str]]:
    """By table: the headings that scxl last gave it."""
    place = book.blocks.get(state.HEADERS)
    sheet = place and book.sheet(place.sheet)
    if not place or not sheet:
        return {}
    return state.unpack_headers([sheet.text(row, place.area.left) for row in place.area.rows])


def _is_page(sheet: StoredSheet, blocks_on: set[str]) -> bool:
    if sheet.name in (names.START, link.CONFIG_SHEET, *blocks_on):
        return True
    return any("scxl" in (formula.text or "") for formula in sheet.root.iter("f"))
