"""Tables as CSV files for programs: UTF-8 with no mark, commas, every digit, text as it is."""

from collections.abc import Mapping

import pandas as pd

from scxl.common.cells import Cell
from scxl.common.problems import Problem
from scxl.common.wording import listing
from scxl.inputs.writing import to_cells
from scxl.network.network import Network
from scxl.schema.settings import FORMAT_VERSION, NEW_SETTINGS
from scxl.schema.tables import tables_in

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_BLANK: dict[str, list[dict[str, Cell]]] = {
    "Settings": [
        {"setting": name, "value": value}
        for name, value in {"periods": None, **NEW_SETTINGS}.items()
    ]
}


def csv_files(tables: Mapping[str, pd.DataFrame]) -> dict[str, bytes]:
    return {
        f"{name}.csv": table.to_csv(index=False, lineterminator="\r\n").encode()
        for name, table in tables.items()
    }


def input_frames(network: Network | None) -> dict[str, pd.DataFrame]:
    """The tables of an input, Settings first. For None they are blank."""
    cells = to_cells(network, as_text=True) if network else _BLANK
    frames = {name: pd.DataFrame(rows, dtype=object) for name, rows in cells.items() if rows}
    for name, table in tables_in(network.settings.version if network else FORMAT_VERSION).items():
        if name not in frames and not table.kept_by_scxl:
            frames[name] = pd.DataFrame(columns=[column.name for column in table.columns])
    return {name: frame.where(frame.notna(), None) for name, frame in frames.items()}


def formula_warnings(tables: Mapping[str, pd.DataFrame]) -> list[Problem]:
    """A mark that disarmed such text for spreadsheets would change the name for programs."""
    risky: dict[str, None] = {}
    for table in tables.values():
        texts = [column.unique() for _, column in table.items() if column.dtype.kind == "O"]
        for values in (table.columns, *texts):
            risky |= {
                f"'{value}'": None
                for value in values
                if isinstance(value, str) and value.startswith(FORMULA_STARTS)
            }
    if not risky:
        return []
    message = (
        f"The CSV files hold {listing(list(risky))} as typed. Excel takes such text for a formula "
        "when it opens a CSV file: import the files as text, or save as .xlsx instead."
    )
    return [Problem("warning", "", "", message)]
