"""Plates at their actual size, to lay under clear ones."""

from reportlab.lib.units import mm

from pooldesk.files.sheets.content import Mark, PlateMap, Text
from pooldesk.files.sheets.overview import pool_maps, sample_maps
from pooldesk.files.sheets.pdf.fonts import Style
from pooldesk.files.sheets.pdf.pages import BLACK, RULE, SHADE, WHITE, Block, Pages
from pooldesk.files.sheets.pdf.prose import draw_paragraph, heading
from pooldesk.files.sheets.tracking import Stage
from pooldesk.lab.wells import Well, row_letters

# The ANSI/SLAS footprint.
_WIDTH, _HEIGHT = 127.76 * mm, 85.48 * mm
_LABEL = Style(7.5, bold=True)
_SMALLEST_LEGIBLE = 5


def templates(pages: Pages, stage: Stage) -> None:
    plan = pages.run.plan
    maps = [*pool_maps(plan), *sample_maps(plan)]
    for plate_map in stage.track(maps, len(maps)):
        if not plate_map.plate.is_rack:
            pages.flow([_template(pages, plate_map)], heading=heading(pages, plate_map.title))
    for label in dict.fromkeys(each.plate.label for each in maps if each.plate.is_rack):
        draw_paragraph(pages, Text(f"{label}: there is no template, as paper cannot be seen through it. Use labels."))


def _template(pages: Pages, plate_map: PlateMap) -> Block:
    plate, canvas = plate_map.plate, pages.canvas
    radius = plate.diameter_mm * mm / 2
    in_well = Style(min(14, 0.75 * radius), bold=True)

    def draw(x: float, top: float) -> None:
        def centre(well: Well) -> tuple[float, float]:
            across, down = plate.first_x_mm + well.column * plate.pitch_mm, plate.first_y_mm + well.row * plate.pitch_mm
            return x + across * mm, top - down * mm

        pages.pen(1)
        canvas.roundRect(x, top - _HEIGHT, _WIDTH, _HEIGHT, 3.18 * mm)
        for column in range(plate.columns):
            across, up = centre(Well(0, column))
            pages.text(across, up + radius + 0.9 * mm, str(column + 1), _LABEL, 0.5)
        for row in range(plate.rows):
            across, up = centre(Well(row, 0))
            pages.text(across - radius - 3 * mm, up - 2.7, row_letters(row), _LABEL, 0.5)
        for well in plate.wells():
            entry = plate_map.entries.get(well)
            pages.pen(*((0.9, BLACK) if entry else (0.3, RULE)))
            canvas.setFillGray(SHADE if entry and entry.mark is Mark.SHADED else WHITE)
            canvas.circle(*centre(well), radius, fill=1)
            canvas.setFillGray(BLACK)
            if entry and in_well.size >= _SMALLEST_LEGIBLE:
                across, up = centre(well)
                pages.text(across, up - 0.36 * in_well.size, str(well), in_well, 0.5)
        _rulers(pages, x, top)

    return Block(_HEIGHT + 12 * mm, draw)


def _rulers(pages: Pages, x: float, top: float) -> None:
    """One each way, as a printer can scale the two differently."""
    canvas, small = pages.canvas, Style(8)
    base, side = top - _HEIGHT - 6 * mm, x + _WIDTH + 5 * mm
    pages.pen(0.6)
    canvas.line(x, base, x + 100 * mm, base)
    canvas.line(side, top, side, top - 80 * mm)
    for at in range(0, 101, 10):
        canvas.line(x + at * mm, base, x + at * mm, base + (3 if at % 50 == 0 else 1.6) * mm)
        if at <= 80:
            canvas.line(side, top - at * mm, side + (3 if at % 40 == 0 else 1.6) * mm, top - at * mm)
    pages.text(x + 102 * mm, base, "100 mm", small)
    pages.text(side + 4 * mm, top - 81 * mm, "80 mm", small)
    advice = [
        "Print at actual size (100%),",
        "not “fit to page”.",
        "",
        "Check both rulers before",
        "you lay a plate on this.",
    ]
    pages.lines(side + 7 * mm, top, advice, small)
