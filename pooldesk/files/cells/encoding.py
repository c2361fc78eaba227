"""Finds the encoding of a text file."""

import codecs
import re

from pooldesk.errors import PoolDeskError
from pooldesk.files.cells.limits import damaged

# UTF-32 comes first, since its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x19]")


def decode(content: bytes) -> tuple[str, bool]:
    """Return the text, and whether its code page had to be guessed."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), _unmarked_utf16(content))
    guessed = False
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise damaged() from error
        text, guessed = content.decode("cp1252", errors="replace"), True
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if _CONTROL_CHARACTER.search(text):
        raise PoolDeskError(
            "this is not a workbook or a text file, or it is damaged. Export the data as Excel, CSV or text."
        )
    return text, guessed


def _unmarked_utf16(content: bytes) -> str | None:
    start = content[:2000]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 10 and min(even, odd) * 4 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def may_be_garbled(text: str) -> bool:
    """Whether text decoded as Windows Western looks more like another code page.

    Western names have an accent here and there; other scripts come out as runs of accents and symbols.
    """
    return bool(re.search(r"[^\x00-\x7f]{3}|[^\x00-\x7fÀ-ÖØ-öø-ÿµ°±×–—‘’“”®™€\xa0]", text))
