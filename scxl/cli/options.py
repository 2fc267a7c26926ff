"""The arguments and flags that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Input = Annotated[
    Path,
    Argument(
        metavar="INPUT",
        help="A workbook (.xlsx or .xlsm) or a folder of CSV files.",
        readable=False,
    ),
]
Out = Annotated[
    Path | None,
    Option(
        "--out",
        metavar="PATH",
        help="A workbook if it ends in .xlsx, otherwise a folder of CSV files.",
        show_default="a workbook beside the input",
    ),
]
ScenarioName = Annotated[
    str | None,
    Option(
        "--scenario", metavar="NAME", help="The scenario to plan.", show_default="as in Settings"
    ),
]
Gap = Annotated[
    float | None,
    Option(
        "--gap",
        metavar="G",
        help="Stop once proven this close to the best: 0.001 is 0.1%.",
        show_default="as in Settings",
    ),
]
TimeLimit = Annotated[
    float | None,
    Option(
        "--time-limit",
        metavar="SECONDS",
        help="Stop a solve after this long and keep its best plan.",
        show_default="as in Settings",
    ),
]
Json = Annotated[bool, Option("--json", metavar="", help="Print one JSON object instead of text.")]


def beside(source: Path, kind: str) -> Path:
    """The default `--out`: `demo.xlsx` gives `demo-plan.xlsx`."""
    if source.is_dir():
        named = source if source.name not in ("", "..") else source.resolve()
        return named.parent / f"{named.name}-{kind}.xlsx"
    return source.parent / f"{source.stem}-{kind}.xlsx"
