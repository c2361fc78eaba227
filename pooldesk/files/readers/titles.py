"""Names a block from what the file says above it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from pooldesk.files.cells import Row, Sheet, cell_text, is_blank, plain_words
from pooldesk.files.readers.block import filled_rows, row_in, well_in
from pooldesk.files.readers.values import is_value

_REACH = 60
_LONGEST_PART = 60
_PLATE_LINE = re.compile(r"plate \d+|(?!full|move|entire)\w+ plate", re.IGNORECASE)
_WAVELENGTH_KEY = re.compile(r"(measurement |excitation |emission )?wavelength( nm)?|measurement filter")
_NOT_A_TITLE = re.compile(
    r"(actual )?temp|(start |end )?(time|date)|barcode|wavelength|end$|"
    r"user|results$|full plate|plate$|blocks|\d\d?$"
)


@dataclass(frozen=True)
class Titles:
    """`nearest` is the line just above the block, unless that is a setting."""

    plate: str = ""
    label: str = ""
    wavelength: str = ""
    nearest: str = ""

    def name(self, *own: str) -> str:
        return joined([self.plate, self.label or self.nearest, *own, self.wavelength])


def titles_above(sheet: Sheet, top: int, left: int = 0) -> Titles:
    """Look upwards from row `top` as far as the block before. `left` tells side-by-side blocks apart."""
    plate = label = nearest = ""
    wavelengths: list[str] = []
    for distance, index in enumerate(filled_rows(sheet, top - 1, -1, _REACH)):
        texts = [cell_text(cell) for cell in sheet.rows[index] if cell != ""]
        if _is_data(sheet.rows[index], texts):
            break
        key, value = _key_and_value(texts)
        if key in ("plate number", "plate name", "plate id"):
            plate = plate or (value if "plate" in value.lower() else value and f"Plate {value}")
        elif key == "plate" and texts[1:2] in (["Repeat"], ["Label"]):
            plate = plate or f"Plate {sheet.text(index + 1, 0)}"
        elif len(texts) == 1 and _PLATE_LINE.fullmatch(texts[0]):
            plate = plate or texts[0]
        elif key in ("label", "name", "group"):
            label = label or value
        elif _WAVELENGTH_KEY.fullmatch(key) and value:
            wavelengths.insert(0, value.removesuffix("nm").strip())
        elif distance < 2 and not nearest and not _NOT_A_TITLE.match(key):
            nearest = _title(sheet.rows[index], texts, left, distance)
    return Titles(plate, label, f"{'/'.join(wavelengths[-2:])} nm" if wavelengths else "", nearest)


def joined(parts: Iterable[str]) -> str:
    """Join the parts of a name, without the empty and the repeated."""
    kept: dict[str, None] = {}
    for part in parts:
        text = " ".join(part.split())
        kept[text if len(text) <= _LONGEST_PART else text[:_LONGEST_PART].rstrip() + "…"] = None
    return ", ".join(filter(None, kept))


def _is_data(row: Row, texts: list[str]) -> bool:
    if row_in(texts[0]) is not None or (well_in(texts[0]) and len(texts) > 1) or texts[0] == "~End":
        return True
    return len(texts) > 5 and sum(map(is_value, row)) > 0.8 * len(texts)


def _key_and_value(texts: list[str]) -> tuple[str, str]:
    key, _, value = texts[0].partition(":")
    return plain_words(key), value.strip() or "".join(texts[1:2])


def _title(row: Row, texts: list[str], left: int, distance: int) -> str:
    own = [cell_text(cell) for cell in row[left : left + 2] if cell != ""] if left > 6 else []
    if own or len(texts) == 1:
        return (own or texts)[0]
    # A title that was split at its commas, or the first of several side by side.
    is_heading = plain_words(texts[0]).startswith(("raw", "results", "calculated", "blank", "average"))
    is_spaced_out = len(row) > 8 and is_blank(row[2:8]) and not is_blank(row[8:])
    return texts[0] if distance == 0 and (is_heading or is_spaced_out) else ""
