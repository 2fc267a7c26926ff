"""Spells each name one way, and reports those that stand for nothing."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from scxl.common.spelling import name_key, quoted, scenario_key
from scxl.inputs.checks.group_names import check_group_names, define_groups
from scxl.inputs.problem_log import ProblemLog, also, suggestion
from scxl.inputs.tables.parsing import Draft
from scxl.network.network import Network
from scxl.schema.columns import Column, label
from scxl.schema.news import WORDS
from scxl.schema.rows import EVERYTHING, NODE_TYPES
from scxl.schema.settings import BASELINE, CURRENT
from scxl.schema.tables import SELECTORS, TABLES

_LISTED_IN = {
    "node": "Nodes",
    "recipe": "Recipes",
    "profile": "LateProfiles",
    "resource": "Resources",
}
"""Names that must stand in a table, in the column of the same name."""
_ITEMS = ("resource", "recipe", "material")
_MATERIAL_TABLES = (
    "Supply",
    "Recipes",
    "Inventory",
    "Arcs",
    "Sales",
    "Pipeline",
    "Orders",
    "Forecast",
    "Materials",
)
DEFINED_BY: dict[str, list[tuple[str, str]]] = {
    **{kind: [(table, kind)] for kind, table in _LISTED_IN.items()},
    "material": [(table, "material") for table in _MATERIAL_TABLES],
    "mode": [("Arcs", "mode"), ("Lanes", "mode"), ("Pipeline", "mode")],
    "scenario": [("Disruptions", "scenario"), ("Orders", "scenario"), ("Pipeline", "scenario")],
    "event": [("Disruptions", "name")],
}
"""The columns that bring each kind of name into being. The first to have a name spells it."""
_REFS = {"order": [("Orders", "order")], "ref": [("Pipeline", "ref")]}
"""Names that a disruption may select by, and that stay as they were typed."""

_KIND_DEFINED = {place: kind for kind, places in DEFINED_BY.items() for place in places}


@dataclass
class Names:
    version: int = 1
    spellings: dict[str, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))

    def __post_init__(self) -> None:
        for name in (BASELINE, CURRENT):
            self.define("scenario", name)

    @classmethod
    def of(cls, network: Network) -> "Names":
        names = cls(network.settings.version)
        for kind, members in network.groups.members.items():
            for group in members:
                names.define(f"{kind} group", group)
        for kind, places in (DEFINED_BY | _REFS).items():
            for table, column in places:
                for text in dict.fromkeys(getattr(row, column) for row in network.rows_of(table)):
                    if text:
                        names.define(kind, text)
        return names

    def group(self, kind: str, text: str) -> str | None:
        """The group of nodes or materials that a text names. Recipes go by what they make."""
        if self.version > 1 and name_key(text) == EVERYTHING:
            return EVERYTHING
        return self.find(f"{kind.replace('recipe', 'material')} group", text)

    def define(self, kind: str, text: str) -> str:
        return self.spellings[kind].setdefault(_key(kind)(text), text)

    def find(self, kind: str, text: str) -> str | None:
        return self.spellings[kind].get(_key(kind)(text))

    def known(self, kind: str) -> list[str]:
        return list(self.spellings[kind].values())


def _key(kind: str) -> Callable[[str], str]:
    return scenario_key if kind == "scenario" else name_key


def respell(drafts: Mapping[str, Draft], names: Names, unread: set[str], log: ProblemLog) -> None:
    """Changes the drafts. Nothing is called unknown for want of a table that is `unread`."""
    doubtful = set()
    define_groups(drafts, names.define)
    for kind, places in DEFINED_BY.items():
        for table, column in places:
            draft = drafts.get(table)
            if table in unread or (draft and draft.faults[column]):
                doubtful.add(kind)
            if draft and column in draft.values:
                texts = draft.values[column]
                counted = Counter(filter(None, texts)).most_common()
                shared = next(c.takes_group for c in draft.extract.declared if c.name == column)
                spelled = {
                    text: (shared and names.group(kind, text)) or names.define(kind, text)
                    for text, _ in counted
                }
                draft.values[column] = [spelled.get(text) for text in texts]
    for kind, [(table, column)] in _REFS.items():
        doubtful |= {kind} if table in unread else set()
        for text in filter(None, drafts[table].column(column) if table in drafts else ()):
            names.define(kind, text)
    check_group_names(drafts, names.group, log)
    doubtful |= {"item"} if doubtful & set(_ITEMS) else set()
    unknown: dict[tuple[str, str], list[tuple[str, str]]] = defaultdict(list)
    for table, draft in drafts.items():
        active = draft.column("active")
        for column, index, kind, text in _strangers(draft, names):
            # An accepted plan, or a disruption that is turned off, may name what has gone.
            # Odds is checked apart, so that a fault in it does not hold up a single plan.
            if table in ("Accepted", "Odds") or active[index] is False:
                continue
            draft.faults[column].add(index)
            if kind not in doubtful:
                unknown[kind, text].append((table, draft.extract.cell(column, index)))
    for (kind, text), cells in unknown.items():
        message = partial(_unknown, kind, text, names, list(dict.fromkeys(cells)))
        once = (kind, "none") if kind in _LISTED_IN and not names.spellings[kind] else None
        log.add("error", *cells[0], message, like=kind, once=once)
    _respell_accepted_orders(drafts)


def _strangers(draft: Draft, names: Names) -> Iterator[tuple[str, int, str, str]]:
    """Respells the names that refer to others, and yields those that match none."""
    for column in draft.extract.declared:
        texts = draft.values.get(column.name)
        if not texts or (draft.extract.table, column.name) in _KIND_DEFINED:
            continue
        found: dict[tuple[str, str], str | None] = {}
        for index, (kind, text) in enumerate(zip(_kinds(draft, column), texts, strict=False)):
            if kind is None or text is None:
                continue
            if (kind, text) not in found:
                found[kind, text] = _spelling(names, kind, text, column)
            if spelled := found[kind, text]:
                texts[index] = spelled
            else:
                yield column.name, index, kind, text


def _kinds(draft: Draft, column: Column) -> Sequence[Any]:
    """What each row's name in this column stands for."""
    table, refers = draft.extract.table, column.refers
    if table == "Accepted":
        if column.name == "item":
            return ["recipe" if act == "run" else "material" for act in draft.column("action")]
        refers = {"node": "node", "to": "node", "mode": "mode"}.get(column.name, "")
    if refers in ("item", "ref"):
        targets = draft.column("what" if table == "Disruptions" else "table")
        return [_selected_kind(what or "", refers) for what in targets]
    kind = "node" if refers in (*NODE_TYPES, "store") else refers
    return [kind] * len(draft.extract.rows) if kind else []


