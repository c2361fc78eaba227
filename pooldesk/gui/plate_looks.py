"""How a plan's sample and pool plates look wherever they are drawn."""

from collections.abc import Callable, Sequence

from pooldesk.experiment.run import Plan
from pooldesk.gui.theme import colours
from pooldesk.gui.widgets.plate_view import Look, PlateStack
from pooldesk.lab.wells import Position

Dress = Callable[[Position, Look], Look]


def sample_look(plan: Plan, position: Position) -> Look | None:
    sample = plan.layout.sample_at.get(position)
    return None if sample is None else Look(colours().tint, "", plan.sample_names[sample])


def pool_look(plan: Plan, position: Position) -> Look | None:
    if control := plan.layout.control_at.get(position):
        return Look(colours().caution_tint, "C+" if control.is_positive else "C−", control.name)
    pool = plan.layout.pool_at.get(position)
    if pool is None:
        return None
    name = plan.pool_names[pool]
    # An imported design may count its pools from 0, or not number them at all.
    ending = name.rpartition(" ")[2]
    return Look(colours().tint, ending if len(ending) < 5 else "", name)


def _dressed(
    plain: Callable[[Plan, Position], Look | None], plan: Plan, dress: Dress
) -> Callable[[Position], Look | None]:
    return lambda position: (look := plain(plan, position)) and dress(position, look)


def show_samples(stack: PlateStack, plan: Plan, dress: Dress, wanted: Sequence[str] = ()) -> None:
    plate = plan.bench.sample_plates.plate
    stack.show_plates(plan.layout.sample_plates, plate.rows, plate.columns, _dressed(sample_look, plan, dress), wanted)


def show_pools(stack: PlateStack, plan: Plan, dress: Dress, wanted: Sequence[str] = ()) -> None:
    plate = plan.bench.pool_plates.plate
    stack.show_plates(plan.layout.pool_plates, plate.rows, plate.columns, _dressed(pool_look, plan, dress), wanted)


def lighting(positions: Sequence[Position]) -> tuple[Dress, list[str]]:
    """Return what lights these wells, and the plates that they are on."""
    chosen, accent = set(positions), colours().accent

    def dress(position: Position, look: Look) -> Look:
        return look._replace(fill=accent, ringed=True) if position in chosen else look

    return dress, list(dict.fromkeys(position.plate for position in positions))
