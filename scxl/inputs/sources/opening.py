"""Opens a path as a workbook or as a folder of CSV files."""

from pathlib import Path

from scxl.common.problems import refusal
from scxl.inputs.sources.sheets import Sheets, Wanted


def open_sheets(path: Path, wanted: Wanted) -> Sheets:
    """Raises Refusal if the path is neither a workbook nor a folder that can be read."""
    try:
        if path.is_dir():
            from scxl.inputs.sources.folder import folder_sheets

            return folder_sheets(path, wanted)
        if not path.is_file():
            raise refusal(f"There is no file or folder '{path}'. Check the name and the folder.")
        from scxl.inputs.sources.any_workbook import any_workbook_sheets

        return any_workbook_sheets(path, wanted)
    except OSError as error:
        raise refusal(
            f"'{error.filename or path}' cannot be read: {error.strerror or error}. If another "
            "program has it locked, close it there; otherwise check your access to it."
        ) from error
