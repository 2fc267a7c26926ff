"""What the libraries raise for a workbook that is not as it should be."""

import zlib
from contextlib import suppress
from zipfile import BadZipFile

DAMAGE: tuple[type[Exception], ...] = (
    *(BadZipFile, zlib.error, EOFError, RuntimeError, OSError),
    # openpyxl parses with lxml where that is installed. This is the base of both parsers' errors.
    SyntaxError,
    *(ValueError, LookupError, TypeError, AttributeError, ArithmeticError),
)
with suppress(ImportError):  # Python can be built without it.
    from lzma import LZMAError

    DAMAGE += (LZMAError,)
