"""Tells, where it can be told, that a text file stops in the middle of a value."""

import re
from collections.abc import Sequence

from pooldesk.errors import PoolDeskError
from pooldesk.files.cells import Sheet
from pooldesk.files.readers.block import Place

_NUMBER = re.compile(r"[-+]?\d+((?:[.,]\d*)?(?:[eE][-+]?\d*)?)")
_FEWEST_TO_COMPARE = 4
# So many numbers would not all have the same length by chance.
_MANY = 40
# Numbers at full precision differ in length by a digit or two.
_CLEARLY_SHORTER = 6


def require_whole(sheet: Sheet, places: Sequence[Place]) -> None:
    """Refuse the values at `places` if the last of them seems to be cut off."""
    last_row = len(sheet.rows) - 1
    if not sheet.ends_abruptly or all(row != last_row for row, _ in places):
        return
    end = (last_row, len(sheet.rows[last_row]) - 1)
    if max(places) >= end and _seems_cut(sheet, places, end):
        raise PoolDeskError(
            f"the file seems to be cut off at {sheet.place(*end)}. Export or copy it again. "
            "If it is complete, add a line break after the last line."
        )


def _seems_cut(sheet: Sheet, places: Sequence[Place], end: Place) -> bool:
    earlier_rows = {row for row, _ in places if row != end[0]} or {end[0] - 1}
    is_short = all(len(sheet.rows[row]) > end[1] + 1 for row in earlier_rows)
    if end not in places:
        return is_short
    text = sheet.text(*end)
    last = _NUMBER.fullmatch(text)
    if not last:
        words = {sheet.text(*place).lower() for place in places if place != end}
        spells_out_no_ct = "" not in words and bool(words & {"undetermined", "nan"})
        return not text and (is_short or spells_out_no_ct)
    if not text[-1].isdigit():
        return True
    others = [match for place in places if place != end and (match := _NUMBER.fullmatch(sheet.text(*place)))]
    tails = {len(match[1]) for match in others}
    distinct = {match[0] for match in others}
    is_padded = any(match[1].endswith("0") or "e" in match[1].lower() for match in others)
    is_fixed = len(tails) == 1 and tails != {0} and (is_padded or len(distinct) >= _MANY)
    if is_fixed and len(distinct) >= _FEWEST_TO_COMPARE:
        return len(last[1]) < min(tails)
    if len(distinct) >= _FEWEST_TO_COMPARE and len(last[1]) + _CLEARLY_SHORTER <= min(tails):
        return True
    return is_short and (not distinct or any(len(other) > len(text) for other in distinct))
