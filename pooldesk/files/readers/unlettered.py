"""Finds grids with no row letters. Only its position names a row, so the row count must be exactly right."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from pooldesk.files.cells import Row, Sheet, cell_text, filled, is_blank, plain_words
from pooldesk.files.readers.block import (
    PLATE_HEIGHTS,
    Block,
    Place,
    Rank,
    column_numbers,
    counts_up,
    filled_rows,
)
from pooldesk.files.readers.softmax import PlateSection
from pooldesk.files.readers.titles import joined, titles_above
from pooldesk.files.readers.values import is_value
from pooldesk.files.readers.vocabulary import title_rank
from pooldesk.lab.wells import Well

_ONES = frozenset({1, "1", "01", "1.0", "1,0"})
_HEIGHT_FOR_WELL_COUNT = {width * height: height for width, height in PLATE_HEIGHTS.items()}
_BARE_WIDTHS = (12, 24, 48)

Columns = Mapping[int, int]


def numbered_grids(sheet: Sheet, sections: Mapping[int, PlateSection], taken: set[int]) -> Iterator[Block]:
    """Grids with column numbers only. Their rows are added to `taken`."""
    for header, row in enumerate(sheet.rows):
        if header in taken or is_blank(row):
            continue
        if section := sections.get(header):
            if runs := _section_header(sheet, header, section):
                yield from _section_grids(sheet, header, runs, section, taken)
        elif not _ONES.isdisjoint(row):
            runs = [run for run in _number_runs(row) if len(run) in _BARE_WIDTHS and min(run.values()) == 0]
            if runs:
                yield from _plain_grids(sheet, header, runs, taken)


def bare_grids(sheet: Sheet, taken: set[int]) -> Iterator[Block]:
    """Rectangles of values with no labels at all, in the exact shape of a plate."""
    if not taken and (places := whole_sheet_plate(sheet)):
        yield Block("Plate", "bare", Rank.RAW, places)
        return
    spans = (None if index in taken else _value_span(row) for index, row in enumerate(sheet.rows))
    top = 0
    for span, rows in groupby(spans):
        height = len(list(rows))
        if span and PLATE_HEIGHTS[len(span)] == height and not _has_labels(sheet, top, span.start):
            titles = titles_above(sheet, top)
            places = _places(range(top, top + height), {at: at - span.start for at in span})
            yield Block(titles.name(), "bare", max(Rank.SECONDARY, title_rank(titles.nearest)), places)
        top += height


def whole_sheet_plate(sheet: Sheet) -> dict[Well, Place]:
    """The wells of a sheet that is one bare plate and nothing else, as a paste is. Wells may be empty."""
    height = PLATE_HEIGHTS[sheet.width] if sheet.width in _BARE_WIDTHS else 0
    used = [index for index, row in enumerate(sheet.rows) if len(row) > 1 or not is_blank(row)]
    if not height or len(used) != height or used[-1] - used[0] >= height or _has_labels(sheet, used[0], 0):
        return {}
    return _places(used, {column: column for column in range(sheet.width)})


def _has_labels(sheet: Sheet, top: int, left: int) -> bool:
    """Whether the first row or column of a rectangle is numbers or letters that label the rest."""
    down = [sheet.cell(row, left) for row in range(top, top + 8)]
    runs = (column_numbers(sheet.rows[top], left), column_numbers(sheet.rows[top], left + 1))
    is_numbered = any(len(run) > 7 and counts_up(run) for run in (*runs, column_numbers(down, 0)))
    return is_numbered or "ABCDEFG" in "".join(map(cell_text, down)).upper()


def _value_span(row: Row) -> range | None:
    if len(row) - row.count("") not in _BARE_WIDTHS:
        return None
    columns = filled(row)
    span = range(columns[0], columns[-1] + 1)
    return span if len(span) == len(columns) and all(is_value(row[at]) for at in span) else None


def _number_runs(row: Row) -> list[Columns]:
    runs: list[Columns] = []
    start = 0
    while start < len(row):
        run = column_numbers(row, start)
        if counts_up(run):
            runs.append(run)
        start += len(run) or 1
    return runs


def _section_header(sheet: Sheet, header: int, section: PlateSection) -> list[Columns]:
    """The runs of column numbers, if the row heads a section's raw grids or its reduced grid."""
    row = sheet.rows[header]
    is_labelled = plain_words(sheet.text(header, 1)).startswith("temp")
    follows_gap = header == section.rows.start or is_blank(sheet.rows[header - 1])
    if not is_labelled and not (follows_gap and is_blank(row[:2]) and sheet.cell(header, 2) in _ONES):
        return []
    runs = _number_runs(row)
    return runs if sum(map(len, runs)) == len(filled(row[2:])) else []


