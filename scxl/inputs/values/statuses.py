"""What an export's status says of a row: that it is over, or still open."""

import re
from collections.abc import Sequence
from itertools import dropwhile

from scxl.common.cells import Cell
from scxl.common.spelling import as_text, bare, words

_HEADING = re.compile(r"status|statut|^(?:stato|estado)|state|gbst[ak]|lfst[ak]")
_REJECTION = re.compile(r"absagegrund|abgru|reasonforrej|(?:rejection|cancell?(?:ation)?)reason")
_OVER = (
    "closed complete completed cancelled canceled rejected deleted void delivered fulfilled done "
    "inactive obsolete blocked erledigt abgeschlossen geschlossen storniert abgesagt geliefert "
    "geloscht gesperrt inaktiv cloture cloturee annule annulee livree solde soldee cerrado anulado "
    "cancelado entregado chiuso annullato evaso consegnato gesloten geannuleerd geleverd fechado "
    "entregue"
)
_OVER_IN = {"Orders": "shipped invoiced billed fakturiert versandt", "Pipeline": "received"}
"""An order that is received, and goods that are shipped, are both still to come."""
_WHOLLY = re.compile(r"fully|completely|voll|vollstandig|komplett|\d+")
_OWED = re.compile(r"open|offen|ouvert|abierto|aperto|part(?:ly)?$|par[tcz]i[ae]l|teil|back")
_UNDER_WAY = re.compile(
    r"not$|nicht|new|neu|activ|aktiv|confirm|bestatigt|book|enter|releas|freigegeben|approv|await|"
    r"pend|plan|schedul|firm|pro[cg]|bearbeitung|cours|pick|pack|ready|alloc|receiv|late|overdue|ok"
)
_YES = {"x", "y", "yes", "true", "1", "ja"}
_NO = {"n", "no", "false", "0", "nein"}


def is_owed(text: str) -> bool:
    return any(_OWED.match(word) for word in _words(text))


def ended(table: str, key: str, cells: Sequence[Cell]) -> list[str]:
    """The values that mark rows as over. `key` is the heading, as headings are compared."""
    over = {*_OVER.split(), *_OVER_IN.get(table, "").split()}
    texts = [as_text(cell) for cell in dict.fromkeys(cells) if cell is not None]
    forms, flag = set(map(bare, texts)), key.removeprefix("is").removesuffix("flag")
    if _REJECTION.search(key):
        return [text for text in texts if bare(text).strip("0")]
    if flag in (*over, "open", "offen", "active", "aktiv") and forms <= _YES | _NO:
        return [text for text in texts if bare(text) in (_YES if flag in over else _NO)]
    if not _HEADING.search(key):
        return [text for text in texts if bare(text) in over]
    if forms <= set("abc"):  # SAP's letters for open, partly done and done.
        return [text for text in texts if bare(text) == "c"]
    return [text for text in texts if _verdict(text) in over]


def unknown(key: str, cells: Sequence[Cell]) -> list[str]:
    """Where a status tells rows apart: its values that do not plainly say `open`."""
    texts = set(map(as_text, cells))
    if len(texts) < 2 or not _HEADING.search(key) or "state" in key:  # That may be Ohio.
        return []
    plain = (text for text in texts if is_owed(text) or any(map(_UNDER_WAY.match, _words(text))))
    return sorted(texts - {"", "A", "B", *plain})


def _words(text: str) -> list[str]:
    return [bare(word) for word in words(text[:200])]


def _verdict(text: str) -> str:
    """`Closed - short` and `90 Fully delivered` are over; `Picking complete` and `Shipped 5 of 9`
    are not."""
    first, *rest = [*dropwhile(_WHOLLY.fullmatch, _words(text))] or [""]
    hedged = is_owed(text) or any(word.isdigit() or word in ("not", "nicht") for word in rest)
    return "" if hedged else first
