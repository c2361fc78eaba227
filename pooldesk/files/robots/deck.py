"""What goes where on an Opentrons deck, and when plates must be swapped."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pooldesk.errors import PoolDeskError
from pooldesk.experiment.run import Plan
from pooldesk.files.robots.labels import plates_used
from pooldesk.files.robots.strokes import Stroke, strokes
from pooldesk.lab.bench import NL_PER_UL, volume_text
from pooldesk.lab.transfers import DILUENT, Kind, Transfer

TIPS_PER_RACK = 96
_SMALLEST_NL = NL_PER_UL
_FEWEST_TIP_SLOTS = 3


@dataclass(frozen=True)
class Pipette:
    load_name: str
    mount: str
    tip_rack: str
    largest_nl: int


@dataclass(frozen=True)
class Robot:
    """Plates take `slots` from the start, which is the front, and tips take the rest."""

    name: str
    slots: tuple[str, ...]
    small: Pipette
    large: Pipette

    def pipette_for(self, volume_nl: int) -> Pipette:
        return self.small if volume_nl <= self.small.largest_nl else self.large


class Swap(NamedTuple):
    leaving: str
    arriving: str
    slot: str


@dataclass(frozen=True)
class Deck:
    """`plate_slots` is the deck at the start; the other plates wait beside the robot."""

    plate_slots: dict[str, str]
    tip_slots: dict[Pipette, tuple[str, ...]]
    tips: dict[Pipette, int]
    actions: tuple[Stroke | Swap, ...]


def plan_deck(plan: Plan, robot: Robot) -> Deck:
    if (least := min(transfer.volume_nl for transfer in plan.transfers)) < _SMALLEST_NL:
        raise PoolDeskError(
            f"The {robot.name} cannot pipette {volume_text(least)}. Transfer at least {volume_text(_SMALLEST_NL)}."
        )
    plates = list(plates_used(plan))
    sample_plates = set(plan.layout.sample_plates)
    samples = [name for name in plates if name in sample_plates]
    diluent = [name for name in plates if name == DILUENT.plate]
    pools = [name for name in plates if name not in sample_plates and name != DILUENT.plate]

    room = len(robot.slots) - _FEWEST_TIP_SLOTS
    # Where not all fit, sample plates come one at a time, and leave their slots to tips.
    sample_room = len(samples) if len(plates) <= room else 1
    pool_room = min(len(pools), room - sample_room - len(diluent))
    ordered = _with_few_swaps(plan.transfers, samples, pools, pool_room)
    work = list(strokes(ordered, robot.large.largest_nl))

    needed = dict.fromkeys(name for stroke in work for name in (stroke.source.plate, stroke.destination.plate))
    first_samples = [name for name in needed if name in sample_plates][:sample_room]
    plate_slots = dict(zip([*first_samples, *pools[:pool_room], *diluent], robot.slots, strict=False))
    tips = Counter(robot.pipette_for(stroke.volume_nl) for stroke in work)
    tip_slots = _share_tip_slots(tips, robot.slots[len(plate_slots) :])
    return Deck(plate_slots, tip_slots, dict(tips), tuple(_with_swaps(work, plate_slots, sample_plates)))


def _with_few_swaps(
    transfers: Sequence[Transfer], samples: list[str], pools: list[str], pool_room: int
) -> list[Transfer]:
    """Finish the pool plates that are on the deck before fetching others. With fresh tips, order changes no pool."""
    batch = {name: number // pool_room for number, name in enumerate(pools)}
    rank = {name: number for number, name in enumerate(samples)}

    def turn(transfer: Transfer) -> tuple[bool, int, int]:
        if transfer.kind is Kind.REPLICATE:
            return True, 0, 0
        return False, batch[transfer.destination.plate], rank.get(transfer.source.plate, -1)

    return sorted(transfers, key=turn)


def _with_swaps(work: list[Stroke], start: dict[str, str], sample_plates: set[str]) -> Iterator[Stroke | Swap]:
    # Kept in order of last use, so that the plate to leave is the one that has been idle longest.
    on_deck = dict(start)
    for stroke in work:
        needed = (stroke.source.plate, stroke.destination.plate)
        for plate in needed:
            if plate not in on_deck:
                alike = (other for other in on_deck if (other in sample_plates) == (plate in sample_plates))
                leaving = next(other for other in alike if other not in (*needed, DILUENT.plate))
                on_deck[plate] = on_deck.pop(leaving)
                yield Swap(leaving, plate, on_deck[plate])
            on_deck[plate] = on_deck.pop(plate)
        yield stroke


def _share_tip_slots(tips: Counter[Pipette], free: Sequence[str]) -> dict[Pipette, tuple[str, ...]]:
    """Each slot goes to the pipette that would otherwise need the most refills."""
    slots: dict[Pipette, tuple[str, ...]] = {pipette: (slot,) for pipette, slot in zip(tips, free, strict=False)}
    for slot in free[len(slots) :]:
        neediest = max(slots, key=lambda pipette: tips[pipette] / len(slots[pipette]))
        if tips[neediest] > TIPS_PER_RACK * len(slots[neediest]):
            slots[neediest] += (slot,)
    return slots
