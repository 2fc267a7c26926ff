"""How a study is declared. Its command, form, button, ribbon entry and sheet follow from this.

A declaration loads nothing heavy, so that `scxl --help` is quick.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from scxl.common.cells import Cell
from scxl.network.network import Network
from scxl.schema.results import PLAN_TABLES, ResultTable

Work = Callable[..., Any]
"""Takes a Network, then the arguments, `gap`, `time_limit` and `watcher`; returns a Study."""

FormValues = Mapping[str, Cell]
"""What a form holds, by the name of each cell."""


@dataclass(frozen=True)
class Button:
    action: str
    """What the macro passes to `scxl.excel.buttons.click`; empty if it starts no work."""
    macro: str
    caption: str
    help: str
    icon: str
    """One of Office's built-in images."""


@dataclass(frozen=True)
class FormField:
    """One cell of a form in the planner."""

    name: str
    """The defined name of the cell. Stored planners have it, so it never changes."""
    label: str
    span: int = 2
    """Its width, of the page's twelve columns."""
    choices: str | Sequence[str] = ()
    """Those of its drop-down, or the kind of name that it offers, such as `customer`."""
    since: int = 1
    """The release that brought it. In an older planner it counts as blank."""


class FormMistake(ValueError):
    """What is wrong with the cell of a form that has this `name`."""

    def __init__(self, name: str, message: str) -> None:
        super().__init__(message)
        self.name = name


@dataclass(frozen=True)
class Argument:
    """A keyword of the study's function, a flag of its command and, with `form`, cells to fill."""

    name: str
    metavar: str
    help: str
    default: str = ""
    """What leaving it out means, in words. With none, it is required."""
    value_type: Any = str
    form: Sequence[Sequence[FormField]] = ()
    """Lines of cells. One cell holds the value itself; more need `from_form`."""
    from_form: Callable[[FormValues], object] | None = None


SCENARIO = Argument("scenario", "NAME", "The scenario to plan.", "as in Settings")
WORKERS = Argument("workers", "N", "How many solves run at once.", "one per core", int)


class Look(Enum):
    """How a column of a list on a study's sheet is shown."""

    NAME = auto()
    LABEL = auto()
    TEXT = auto()
    NOTE = auto()
    WHEN = auto()
    LENGTH = auto()
    """A number of periods."""
    OUTCOME = auto()
    """What happens to an order, in words."""
    QUANTITY = auto()
    COUNT = auto()
    MONEY = auto()
    SHARE = auto()


@dataclass(frozen=True)
class ListColumn:
    field: str
    title: str
    look: Look
    span: int = 1
    letters: int = 0
    """The most that a text shows."""
    blank: str | None = None
    """Shown where there is no value."""


@dataclass(frozen=True)
class Bars:
    """A bar beside each row of a list."""

    field: str
    title: str
    are_losses: bool = False


@dataclass(frozen=True)
class RankedList:
    """The first rows of one of the study's tables, on its sheet."""

    name: str
    table: str
    heading: str
    rows: int
    columns: Sequence[ListColumn]
    bars: Bars | None = None
    noun: str = ""
    """What a row is, for a count under the heading. One list of a study may have this."""
    subheading: str = ""
    legend: str = ""
    pixels: int = 34
    """The height of a row."""


@dataclass(frozen=True, kw_only=True)
class StudyDeclaration:
    name: str
    summary: str
    """For the command's help."""
    question: str
    """For the Start sheet."""
    arguments: Sequence[Argument] = ()
    own_tables: Sequence[ResultTable]
    """The first holds the answer."""
    printed: Sequence[str]
    """The columns of the answer that the command prints, after any varying ones."""
    load: Callable[[], Work]
    resumes: bool = False
    """Its function takes a `journal`, a file in which it notes what it has finished."""
    button: Button
    sheet: str
    introduction: str
    suggest: Callable[[Network], FormValues] = lambda _: {}
    """A question worth asking of a network, which a new planner's form is filled with."""
    lists: Sequence[RankedList] = ()
    heat_maps: bool = False

    @property
    def tables(self) -> tuple[ResultTable, ...]:
        return (*self.own_tables, PLAN_TABLES["Problems"])

    @property
    def form(self) -> list[list[FormField]]:
        """The lines of the form: all arguments' first lines side by side, and so on."""
        depth = max((len(argument.form) for argument in self.arguments), default=0)
        return [
            [field for a in self.arguments for line in a.form[k : k + 1] for field in line]
            for k in range(depth)
        ]

    def arguments_from(self, values: FormValues) -> dict[str, Any]:
        """What a filled form asks. Raises FormMistake."""
        return {
            a.name: a.from_form(values) if a.from_form else values.get(a.form[0][0].name)
            for a in self.arguments
            if a.form
        }
