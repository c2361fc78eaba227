"""Splits text into cells, finding the separator from the text itself."""

import csv
import io
import re

from pooldesk.files.cells.limits import require_cells, require_lines
from pooldesk.files.cells.sheet import Sheet

# On a tie the earlier wins: a comma may be a decimal mark or part of a name, and a tab may not.
_SEPARATORS = "\t;|,"
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[\t;,]*\n', re.IGNORECASE)
# Text copied from a chat or a wiki may come wrapped in these.
_CODE_FENCE = re.compile(r"^```\w*$", re.MULTILINE)
_LINES_SAMPLED = 600
_INVISIBLE = " \t\n\x0b\x0c\xa0\u2007\u202f\u3000\u200b\ufeff"


def split_text(text: str, separator: str | None = None) -> Sheet:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    require_lines(text.count("\n"))
    if "```" in text:
        text = _CODE_FENCE.sub("", text)
    if declared := _DECLARED_SEPARATOR.match(text):
        # Excel hides this line too.
        text = text[declared.end() :]
        separator = separator or (declared[1] if declared[1] in _SEPARATORS else None)
    separator = separator or _likeliest_separator(text)
    require_cells(text.count(separator) + text.count("\n"))
    rows = [[cell.strip(_INVISIBLE) for cell in record] for record in _records(text, separator)]
    if '="' in text:
        rows = [[_without_text_formula(cell) for cell in row] for row in rows]
    return Sheet("", rows, separator)


def split_on_spaces(text: str) -> Sheet:
    """Split columns that were lined up with spaces."""
    require_cells(sum(1 for _ in re.finditer(r"\S+", text)))
    return Sheet("", [line.split() for line in re.split(r"\r\n?|\n", text.rstrip())], " ")


def trimmed(text: str) -> str:
    return text.strip(_INVISIBLE + "\r")


def _records(text: str, separator: str) -> list[list[str]]:
    try:
        return list(csv.reader(io.StringIO(text), delimiter=separator, strict=True, skipinitialspace=True))
    except csv.Error:
        # A stray quotation mark must not swallow the lines after it.
        return [_split_line(line, separator) for line in text.removesuffix("\n").split("\n")]


def _split_line(line: str, separator: str) -> list[str]:
    if '"' not in line:
        return line.split(separator)
    for attempt in (line, re.sub(f'" +(?={re.escape(separator)}|$)', '"', line)):
        try:
            return next(csv.reader([attempt], delimiter=separator, strict=True, skipinitialspace=True), [])
        except csv.Error:
            continue
    return line.split(separator)


def _likeliest_separator(text: str) -> str:
    lines = text.split("\n")
    step = len(lines) // _LINES_SAMPLED + 1
    sample = [re.sub(r'"[^"]*"', "q", line[:2000]) for line in lines[:50] + lines[50::step]]
    return max(_SEPARATORS, key=lambda separator: _clean_cell_count(sample, separator))


def _clean_cell_count(lines: list[str], separator: str) -> int:
    """How many cells the separator yields that show no sign of another separator."""
    cells = (cell.strip() for line in lines if separator in line for cell in line.split(separator))
    return sum(not ("\t" in cell or ";" in cell or cell.endswith(",")) for cell in cells)


def _without_text_formula(cell: str) -> str:
    """Exports write ="007" to keep Excel from dropping the zeros."""
    is_wrapped = len(cell) > 2 and cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2
    return cell[2:-1] if is_wrapped else cell
