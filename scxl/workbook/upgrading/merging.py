"""The upgrade of one workbook, step by step."""

import re
from collections.abc import Iterator, Sequence
from copy import deepcopy
from dataclasses import replace
from functools import partial
from itertools import count
from xml.etree.ElementTree import Element

from scxl.common.cells import Area
from scxl.common.problems import Problem
from scxl.common.spelling import quoted
from scxl.common.wording import listing
from scxl.inputs.tables.headers import heading_key
from scxl.network.network import Network
from scxl.schema.tables import SETTINGS, TABLES
from scxl.workbook.macros import link, state
from scxl.workbook.upgrading import assembling, formulas, notes
from scxl.workbook.upgrading.book import Book, CellPosition, StoredSheet, extent, headings, is_ours
from scxl.workbook.upgrading.copying import Copier
from scxl.workbook.upgrading.extending import extend
from scxl.workbook.upgrading.fitting import Fit, own_name
from scxl.workbook.upgrading.hazards import Hazards
from scxl.workbook.upgrading.inserting import insert_into
from scxl.workbook.upgrading.pages import RedrawnPage
from scxl.workbook.upgrading.references import Changes, Place, area_of, places_in, text_of
from scxl.workbook.upgrading.renaming import plan_renaming, rename
from scxl.workbook.upgrading.sorting import result_headings, roles_of


