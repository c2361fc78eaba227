"""Draws the SVG icon in the formats that Windows and macOS want."""

from pathlib import Path

from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

_PIXELS = 1024


def write_icons(svg: Path, folder: Path) -> None:
    drawing = QImage(_PIXELS, _PIXELS, QImage.Format.Format_RGBA8888)
    drawing.fill(Qt.GlobalColor.transparent)
    with QPainter(drawing) as painter:
        QSvgRenderer(str(svg)).render(painter)
    picture = Image.frombytes("RGBA", (_PIXELS, _PIXELS), bytes(drawing.constBits()))
    folder.mkdir(parents=True, exist_ok=True)
    picture.save(folder / "pooldesk.ico")
    picture.save(folder / "pooldesk.icns")
