"""Text in any script: which font prints each character, how wide it is, and where lines break."""

import re
import unicodedata
from functools import cache, lru_cache
from itertools import groupby
from typing import NamedTuple

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from pooldesk.files.sheets.content import code_point
from pooldesk.files.sheets.pdf.shaping import JOINERS, Shaped, shape, shaping_font, visual_order
from pooldesk.paths import resource

_REGULAR, _BOLD, _CJK = "DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "wqy-microhei.ttc"
# Nearly all that a sheet prints. Both weights have these, so no character needs looking up.
_ORDINARY = re.compile("[ -~µ×·→]*")
# A stand-in such as [U+1F9EA] is never broken across lines.
_UNBREAKABLE = re.compile(r"\[U\+[0-9A-F]{4,6}\]|.", re.DOTALL)
_WORDS = re.compile(r"[^ _/-]*[_/-]+ *|[^ _/-]+ *| +")


class Style(NamedTuple):
    size: float
    bold: bool = False

    @property
    def leading(self) -> float:
        return self.size * 1.28


class _Embedded(NamedTuple):
    """Text that is written as text. `width` is for a size of 1."""

    font: str
    text: str
    width: float


@cache
def _embedded_font(file_name: str) -> TTFont:
    font = TTFont(file_name, str(resource("fonts", file_name)))
    pdfmetrics.registerFont(font)
    return font


def base_font() -> str:
    return _embedded_font(_REGULAR).fontName


@cache
def _font_for(character: str, bold: bool) -> tuple[str, bool] | None:
    """The font's file, and whether it must be shaped; None where nothing would be seen."""
    if not character.isprintable() and character != "\N{NO-BREAK SPACE}":
        return None
    if shaped := shaping_font(character):
        return shaped, True
    for file_name in (_BOLD, _REGULAR, _CJK) if bold else (_REGULAR, _CJK):
        if _embedded_font(file_name).face.charToGlyph.get(ord(character)):
            is_invisible = "VARIATION SELECTOR" in unicodedata.name(character, "")
            # reportlab can neither reverse text, nor map characters past U+FFFF for search and copy.
            must_shape = unicodedata.bidirectional(character) in ("R", "AL") or ord(character) > 0xFFFF
            return None if is_invisible else (file_name, must_shape)
    return None


def printable(text: str) -> str:
    """Put a visible code in place of each character that no font has, or that has no shape."""
    if _ORDINARY.fullmatch(text):
        return text
    text = unicodedata.normalize("NFC", text)
    return "".join(
        character
        if _font_for(character, False) or (character in JOINERS and at and shaping_font(text[at - 1]))
        else code_point(character)
        for at, character in enumerate(text)
    )


@lru_cache(maxsize=20_000)
def _runs(text: str, bold: bool) -> tuple[_Embedded | Shaped, ...]:
    """The pieces of a line, from left to right."""

    def embedded(file_name: str, piece: str) -> _Embedded:
        return _Embedded(file_name, piece, _embedded_font(file_name).stringWidth(piece, 1))

    text = printable(text)
    if _ORDINARY.fullmatch(text):
        return (embedded(_BOLD if bold else _REGULAR, text),)
    runs: list[_Embedded | Shaped] = []
    for piece, backwards in visual_order(text):
        fonts: list[tuple[str, bool]] = []
        for character in piece:
            # Marks stay with the Hebrew or Arabic letter that they sit on.
            follows = fonts and (character in JOINERS or (backwards and _is_mark_in(character, fonts[-1][0])))
            fonts.append(fonts[-1] if follows else _font_for(character, bold) or (_REGULAR, False))
        parts = []
        for (file_name, must_shape), group in groupby(zip(fonts, piece, strict=True), key=lambda pair: pair[0]):
            part = "".join(character for _, character in group)
            parts.append(shape(file_name, part, backwards) if must_shape or backwards else embedded(file_name, part))
        runs += reversed(parts) if backwards else parts
    return tuple(runs)


def _is_mark_in(character: str, file_name: str) -> bool:
    return bool(unicodedata.combining(character)) and ord(character) in _embedded_font(file_name).face.charToGlyph


def width_of(text: str, style: Style) -> float:
    return style.size * sum(run.width for run in _runs(text, style.bold))


def draw_text(canvas: Canvas, x: float, y: float, text: str, style: Style) -> None:
    for run in _runs(text, style.bold):
        if isinstance(run, Shaped):
            run.draw(canvas, x, y, style.size)
        else:
            line = canvas.beginText(x, y)
            line.setFont(run.font, style.size)
            line.textOut(run.text)
            canvas.drawText(line)
        x += run.width * style.size


def words_of(text: str) -> list[str]:
    return _WORDS.findall(printable(text))


def wrap(text: str, style: Style, width: float) -> list[str]:
    """Break after spaces and dashes, and inside a word only if it is wider than a line."""
    if width_of(text, style) <= width:
        return [text]
    lines = [""]
    for word in words_of(text):
        for piece in [word] if width_of(word.rstrip(), style) <= width else _letters(word):
            if lines[-1] and width_of((lines[-1] + piece).rstrip(), style) > width:
                lines.append("")
            lines[-1] += piece
    return [line.rstrip() for line in lines]


def _letters(word: str) -> list[str]:
    letters: list[str] = []
    for letter in _UNBREAKABLE.findall(word):
        if letters and (letter in JOINERS or unicodedata.category(letter[0]).startswith("M")):
            letters[-1] += letter
        else:
            letters.append(letter)
    return letters


def abridged(text: str, style: Style, width: float, most: int = 3) -> list[str]:
    """For headings that repeat on every page. Names most often differ at the end, so the middle goes."""
    lines = wrap(text, style, width)
    return lines if len(lines) <= most + 1 else [*lines[: most - 1], "[…]", lines[-1]]