def _section_grids(
    sheet: Sheet, header: int, runs: list[Columns], section: PlateSection, taken: set[int]
) -> Iterator[Block]:
    later = range(header + 2, section.rows.stop)
    stop = next((row for row in later if _section_header(sheet, row, section) == runs[:1]), later.stop)
    body = range(header + 1, stop)
    taken.update(range(header, stop))
    height = _HEIGHT_FOR_WELL_COUNT.get(section.well_count or 0) or PLATE_HEIGHTS.get(len(runs[0]), 0)
    is_first = header == next(filled_rows(sheet, section.rows.start))
    rank = Rank.RAW if is_first else Rank.DERIVED
    plates = _plates_by_count(sheet, body, height) or _plates_by_position(sheet, body, height)
    if plates is None:
        problem = (
            f"the grid under {sheet.place(header, min(runs[0]))} has no row letters, and its lines do not "
            "make whole plates, so its rows cannot be told. Export it again, or point at the range."
        )
        rows = [row for row in body if not is_blank(sheet.rows[row])]
        yield Block(section.name, "grid", rank, _places(rows, runs[0]), problem=problem)
        return
    for rows_of_plate in plates:
        moment = next(filter(None, (sheet.text(row, 0) for row in rows_of_plate)), "")
        for index, run in enumerate(runs):
            kind = section.wavelength(index, len(runs)) if is_first else "reduced"
            yield Block(joined([section.name, kind, moment]), "grid", rank, _places(rows_of_plate, run))


def _plates_by_count(sheet: Sheet, body: range, height: int) -> list[Sequence[int]] | None:
    """Whole plates, each begun by its time or temperature. Blank lines do not matter."""
    plates: list[list[int]] = []
    for row in body:
        cells = sheet.rows[row]
        if not is_blank(cells[2:]):
            if not plates or not is_blank(cells[:2]):
                plates.append([])
            plates[-1].append(row)
    return list(plates) if all(len(plate) == height for plate in plates) else None


def _plates_by_position(sheet: Sheet, body: range, height: int) -> list[Sequence[int]] | None:
    """Plates with unread rows, which are blank lines. One more blank line parts each plate from the next."""
    period = height + 1
    if not height or len(body) % period not in (0, height):
        return None
    if not all(is_blank(sheet.rows[row]) for row in body[height::period]):
        return None
    plates: list[Sequence[int]] = [body[start : start + height] for start in range(0, len(body), period)]
    starts = (sum(not is_blank(sheet.rows[row][:2]) for row in plate) for plate in plates)
    return plates if max(starts, default=0) <= 1 else None


def _plain_grids(sheet: Sheet, header: int, runs: list[Columns], taken: set[int]) -> Iterator[Block]:
    height, first, last = PLATE_HEIGHTS[len(runs[0])], min(runs[0]), max(runs[0])
    rows = []
    for row in filled_rows(sheet, header + 1):
        cells = sheet.rows[row][first : last + 1]
        if row in taken or cells == sheet.rows[header][first : last + 1] or not any(map(is_value, cells[1:])):
            break
        rows.append(row)
    side = [sheet.cell(row, first - 1) for row in rows[1:]]
    is_unlabelled = is_blank(side) or list(column_numbers(side, 0).values()) == list(range(1, height))
    if len(rows) == height and is_unlabelled:
        taken.update(range(header, rows[-1] + 1))
        for run in runs:
            titles = titles_above(sheet, header, min(run))
            yield Block(titles.name(), "grid", title_rank(titles.nearest), _places(rows, run))


def _places(rows: Sequence[int], columns: Columns) -> dict[Well, Place]:
    return {
        Well(letter, number): (row, column) for letter, row in enumerate(rows) for column, number in columns.items()
    }
