"""Scripts whose letters join, stack or run from right to left. HarfBuzz shapes them, and they are drawn as outlines."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

import uharfbuzz  # type: ignore[import-untyped]
from reportlab.pdfgen.canvas import Canvas
from reportlab.pdfgen.pathobject import PDFPathObject

from pooldesk.paths import resource

JOINERS = ("\N{ZERO WIDTH NON-JOINER}", "\N{ZERO WIDTH JOINER}")
_SCRIPTS = ("Arabic", "Bengali", "Devanagari", "Ethiopic", "Tamil", "Telugu", "Thai")
_NON_ZERO_WINDING = 1

# One letter for each character: Left-to-right, Right-to-left, Digit, Separator in a number, Mark, or "-" for neutral.
_CLASSES = {"L": "L", "R": "R", "AL": "R", "EN": "D", "AN": "D", "ES": "S", "CS": "S", "NSM": "M", "BN": "M"}
_BACKWARD_SPAN = re.compile(r"R(?:[^L]*[RD])?M*")
_NUMBER_OR_NOT = re.compile(r"D+(?:SD+)*|[^D]+")

Point = tuple[float, float]


@cache
def _font(file_name: str) -> Any:
    return uharfbuzz.Font(uharfbuzz.Face(resource("fonts", file_name).read_bytes()))


def shaping_font(character: str) -> str | None:
    script = unicodedata.name(character, "").partition(" ")[0].partition("-")[0].title()
    script = "Arabic" if script == "Extended" else script
    file_name = f"NotoSans{script}-Regular.ttf"
    return file_name if script in _SCRIPTS and _font(file_name).get_nominal_glyph(ord(character)) else None


def visual_order(text: str) -> Iterator[tuple[str, bool]]:
    """The pieces of a left-to-right line as the eye meets them, and whether each is read backwards."""
    classes = "".join(_CLASSES.get(unicodedata.bidirectional(character), "-") for character in text)
    done = 0
    while span := _BACKWARD_SPAN.search(classes, done):
        start, end = span.span()
        if text[end : end + 1] == ")" and text.count("(", start, end) > text.count(")", start, end):
            end += 1
        yield text[done:start], False
        for piece in reversed(list(_NUMBER_OR_NOT.finditer(classes, start, end))):
            yield text[piece.start() : piece.end()], not piece[0].startswith("D")
        done = end
    yield text[done:], False


@dataclass(frozen=True)
class Shaped:
    """Glyphs by number, with their places. `width` and the places are for a size of 1."""

    file_name: str
    glyphs: tuple[tuple[int, float, float], ...]
    width: float

    def draw(self, canvas: Canvas, x: float, y: float, size: float) -> None:
        scale = size / _font(self.file_name).face.upem
        for glyph, across, up in self.glyphs:
            outline = _outline(self.file_name, glyph)
            if outline.getCode():
                canvas.saveState()
                canvas.transform(scale, 0, 0, scale, x + across * size, y + up * size)
                canvas.drawPath(outline, stroke=0, fill=1, fillMode=_NON_ZERO_WINDING)
                canvas.restoreState()


def shape(file_name: str, text: str, backwards: bool) -> Shaped:
    font, buffer = _font(file_name), uharfbuzz.Buffer()
    buffer.add_str(text)
    buffer.guess_segment_properties()
    buffer.direction = "rtl" if backwards else "ltr"
    uharfbuzz.shape(font, buffer)
    em, pen, glyphs = font.face.upem, 0, []
    for info, place in zip(buffer.glyph_infos, buffer.glyph_positions, strict=True):
        glyphs.append((info.codepoint, (pen + place.x_offset) / em, place.y_offset / em))
        pen += place.x_advance
    return Shaped(file_name, tuple(glyphs), pen / em)


@cache
def _outline(file_name: str, glyph: int) -> PDFPathObject:
    pen = _Pen()
    _font(file_name).draw_glyph_with_pen(glyph, pen)
    return pen.path


class _Pen:
    """HarfBuzz calls these methods by name."""

    def __init__(self) -> None:
        self.path = PDFPathObject()
        self.at: Point = (0, 0)

    def moveTo(self, point: Point) -> None:
        self.path.moveTo(*point)
        self.at = point

    def lineTo(self, point: Point) -> None:
        self.path.lineTo(*point)
        self.at = point

    def curveTo(self, first: Point, second: Point, end: Point) -> None:
        self.path.curveTo(*first, *second, *end)
        self.at = end

    def qCurveTo(self, control: Point, end: Point) -> None:
        first, second = (((x + 2 * control[0]) / 3, (y + 2 * control[1]) / 3) for x, y in (self.at, end))
        self.curveTo(first, second, end)

    def closePath(self) -> None:
        self.path.close()
