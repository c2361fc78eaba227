"""Kinds of plate and rack, and the order in which their wells are filled."""

import json
from dataclasses import dataclass
from functools import cache, cached_property

from pooldesk.errors import PoolDeskError
from pooldesk.lab.wells import MOST_COLUMNS, MOST_ROWS, Well
from pooldesk.paths import resource

A1 = Well(0, 0)


@dataclass(frozen=True)
class PlateType:
    """`first_x_mm` and `first_y_mm` are the centre of A1, from the top left corner."""

    key: str
    label: str
    rows: int
    columns: int
    capacity_ul: int
    dead_ul: int
    is_rack: bool
    pitch_mm: float
    first_x_mm: float
    first_y_mm: float
    diameter_mm: float
    opentrons: str

    def __post_init__(self) -> None:
        if not (1 <= self.rows <= MOST_ROWS and 1 <= self.columns <= MOST_COLUMNS):
            raise PoolDeskError(f"A plate cannot have {self.rows} rows and {self.columns} columns.")

    def holds(self, well: Well) -> bool:
        return well.row < self.rows and well.column < self.columns

    def wells(self, by_column: bool = False) -> list[Well]:
        wells = [Well(row, column) for row in range(self.rows) for column in range(self.columns)]
        return sorted(wells, key=lambda well: well.column) if by_column else wells


@cache
def plate_types() -> dict[str, PlateType]:
    definitions = json.loads(resource("plates.json").read_text(encoding="utf-8"))
    return {fields["key"]: PlateType(**fields) for fields in definitions}


@dataclass(frozen=True)
class PlateSetup:
    """`start` applies to the first plate; the edge and the blocked wells are skipped on all."""

    plate: PlateType
    by_column: bool = True
    start: Well = A1
    skip_edge: bool = False
    blocked: tuple[Well, ...] = ()

    def __post_init__(self) -> None:
        for well in (self.start, *self.blocked):
            if not self.plate.holds(well):
                raise PoolDeskError(f"There is no well {well} on this kind of plate: {self.plate.label}.")
        if not self.usable:
            raise PoolDeskError(f"{self.plate.label}: no well is left. Use the edge, or block fewer wells.")

    def on(self, plate: PlateType) -> "PlateSetup":
        """The same choices on another kind of plate, as far as they apply there."""
        return PlateSetup(
            plate,
            self.by_column,
            self.start if plate.holds(self.start) else A1,
            self.skip_edge and plate.rows > 2,
            tuple(well for well in self.blocked if plate.holds(well) and plate.rows > 1),
        )

    @cached_property
    def usable(self) -> list[Well]:
        def on_edge(well: Well) -> bool:
            return well.row in (0, self.plate.rows - 1) or well.column in (0, self.plate.columns - 1)

        wells = self.plate.wells(self.by_column)
        return [well for well in wells if well not in self.blocked and not (self.skip_edge and on_edge(well))]

    @cached_property
    def usable_on_first(self) -> list[Well]:
        wells = self.plate.wells(self.by_column)
        passed = set(wells[: wells.index(self.start)])
        return [well for well in self.usable if well not in passed]
