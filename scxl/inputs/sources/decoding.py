"""From the bytes of CSV files to text."""

import codecs
import re
from collections.abc import Iterable
from contextlib import suppress

from scxl.common.problems import refusal

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WESTERN = "cp1252"
_CODE_PAGES = (
    *(WESTERN, "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "gbk", "cp949", "cp950"),
)
_UNWESTERN = re.compile(r"[À-ÿ]{4}|[^\x00-\x7fÀ-ÿŒœŠšŽž\xa0€£¥°µ²³®™§–—‘’“”…ºª]|[£¥³][a-zà-ÿ]")
_SAMPLE = 20_000


def unicode_text(name: str, data: bytes, *, code_page_set: bool) -> str | None:
    """None for a file in a code page."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    head = data[:200]
    if encoding is None and 3 * max(head[::2].count(0), head[1::2].count(0)) > len(head):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is None and (code_page_set or not _mostly_utf8(data)):
            return None
        line = data.count(b"\n", 0, error.start) + 1
        raise refusal(
            f"Line {line} holds bytes that do not fit the encoding of the rest of the file "
            f"({encoding or 'utf-8'}). Type that line again, and save the file as CSV UTF-8.",
            name,
            f"A{line}",
        ) from error


def is_code_page(name: str) -> bool:
    try:
        return bool(b"a,".decode(name, "replace"))
    except (LookupError, ValueError):
        return False


def _mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken > 2 * broken


def foreign_fields(text: str) -> list[str]:
    """The distinct fields that are not plain ASCII."""
    fields = (field for field in re.split(r'[\x00-\x1f,;"]', text) if not field.isascii())
    return [] if text.isascii() else list(dict.fromkeys(field.strip(" ") for field in fields))


def detect_code_page(files: Iterable[bytes], known: set[str]) -> tuple[str, bool]:
    """The likeliest code page, and whether names in the Unicode files bear it out."""
    fields = foreign_fields(b"\n".join(files).decode("latin-1"))
    sample = (
        "\n".join(fields)[:_SAMPLE].rpartition("\n")[0] if len(fields) > 200 else "\n".join(fields)
    )
    data, readings = sample.encode("latin-1"), {}
    for page in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            readings[page] = data.decode(page)
    shared = {page: len(known.intersection(text.split("\n"))) for page, text in readings.items()}
    if any(shared.values()):
        return max(shared, key=shared.__getitem__), True
    if WESTERN in readings and not _UNWESTERN.search(readings[WESTERN]):
        return WESTERN, False
    from charset_normalizer import from_bytes

    best = from_bytes(data, cp_isolation=list(readings)).best() if readings else None
    return (best.encoding if best else next(iter(readings), WESTERN)), False
