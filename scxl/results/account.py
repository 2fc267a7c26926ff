"""The DataRead table."""

from collections.abc import Iterable
from dataclasses import asdict, replace

import pandas as pd

from scxl.network.account import Entry
from scxl.results.frames import frame_of_rows
from scxl.results.result import Result
from scxl.schema.results import DATA_READ, PLAN_TABLES


def account_frame(account: Iterable[Entry]) -> pd.DataFrame:
    return frame_of_rows(PLAN_TABLES[DATA_READ], [asdict(entry) for entry in account])


def with_account(result: Result, account: Iterable[Entry]) -> Result:
    return replace(result, tables={**result.tables, DATA_READ: account_frame(account)})