def _selected_kind(what: str, selector: str) -> str | None:
    table = WORDS[what].table if what in WORDS else what.partition(".")[0]
    if what in WORDS and not table:
        return "order" if selector == "ref" else "item"
    return SELECTORS.get(table, {}).get(selector)


def _spelling(names: Names, kind: str, text: str, column: Column) -> str | None:
    for each in _ITEMS if kind == "item" else (kind,):
        if spelled := names.find(each, text) or (column.takes_group and names.group(each, text)):
            return spelled
    return None


def _unknown(kind: str, text: str, names: Names, cells: Sequence[tuple[str, str]]) -> str:
    table, known = cells[0][0], names.known(kind)
    if kind in _LISTED_IN and names.find(f"{kind} group", text):
        message = f"{quoted(text)} is a group, but {table} needs a single {kind} here."
        return f"{message} Name one of its members.{also(table, cells[1:])}"
    if kind == "item":
        known = [name for each in _ITEMS for name in names.known(each)]
    if known:
        known += names.known(f"{kind} group")
    home = _LISTED_IN.get(kind)
    if home and not known:
        required = ", ".join(label(c.name) for c in TABLES[home].columns if c.required)
        message = f"The {kind} {quoted(text)} is named here, but {home} lists none."
        return f"{message} Fill in the table {home} ({required})."
    fix = suggestion(text, known)
    if table in ("Disruptions", "Usage") and text.lower() in ("all", "any", "*"):
        fix = "To select all, leave the cell blank."
    elif home:
        fix += f" If it is new, add it to {home}."
    return f"No {kind} is named {quoted(text)}. {fix}".strip() + also(table, cells[1:])


def _respell_accepted_orders(drafts: Mapping[str, Draft]) -> None:
    if "Accepted" in drafts and "Orders" in drafts:
        orders = [order for order in drafts["Orders"].column("order") if order]
        exact, spelled = set(orders), {name_key(order): order for order in reversed(orders)}
        drafts["Accepted"].values["order"] = [
            order if order is None or order in exact else spelled.get(name_key(order), order)
            for order in drafts["Accepted"].column("order")
        ]
