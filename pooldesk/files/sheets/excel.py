"""Writes sections as the sheets of a print-ready workbook, a row at a time."""

import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.formatting.rule import Rule
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.pagebreak import Break

from pooldesk.experiment.run import Experiment
from pooldesk.files.sheets.content import Cell, Facts, Mark, PlateMap, Section, Table, Text, Tone, code_point
from pooldesk.files.sheets.options import Paper
from pooldesk.lab.wells import Well, row_letters
from pooldesk.version import __version__

_PAPER_CODES = {Paper.A4: 9, Paper.LETTER: 1}
_ESCAPED = re.compile(r"[\x00-\x08\x0b-\x1f]|_(?=x[0-9A-Fa-f]{4}_)")
_UNWRITABLE = re.compile("[\ud800-\udfff\ufffe\uffff]")
_FONT_SIZES = {Tone.TITLE: 20, Tone.LEAD: 14, Tone.HEADING: 12, Tone.BODY: 11, Tone.WARNING: 11}
_TALLEST_ROW = 409  # points
_MOST_PAGE_BREAKS = 1_000
# Widths, in characters.
_UPRIGHT_PAGE, _SIDEWAYS_PAGE, _NARROW_COLUMN, _WELL = 115, 190, 4, 8


def _fill(colour: str) -> PatternFill:
    return PatternFill("solid", start_color=colour, end_color=colour)


def _styles() -> list[NamedStyle]:
    line = Side("thin", color="808080")
    box = Border(left=line, right=line, top=line, bottom=line)
    left = Alignment(horizontal="left", vertical="top", wrap_text=True)
    centre = Alignment(horizontal="center", vertical="center", wrap_text=True)
    upright = Alignment(horizontal="center", text_rotation=90)
    grey = _fill("DDDDDD")

    def font(size: int = 11, bold: bool = False, colour: str = "000000") -> Font:
        return Font(name="Calibri", size=size, bold=bold, color=colour)

    styles = [
        NamedStyle("LABEL", font(bold=True), alignment=left),
        NamedStyle("AXIS", font(bold=True), alignment=centre),
        NamedStyle("HEADER", font(bold=True), grey, box, left),
        NamedStyle("UPRIGHT", font(bold=True), grey, box, upright),
    ]
    for tone, size in _FONT_SIZES.items():
        fill = _fill("FFE699") if tone is Tone.WARNING else None
        styles.append(NamedStyle(f"Text {tone.name}", font(size, tone is not Tone.BODY), fill, alignment=left))
    for mark, fill in (Mark.PLAIN, None), (Mark.SHADED, grey), (Mark.SOLID, _fill("000000")):
        ink = "FFFFFF" if mark is Mark.SOLID else "000000"
        styles.append(NamedStyle(f"Well {mark.name}", font(9, mark is Mark.SOLID, ink), fill, box, centre))
    for mark, fill in (Mark.PLAIN, None), (Mark.SHADED, _fill("EEEEEE")), (Mark.SOLID, _fill("CCCCCC")):
        styles.append(NamedStyle(f"Row {mark.name}", font(11, mark is Mark.SOLID), fill, alignment=left))
    return styles


