"""How a column is declared. A table is a dataclass whose fields are made by `column`."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from enum import Enum
from typing import Any


class Kind(Enum):
    NAME = "name"
    CHOICE = "choice"
    FLAG = "yes or no"
    NUMBER = "number"  # Zero or more.
    SIGNED = "signed number"
    COUNT = "whole number"
    WHEN = "when"
    SPAN = "span"
    DATE = "date"
    LENGTH = "length of time"
    LABELS = "names separated by commas"
    WEEKDAYS = "weekdays"


@dataclass(frozen=True)
class Column:
    name: str
    """As the format spells it."""
    attribute: str
    """The field of the row class; it differs from `name` only where that is a Python keyword."""
    kind: Kind
    help: str
    unit: str = ""
    required: bool = False
    blank: str = ""
    """What an empty cell means, in words."""
    choices: tuple[str, ...] = ()
    refers: str = ""
    """What a name stands for: node, a node type, material, recipe, resource, profile and so on."""
    rare: bool = False
    """Grouped away in the templates."""
    steady: bool = False
    """A number that no disruption may change over time."""
    since: int = 1
    """The format that brought it. In an earlier one, a column of this name is the user's own."""
    required_in: int = 0
    """The last format in which it is required, where later ones let it be blank."""
    takes_group: bool = False
    """From format 2, the name may be that of a group."""
    word: str = ""
    """From format 2, a word that may stand in place of a number."""

    @property
    def label(self) -> str:
        return label(self.name)


def column(kind: Kind, help: str, *, name: str = "", default: Any = None, **details: Any) -> Any:
    declared = Column(name, "", kind, help, **details)
    if declared.required:
        return field(metadata={"column": declared})
    return field(default=default, metadata={"column": declared})


def in_format(columns: Iterable[Column], version: int) -> tuple[Column, ...]:
    """The columns as one version of the format has them."""
    return tuple(
        replace(
            column,
            required=column.required or version <= column.required_in,
            takes_group=column.takes_group and version > 1,
            word=column.word if version > 1 else "",
        )
        for column in columns
        if column.since <= version
    )


def columns_of(row_class: type) -> tuple[Column, ...]:
    declared = [(f.name, f.metadata["column"]) for f in fields(row_class) if f.metadata]
    return tuple(replace(c, name=c.name or name, attribute=name) for name, c in declared)


def label(name: str) -> str:
    """`lead_time` as sheets show it: `Lead time`."""
    return name.replace("_", " ").capitalize()


def keyword(text: str) -> str:
    """The form in which sheet names, headers and keywords are compared."""
    return re.sub(r"[\s._]+", "", text).casefold()
