"""How a column is declared. A table is a dataclass whose fields are made by `column`."""

import re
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
    """A number that no disruption may change."""

    @property
    def label(self) -> str:
        return label(self.name)


def column(kind: Kind, help: str, *, name: str = "", default: Any = None, **details: Any) -> Any:
    declared = Column(name, "", kind, help, **details)
    if declared.required:
        return field(metadata={"column": declared})
    return field(default=default, metadata={"column": declared})


def columns_of(row_class: type) -> tuple[Column, ...]:
    declared = [(f.name, f.metadata["column"]) for f in fields(row_class) if f.metadata]
    return tuple(replace(c, name=c.name or name, attribute=name) for name, c in declared)


def label(name: str) -> str:
    """`lead_time` as sheets show it: `Lead time`."""
    return name.replace("_", " ").capitalize()


def keyword(text: str) -> str:
    """The form in which sheet names, headers and keywords are compared."""
    return re.sub(r"[\s._]+", "", text).casefold()
