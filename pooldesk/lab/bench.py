"""The plates and volumes of a run, and the checks that they can be pipetted."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import product

from pooldesk.codes.matrix import Matrix
from pooldesk.errors import PoolDeskError
from pooldesk.lab.plates import PlateSetup, plate_types
from pooldesk.lab.samples import Sample
from pooldesk.phrases import counted

NL_PER_UL = 1000
MOST_REPLICATES = 4
MOST_CONTROLS = 24
_MOST_DRAWS_PLANNED = 64

# Pool vessels and µL per transfer, in order of preference.
_AUTOMATIC = [
    (key, volume)
    for key, volumes in [
        ("plate96", (10, 5, 20, 50)),
        ("deep96", (10, 5, 2, 1, 20, 50)),
        ("rack15", (5, 2, 1)),
        ("rack6", (2, 1)),
        ("reservoir", (1,)),
    ]
    for volume in volumes
]


def microlitres(volume_nl: int) -> str:
    """microlitres(2500) is "2.5"."""
    return f"{volume_nl / NL_PER_UL:.3f}".rstrip("0").rstrip(".")


def volume_text(volume_nl: int) -> str:
    return f"{microlitres(volume_nl)} µL"


def _standard_plates() -> PlateSetup:
    return PlateSetup(plate_types()["plate96"])


@dataclass(frozen=True)
class Bench:
    """A volume that is None comes from the kind of plate."""

    sample_plates: PlateSetup = field(default_factory=_standard_plates)
    pool_plates: PlateSetup = field(default_factory=_standard_plates)
    replicates: int = 1
    positive_controls: int = 0
    negative_controls: int = 0
    transfer_nl: int = 10 * NL_PER_UL
    pipette_minimum_nl: int = NL_PER_UL
    sample_available_nl: int | None = None
    sample_dead_nl: int | None = None
    pool_capacity_nl: int | None = None
    pool_dead_nl: int | None = None
    equal_dilution: bool = False
    # The pool plate and the volume per transfer follow the design, until the user sets them.
    automatic_plate: bool = True
    automatic_volume: bool = True

    def __post_init__(self) -> None:
        if not 1 <= self.replicates <= MOST_REPLICATES:
            raise PoolDeskError(f"A pool can be read in 1 to {MOST_REPLICATES} wells, not {self.replicates}.")
        if not all(0 <= count <= MOST_CONTROLS for count in (self.positive_controls, self.negative_controls)):
            raise PoolDeskError(f"There can be 0 to {MOST_CONTROLS} controls of each kind.")
        if min(self.transfer_nl, self.pipette_minimum_nl) < 1 or min(self.sample_dead, self.pool_dead) < 0:
            raise PoolDeskError("Volumes must be above zero.")

    @property
    def sample_available(self) -> int:
        return _or_plate(self.sample_available_nl, self.sample_plates.plate.capacity_ul)

    @property
    def sample_dead(self) -> int:
        return _or_plate(self.sample_dead_nl, self.sample_plates.plate.dead_ul)

    @property
    def pool_capacity(self) -> int:
        return _or_plate(self.pool_capacity_nl, self.pool_plates.plate.capacity_ul)

    @property
    def pool_dead(self) -> int:
        return _or_plate(self.pool_dead_nl, self.pool_plates.plate.dead_ul)

    def sample_needs_nl(self, transfers: int) -> int:
        return transfers * self.transfer_nl + self.sample_dead

    def replicate_nl(self, pool_nl: int) -> int:
        """What each replicate gets, in whole µL where there is that much."""
        share = max(0, pool_nl - self.pool_dead) // self.replicates
        return share - share % NL_PER_UL or share


def _or_plate(volume_nl: int | None, plate_ul: int) -> int:
    return plate_ul * NL_PER_UL if volume_nl is None else volume_nl


def volume_problem(bench: Bench, most_draws: int, fewest_parts: int, most_parts: int) -> str | None:
    """Say why the plan cannot be pipetted. A part is one transfer's volume in a pool."""
    each = volume_text(bench.transfer_nl)

    def at_most(volume_nl: int) -> str:
        usable = volume_nl - volume_nl % 100 or volume_nl
        return f"Transfer at most {volume_text(usable)}, or" if usable >= bench.pipette_minimum_nl else "Either"

    if bench.transfer_nl < bench.pipette_minimum_nl:
        least = volume_text(bench.pipette_minimum_nl)
        return f"{each} is below the pipette's minimum of {least}. Transfer at least {least}, or use a finer pipette."
    if (held := most_parts * bench.transfer_nl) > bench.pool_capacity:
        return (
            f"The largest pool needs {volume_text(held)} ({most_parts:,} × {each}), and the well holds "
            f"{volume_text(bench.pool_capacity)}. {at_most(bench.pool_capacity // most_parts)} "
            "use larger wells or tubes for the pools, or limit the pool size in the design."
        )
    if (needed := bench.sample_needs_nl(most_draws)) > bench.sample_available:
        return (
            f"A sample must supply {volume_text(needed)} ({most_draws} × {each}, and "
            f"{volume_text(bench.sample_dead)} dead volume), and has {volume_text(bench.sample_available)}. "
            f"{at_most((bench.sample_available - bench.sample_dead) // max(most_draws, 1))} "
            "provide more of each sample, or limit the pools per sample in the design."
        )
    share = bench.replicate_nl(fewest_parts * bench.transfer_nl)
    if bench.replicates > 1 and share < bench.pipette_minimum_nl:
        return (
            f"The smallest pool holds {volume_text(fewest_parts * bench.transfer_nl)}, which less "
            f"{volume_text(bench.pool_dead)} dead volume is too little for {counted(bench.replicates, 'replicate')}. "
            "Transfer more of each sample, or use fewer replicates."
        )
    return None


def pool_parts(bench: Bench, matrix: Matrix) -> list[int]:
    """How many transfers' worth each pool holds, diluent included."""
    sizes: list[int] = matrix.pool_sizes.tolist()
    return [matrix.largest_pool] * matrix.pools if bench.equal_dilution else sizes


def fitted(bench: Bench, matrix: Matrix, samples: Sequence[Sample]) -> Bench:
    """Choose what the user left to us, so that the defaults always make a valid plan."""
    types, plate = plate_types(), bench.sample_plates.plate
    wells = [sample.well for sample in samples if sample.well]
    fullest = max(Counter(sample.plate for sample in samples if sample.plate).values(), default=0)
    if not all(map(plate.holds, wells)) or fullest > plate.rows * plate.columns:
        bench = replace(bench, sample_plates=bench.sample_plates.on(types["plate384"]))
    parts = pool_parts(bench, matrix)
    fewest = min(filter(None, parts), default=1)
    # Only an imported design can need more of a sample than an ordinary well holds.
    roomy = [types[key] for key in ("deep96", "reservoir") if not wells and matrix.heaviest > _MOST_DRAWS_PLANNED]
    for sample_plate, spare, (key, volume) in product([bench.sample_plates.plate, *roomy], (1, 0), _AUTOMATIC):
        option = replace(
            bench,
            sample_plates=bench.sample_plates.on(sample_plate),
            pool_plates=bench.pool_plates.on(types[key]) if bench.automatic_plate else bench.pool_plates,
            transfer_nl=volume * NL_PER_UL if bench.automatic_volume else bench.transfer_nl,
        )
        # Where possible, leave room for a transfer that a repair may add.
        if not volume_problem(option, matrix.heaviest + spare, fewest, max(parts) + spare):
            return option
    return bench
