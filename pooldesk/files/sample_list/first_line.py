"""Guards the top of a list that has no wells, where a name, a title and a heading can look alike."""

import re
from collections import Counter
from collections.abc import Sequence

from pooldesk.errors import PoolDeskError
from pooldesk.files.cells import Sheet, filled, plain_words

_TITLE_WORD = re.compile(
    r"\b(samples?|specimens?|patients?|names?|ids?|list|tubes?|codes?|barcodes?|study|batch|report|export(ed)?)\b"
)
_CONTROL = re.compile(r"blank|ntc|na|n a|water|buffer|mock|wt|(pos|neg)\w*( \w+)?|(\w+ )?(control|ctrl)|[pn]c")
_FEWEST_FOR_A_PATTERN = 3
_MOST_TITLES = 10


def require_name_first(sheet: Sheet, rows: Sequence[int], column: int) -> None:
    """Refuse a list with no known header whose first line stands out from the names below."""
    first, *rest = (sheet.text(row, column) for row in rows[:200])
    words = plain_words(first)
    if not rest or _CONTROL.fullmatch(words):
        return
    shapes = Counter(map(_shape, rest))
    is_set_apart = any(rows[at + 1] > rows[at] + 1 for at in range(min(3, len(rest)))) and (
        rows[-1] - rows[0] < len(rows) + 3
    )
    has_pattern = len(rest) >= _FEWEST_FOR_A_PATTERN and max(shapes.values()) >= 0.8 * len(rest)
    are_coded = len(rest) > 1 and all(re.search(r"\d", name) for name in rest)
    is_wordy = len(first.split()) >= max(len(name.split()) for name in rest) + 2
    is_kin = sum(plain_words(name).split()[:1] == words.split()[:1] for name in rest) > 0
    is_title_like = bool(_TITLE_WORD.search(words)) and not is_kin
    is_plain_word = first.replace(" ", "").isalpha()
    if _shape(first) in shapes and shapes[_shape(first)] * 2 > len(rest) and not (is_title_like and is_plain_word):
        return
    if (
        (is_title_like and (is_plain_word or has_pattern))
        or (has_pattern and (is_wordy or (are_coded and is_plain_word)))
        or (is_set_apart and (is_wordy or has_pattern))
    ):
        raise PoolDeskError(
            f"{sheet.quote(rows[0], column)} could be a title or a sample. "
            'Put the heading "Sample" on the line above the first sample.'
        )


def require_only_titles(sheet: Sheet, rows: Sequence[int], header: int, column: int) -> None:
    """Refuse a supposed header that has names above it, since it may be a name itself."""
    if len(filled(sheet.rows[header])) > 1:
        return
    above = [row for row in rows if row < header and sheet.cell(row, column) != ""]
    below = {_shape(sheet.text(row, column)) for row in rows[len(above) + 1 : 200]}
    is_adjacent = bool(above) and above[-1] == header - 1
    if len(above) > _MOST_TITLES or (is_adjacent and (not below or _shape(sheet.text(above[-1], column)) in below)):
        raise PoolDeskError(
            f"{sheet.quote(header, column)} could be the heading or a sample. If it is the heading, "
            'delete the lines above it. If not, put the heading "Sample" above the first sample.'
        )


def _shape(text: str) -> str:
    """Both "AB-12" and "C-345" have the shape "a-9"."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d_]+", "a", text))
