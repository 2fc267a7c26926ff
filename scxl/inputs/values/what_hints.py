"""What to choose in Disruptions.what, for a text that is none of its choices."""

import re
from collections.abc import Sequence

from rapidfuzz.distance import OSA

from scxl.common.spelling import bare
from scxl.common.wording import listing
from scxl.schema.news import SITE_CLOSED, WORDS
from scxl.schema.tables import TABLES

_ROUTE = r"route|road|lane|port\b|border|canal|bridge|rail"
_STOPPED = r"clos|shut|block|strike|flood|outage"
_LATE = r"delay|\blate|slow|congest|postpon|\beta\b"
_NEAR = (
    (r"order.*(cancel|withdr)|(cancel|withdr).*order|^cancel+ed$", ("order withdrawn",)),
    (r"order.*(mov|postpon|delay|late|earl)|resched|due date", ("order moved",)),
    (r"quarantin|\bh[eo]ld\b|recall|(stock|batch|lot).*block|block.*stock", ("stock held",)),
    (r"\blost|\bloss|destroy|damag|stolen|theft|spoil|expir|scrap|write.?off", ("stock lost",)),
    (r"\bfire|burn", ("stock lost", SITE_CLOSED)),
    (rf"(shipment|vessel|container|ship\b|boat|delivery).*({_LATE})", ("shipment late",)),
    (rf"{_LATE}|lead.?time|transit", ("shipment late", "transit delayed by")),
    (rf"({_ROUTE}).*({_STOPPED})|({_STOPPED}).*({_ROUTE})", ("route closed",)),
    (r"(line|machine|reactor).*(down|stop|fail|clos)|break|broke|maintenance", ("line down",)),
    (rf"(site|plant|depot|warehouse|factory|supplier|dc).*({_STOPPED}|down)", (SITE_CLOSED,)),
    (_STOPPED, (SITE_CLOSED, "route closed")),
    (r"capacity|shortage", ("capacity down by",)),
    (r"cost|tariff|dut(y|ies)|surcharge", ("cost up by",)),
    (r"demand|surge|promotion", ("demand up by",)),
)
"""The first pattern that a wording holds gives its plain words."""

_OPPOSITE = {
    "capacity down by": r"\bup\b|increas|more|extra",
    "cost up by": r"down|decreas|less|lower|drop|cut",
    "demand up by": r"down|decreas|less|lower|drop|cut",
}
_INSTEAD = {
    "Inventory.end_target": "It cannot change by scenario: type it in Inventory.",
    "Inventory.end_penalty": "It cannot change by scenario: type it in Inventory.",
}
_FORMAT_2 = "needs format 2: set Format in Settings to 2."


def what_hint(text: str, choices: Sequence[str]) -> str:
    """A column is suggested only for a slip of the keys: a look-alike means something else."""
    every = TABLES["Disruptions"].column("what").choices
    slips = {each: OSA.distance(bare(text), bare(each)) for each in (*every, *_INSTEAD)}
    closest = min(slips, key=slips.__getitem__)
    is_opposite = closest in _OPPOSITE and re.search(_OPPOSITE[closest], text.casefold())
    if slips[closest] <= 2 and not is_opposite:
        if closest in _INSTEAD:
            return _INSTEAD[closest]
        if not slips[closest]:
            return f"It {_FORMAT_2}"
        return _offer([closest], choices)
    table, dot, _ = text.partition(".")
    columns = [each for each in choices if bare(each.partition(".")[0]) == bare(table)]
    if dot and columns:
        return f"Of that table, news can change {listing(columns, 12)}."
    for pattern, words in () if dot else _NEAR:
        if re.search(pattern, text.casefold()):
            if words[0] in _OPPOSITE and re.search(_OPPOSITE[words[0]], text.casefold()):
                return _other_way(words[0])
            return _offer(words, choices)
    if SITE_CLOSED in choices:
        return f"Choose from {listing(list(WORDS), 12)}; or a Table.column such as Supply.cost."
    return f"Choose from {listing(choices, 8)}."


def _offer(meant: Sequence[str], choices: Sequence[str]) -> str:
    explained = [
        f"'{what}' ({WORDS[what].help.partition('.')[0].lower()})"
        if len(meant) > 1
        else f"'{what}'"
        for what in meant
    ]
    question = f"Did you mean {' or '.join(explained)}?"
    return question if meant[0] in choices else f"{question} That {_FORMAT_2}"


def _other_way(word: str) -> str:
    column, factor = {
        "capacity down by": ("Production.capacity", "120% for a fifth more"),
        "cost up by": ("Supply.cost", "80% for a fifth less"),
        "demand up by": ("Orders.quantity", "80% for a fifth less"),
    }[word]
    return f"Choose a Table.column such as {column}, with the change 'multiply' and {factor}."
