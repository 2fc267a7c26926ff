"""Some names need no declaring, so a mistyped one would pass for a new one."""

import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping

from scxl.common.problems import Severity
from scxl.common.spelling import bare, quoted, within_edits, words
from scxl.inputs.checks.names import DEFINED_BY
from scxl.inputs.problem_log import ProblemLog
from scxl.inputs.tables.parsing import Draft
from scxl.schema.rows import EVERYTHING
from scxl.schema.settings import BASELINE, CURRENT

_ROLES = {"Sales": "Orders", "Forecast": "Orders"}
_USES = {"Orders", "input"}
_SOURCES = {"Supply", "Recipes", "Inventory", "Pipeline"}
_FEW = 10


class _Lookalikes:
    """Finds the names within one edit of a text, without comparing every pair.

    Among 30,000 names this takes about 2 seconds, and RapidFuzz's `cdist` about 16.
    """

    def __init__(self, names: Iterable[str]) -> None:
        self.index: dict[str, list[str]] = defaultdict(list)
        for name in names:
            for form in self._forms(name):
                self.index[form].append(name)

    @staticmethod
    def _forms(name: str) -> list[str]:
        core = _core(name)[:40]
        return list(dict.fromkeys([core, *(core[:k] + core[k + 1 :] for k in range(len(core)))]))

    def of(self, text: str) -> list[str]:
        near = (name for form in self._forms(text) for name in self.index.get(form, [])[:20])
        core = _core(text)
        return [name for name in near if name != text and within_edits(core, _core(name), 1)]


def _core(name: str) -> str:
    return bare(re.sub(r"(?<=\d)\.0$", "", name)).lstrip("0")


def _is_misspelling(text: str, name: str) -> bool:
    """`Widgt` for `Widget` and `123` for `00123`, but not `Blend C3` beside `Blend C1`."""
    if _core(text) == _core(name):
        return True

    def marks(phrase: str) -> list[str]:
        return [word for word in words(phrase) if len(word) < 3 or word.isdigit()]

    return min(len(_core(text)), len(_core(name))) >= 4 and marks(text) == marks(name)


def check_materials(drafts: Mapping[str, Draft], log: ProblemLog) -> None:
    """A material that one table alone names can do nothing, so a close neighbour is a clue."""
    roles: dict[str, set[str]] = defaultdict(set)
    cells: dict[str, list[tuple[Draft, int]]] = defaultdict(list)
    listed = drafts["Materials"].column("group") if "Materials" in drafts else ()
    groups = {EVERYTHING, *(group for labels in listed for group in labels or ())}
    for table, column in DEFINED_BY["material"]:
        if draft := drafts.get(table):
            quantities = draft.column("quantity")
            for index, name in enumerate(draft.column(column)):
                if name is not None and name not in groups:
                    consumed = table == "Recipes" and (quantities[index] or 0) < 0
                    roles[name].add("input" if consumed else _ROLES.get(table, table))
                    cells[name].append((draft, index))
    lonely = [name for name in roles if len(roles[name]) == 1]
    established = _Lookalikes(name for name in roles if len(roles[name]) > 1 and lonely)
    many = len(lonely) > _FEW
    for text in lonely:
        [role], near = roles[text], established.of(text)
        certain = [name for name in near if _is_misspelling(text, name)]
        if role not in _USES:
            # A catalogue lists much that nobody needs. Only a neighbour that lacks it is a clue.
            near = [name for name in near if role not in roles[name] and not many]
        if not certain and not (near and len(_core(text)) >= 4):
            continue
        message = (
            f"No other table knows the material {quoted(text)}. Did you mean "
            f"{quoted((certain or near)[0])}? If it is a material of its own, give it the rows "
            "that buy, make, hold or carry it."
        )
        once = None if many and len(cells[text]) == 1 else ("material", text)
        once = ("material", role) if many and not certain else once
        _report(cells[text], "error" if certain else "warning", message, once, log)
    _check_padding(roles, cells, log)


def _check_padding(
    roles: Mapping[str, set[str]], cells: Mapping[str, list[tuple[Draft, int]]], log: ProblemLog
) -> None:
    """`00040017` in stock and under way is not `40017` on order, though two tables know it."""
    alike = defaultdict(list)
    for name in roles:
        if len(roles[name]) > 1:
            alike[re.sub(r"(?<=\d)\.0$", "", name).lstrip("0")].append(name)
    for names in (names for names in alike.values() if len(names) > 1):
        used = [name for name in names if roles[name] & _USES]
        sourced = [name for name in names if roles[name] & _SOURCES]
        meant = (used or names)[0]
        for text in names:
            if text != meant and not all(n in used and n in sourced for n in (text, meant)):
                message = (
                    f"The material {quoted(text)} is not {quoted(meant)}: zeros tell names apart. "
                    f"Did you mean {quoted(meant)}? Spell them alike in every table."
                )
                _report(cells[text], "error", message, "padding", log)


def _report(
    cells: Iterable[tuple[Draft, int]],
    severity: Severity,
    message: str,
    once: Hashable,
    log: ProblemLog,
) -> None:
    for draft, index in cells:
        where = draft.extract.cell("material", index)
        log.add(severity, draft.extract.table, where, message, like="material", once=once)


def check_labels(drafts: Mapping[str, Draft], log: ProblemLog) -> None:
    """A mistyped mode or scenario escapes its disruptions; a recipe or profile loses a row."""
    for kind in ("mode", "scenario", "recipe", "profile"):
        cells = [
            (text, draft, column, index)
            for table, column in DEFINED_BY[kind]
            if (draft := drafts.get(table))
            for index, text in enumerate(draft.column(column))
            if text
        ]
        counts = Counter(text for text, *_ in cells)
        used = _used(drafts, kind) if kind in ("recipe", "profile") else None
        given = (BASELINE, CURRENT) if kind == "scenario" else ()
        ranked = dict.fromkeys([*given, *(text for text, _ in counts.most_common())])
        rank = {name: position for position, name in enumerate(ranked)}
        lookalikes = _Lookalikes(ranked)
        for text, (draft, column, index) in {c[0]: c[1:] for c in reversed(cells)}.items():
            near = [name for name in lookalikes.of(text) if _is_misspelling(text, name)]
            if used is None:
                near = [name for name in near if rank[name] < rank[text]]
            else:
                near = [name for name in near if name in used and text not in used]
            if near:
                message = (
                    f"{quoted(text)} counts as a {kind} of its own, apart from {quoted(near[0])}. "
                    "If they are one, spell them alike; if not, name it more distinctly."
                )
                severity: Severity = "warning" if used is None else "error"
                where = draft.extract.cell(column, index)
                log.add(severity, draft.extract.table, where, message, like=kind)


def _used(drafts: Mapping[str, Draft], kind: str) -> set[str]:
    return {
        text
        for draft in drafts.values()
        for column in draft.extract.declared
        if column.refers == kind
        for text in draft.column(column.name)
    }
