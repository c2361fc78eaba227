"""Draws a sheet's content, whatever its kind."""

from collections.abc import Iterable

from pooldesk.files.sheets.content import Facts, Item, PlateMap, Table, Tone
from pooldesk.files.sheets.pdf.maps import draw_map
from pooldesk.files.sheets.pdf.pages import NOTHING, Pages
from pooldesk.files.sheets.pdf.prose import draw_facts, draw_paragraph, draw_table, heading


def draw_items(pages: Pages, items: Iterable[Item]) -> None:
    # A heading is drawn with what follows it, so that it never ends a page.
    above = NOTHING
    for item in items:
        if isinstance(item, PlateMap):
            draw_map(pages, item)
        elif isinstance(item, Table):
            draw_table(pages, item)
        elif isinstance(item, Facts):
            draw_facts(pages, item, above)
        elif item.tone is Tone.HEADING:
            above = heading(pages, item.text)
            continue
        else:
            draw_paragraph(pages, item, above)
        above = NOTHING
