"""Reads and writes a design as a table of 0 and 1, in our format and in PoolPy's."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pooldesk.errors import PoolDeskError
from pooldesk.files.cells import Cell, Row, Sheet, cell_text, is_blank, load_file, plain_words
from pooldesk.files.cells.encoding import may_be_garbled
from pooldesk.files.csv_text import as_csv_text, from_csv_text
from pooldesk.files.readers.block import Place, whole_number_in
from pooldesk.files.readers.numbers import TwoWays, number_in
from pooldesk.phrases import listed

_NOT_A_BIT = 2
_REACH = 2000
_POOL_LABEL = re.compile(r"(pool|test)s?( ?(\d+|name|id))?")
_SAMPLE_LABEL = re.compile(r"(sample|specimen|item|patient|compound)s?( ?(\d+|name|id))?")


@dataclass(frozen=True)
class MatrixFile:
    """`cells[sample, pool]` is true where the sample goes into the pool."""

    sample_names: tuple[str, ...]
    pool_names: tuple[str, ...]
    cells: NDArray[np.bool_]
    # No label said which side holds the samples, so the longer side was taken.
    orientation_guessed: bool = False


def matrix_csv(
    sample_names: Sequence[str], pool_names: Sequence[str], pools_of_each_sample: Iterable[Sequence[int]]
) -> bytes:
    return _csv("sample", sample_names, pool_names, pools_of_each_sample)


def poolpy_csv(sample_count: int, pool_count: int, pools_of_each_sample: Iterable[Sequence[int]]) -> bytes:
    samples = [f"Sample {index}" for index in range(sample_count)]
    return _csv("", samples, [f"Pool {index}" for index in range(pool_count)], pools_of_each_sample)


def read_matrix(path: Path) -> MatrixFile:
    source = load_file(path)
    with source.named_in_errors():
        matrix = _matrix_on(_matrix_sheet(source.sheets))
        for name in (*matrix.sample_names, *matrix.pool_names) if source.encoding_guessed else ():
            if may_be_garbled(name):
                raise PoolDeskError(
                    f'"{name}" is in an older text encoding that cannot be identified. '
                    'Save the matrix as an Excel workbook or as "CSV UTF-8".'
                )
        return matrix


def _csv(
    corner: str, samples: Sequence[str], pools: Sequence[str], pools_of_each_sample: Iterable[Sequence[int]]
) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([corner, *map(as_csv_text, pools)])
    for name, own_pools in zip(samples, pools_of_each_sample, strict=True):
        bits = ["0"] * len(pools)
        for pool in own_pools:
            bits[pool] = "1"
        writer.writerow([as_csv_text(name), *bits])
    # Excel needs the mark to show other scripts, and scripts are better off without it.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _matrix_sheet(sheets: Sequence[Sheet]) -> Sheet:
    named = [sheet for sheet in sheets if "matrix" in plain_words(sheet.name).split()]
    options = [sheet for sheet in named or sheets if _first_body_row(sheet) is not None]
    if not options:
        raise PoolDeskError("it holds no matrix: a table of 0 and 1, with a row for each sample.")
    if len(options) > 1:
        names = listed([f'"{sheet.name}"' for sheet in options])
        raise PoolDeskError(f'sheets {names} could each hold the matrix. Name the one to read "Matrix".')
    return options[0]


def _extent(row: Row) -> int:
    end = len(row)
    while end and row[end - 1] == "":
        end -= 1
    return end


@lru_cache(maxsize=1024)
def _bit(cell: Cell) -> int:
    if (word := cell_text(cell).lower()) in ("false", "true"):
        return int(word == "true")
    number = number_in(cell)
    value = number.as_decimal if isinstance(number, TwoWays) else number.value if number else None
    return int(value) if value is not None and value in (0, 1) else _NOT_A_BIT


def _bit_count(cells: Iterable[Cell]) -> int:
    return sum(_bit(cell) != _NOT_A_BIT for cell in cells)


def _first_body_row(sheet: Sheet) -> int | None:
    """The first row of 0 and 1, unlike a title, a note such as "Seed, 1" or pools numbered 0, 1, 2."""
    widths = Counter(filter(None, map(_extent, sheet.rows[:_REACH])))
    usual = max(widths, key=lambda width: widths[width] * width, default=0)
    for index, row in enumerate(sheet.rows[:_REACH]):
        cells = [cell for cell in row if cell != ""]
        bits = _bit_count(cells)
        is_note = len(cells) == 2 and _extent(row) < usual
        is_body = bits and (2 * bits >= len(cells) or _extent(row) == usual)
        if is_body and not is_note and not _is_numbering(sheet, index):
            return index
    return None


def _is_numbering(sheet: Sheet, row: int) -> bool:
    has_corner = sheet.text(row, 0).lower() in ("", "sample", "pool") and sheet.cell(row + 1, 0) != ""
    numbers = [whole_number_in(cell) for cell in sheet.rows[row][int(has_corner) :] if cell != ""]
    counts_up = any(numbers == list(range(first, first + len(numbers))) for first in (0, 1))
    return counts_up and len(numbers) > (1 if has_corner else 2)


def _matrix_on(sheet: Sheet) -> MatrixFile:
    top = _with_faulty_rows(sheet, _first_body_row(sheet) or 0)
    rows = [row for row in range(top, len(sheet.rows)) if not is_blank(sheet.rows[row])]
    while len(rows) > 1 and _is_footnote(sheet, rows[-1]):
        rows.pop()
    right = max(_extent(sheet.rows[row]) for row in rows)
    left = next(at for at in range(right) if any(sheet.cell(row, at) != "" for row in rows))
    above = next((row for row in range(top - 1, -1, -1) if not is_blank(sheet.rows[row])), None)
    start = _first_bit_column(sheet, rows, range(left, right), above)
    header = above if above is not None and _is_header(sheet.rows[above], right - start) else None
    # R leaves out the corner cell, so that each heading is one cell early.
    shift = int(header is not None and start > left and _lacks_corner(sheet, header, left, right))
    if header is not None:
        right = max(right, _extent(sheet.rows[header]))
    cells = _bits(sheet, rows, range(start, right))
    down = _names(sheet, [(row, left) for row in rows]) if start > left else ()
    across = () if header is None else _names(sheet, [(header, at - shift) for at in range(start, right)])
    corner = sheet.text(header, left) if header is not None and start > left and not shift else ""
    votes = 2 * (_vote(down) - _vote(across)) or _vote([corner])
    if votes < 0 or (votes == 0 and cells.shape[0] < cells.shape[1]):
        down, across, cells = across, down, np.ascontiguousarray(cells.T)
    return MatrixFile(
        down or tuple(f"Sample {number + 1}" for number in range(cells.shape[0])),
        across or tuple(f"Pool {number + 1}" for number in range(cells.shape[1])),
        cells,
        orientation_guessed=votes == 0,
    )


def _with_faulty_rows(sheet: Sheet, top: int) -> int:
    """A full row between the header and the first row of 0 and 1 is a faulty sample, not a second header."""
    width = _extent(sheet.rows[top])
    above = [row for row in range(top) if not is_blank(sheet.rows[row])]
    while len(above) > 1 and width > 2 and all(_extent(sheet.rows[row]) == width for row in above[-2:]):
        if _vote([cell_text(cell) for cell in sheet.rows[above[-1]][1:width]]):
            break
        top = above.pop()
    return top


def _is_footnote(sheet: Sheet, row: int) -> bool:
    return is_blank(sheet.rows[row - 1]) and not _bit_count(sheet.rows[row])


def _is_header(row: Row, column_count: int) -> bool:
    return 2 * (len(row) - row.count("")) > column_count


def _lacks_corner(sheet: Sheet, header: int, left: int, right: int) -> bool:
    first, second = (re.sub(r"\d+", "", sheet.text(header, at)) for at in (left, left + 1))
    return _extent(sheet.rows[header]) == right - 1 and sheet.cell(header, left) != "" and first == second


def _first_bit_column(sheet: Sheet, rows: Sequence[int], columns: range, above: int | None) -> int:
    for column in columns:
        cells = [sheet.cell(row, column) for row in rows]
        is_distinct = len(set(cells)) == len(cells)
        is_corner = above is not None and (
            (sheet.cell(above, column) == "" != sheet.cell(above, column + 1))
            or plain_words(sheet.text(above, column)) in ("sample", "pool")
        )
        is_names = column == columns[0] and is_distinct and (len(cells) > 2 or is_corner)
        if not is_names and 2 * _bit_count(cells) >= len(cells):
            return column
    raise PoolDeskError(f"the table that begins in {sheet.place(rows[0], columns[0])} has no column of 0 and 1.")


def _bits(sheet: Sheet, rows: Sequence[int], columns: range) -> NDArray[np.bool_]:
    lines = []
    for row in rows:
        line = bytes(map(_bit, sheet.rows[row][columns.start : columns.stop]))
        if _NOT_A_BIT in line or len(line) < len(columns):
            column = next(at for at in columns if _bit(sheet.cell(row, at)) == _NOT_A_BIT)
            if sheet.cell(row, column) == "":
                raise PoolDeskError(f"{sheet.place(row, column)} is empty, and should be 0 or 1.")
            raise PoolDeskError(f"{sheet.quote(row, column)} should be 0 or 1.")
        lines.append(line)
    return np.frombuffer(b"".join(lines), np.uint8).reshape(len(rows), len(columns)).astype(np.bool_)


def _names(sheet: Sheet, places: Sequence[Place]) -> tuple[str, ...]:
    names: dict[str, Place] = {}
    for place in places:
        text = sheet.text(*place)
        name = from_csv_text(text) if sheet.separator else text
        if not name:
            raise PoolDeskError(f"{sheet.place(*place)} is empty, and should hold a name.")
        if name in names:
            raise PoolDeskError(f"the name {sheet.quote(*place)} is also in {sheet.place(*names[name])}.")
        names[name] = place
    return tuple(names)


def _vote(labels: Sequence[str]) -> int:
    """1 if most of the labels name samples, -1 if most name pools, and otherwise 0."""
    words = [plain_words(label) for label in labels[:100]]
    for vote, pattern in ((1, _SAMPLE_LABEL), (-1, _POOL_LABEL)):
        if 2 * sum(bool(pattern.fullmatch(word)) for word in words) > len(words):
            return vote
    return 0
