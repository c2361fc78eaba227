"""Reads sample names that are laid out as plates."""

from collections.abc import Mapping

from pooldesk.errors import PoolDeskError
from pooldesk.files.cells import Sheet, filled, plain_words
from pooldesk.files.readers.block import Place, filled_rows
from pooldesk.files.readers.lettered import Grid, find_grids
from pooldesk.files.readers.titles import titles_above
from pooldesk.files.readers.unlettered import whole_sheet_plate
from pooldesk.files.readers.values import is_dash
from pooldesk.files.sample_list.entry import Entry
from pooldesk.files.sample_list.header import find_header
from pooldesk.lab.wells import Well


def grid_entries(sheet: Sheet) -> list[Entry]:
    """The samples of every grid on the sheet, column by column as a plate is filled."""
    grids = [grid for grid in find_grids(sheet) if len({well.column for well in grid.layers[0].places}) > 1]
    if not grids:
        return [] if find_header(sheet) else _entries(sheet, whole_sheet_plate(sheet), None)
    names = [_plate_name(sheet, grid) for grid in grids]
    if len(grids) == 1:
        plates = [names[0] if "plate" in names[0].lower() else None]
    elif all(names) and len(set(names)) == len(names):
        plates = list(names)
    else:
        plates = [f"Plate {number}" for number in range(1, len(grids) + 1)]
    entries = []
    for grid, plate in zip(grids, plates, strict=True):
        if grid.problem:
            raise PoolDeskError(grid.problem)
        _require_one_name_per_well(sheet, grid)
        entries += _entries(sheet, grid.layers[0].places, plate)
    return entries


def _plate_name(sheet: Sheet, grid: Grid) -> str:
    if grid.corner and plain_words(grid.corner) not in ("row", "well", "sample", "samples", "row col", ""):
        return grid.corner
    above = next(filled_rows(sheet, grid.rows.start - 1, -1, 3), None)
    if above is not None:
        texts = [sheet.text(above, at) for at in filled(sheet.rows[above]) if grid.left <= at < grid.left + 3]
        if len(texts) == 1:
            return texts[0]
        if len(texts) == 2 and plain_words(texts[0]).startswith("plate"):
            return texts[1]
    return titles_above(sheet, grid.rows.start, grid.left).plate


def _require_one_name_per_well(sheet: Sheet, grid: Grid) -> None:
    for layer in grid.layers[1:]:
        for well, place in layer.places.items():
            if sheet.cell(*place) != "":
                raise PoolDeskError(f"{sheet.quote(*place)} is a second line for well {well}. Keep only the names.")


def _entries(sheet: Sheet, places: Mapping[Well, Place], plate: str | None) -> list[Entry]:
    wells = sorted(places, key=lambda well: (well.column, well.row))
    cells = ((well, sheet.cell(*places[well])) for well in wells)
    return [Entry(sheet, *places[well], plate, well) for well, cell in cells if cell != "" and not is_dash(cell)]
