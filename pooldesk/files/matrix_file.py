"""Reads and writes a design as a table of 0 and 1, in our format and in PoolPy's."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import repeat
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from pooldesk.errors import PoolDeskError
from pooldesk.files.cells import Cell, Row, Sheet, is_blank, load_file, plain_words
from pooldesk.files.cells.encoding import may_be_garbled
from pooldesk.files.csv_text import as_csv_text, from_csv_text
from pooldesk.phrases import listed

_ENDINGS = ("", ".0", ",0", ".00", ",00", ".000000000000000000e+00")
_BITS: dict[Cell, int] = {0: 0, 1: 1}
_BITS.update({f"{bit}{ending}": bit for bit in (0, 1) for ending in _ENDINGS})
_BITS.update({"false": 0, "False": 0, "FALSE": 0, "true": 1, "True": 1, "TRUE": 1})
_NOT_A_BIT = 2
_POOL_LABEL = re.compile(r"(pool|test)s?( ?(\d+|name|id))?")
_SAMPLE_LABEL = re.compile(r"(sample|specimen|item|patient|compound)s?( ?(\d+|name|id))?")

Place = tuple[int, int]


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


def _first_body_row(sheet: Sheet) -> int | None:
    """The first row that is mostly 0 and 1, unlike a title, a note such as "Seed, 1" or pools 0, 1, 2."""
    widths = Counter(filter(None, map(_extent, sheet.rows[:2000])))
    usual = max(widths, key=lambda width: widths[width] * width, default=0)
    for index, row in enumerate(sheet.rows[:2000]):
        cells = [cell for cell in row if cell != ""]
        bits = sum(cell in _BITS for cell in cells)
        is_distinct = len(set(cells)) == len(cells)
        has_corner = (
            plain_words(sheet.text(index, 0)) in ("", "sample", "pool") and sheet.cell(index + 1, 0) != ""
        )
        is_heading = is_distinct and (has_corner or len(cells) > 3)
        is_note = len(cells) == 2 and _extent(row) < usual
        if bits and (2 * bits >= len(cells) or _extent(row) == usual) and not (is_heading or is_note):
            return index
    return None


def _matrix_on(sheet: Sheet) -> MatrixFile:
    top = _first_body_row(sheet) or 0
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


def _is_footnote(sheet: Sheet, row: int) -> bool:
    return is_blank(sheet.rows[row - 1]) and not any(cell in _BITS for cell in sheet.rows[row])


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
        if not is_names and 2 * sum(cell in _BITS for cell in cells) >= len(cells):
            return column
    raise PoolDeskError(
        f"the table that begins in {sheet.place(rows[0], columns[0])} has no column of 0 and 1."
    )


def _bits(sheet: Sheet, rows: Sequence[int], columns: range) -> NDArray[np.bool_]:
    lines = []
    for row in rows:
        line = bytes(map(_BITS.get, sheet.rows[row][columns.start : columns.stop], repeat(_NOT_A_BIT)))
        if _NOT_A_BIT in line or len(line) < len(columns):
            column = next(at for at in columns if sheet.cell(row, at) not in _BITS)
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
