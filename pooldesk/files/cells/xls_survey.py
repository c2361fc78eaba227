"""A quick first pass over the records of an xls workbook. It has no checksum, so sizes are checked here."""

import struct
from collections.abc import Iterator, Mapping

from pooldesk.files.cells.compound import password_protected
from pooldesk.files.cells.limits import damaged, require_cells
from pooldesk.files.cells.survey import Place, Survey, is_label_format

_BEGIN, _END, _SHEET, _PASSWORD, _STRINGS = 0x0809, 0x000A, 0x0085, 0x002F, 0x00FC
_FORMAT, _STYLE, _DIMENSIONS = 0x041E, 0x00E0, 0x0200
_FORMULA, _NUMBER_RUN, _BOOLEAN_OR_ERROR = 0x0006, 0x00BD, 0x0205
_CELLS = {_FORMULA, _NUMBER_RUN, _BOOLEAN_OR_ERROR, 0x0203, 0x0204, 0x027E, 0x00FD, 0x00D6}
_EXCEL_97 = b"\x00\x06"
_MOST_ROWS, _MOST_COLUMNS = 65_536, 256


def survey_xls(stream: bytes) -> list[Survey]:
    """Survey each sheet, in the workbook's order."""
    starts, style_formats, codes = [], [], {}
    for kind, body in _records(stream, 0):
        if kind == _PASSWORD:
            raise password_protected()
        if kind == _SHEET:
            starts.append(struct.unpack_from("<I", body)[0])
        elif kind == _STRINGS and struct.unpack_from("<I", body, 4)[0] > len(stream):
            raise damaged()
        elif kind == _STYLE:
            style_formats.append(struct.unpack_from("<H", body, 2)[0])
        elif kind == _FORMAT and stream[4:6] == _EXCEL_97:
            number, _, is_wide = struct.unpack_from("<HHB", body)
            codes[number] = body[5:].decode("utf-16-le" if is_wide & 1 else "latin-1", "replace")
    if len(set(starts)) < len(starts):
        raise damaged()
    formats = {
        style: code for style, number in enumerate(style_formats) if is_label_format(code := codes.get(number, ""))
    }
    return [_survey_sheet(stream, start, formats) for start in starts]


def _survey_sheet(stream: bytes, start: int, formats: Mapping[int, str]) -> Survey:
    height = width = 0
    errors: dict[Place, str] = {}
    label_formats = {}
    for kind, body in _records(stream, start):
        if kind == _DIMENSIONS:
            top, bottom, left, right = struct.unpack_from("<IIHH" if len(body) > 10 else "<4H", body)
            if bottom and right and not (top < bottom <= _MOST_ROWS and left < right <= _MOST_COLUMNS + 1):
                raise damaged()
            require_cells((bottom - top) * (right - left))
        elif kind in _CELLS:
            row, first = struct.unpack_from("<HH", body)
            count = (len(body) - 6) // 6 if kind == _NUMBER_RUN else 1
            height, width = max(height, row + 1), max(width, first + count)
            if (kind == _BOOLEAN_OR_ERROR and body[7]) or (
                kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff"
            ):
                errors[row, first] = "#ERROR"
            for step in range(count if formats else 0):
                (style,) = struct.unpack_from("<H", body, 4 + 6 * step)
                if style in formats:
                    label_formats[row, first + step] = formats[style]
    if width > _MOST_COLUMNS:
        raise damaged()
    return Survey(height, width, errors, label_formats)


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    if struct.unpack_from("<H", stream, position)[0] != _BEGIN:
        raise damaged()
    while True:
        kind, size = struct.unpack_from("<HH", stream, position)
        if kind == _END:
            return
        position += 4 + size
        yield kind, stream[position - size : position]
