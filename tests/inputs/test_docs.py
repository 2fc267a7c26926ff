"""The manual says what the code does."""

from pathlib import Path

from scxl.inputs import limits
from scxl.schema.format_page import format_page

DOCS = Path(__file__).parents[2] / "docs"


def test_the_format_page_is_current():
    remedy = "Run: python -m scxl.schema.format_page > docs/format.md"
    assert (DOCS / "format.md").read_text(encoding="utf-8") == format_page(), remedy


def test_the_data_page_states_the_limits():
    page = (DOCS / "data.md").read_text(encoding="utf-8")
    for count in (limits.PERIODS, limits.ROWS, limits.CELLS):
        assert f"| {count:,} |" in page
    for size in (limits.DATA_BYTES, limits.UNPACKED_BYTES):
        assert f"| {size // 10**6:,} MB |" in page