class Merger:
    """Changes `old` in place. `network` is what was read from it, and `fresh` is today's workbook
    for the same rows, with no plan."""

    def __init__(self, old: Book, fresh: Book, network: Network) -> None:
        self.old, self.fresh = old, fresh
        self.notes = notes.Notes()
        self._roles = roles_of(old, fresh, network)
        self._changes = Changes()
        self._to_check: list[tuple[formulas.StoredFormula, str]] = []

    def merge(self, version: int) -> None:
        """`version` is the format of the fresh workbook."""
        roles, copier = self._roles, Copier(self.fresh, self.old)
        self._keep_result_headings()
        answers = list(self._form_answers())
        retired = self._retire_pages()
        going = [page.old for page in roles.pages if page.old not in retired]
        staying = [sheet for sheet in self.old.sheets if sheet not in going]
        plan_renaming(self.old, self.fresh, roles, self._changes, self.notes)
        self._plan_moves()
        self._drop_names(going)
        self._follow(staying, retired)
        self._note_formulas()
        for sheet, _, cell in answers:
            for formula in cell.iter("f"):
                formula.text = self._changes.followed(formula.text or "", sheet)
        rename(self.old, staying, self._changes)
        self._point_fresh_at_old()
        for fit in roles.fits:
            if fit.insertion:
                insert_into(fit.old, fit.insertion)
            extend(fit, copier)
            if fit.new.name == SETTINGS:
                _set_format(fit, version)
        assembling.add_sheets(copier, roles.kept, going)
        for sheet, position, cell in answers:
            if page := self.old.sheet(sheet):
                page.put(*position, cell)

    def finish(self, opening: Sequence[str], told: Sequence[Problem]) -> None:
        """The workbook opens on a sheet that holds these lines and these notes."""
        numbered = (notes.SHEET + f" {k}" * (k > 1) for k in count(1))
        name = next(name for name in numbered if self.old.sheet(name) is None)
        source = Book(notes.notes_workbook(name, opening, told))
        assembling.open_on(self.old, assembling.added(Copier(source, self.old), source.sheets[0]))
        assembling.finish(self.old)

    def _keep_result_headings(self) -> None:
        """A study's table has a column for each scenario or axis of its last run. The buttons have
        to know that those are scxl's."""
        before, now = result_headings(self.old), result_headings(self.fresh)
        for fit in (fit for fit in self._roles.fits if fit.new.name in now):
            name, model = fit.new.name, headings(fit.model)
            had = [h for h in before[name] if h in headings(fit.table).values()]
            has = [*had, *(model[k] for k in fit.added)]
            now[name] = now[name] if set(has) == set(now[name]) else has
        block = state.headers_block(now)
        for row, (cell,) in enumerate(block.rows if now else (), block.top):
            if sheet := self.fresh.sheet(block.sheet):
                sheet.write(row, block.left, str(cell))

    def _form_answers(self) -> Iterator[tuple[str, CellPosition, Element]]:
        for page in (page for page in self._roles.pages if not is_ours(page.name)):
            for was, now in page.form_cells():
                if was in page.old.cells and "scxl_" not in (page.old.formula(*was) or ""):
                    yield page.name, now, deepcopy(page.old.cells[was])

    def _retire_pages(self) -> list[StoredSheet]:
        """A page stays under another name if anything of the user's is on it or depends on it."""
        pages = {page.name.casefold(): page for page in self._roles.pages if not is_ours(page.name)}
        names = {key: _retired_name(page, self.old) for key, page in pages.items()}
        additions = {key: page.additions() for key, page in pages.items()}
        needed = {key for key, found in additions.items() if found}
        for formula in (f for f in self._users_formulas() if f.where != formulas.LINK):
            for sheet, area in places_in(formula.text):
                if (page := pages.get(key := sheet.casefold())) and not page.counterpart(area):
                    needed.add(key)
                    message = (
                        f"A formula reads cells that today's {page.name} does not have. It now "
                        f"reads them on {quoted(names[key])}, which is not updated. Point it at "
                        "a result table such as Summary."
                    )
                    self._to_check.append((formula, message))
        for key in sorted(needed):
            added = additions[key]
            yours = f" with what you put there ({listing(added, 8)})" if added else ""
            message = f"{pages[key].name} is made anew. The old one is kept{yours} under this name."
            if key != link.CONFIG_SHEET:
                message += " Its figures are no longer updated, and scxl's charts are gone."
            self.notes.add(names[key], message)
            self._changes.sheets[key] = names[key]
            pages[key].retire()
        return [pages[key].old for key in needed]

    def _users_formulas(self) -> Iterator[formulas.StoredFormula]:
        pages = [page.old for page in self._roles.pages]
        for sheet in (sheet for sheet in self.old.sheets if sheet not in pages):
            yield from formulas.formulas_on(sheet)
        for formula in formulas.named_formulas(self.old):
            name = formula.element
            if not is_ours(name.attrib["name"]) and self.old.names[name] not in pages:
                yield formula

    def _plan_moves(self) -> None:
        for fit in self._roles.fits:
            if fit.insertion:
                self._changes.moves[fit.old.name.casefold()] = partial(_pushed, fit)
            if fit.lacking:
                message = (
                    f"The table has not got the new columns {listing(fit.lacking, 9)}: it is "
                    "filled by a query, or another table is in the way. Add those that you need."
                )
                self.notes.add(fit.new.name, message)
        for page in self._roles.pages:
            self._changes.moves[page.name.casefold()] = partial(self._redrawn, page)

    def _redrawn(self, page: RedrawnPage, area: Area) -> Place | None:
        name = self._changes.sheets.get(page.name.casefold(), page.name)
        return page.counterpart(area) or (None if is_ours(name) else Place(name, area))

    def _drop_names(self, going: Sequence[StoredSheet]) -> None:
        """scxl's names come from the fresh workbook, but for those of results that stay."""
        results = {name for name in self._roles.kept if name not in (SETTINGS, *TABLES)}
        for name, sheet in list(self.old.names.items()):
            block = self.old.blocks.get(name.attrib["name"])
            stays = block and block.sheet in results
            if sheet in going or (is_ours(name.attrib["name"]) and not stays):
                del self.old.names[name]

    def _follow(self, staying: Sequence[StoredSheet], retired: Sequence[StoredSheet]) -> None:
        changes = self._changes
        present = {name.attrib["name"].casefold() for name in (*self.old.names, *self.fresh.names)}
        hazards = Hazards(changes, self._roles.fits, present)
        names = list(formulas.named_formulas(self.old))
        for sheet in (None, *staying):
            own, found = changes, [f for f in names if self.old.names[f.element] is sheet]
            if sheet:
                if sheet in retired:  # What it says of its own cells is not to follow them.
                    others = {k: m for k, m in changes.moves.items() if k != sheet.name.casefold()}
                    own = replace(changes, moves=others)
                formulas.unshare(sheet, changes.moves)
                formulas.follow_in_shapes(sheet, own)
                found += formulas.formulas_on(sheet)
            for formula in found:
                self._to_check += [(formula, message) for message in hazards.of(formula)]
                formula.follow(own)
        formulas.follow_in_pivots(self.old, changes)

    def _note_formulas(self) -> None:
        """Each is named as it will stand in the new workbook."""
        insertions = {fit.old.name: fit.insertion for fit in self._roles.fits}
        for formula, message in self._to_check:
            where, insertion = formula.where, insertions.get(formula.sheet)
            if insertion and " " not in where:
                where = text_of(insertion.moved(area_of(where)))
            sheet = self._changes.sheets.get(formula.sheet.casefold(), formula.sheet)
            self.notes.add(sheet, message, where)

    def _point_fresh_at_old(self) -> None:
        changes = Changes(moves={fit.new.name.casefold(): fit.placed for fit in self._roles.fits})
        for formula in formulas.named_formulas(self.fresh):
            formula.follow(changes)
        mentioned = re.compile(f"({'|'.join(changes.moves)})'?!", re.IGNORECASE)
        for sheet in self.fresh.sheets:
            for formula in formulas.formulas_on(sheet):
                if sheet.name.casefold() in changes.moves or mentioned.search(formula.text):
                    formula.follow(changes)


def _pushed(fit: Fit, area: Area) -> Place:
    return Place(fit.new.name, fit.insertion.moved(area))


def _retired_name(page: RedrawnPage, book: Book) -> str:
    return own_name(page.name, [sheet.name for sheet in book.sheets], "Old ", 31)


def _set_format(fit: Fit, version: int) -> None:
    left = extent(fit.model).left
    for row, to in fit.rows.items():
        if heading_key(fit.new.text(row, left)) == "format":
            fit.old.write(to, fit.columns[left + 1], version)
