"""Writes docs/results.md from the schema: `python -m scxl.schema.results_page`."""

import sys

from scxl.schema.format_page import markdown_table, paragraphs
from scxl.schema.results import PLAN_TABLES, SUMMARY_ITEMS, ResultTable

_GENERAL = (
    "A plan is these tables: sheets of a workbook, files `<Table>.csv` in a folder, or DataFrames "
    "in [Python](python.md). [Commands](commands.md#saving) says where they are saved, and "
    "[studies](studies.md) have tables of their own.",
    "Periods are numbers. Where Settings has a `start`, a date column (in brackets below) stands "
    "beside each, and gives the moment at which that period begins. Costs and penalties are "
    "positive. Rows of quantity 0 are left out, except in "
    "Stock and OrderPlan. Without a plan, only Summary and Problems have rows. Later versions may "
    "add columns and tables, so find them by name.",
    "In a workbook the headers are spelled for reading (`Periods late`), Summary also shows the "
    "baseline, and names are always stored as text.",
)
_CSV = (
    "Files are UTF-8 with no byte order mark, with commas, a decimal point, every digit of each "
    "number, ISO dates, and the headers on this page. A blank is an empty field. Read names as "
    "text, or `00123` and `NA` will change: in pandas, `dtype=str, keep_default_na=False`.",
    "CSV files are for programs, so text is written exactly as it was typed, even if it starts "
    "with `=`, `+`, `-` or `@`. A spreadsheet that opens such a file takes that text for a formula "
    "and may run it. scxl warns whenever it writes some. For Excel, save as `.xlsx`, where text "
    "stays text. The same holds for the CSV inputs that `new` and `roll` write.",
)


def results_page() -> str:
    parts = ["# Results", *paragraphs(_GENERAL), "## CSV files", *paragraphs(_CSV)]
    for table in PLAN_TABLES.values():
        parts += [f"## {table.name}", *_section(table)]
    parts.append("<!-- Made by `python -m scxl.schema.results_page`; edit the schema. -->")
    return "\n\n".join(parts) + "\n"


def _section(table: ResultTable) -> list[str]:
    headers = [f"`{f.name}` (`{f.date}`)" if f.date else f"`{f.name}`" for f in table.fields]
    parts = paragraphs([f"{table.help} Columns: {', '.join(headers)}."])
    heading, fields = (
        ("Item", SUMMARY_ITEMS) if table.name == "Summary" else ("Column", table.fields)
    )
    if rows := [(field.name, field.shown.value, field.help) for field in fields if field.help]:
        parts.append(markdown_table((heading, "Holds", "Meaning"), rows))
    return parts


if __name__ == "__main__":
    sys.stdout.buffer.write(results_page().encode())
