"""Opens a workbook of any kind, by what it holds and not by its name."""

from pathlib import Path

from scxl.inputs.sources.package import check_is_workbook, is_other_workbook
from scxl.inputs.sources.sheets import Sheets, Wanted


def any_workbook_sheets(path: Path, wanted: Wanted) -> Sheets:
    if is_other_workbook(path):
        from scxl.inputs.sources.other_workbooks import other_sheets

        return other_sheets(path, wanted)
    check_is_workbook(path)
    from scxl.inputs.sources.workbook import workbook_sheets

    return workbook_sheets(path, wanted)