def _xml_text(text: str) -> str:
    """XML forbids most control characters; Excel reads _x0001_ as one."""
    text = _UNWRITABLE.sub(lambda match: code_point(match[0]), text)
    return _ESCAPED.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def _lines_needed(text: str, width: float) -> int:
    """Not every spreadsheet fits a row to its text, so estimate generously. CJK characters are twice as wide."""
    if len(text) < width and text.isascii() and "\n" not in text:
        return 1
    lengths = (sum(1 + (ord(character) > 0x2E7F) for character in line) for line in text.split("\n"))
    return sum(int(length // width) + 1 for length in lengths)


def workbook_bytes(run: Experiment, paper: Paper, sections: Iterable[Section], footnote: str = "") -> bytes:
    book = Workbook(write_only=True)
    book.properties.creator = f"PoolDesk {__version__}"
    for style in _styles():
        book.add_named_style(style)
    content = io.BytesIO()
    try:
        for section in sections:
            sheet = book.create_sheet(section.name)
            _set_up_page(sheet, run, paper, footnote)
            _SheetWriter(sheet, section).write()
    finally:
        # Also after a cancel: saving is what makes openpyxl close and delete its temporary files.
        book.save(content)
    return content.getvalue()


def _set_up_page(sheet: Any, run: Experiment, paper: Paper, footnote: str) -> None:
    sheet.page_setup.paperSize = _PAPER_CODES[paper]
    sheet.page_margins.left = sheet.page_margins.right = 0.5
    sheet.page_margins.header = sheet.page_margins.footer = 0.4
    # A header holds 255 characters, and "&" starts a code in it.
    name = "".join(c if c.isprintable() else code_point(c) for c in run.name)
    name = name if len(name) <= 70 else f"{name[:45]}…{name[-24:]}"
    header, footer = sheet.HeaderFooter.oddHeader, sheet.HeaderFooter.oddFooter
    header.left.text = name.replace("&", "&&")
    header.right.text = f"&A · Design {run.plan.fingerprint}"
    footer.left.text = f"Initials ________   Date __________   {footnote}".strip()
    footer.right.text = "Page &P of &N"
    for part in header.left, header.right, footer.left, footer.right:
        part.size = 8


class _SheetWriter:
    """Widths and frozen panes are written before the first row, so they are worked out from the items first."""

    def __init__(self, sheet: Any, section: Section) -> None:
        self.sheet, self.items, self.rows = sheet, section.items, 0
        self.table = next((item for item in self.items if isinstance(item, Table)), None)
        columns = max((item.plate.columns for item in self.items if isinstance(item, PlateMap)), default=0)
        self.widths = [4, *[max(_WELL, 66 // columns)] * columns] if columns else [26, 72]
        if self.table:
            self.widths = [width + 1 for _, width in self.table.columns]
        self.has_maps = columns > 0
        self.height_on_page = 0.0

    def write(self) -> None:
        self._lay_out()
        for item in self.items:
            if isinstance(item, Table):
                self._table(item)
            elif isinstance(item, PlateMap):
                self._map(item)
            elif isinstance(item, Facts):
                for label, value in item.rows:
                    self._across([self._cell(label, "LABEL")], Text(value))
            else:
                if item.tone is Tone.HEADING and self.rows:
                    self._append([])
                self._across([], item)

    def _lay_out(self) -> None:
        sheet, total = self.sheet, sum(self.widths)
        for number, width in enumerate(self.widths, 1):
            sheet.column_dimensions[get_column_letter(number)].width = width
        sheet.page_setup.orientation = "landscape" if total > _UPRIGHT_PAGE else "portrait"
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToWidth = 1 if self.has_maps else -(-total // _SIDEWAYS_PAGE)
        sheet.page_setup.fitToHeight = 0
        is_list = self.table is not None and self.table is self.items[-1]
        sheet.sheet_view.showGridLines = sheet.print_options.gridLines = is_list
        if self.table and is_list:
            above = sum(len(item.rows) if isinstance(item, Facts) else 1 for item in self.items[:-1])
            header = above + (above > 0) + 1
            is_wide = total > _UPRIGHT_PAGE and self.widths[-1] <= _NARROW_COLUMN
            if above <= 3:
                sheet.freeze_panes = f"{'B' if is_wide else 'A'}{header + 1}"
            sheet.print_title_rows = f"{header}:{header}"
            if is_wide:
                sheet.print_title_cols = "A:A"

    def _cell(self, value: Cell, style: str) -> Any:
        cell = WriteOnlyCell(self.sheet, _xml_text(value) or None if isinstance(value, str) else value)
        if isinstance(value, str) and value:
            cell.data_type = "s"  # never a formula or an error code
        cell.style = style
        if isinstance(value, str) and value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # nor after the cell is edited
        return cell

    def _append(self, cells: Sequence[Any], height: float | None = None) -> None:
        self.rows += 1
        if height:
            self.sheet.row_dimensions[self.rows].height = min(height, _TALLEST_ROW)
        self.sheet.append(cells)

    def _across(self, before: list[Any], text: Text) -> None:
        """A row whose last cell runs to the sheet's right edge."""
        size, first = _FONT_SIZES[text.tone], len(before)
        width = sum(self.widths[first:]) * 11 / size * (1 if text.tone is Tone.BODY else 0.9)
        shown = f"Warning: {text.text}" if text.tone is Tone.WARNING else text.text
        self._append(
            [*before, self._cell(shown, f"Text {text.tone.name}")], _lines_needed(shown, width) * size * 1.3 + 3
        )
        if first + 1 < len(self.widths):
            self.sheet.merged_cells.ranges.add(CellRange(None, first + 1, self.rows, len(self.widths), self.rows))

    def _table(self, table: Table) -> None:
        if self.rows:
            self._append([])
        narrow = [width <= _NARROW_COLUMN for width in self.widths]
        names = [name for name, _ in table.columns]
        self._append(
            [self._cell(name, "UPRIGHT" if turn else "HEADER") for name, turn in zip(names, narrow, strict=True)],
            7.5 * max(map(len, names)) + 6 if narrow[-1] else self._height_for(names),
        )
        first = self.rows + 1
        for row in table.rows:
            style, height = f"Row {row.mark.name}", self._height_for(row.cells)
            # Styled cells are slow to write, so short, harmless values go in bare.
            bare = row.mark is Mark.PLAIN and not height
            self._append(
                [
                    value if bare and _needs_no_style(value, width) else self._cell(value, style)
                    for value, width in zip(row.cells, self.widths, strict=True)
                ],
                height,
            )
        if narrow[-1]:
            shaded = DifferentialStyle(font=Font(bold=True), fill=_fill("BBBBBB"))
            ones = Rule("cellIs", operator="equal", formula=["1"], dxf=shaded)
            self.sheet.conditional_formatting.add(f"B{first}:{get_column_letter(len(narrow))}{self.rows}", ones)

    def _height_for(self, cells: Sequence[Cell]) -> float | None:
        """None where one line will do."""
        texts = ((cell, width) for cell, width in zip(cells, self.widths, strict=True) if isinstance(cell, str))
        lines = max(_lines_needed(text, width) for text, width in texts)
        return 15 * lines if lines > 1 else None

    def _map(self, plate_map: PlateMap) -> None:
        plate = plate_map.plate
        texts = {well: f"{entry.name}\n{entry.detail}".removesuffix("\n") for well, entry in plate_map.entries.items()}
        heights = [26.0] * plate.rows
        for well, text in texts.items():
            heights[well.row] = max(heights[well.row], 12.5 * _lines_needed(text, self.widths[1] + 1) + 2)
        self._keep_on_one_page(sum(heights) + 50)
        self._across([], Text(plate_map.title, Tone.HEADING))
        self._append([None, *(self._cell(column + 1, "AXIS") for column in range(plate.columns))])
        for row, height in enumerate(heights):
            cells = [self._cell(row_letters(row), "AXIS")]
            for well in (Well(row, column) for column in range(plate.columns)):
                mark = plate_map.entries[well].mark if well in texts else Mark.PLAIN
                cells.append(self._cell(texts.get(well, ""), f"Well {mark.name}"))
            self._append(cells, height)
        self._append([])

    def _keep_on_one_page(self, height: float) -> None:
        total = sum(self.widths)
        # Points down the page, which grow as a wide sheet is shrunk to fit across it.
        room = 440 * max(1, total / 128) if total > _UPRIGHT_PAGE else 690
        breaks = self.sheet.row_breaks
        if self.height_on_page and self.height_on_page + height > room and len(breaks) < _MOST_PAGE_BREAKS:
            breaks.append(Break(self.rows))
            self.height_on_page = 0
        self.height_on_page += height


def _needs_no_style(value: Cell, width: int) -> bool:
    if not isinstance(value, str):
        return width <= _NARROW_COLUMN
    return 0 < len(value) < width and value[0] not in "=#" and value.isprintable() and "_x" not in value
