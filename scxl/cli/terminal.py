"""What a command tells its user: progress while it works, and a report when it ends."""

from __future__ import annotations

import errno
import json
import math
import os
import signal
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import asdict, dataclass, field
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from rich.console import Console, RenderableType
from rich.text import Text

from scxl.common.problems import Problem
from scxl.schema.columns import label

if TYPE_CHECKING:
    import pandas as pd

    from scxl.common.progress import Progress, Watcher
    from scxl.results.result import Study

EXIT_CODES = {
    "ok": 0,
    "optimal": 0,
    "feasible": 0,
    "error": 1,
    "invalid": 2,
    "infeasible": 3,
    "no_plan": 4,
}
PHASES = ("read", "build", "solve", "write")
MOST_ROWS = 10
_CONTROLS = dict.fromkeys([*range(10), *range(11, 32), *range(127, 160)], " ")


@dataclass(frozen=True)
class Report:
    """What a command returns. It is printed as text or as JSON, and sets the exit code."""

    status: str
    problems: Sequence[Problem] = ()
    shown: Sequence[RenderableType] = ()
    """The answer for a person. A string is printed as it is, never as markup."""
    saved: Path | None = None
    seconds: Mapping[str, float] = field(default_factory=dict)
    fields: Mapping[str, Any] = field(default_factory=dict)
    """The answer for a program: more members of the JSON object."""

    def as_json(self) -> str:
        whole = {
            **{"status": self.status, "profit": None, "bound": None, "gap": None},
            "seconds": {**dict.fromkeys(PHASES, 0.0), **self.seconds},
            "problems": [asdict(problem) for problem in self.problems],
            "out": self.saved,
            **self.fields,
        }
        return json.dumps(_plain(whole), allow_nan=False)

    def print(self) -> None:
        for part in self.shown:
            say(part)
        for problem in sorted(self.problems, key=lambda problem: problem.severity):
            colour = "bold red" if problem.severity == "error" else "yellow"
            say(Text.assemble((f"{problem.severity}: ", colour), literal(str(problem))))
        if self.saved:
            say(f"Saved {'the problems in ' if EXIT_CODES[self.status] else ''}{self.saved}")


class Outlet:
    """A standard stream that notes a failure to write, and drops what follows.

    Left to raise, it would cut a command short: Rich and Typer both exit with 1 on a closed pipe.
    """

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.failure: OSError | None = None
        """Why text was lost. A reader that has had enough, as `head` does, is no failure."""

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        with self._noting_failure():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._noting_failure():
            self._stream.flush()

    @contextmanager
    def _noting_failure(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            closed_on_windows = sys.platform == "win32" and error.errno == errno.EINVAL
            if not (isinstance(error, BrokenPipeError) or closed_on_windows):
                self.failure = self.failure or error
            # What is still in the buffer would fail again when Python flushes it at exit.
            with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())


def literal(text: str, style: str = "") -> Text:
    """Users' text, with nothing in it that Rich or the terminal would act on."""
    return Text(text.translate(_CONTROLS), style)


def say(part: RenderableType = "", style: str = "") -> None:
    shown = literal(part, style) if isinstance(part, str) else part
    # The terminal wraps plain lines, so that a path can be copied and a log can be searched.
    Console().print(shown, soft_wrap=isinstance(shown, Text))


def study_report(study: Study, show: str = "", columns: Sequence[str] = ()) -> Report:
    """`show` names the table whose first rows are printed; `columns` picks from it."""
    shown: list[RenderableType] = [literal(study.headline, "bold")] if study.headline else []
    fields: dict[str, Any] = {"headline": study.headline, "stopped": study.stopped}
    fields |= {"profit": study.profit, "bound": study.bound, "gap": study.gap}
    rows = study.tables.get(show)
    if rows is not None and len(rows):
        shown.append(_table(rows[[name for name in columns or rows if name in rows]]))
        fields["rows"] = rows.astype(object).where(rows.notna(), None).to_dict("records")
    return Report(study.status, study.problems, shown, study.saved, study.seconds, fields)


def _table(rows: pd.DataFrame) -> RenderableType:
    from rich import box
    from rich.table import Table

    more = f"and {len(rows) - MOST_ROWS:,} more" if len(rows) > MOST_ROWS else None
    drawn = Table(
        box=box.SIMPLE_HEAD, caption=more, caption_justify="left", pad_edge=False, show_edge=False
    )
    first = rows.head(MOST_ROWS)
    for name, kind in first.dtypes.items():
        header = str(name) if ":" in str(name) else label(str(name))
        numeric = kind.kind in "iuf"
        drawn.add_column(literal(header), justify="right" if numeric else "left", overflow="fold")
    for values in first.astype(object).where(first.notna(), "").to_dict("records"):
        drawn.add_row(*(literal(_cell(str(name), value)) for name, value in values.items()))
    return drawn


@contextmanager
def watching() -> Iterator[Watcher]:
    """Shows progress on a terminal. Once work is under way, Ctrl-C asks it to stop and keep what
    it has; before that, or pressed again, it interrupts."""
    under_way, stop = threading.Event(), threading.Event()

    def on_interrupt(*_: object) -> None:
        if stop.is_set() or not under_way.is_set():
            raise KeyboardInterrupt
        stop.set()

    with ExitStack() as stack:
        console = Console(stderr=True)
        status = stack.enter_context(console.status("Reading")) if sys.stderr.isatty() else None
        if threading.current_thread() is threading.main_thread():
            stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, on_interrupt))

        def watcher(progress: Progress) -> bool:
            under_way.set()
            if status:
                hint = "Stopping" if stop.is_set() else "Ctrl-C keeps the best so far"
                status.update(Text.assemble(literal(f"{progress}. "), (f"{hint}.", "dim")))
            return stop.is_set()

        yield watcher


def _cell(column: str, value: object) -> str:
    from scxl.common.wording import amount

    if isinstance(value, date):
        return f"{value.day} {value:%b %Y %H:%M}".removesuffix(" 00:00")
    if not isinstance(value, float):
        return str(value)
    if column.endswith(("gap", "share", "rate", "probability")) and ":" not in column:
        return f"{value:.2%}"
    return f"{value:,.0f}" if abs(value) >= 1000 else amount(value)


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(member) for key, member in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(member) for member in value]
    if isinstance(value, date):
        return value.isoformat()
    if hasattr(value, "item"):  # A NumPy scalar.
        value = value.item()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if isinstance(value, str | int | None) else str(value)
