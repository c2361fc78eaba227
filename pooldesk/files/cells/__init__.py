"""Turns the bytes of a workbook or a text file into sheets of cells."""

from pooldesk.files.cells.sheet import (
    Cell,
    Row,
    Sheet,
    cell_name,
    cell_text,
    column_letters,
    filled,
    is_blank,
    plain_words,
)
from pooldesk.files.cells.source import Source, load_file, load_text

__all__ = [
    "Cell",
    "Row",
    "Sheet",
    "Source",
    "cell_name",
    "cell_text",
    "column_letters",
    "filled",
    "is_blank",
    "load_file",
    "load_text",
    "plain_words",
]
