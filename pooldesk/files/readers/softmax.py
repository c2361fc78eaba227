"""The `Plate:` ... `~End` sections in which SoftMax Pro wraps its grids and sideways lists."""

from dataclasses import dataclass

from pooldesk.files.cells import Sheet, cell_text
from pooldesk.files.readers.block import whole_number_in

# Counted from the field that says "Raw" or "Reduced", as fluorescence adds a field before it.
_WAVELENGTHS_FIELD = 9
_WELL_COUNT_FIELD = 12


@dataclass(frozen=True)
class PlateSection:
    name: str
    rows: range
    wavelengths: tuple[str, ...]
    well_count: int | None

    def wavelength(self, index: int, count: int) -> str:
        """The name of one among `count` blocks that sit side by side."""
        if len(self.wavelengths) == count:
            return "" if self.wavelengths[index] == "0" else f"{self.wavelengths[index]} nm"
        return f"read {index + 1}" if count > 1 else ""


def plate_sections(sheet: Sheet) -> dict[int, PlateSection]:
    """The section that each row belongs to."""
    marks = [
        (index, cell_text(row[0]).lower())
        for index, row in enumerate(sheet.rows)
        if row and isinstance(row[0], str) and row[0].lower() in ("plate:", "~end")
    ]
    sections: dict[int, PlateSection] = {}
    for (start, mark), (stop, _) in zip(marks, [*marks, (len(sheet.rows), "")][1:], strict=True):
        fields = [cell_text(cell).lower() for cell in sheet.rows[start]]
        if mark == "plate:" and {"plateformat", "timeformat"} & set(fields):
            base = next((at for at, field in enumerate(fields) if field in ("raw", "reduced")), len(fields))
            section = PlateSection(
                sheet.text(start, 1),
                range(start + 1, stop),
                tuple(sheet.text(start, base + _WAVELENGTHS_FIELD).split()),
                whole_number_in(sheet.cell(start, base + _WELL_COUNT_FIELD)),
            )
            sections.update(dict.fromkeys(section.rows, section))
    return sections
