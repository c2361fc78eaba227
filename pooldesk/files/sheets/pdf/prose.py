"""Paragraphs and tables."""

from collections.abc import Iterator, Sequence
from functools import partial

from reportlab.lib.units import mm

from pooldesk.files.sheets.content import Cell, Facts, Mark, Row, Table, Text, Tone
from pooldesk.files.sheets.pdf.fonts import Style, abridged, wrap
from pooldesk.files.sheets.pdf.pages import BLACK, NOTHING, SHADE, WHITE, Block, Pages, space, stacked
from pooldesk.lab.calls import value_text

BODY, STRONG, HEADING = Style(10), Style(10, bold=True), Style(12, bold=True)
_FILLS = {Mark.PLAIN: WHITE, Mark.SHADED: 0.94, Mark.SOLID: SHADE}
# Taller text is cut into blocks of this many lines, so that it can run over a page.
MOST_LINES = 20
_STYLES = {Tone.TITLE: Style(21, bold=True), Tone.LEAD: Style(14, bold=True), Tone.BODY: BODY, Tone.WARNING: STRONG}
_PAD = 1.3 * mm
_NARROW_TABLE = 56  # characters


def heading(pages: Pages, title: str, note: str = "") -> Block:
    lines = abridged(title, HEADING, pages.width)
    notes = wrap(note, BODY, pages.width) if note else []
    return stacked([space(3 * mm), text_block(pages, lines, HEADING), text_block(pages, notes, BODY), space(1.2 * mm)])


def text_block(pages: Pages, lines: Sequence[str], style: Style) -> Block:
    return Block(len(lines) * style.leading, lambda x, top: pages.lines(x, top, lines, style))


def draw_paragraph(pages: Pages, text: Text, above: Block = NOTHING) -> None:
    style = _STYLES[text.tone]
    if text.tone is Tone.TITLE:
        pages.keep_free(60 * mm)
    boxed = text.tone is Tone.WARNING
    lines = wrap(text.text, style, pages.width - boxed * 14 * mm)
    chunks = (lines[start : start + MOST_LINES] for start in range(0, len(lines), MOST_LINES))
    blocks = (_warning(pages, chunk) if boxed else text_block(pages, chunk, style) for chunk in chunks)
    pages.flow((stacked([space(1.8 * mm), block]) for block in blocks), heading=above)


def _warning(pages: Pages, lines: Sequence[str]) -> Block:
    height = len(lines) * STRONG.leading + 4 * mm

    def draw(x: float, top: float) -> None:
        pages.fill(x, top, 8 * mm, height, BLACK)
        pages.text(x + 4 * mm, top - height / 2 - 5, "!", Style(14, bold=True), 0.5, WHITE)
        pages.pen(1.4)
        pages.canvas.rect(x, top - height, pages.width, height)
        pages.lines(x + 11 * mm, top - 2 * mm, lines, STRONG)

    return Block(height, draw)


def row_blocks(
    pages: Pages, texts: Sequence[str], widths: Sequence[float], styles: Sequence[Style], fill: float = WHITE
) -> Iterator[Block]:
    cells = [wrap(text, style, width - 2 * _PAD) for text, style, width in zip(texts, styles, widths, strict=True)]

    def draw(part: list[list[str]], height: float, x: float, top: float) -> None:
        if fill != WHITE:
            pages.fill(x, top, sum(widths), height, fill)
        pages.rule(x, top - height, sum(widths))
        for lines, style, width in zip(part, styles, widths, strict=True):
            pages.lines(x + _PAD, top - 0.5 * mm, lines, style)
            x += width

    for start in range(0, max(map(len, cells)), MOST_LINES):
        part = [lines[start : start + MOST_LINES] for lines in cells]
        height = max(len(lines) * style.leading for lines, style in zip(part, styles, strict=True)) + 1 * mm
        yield Block(height, partial(draw, part, height))


def draw_facts(pages: Pages, facts: Facts, above: Block = NOTHING) -> None:
    widths, styles = (49.5 * mm, pages.width - 49.5 * mm), (Style(9, bold=True), Style(9))
    pages.flow((block for row in facts.rows for block in row_blocks(pages, row, widths, styles)), heading=above)


def draw_table(pages: Pages, table: Table, size: float = 9, note: str = "") -> None:
    """A narrow table is set in two columns, to save paper."""
    names, characters = zip(*table.columns, strict=True)
    columns = 2 if sum(characters) <= _NARROW_TABLE else 1
    size -= 0.5 * (columns - 1)
    widths = [pages.column_width(columns) * count / sum(characters) for count in characters]
    plain, bold = [Style(size)] * len(names), [Style(size, bold=True)] * len(names)

    def blocks(row: Row) -> Iterator[Block]:
        texts = list(map(_cell_text, row.cells))
        return row_blocks(pages, texts, widths, bold if row.mark is Mark.SOLID else plain, _FILLS[row.mark])

    underline = Block(0.8, lambda x, top: pages.rule(x, top, sum(widths), 0.9, BLACK))
    header = stacked([*row_blocks(pages, names, widths, bold), underline])
    rows = (block for row in table.rows for block in blocks(row))
    pages.flow(rows, columns, heading(pages, table.title, note), header)


def _cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else value_text(cell)
