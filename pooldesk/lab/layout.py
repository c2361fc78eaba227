"""Which well holds each sample, pool and control. Saved runs depend on this order never changing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice

from pooldesk.errors import PoolDeskError
from pooldesk.lab.plates import PlateSetup
from pooldesk.lab.samples import Sample
from pooldesk.lab.wells import Position


@dataclass(frozen=True)
class Control:
    name: str
    is_positive: bool
    position: Position


@dataclass(frozen=True)
class Layout:
    """A pool is mixed in the first of its wells, and shared out to the others, which are its replicates."""

    samples: tuple[Position, ...]
    pools: tuple[tuple[Position, ...], ...]
    controls: tuple[Control, ...]

    @cached_property
    def sample_plates(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(position.plate for position in self.samples))

    @cached_property
    def pool_plates(self) -> tuple[str, ...]:
        names = {position.plate for position in (*self.pool_at, *self.control_at)}
        return tuple(sorted(names, key=lambda name: (len(name), name)))

    @cached_property
    def sample_at(self) -> dict[Position, int]:
        return {position: sample for sample, position in enumerate(self.samples)}

    @cached_property
    def pool_at(self) -> dict[Position, int]:
        return {position: pool for pool, wells in enumerate(self.pools) for position in wells}

    @cached_property
    def control_at(self) -> dict[Position, Control]:
        return {control.position: control for control in self.controls}


def free_positions(setup: PlateSetup, plate_name: str) -> Iterator[Position]:
    for number in count(1):
        name = f"{plate_name} {number}"
        yield from (Position(name, well) for well in (setup.usable_on_first if number == 1 else setup.usable))


def place_samples(samples: Sequence[Sample], setup: PlateSetup) -> tuple[Position, ...]:
    """Keep the wells that the sample list gives, and fill the free ones with the rest."""
    given: dict[Position, str] = {}
    for sample in samples:
        if sample.well is not None:
            position = Position(sample.plate or "Sample plate 1", sample.well)
            if not setup.plate.holds(sample.well):
                raise PoolDeskError(
                    f'"{sample.name}" is in well {sample.well}, which is not on this kind of plate: '
                    f"{setup.plate.label}. Choose a larger sample plate."
                )
            if given.setdefault(position, sample.name) != sample.name:
                raise PoolDeskError(f'"{given[position]}" and "{sample.name}" are both in {position}.')

    anywhere = free_positions(setup, "Sample plate")
    on_plate = {sample.plate: iter(setup.usable) for sample in samples if sample.well is None}

    def place(sample: Sample) -> Position:
        if sample.well is not None:
            return Position(sample.plate or "Sample plate 1", sample.well)
        plate = sample.plate
        for position in (Position(plate, well) for well in on_plate[plate]) if plate else anywhere:
            if given.setdefault(position, sample.name) == sample.name:
                return position
        raise PoolDeskError(f'There is no well left for "{sample.name}" on plate "{plate}". Choose a larger plate.')

    return tuple(map(place, samples))


def take_positions(free: Iterator[Position], number: int) -> tuple[Position, ...]:
    return tuple(islice(free, number))


def place_controls(free: Iterator[Position], positive: int, negative: int) -> tuple[Control, ...]:
    return tuple(
        Control(f"{kind} control {number + 1}", kind == "Positive", next(free))
        for kind, wanted in (("Negative", negative), ("Positive", positive))
        for number in range(wanted)
    )
