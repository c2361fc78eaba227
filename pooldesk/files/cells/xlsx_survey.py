"""A quick first pass over the XML of an xlsx workbook."""

import html
import posixpath
import re
from collections.abc import Iterator, Mapping
from xml.etree import ElementTree

from pooldesk.files.cells.limits import MOST_CELLS, damaged
from pooldesk.files.cells.survey import Place, Survey, is_label_format

_CELL = rb"<(?:\w+:)?c(?=\s)"
_REFERENCE = rb"""[^>]*?\sr=["']([A-Za-z]+)(\d+)[^>]*(?<!/)>"""
_FILLED_CELL = re.compile(_CELL + _REFERENCE)
_ERROR_CELL = re.compile(_CELL + rb"""(?=[^>]*\st=["']e["'])""" + _REFERENCE + rb"(?:<(?:\w+:)?v>(#[^<]*))?")
# A formula that no spreadsheet has calculated has no stored value.
_UNCALCULATED_CELL = re.compile(
    _CELL + rb"""(?![^>]*\st=["']str)""" + _REFERENCE + rb"<f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>"
)
_UNPLACED_CELL = re.compile(rb"<(?:\w+:)?c(?:>|\s(?![^>]*\br=))")
_ROW = re.compile(rb"<(?:\w+:)?row\b")
_ROW_NUMBER = re.compile(rb"""<(?:\w+:)?row\s[^>]*?\br=["'](\d+)""")
_DECLARED_COUNT = re.compile(rb"""[cC]ount=["'](\d+)""")


def survey_xlsx(parts: Mapping[str, bytes]) -> list[Survey]:
    """Survey each sheet, in the workbook's order. `parts` maps lower-case member names to their bytes."""
    declared = _DECLARED_COUNT.findall(parts.get("xl/sharedstrings.xml", b"")[:2000])
    if any(int(count) > MOST_CELLS for count in declared):
        raise damaged()
    relations = _elements(parts["xl/_rels/workbook.xml.rels"], "Relationship")
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    formats = _label_formats(parts["xl/styles.xml"]) if "xl/styles.xml" in parts else {}
    surveys = []
    for sheet in _elements(parts["xl/workbook.xml"], "sheet"):
        key = next((value for name, value in sheet.items() if name.endswith("}id")), None)
        target = targets[key].replace("\\", "/").lower().lstrip("/")
        member = target if target in parts else posixpath.normpath(f"xl/{target}")
        surveys.append(_survey_sheet(parts[member], formats))
    return surveys


def _survey_sheet(xml: bytes, formats: Mapping[int, str]) -> Survey:
    references = _FILLED_CELL.findall(xml)
    height = max(map(int, {digits for _, digits in references}), default=0)
    width = max(map(_column_number, {letters for letters, _ in references}), default=0)
    if _UNPLACED_CELL.search(xml):
        # A cell with no reference follows the one before it.
        rows = _ROW.split(xml)[1:]
        numbers = [int(digits) for digits in _ROW_NUMBER.findall(xml)]
        height = max(height, *numbers, 0) + len(rows) - len(numbers)
        width += max((len(_UNPLACED_CELL.findall(row)) for row in rows), default=0)
    errors: dict[Place, str] = {}
    if b"</f>" in xml:
        for letters, digits, formula in _UNCALCULATED_CELL.findall(xml):
            errors[_place(letters, digits)] = "=" + html.unescape(formula.decode())
    if b'"e"' in xml or b"'e'" in xml:
        for letters, digits, error in _ERROR_CELL.findall(xml):
            errors[_place(letters, digits)] = error.decode() or "#ERROR"
    label_formats = {}
    if formats:
        styles = b"|".join(b"%d" % style for style in formats)
        styled_cell = _CELL + rb"""(?=[^>]*\ss=["'](%b)["'])""" % styles + _REFERENCE
        for style, letters, digits in re.findall(styled_cell, xml):
            label_formats[_place(letters, digits)] = formats[int(style)]
    return Survey(height, width, errors, label_formats)


def _label_formats(styles: bytes) -> dict[int, str]:
    codes = {entry.get("numFmtId"): entry.get("formatCode", "") for entry in _elements(styles, "numFmt")}
    return {
        index: code
        for cell_styles in _elements(styles, "cellXfs")
        for index, style in enumerate(cell_styles)
        if is_label_format(code := codes.get(style.get("numFmtId"), ""))
    }


def _elements(xml: bytes, tag: str) -> Iterator[ElementTree.Element]:
    return ElementTree.fromstring(xml).iterfind(f".//{{*}}{tag}")


def _place(letters: bytes, digits: bytes) -> Place:
    return int(digits) - 1, _column_number(letters) - 1


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters[:8].upper():
        number = number * 26 + letter - ord("A") + 1
    return number
