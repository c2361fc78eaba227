"""Tells a one-column list whose names hold commas from a list with several columns."""

import re

from pooldesk.errors import PoolDeskError
from pooldesk.files.cells import Sheet, filled
from pooldesk.files.cells.delimited import split_text
from pooldesk.files.sample_list.columns import is_numbering
from pooldesk.files.sample_list.header import find_header, well_columns


def unsplit_names(sheet: Sheet, text: str) -> Sheet:
    """The sheet as it is, or with each whole line as one name."""
    used = [row for row, cells in enumerate(sheet.rows) if filled(cells)]
    split = [row for row in used if len(filled(sheet.rows[row])) > 1]
    if sheet.separator == "\t":
        return sheet
    if not split:
        # A separator at the end of a few lines only is part of those names.
        is_rare = 0 < 2 * sum(len(sheet.rows[row]) > 1 for row in used) < len(used)
        return split_text(text, "\t") if is_rare else sheet
    header = find_header(sheet)
    if header:
        if len(sheet.rows[header.row]) > 1 or split[-1] < header.row:
            return sheet
    elif well_columns(sheet, split) or is_numbering(sheet, split[1:], 0):
        return sheet
    else:
        _require_prose(sheet, text, used, split)
    return split_text(text, "\t")


def _require_prose(sheet: Sheet, text: str, used: list[int], split: list[int]) -> None:
    """People put a space after the comma in a name, and programs put none between columns."""
    mark = sheet.separator or ","
    is_one_line = len(used) == 1 and len(sheet.rows[used[0]]) > 2
    is_tight = bool(re.search(rf"{re.escape(mark)}\S", text))
    if is_one_line or (is_tight and 2 * len(split) > len(used)):
        raise PoolDeskError(
            f'row {split[0] + 1} holds "{mark}", which could part two columns or be part of a name. Put '
            'one name on each line, under the heading "Sample" (and a heading for each other column).'
        )
