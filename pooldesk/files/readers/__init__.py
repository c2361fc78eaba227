"""Finds the readings in an instrument's export: cells -> grids and well lists -> named readings."""

from pooldesk.files.readers.export import Export, read_export, read_pasted
from pooldesk.files.readers.ranges import read_range

__all__ = ["Export", "read_export", "read_pasted", "read_range"]
