"""Splits a table of wells into blocks: one for each value column and each plate, target or repeat."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pooldesk.files.cells import Sheet, cell_name, filled, is_blank
from pooldesk.files.readers.block import Block, Rank, filled_rows, whole_number_in
from pooldesk.files.readers.numbers import number_in
from pooldesk.files.readers.tables import Entry, Table
from pooldesk.files.readers.titles import Titles, titles_above
from pooldesk.files.readers.values import CALLS, flag_in, is_value
from pooldesk.files.readers.vocabulary import (
    DYE_HEADING,
    PLATE_HEADING,
    SERIES_HEADING,
    TARGET_HEADING,
    heading_rank,
    is_ct,
    names_measurement,
    names_outcome,
    sheet_rank,
)
from pooldesk.lab.readings import Flag
from pooldesk.lab.wells import Well

_SPLIT_NUMBER = re.compile(r"(?:^|,)[-+]?\d+,\d[\d.eE+-]*(?:,|$)")
_TICK_BOXES = {"checked": Flag.POSITIVE, "unchecked": Flag.NEGATIVE}
_EXCLUDING_FLAGS = {
    re.compile("omit|omitted|excluded?"): Flag.POSITIVE,
    re.compile("included?"): Flag.NEGATIVE,
}


@dataclass(frozen=True)
class _Group:
    labels: tuple[str, ...]
    entries: Sequence[Entry]
    # Some of the wells of another group.
    is_part: bool = False

    @property
    def repeats(self) -> int:
        return len(self.entries) - len({well for _, well in self.entries})


def table_blocks(sheet: Sheet, table: Table) -> Iterator[Block]:
    titles = titles_above(sheet, table.top)
    best = sheet_rank(titles.nearest)
    if sheet.text(next(filled_rows(sheet, table.top - 1, -1), 0), 0).lower().startswith("group:"):
        # A SoftMax group repeats some wells of a plate that the file may also hold.
        best = Rank.SECONDARY
    table = replace(table, entries=_wells_in_use(sheet, table))
    groups = _groups(sheet, table)
    problem = table.problem or overlong_row(sheet, table.headings, [row for row, _ in table.entries])
    # The line above a qPCR table is one of a run's settings, not a title.
    titles = Titles(titles.plate) if any(map(is_ct, table.headings)) else titles
    for column, rank in _value_columns(sheet, table).items():
        heading = table.headings[column] if column < len(table.headings) else ""
        own_name = heading or f"Column {cell_name(0, column).removesuffix('1')}"
        for group in groups:
            if group.is_part and rank > Rank.RAW:
                continue
            parts = [own_name, *group.labels, table.note]
            yield Block(
                titles.name(*parts),
                "list",
                max(rank, best, Rank.SECONDARY if group.is_part else rank),
                {well: (row, column) for row, well in group.entries},
                is_ct(heading),
                listed=frozenset(well for _, well in group.entries),
                omitted=_omitted(sheet, table, group),
                problem=problem or _conflict(sheet, group, column),
            )


def overlong_row(sheet: Sheet, headings: Sequence[str], rows: Sequence[int]) -> str | None:
    """In a comma-separated file, a cell past the last heading suggests that a comma has split a number."""
    if sheet.separator != "," or is_blank(headings):
        return None
    after = filled(headings)[-1] + 1
    for row in rows:
        if sheet.cell(row, after) != "" and _SPLIT_NUMBER.search(",".join(map(str, sheet.rows[row]))):
            return (
                f"{sheet.quote(row, after)} has no heading, so a comma may have split a number in that "
                "row. Give the column a heading, or save the file with semicolons or as a workbook."
            )
    return None


def _wells_in_use(sheet: Sheet, table: Table) -> Sequence[Entry]:
    """qPCR software lists unused wells with nothing beside them, not even a target. They are unread."""
    target = table.column(TARGET_HEADING)
    if target is None:
        return table.entries
    columns = {*range(target, len(table.headings)), *table.columns(DYE_HEADING)}
    columns |= {at for at, heading in enumerate(table.headings) if names_measurement(heading)}
    columns -= set(table.well_columns)
    return [(row, well) for row, well in table.entries if any(sheet.cell(row, at) != "" for at in columns)]


def _value_columns(sheet: Sheet, table: Table) -> dict[int, Rank]:
    keys = {*table.columns(PLATE_HEADING), *table.columns(SERIES_HEADING)}
    width = max([len(table.headings), *(len(sheet.rows[row]) for row, _ in table.entries)])
    ranks: dict[int, Rank] = {}
    doubtful: dict[int, Rank] = {}
    for column in sorted(set(range(width)) - keys - set(table.well_columns)):
        heading = table.headings[column] if column < len(table.headings) else ""
        cells = [cell for row, _ in table.entries if (cell := sheet.cell(row, column)) != ""]
        rank = heading_rank(heading, any(number_in(cell) and whole_number_in(cell) is None for cell in cells[:96]))
        if rank is None or not (is_ct(heading) or any(map(is_value, cells))):
            continue
        is_calls = not is_ct(heading) and all(flag_in(cell) in CALLS for cell in cells)
        is_row_count = len(cells) > 3 and [sheet.text(row, column) for row, _ in table.entries] == [
            str(number) for number in range(1, len(table.entries) + 1)
        ]
        is_vague = is_calls or is_row_count or names_outcome(heading) or (table.headings and not heading)
        (doubtful if is_vague and not names_measurement(heading) else ranks)[column] = rank
    # Calls, unheaded columns and a "Result" are the measurement only where nothing else is.
    floor = Rank.DERIVED if any(rank <= Rank.SECONDARY for rank in ranks.values()) else Rank.RAW
    return dict(sorted({**ranks, **{at: max(rank, floor) for at, rank in doubtful.items()}}.items()))


def _groups(sheet: Sheet, table: Table) -> list[_Group]:
    groups = _plates(sheet, table)
    dye, target = table.column(DYE_HEADING), table.column(TARGET_HEADING)
    for column in (*table.columns(SERIES_HEADING), dye, target):
        if column is not None and (repeats := sum(group.repeats for group in groups)):
            is_series = column not in (dye, target)
            prefix = table.headings[column] if is_series else ""
            finer = [part for group in groups for part in _split(sheet, group, column, prefix)]
            # A time that differs from well to well would shatter the plate.
            most = 2 * len(groups) * max(Counter(well for _, well in table.entries).values())
            if sum(part.repeats for part in finer) < repeats and not (is_series and len(finer) > most):
                groups = finer
    groups = [part for group in groups for part in _by_turn(group)]
    result = []
    for group in groups:
        targets = [] if target is None else _split(sheet, group, target, "")
        dyes = [] if dye is None else _split(sheet, group, dye, "")
        shared = [label for parts in (targets, dyes) if len(parts) == 1 for label in parts[0].labels]
        result.append(replace(group, labels=(*shared, *group.labels)))
        if len(targets) > 1:
            result += [replace(part, is_part=True) for part in targets]
    return result


def _plates(sheet: Sheet, table: Table) -> list[_Group]:
    column = table.column(PLATE_HEADING)
    plates: dict[str, list[Entry]] = {}
    name = ""
    for row, well in table.entries:
        # The name may be written on a plate's first row only.
        name = name if column is None else sheet.text(row, column) or name
        plates.setdefault(name, []).append((row, well))
    if len(plates) == 1:
        return [_Group((), table.entries)]
    return [_Group((f"Plate {name}" if name.isdecimal() else name,), rows) for name, rows in plates.items()]


def _split(sheet: Sheet, group: _Group, column: int, prefix: str) -> list[_Group]:
    parts: dict[str, list[Entry]] = {}
    for row, well in group.entries:
        parts.setdefault(sheet.text(row, column), []).append((row, well))
    return [_Group((*group.labels, f"{prefix} {text}"), entries) for text, entries in parts.items()]


def _by_turn(group: _Group) -> list[_Group]:
    """When every well comes equally often and nothing says why, each turn is a read."""
    counts = set(Counter(well for _, well in group.entries).values())
    if len(counts) != 1 or counts == {1}:
        return [group]
    turns: list[list[Entry]] = [[] for _ in range(counts.pop())]
    seen: Counter[Well] = Counter()
    for row, well in group.entries:
        turns[seen[well]].append((row, well))
        seen[well] += 1
    return [_Group((*group.labels, f"read {at}"), entries) for at, entries in enumerate(turns, start=1)]


def _conflict(sheet: Sheet, group: _Group, column: int) -> str | None:
    first_rows: dict[Well, int] = {}
    for row, well in group.entries:
        first = first_rows.setdefault(well, row)
        if sheet.cell(first, column) != sheet.cell(row, column):
            return (
                f"well {well} is listed twice with different values: {sheet.quote(first, column)} and "
                f"{sheet.quote(row, column)}. Remove one, or add a Plate or Target column."
            )
    return None


def _omitted(sheet: Sheet, table: Table, group: _Group) -> frozenset[Well]:
    return frozenset(
        well
        for heading, flag in _EXCLUDING_FLAGS.items()
        for column in table.columns(heading)
        for row, well in group.entries
        if (flag_in(sheet.cell(row, column)) or _TICK_BOXES.get(sheet.text(row, column).lower())) is flag
    )
