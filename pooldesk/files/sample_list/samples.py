"""Gathers the samples from the sheets of a file, and checks them."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from pathlib import Path

from pooldesk.errors import PoolDeskError
from pooldesk.files.cells import Sheet, Source, is_blank, load_file, load_text, plain_words
from pooldesk.files.cells.encoding import may_be_garbled
from pooldesk.files.sample_list.columns import list_entries
from pooldesk.files.sample_list.entry import Entry
from pooldesk.files.sample_list.grids import grid_entries
from pooldesk.files.sample_list.header import find_header
from pooldesk.files.sample_list.lines import unsplit_names
from pooldesk.lab.samples import Sample
from pooldesk.phrases import counted, listed

MOST_SAMPLES = 100_000


def read_samples(path: Path) -> tuple[Sample, ...]:
    return _samples(load_file(path))


def parse_samples(text: str) -> tuple[Sample, ...]:
    return _samples(load_text(text))


def _samples(source: Source) -> tuple[Sample, ...]:
    with source.named_in_errors():
        entries = _entries(source)
        if not entries:
            raise PoolDeskError("it holds no sample names.")
        if len(entries) > MOST_SAMPLES:
            raise PoolDeskError(f"it holds {counted(len(entries), 'sample')}, and the limit is {MOST_SAMPLES:,}.")
        samples = tuple(Sample(entry.name(), entry.plate, entry.well) for entry in entries)
        if source.encoding_guessed:
            _require_legible(entries, samples)
        _require_distinct(entries, samples, "name", lambda sample: f'"{sample.name}"')
        if samples[0].well is not None:
            _require_distinct(entries, samples, "well", lambda sample: f"{sample.plate or ''} {sample.well}".strip())
        return samples


def _entries(source: Source) -> list[Entry]:
    if source.text is not None:
        sheet = source.sheets[0]
        return grid_entries(sheet) or list_entries(unsplit_names(sheet, source.text))
    sheets = [sheet for sheet in source.sheets if not sheet.hidden and not all(map(is_blank, sheet.rows))]
    sheets = [sheet for sheet in sheets if plain_words(sheet.name) in ("samples", "sample list")] or sheets
    if len(sheets) == 1:
        return grid_entries(sheets[0]) or list_entries(sheets[0])
    return _entries_of_several(sheets)


def _entries_of_several(sheets: Sequence[Sheet]) -> list[Entry]:
    """Each sheet may be a plate. Lists with no wells cannot be told from notes, so they are not joined."""
    found = [grid_entries(sheet) or (list_entries(sheet) if find_header(sheet) else []) for sheet in sheets]
    # A few lines of notes may be passed over, but not what could be more samples.
    is_doubtful = any(not entries and not _is_notes(sheet) for sheet, entries in zip(sheets, found, strict=True))
    found = [entries for entries in found if entries]
    if len(found) == 1 and not is_doubtful:
        return found[0]
    if is_doubtful or any(entries[0].well is None for entries in found):
        names = listed([f'"{sheet.name}"' for sheet in sheets])
        raise PoolDeskError(f'the samples could be on any of the sheets {names}. Name the one to read "Samples".')
    return [replace(entry, plate=entry.plate or entry.sheet.name) for entries in found for entry in entries]


def _is_notes(sheet: Sheet) -> bool:
    words = set(plain_words(sheet.name).split())
    return bool(words & {"note", "notes", "readme", "info", "information", "instructions", "about", "cover"})


def _require_legible(entries: Sequence[Entry], samples: Sequence[Sample]) -> None:
    for entry, sample in zip(entries, samples, strict=True):
        if may_be_garbled(sample.name):
            raise PoolDeskError(
                f"{entry.sheet.quote(entry.row, entry.column)} is in an older text encoding that cannot be "
                'identified. Save the list as an Excel workbook or as "CSV UTF-8".'
            )


def _require_distinct(
    entries: Sequence[Entry], samples: Sequence[Sample], noun: str, key: Callable[[Sample], Hashable]
) -> None:
    uses: defaultdict[Hashable, list[Entry]] = defaultdict(list)
    for entry, sample in zip(entries, samples, strict=True):
        uses[key(sample)].append(entry)
    repeats = [f"{text} ({_places(same)})" for text, same in uses.items() if len(same) > 1]
    if repeats:
        raise PoolDeskError(f"each sample needs its own {noun}. Used more than once: {listed(repeats, 5)}.")


def _places(entries: Sequence[Entry]) -> str:
    if len({(entry.sheet.name, entry.column) for entry in entries}) == 1:
        return "rows " + listed([str(entry.row + 1) for entry in entries], 4)
    return listed([entry.place for entry in entries], 4)
