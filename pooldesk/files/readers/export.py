"""Everything that one instrument export, results sheet or paste holds."""

from dataclasses import dataclass, replace
from pathlib import Path

from pooldesk.errors import PoolDeskError
from pooldesk.files.cells import Sheet, Source, load_file, load_text
from pooldesk.files.cells.delimited import split_on_spaces
from pooldesk.files.readers.detection import detect
from pooldesk.files.readers.pool_table import find_pool_table, labelled_text, named_values, plate_readings
from pooldesk.lab.readings import NamedValue, Reading


@dataclass(frozen=True)
class Export:
    """`problem` is set exactly when there are neither readings nor named values.

    `plausible` lists the readings that could equally be the raw measurement; `suggested` is the first.
    """

    file_name: str
    sha256: str
    sheets: tuple[Sheet, ...]
    readings: tuple[Reading, ...] = ()
    suggested: int = 0
    plausible: tuple[int, ...] = ()
    named_values: tuple[NamedValue, ...] = ()
    named_values_are_ct: bool = False
    fingerprint: str | None = None
    run_id: str | None = None
    problem: str | None = None


def read_export(path: Path) -> Export:
    """Raises only if the file cannot be loaded. Any later failure is the export's `problem`."""
    return _examine(load_file(path))


def read_pasted(text: str) -> Export:
    return _examine(load_text(text))


def _examine(source: Source) -> Export:
    export = Export(source.name, source.sha256, source.sheets)
    try:
        with source.named_in_errors():
            found = _with_pool_table(export) or _with_readings(export) or _lined_up_with_spaces(export, source)
            if found is None:
                raise PoolDeskError(
                    "no readings were found. PoolDesk looks for values in a plate grid (rows A, B, ... under "
                    'columns 1, 2, ...), beside a column of wells, or under the headings "pool" and "value".'
                )
    except PoolDeskError as error:
        return replace(export, problem=str(error))
    return found


def _with_pool_table(export: Export) -> Export | None:
    table = find_pool_table(export.sheets)
    if table is None:
        if labelled_text(export.sheets, "design fingerprint"):
            # The plate maps and the matrix of a PoolDesk workbook are not measurements.
            raise PoolDeskError('its results table, headed "Pool, Plate, Well, Value", is missing.')
        return None
    values = named_values(table)
    readings = plate_readings(values, table.is_ct)
    return replace(
        export,
        readings=readings,
        plausible=tuple(range(len(readings))),
        named_values=values,
        named_values_are_ct=table.is_ct,
        fingerprint=labelled_text([table.sheet], "design fingerprint"),
        run_id=labelled_text([table.sheet], "run id"),
    )


def _with_readings(export: Export) -> Export | None:
    readings, plausible = detect(export.sheets)
    return replace(export, readings=readings, suggested=plausible[0], plausible=plausible) if readings else None


def _lined_up_with_spaces(export: Export, source: Source) -> Export | None:
    """Spaces cannot show an empty cell, so only a table with equally long lines is read this way."""
    if source.text is None or any(mark in source.text for mark in "\t;"):
        return None
    sheet = replace(split_on_spaces(source.text), ends_abruptly=source.sheets[0].ends_abruptly)
    lengths = [len(row) for row in sheet.rows if row]
    if len(set(lengths[1:])) != 1 or lengths[1] < 2:
        return None
    spaced = replace(export, sheets=(sheet,))
    return _with_pool_table(spaced) or _with_readings(spaced)
