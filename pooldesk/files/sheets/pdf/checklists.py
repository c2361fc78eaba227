"""The checklists: every transfer of the plan, by sample or by pool."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, groupby

from reportlab.lib.units import mm

from pooldesk.experiment.amend import amendment_text
from pooldesk.experiment.run import Plan
from pooldesk.files.sheets.content import Row, Table
from pooldesk.files.sheets.overview import NOT_READ, wells_by_plate
from pooldesk.files.sheets.pdf.fonts import Style, abridged, width_of, wrap
from pooldesk.files.sheets.pdf.pages import RULE, Block, Pages, stacked
from pooldesk.files.sheets.pdf.prose import MOST_LINES, draw_table, heading, text_block
from pooldesk.files.sheets.tracking import Stage
from pooldesk.lab.bench import volume_text
from pooldesk.lab.plates import PlateType
from pooldesk.lab.slips import Slip
from pooldesk.lab.transfers import Kind, Step, Transfer
from pooldesk.lab.wells import Position, Well
from pooldesk.phrases import counted

_SOURCE, _NAME, _WELLS, _SMALL = Style(13, bold=True), Style(9.5), Style(11, bold=True), Style(8)
_PLATE_WELLS = Style(10, bold=True)
_PICTURE_WIDTH, _PICTURE_HEIGHT = 23 * mm, 15.4 * mm
_MOST_PICTURES = 4
_INDENT = 19 * mm
_TICK_WIDTH = 15 * mm


def by_sample(pages: Pages, stage: Stage) -> None:
    _checklist(pages, lambda steps: _draw_samples(pages, steps, stage))


def by_pool(pages: Pages, stage: Stage) -> None:
    _checklist(pages, lambda steps: _draw_pools(pages, steps, stage))


def _checklist(pages: Pages, draw_samples: Callable[[Sequence[Step]], None]) -> None:
    """Both checklists hold all the steps, so that either can be followed alone."""
    plan = pages.run.plan
    repairs = {step.key for step in plan.real.repair_steps}
    for (is_repair, kind), group in groupby(plan.steps, lambda step: (step.key in repairs, step.kind)):
        if is_repair:
            _draw_steps(pages, "Repair", "Make these further transfers, each with a fresh tip.", group)
        elif kind is Kind.SAMPLE:
            draw_samples(list(group))
        elif kind is Kind.DILUENT:
            _draw_steps(pages, "First: diluent", "Into the empty wells, before any sample.", group)
        else:
            _draw_steps(pages, "Replicates", "When every sample is in, mix each pool and share it out.", group)
    if plan.layout.controls:
        rows = [Row(("☐", control.name, str(control.position))) for control in plan.layout.controls]
        draw_table(pages, Table("Controls", (("", 4), ("Add by hand", 40), ("To", 40)), rows), 10)


def _draw_steps(pages: Pages, title: str, note: str, steps: Iterable[Step]) -> None:
    plan = pages.run.plan

    def row(step: Step, transfer: Transfer) -> Row:
        what = plan.pool_names[transfer.pool] if transfer.sample is None else plan.sample_names[transfer.sample]
        source = "Diluent" if transfer.kind is Kind.DILUENT else str(transfer.source)
        box = "☑" if step.key in pages.run.done else "☐"
        return Row((box, what, source, f"→ {transfer.destination}", volume_text(transfer.volume_nl)))

    columns = (("", 4), ("For", 20), ("From", 26), ("To", 26), ("Volume", 12))
    rows = (row(step, transfer) for step in steps for transfer in step.transfers)
    draw_table(pages, Table(title, columns, rows), 10, note)


def _draw_samples(pages: Pages, steps: Sequence[Step], stage: Stage) -> None:
    plan = pages.run.plan
    plates = list(dict.fromkeys(transfer.destination.plate for step in steps for transfer in step.transfers))
    spread = max(len({transfer.destination.plate for transfer in step.transfers}) for step in steps)
    columns = 2 if spread == 1 else 1
    target = f"each well listed, on {plates[0]}" if len(plates) == 1 else "each well listed"
    note = f"{volume_text(plan.bench.transfer_nl)} into {target}. Take a fresh tip for every transfer."
    slips: dict[int | None, list[str]] = {}
    for slip in plan.amendments:
        if isinstance(slip, Slip):
            slips.setdefault(slip.sample, []).append(f"Slip: {amendment_text(plan, slip)}")
    rank = {plate: number for number, plate in enumerate(plan.layout.sample_plates)}
    by_plate = sorted(steps, key=lambda step: rank[step.source.plate])
    width = pages.column_width(columns)
    for plate, group in groupby(stage.track(by_plate, len(steps)), lambda step: step.source.plate):
        cards = (_card(pages, step, width, len(plates) > 1, slips.get(step.sample, [])) for step in group)
        pages.flow(chain.from_iterable(cards), columns, heading(pages, f"From {plate}", note))


def _even_lines(start: str, items: Sequence[str], style: Style, width: float) -> list[tuple[str, Style]]:
    """The fewest lines that fit, about equally full: a lone well on a last line is easily overlooked."""
    fewest = max(1, int(width_of("  ".join(items), style) // width))
    for count in range(fewest, len(items) + 1):
        each = -(-len(items) // count)
        lines = [start + "  ".join(items[at : at + each]) for at in range(0, len(items), each)]
        if all(width_of(line, style) <= width for line in lines):
            return [(line, style) for line in lines]
    return [(line, style) for item in items for line in wrap(start + item, style, width)]


def _card(pages: Pages, step: Step, width: float, name_plates: bool, slips: list[str]) -> Iterator[Block]:
    targets = wells_by_plate(transfer.destination for transfer in step.transfers)
    pictures = targets if len(targets) <= _MOST_PICTURES else {}
    pictures_width = len(pictures) * (_PICTURE_WIDTH + 1.5 * mm)
    room = width - _INDENT - pictures_width
    lines = [(line, _NAME) for line in wrap(step.title, _NAME, room)]
    if pictures:
        for plate, wells in targets.items():
            lead, style = (f"→ {plate}: ", _PLATE_WELLS) if name_plates else ("→ ", _WELLS)
            lines += _even_lines(lead, list(map(str, wells)), style, room)
    else:
        groups = [f"→ {plate}: {' '.join(map(str, wells))} " for plate, wells in targets.items()]
        lines += _even_lines("", groups, _PLATE_WELLS, room)
    lines += [(line, _SMALL) for slip in slips for line in wrap(slip, _SMALL, room)]
    picture_height = (_PICTURE_HEIGHT + name_plates * _SMALL.leading) * bool(pictures)

    def draw(first: bool, text: Block, x: float, top: float) -> None:
        pages.rule(x, top, width)
        if first:
            pages.tick_box(x, top - 2 * mm, 5 * mm, step.key in pages.run.done)
            pages.text(x + 6.5 * mm, top - 6.2 * mm, str(step.source.well), _SOURCE)
        text.draw(x + _INDENT, top - 2.2 * mm)
        for number, (plate, wells) in enumerate(pictures.items() if first else ()):
            left = x + width - pictures_width + 1.5 * mm + number * (_PICTURE_WIDTH + 1.5 * mm)
            _picture(pages, left, top - 1 * mm - _PICTURE_HEIGHT, pages.run.plan.bench.pool_plates.plate, wells)
            if name_plates:
                pages.lines(left + _PICTURE_WIDTH / 2, top - 1 * mm - _PICTURE_HEIGHT, [plate], Style(7), 0.5)

    for start in range(0, len(lines), MOST_LINES):
        block = stacked([text_block(pages, [line], style) for line, style in lines[start : start + MOST_LINES]])
        height = max(block.height + 3.5 * mm, picture_height + 2 * mm)
        yield Block(height, partial(draw, start == 0, block))


def _picture(pages: Pages, x: float, y: float, plate: PlateType, wells: Iterable[Well]) -> None:
    """Dots are zero-length lines with round ends, which take far less room in the file than circles."""
    pitch = min((_PICTURE_WIDTH - 3) / plate.columns, (_PICTURE_HEIGHT - 3) / plate.rows)
    left = x + (_PICTURE_WIDTH - pitch * (plate.columns - 1)) / 2
    top = y + (_PICTURE_HEIGHT + pitch * (plate.rows - 1)) / 2
    pages.pen(0.5, RULE)
    pages.canvas.rect(x, y, _PICTURE_WIDTH, _PICTURE_HEIGHT)
    end = left + pitch * (plate.columns - 0.5)
    grid = " ".join(
        f"{left:.2f} {top - row * pitch:.2f} m {end:.2f} {top - row * pitch:.2f} l" for row in range(plate.rows)
    )
    spots = ((left + well.column * pitch, top - well.row * pitch) for well in wells)
    lit = " ".join(f"{across:.2f} {up:.2f} m {across + 0.01:.2f} {up:.2f} l" for across, up in spots)
    pages.canvas.addLiteral(
        f"q 1 J {pitch * 0.35:.2f} w [0.01 {pitch - 0.01:.3f}] 0 d {grid} S [] 0 d 0 G {pitch * 0.92:.2f} w {lit} S Q"
    )


def _draw_pools(pages: Pages, steps: Sequence[Step], stage: Stage) -> None:
    plan = pages.run.plan
    done = {step.sample for step in steps if step.key in pages.run.done}
    into: dict[Position, list[Transfer]] = {}
    for step in steps:
        for transfer in step.transfers:
            into.setdefault(transfer.destination, []).append(transfer)
    for transfers in stage.track(sorted(into.values(), key=lambda each: each[0].pool), len(into)):
        by_plate: dict[str, list[tuple[str, bool]]] = {}
        for transfer in transfers:
            tick = (str(transfer.source.well), transfer.sample in done)
            by_plate.setdefault(transfer.source.plate, []).append(tick)
        rows = (block for plate, ticks in by_plate.items() for block in _tick_rows(pages, plate, ticks))
        pages.flow(rows, heading=heading(pages, _pool_title(plan, transfers), ""))


def _pool_title(plan: Plan, transfers: Sequence[Transfer]) -> str:
    first = transfers[0]
    amount = f"{counted(len(transfers), 'sample')} × {volume_text(first.volume_nl)}"
    moved = "" if first.destination in plan.layout.pool_at else f" · Abandoned. {NOT_READ}"
    return f"Into {first.destination} · {plan.pool_names[first.pool]} · {amount}{moved}"


def _tick_rows(pages: Pages, plate: str, ticks: Sequence[tuple[str, bool]]) -> Iterator[Block]:
    label_width = 33 * mm
    across = int((pages.width - label_width) // _TICK_WIDTH)
    label = abridged(plate, _NAME, label_width - 2 * mm, 10)
    line = 5.2 * mm

    def draw(part: Sequence[tuple[str, bool]], x: float, top: float) -> None:
        pages.rule(x, top, pages.width)
        pages.lines(x, top - 0.8 * mm, label, _NAME)
        for number, (well, ticked) in enumerate(part):
            left, upper = x + label_width + number % across * _TICK_WIDTH, top - number // across * line
            pages.tick_box(left, upper - 1.2 * mm, 3.4 * mm, ticked)
            pages.text(left + 4.3 * mm, upper - 4.2 * mm, well, Style(10))

    for start in range(0, len(ticks), across * 10):
        part = ticks[start : start + across * 10]
        yield Block(max(-(-len(part) // across) * line, len(label) * _NAME.leading) + 0.8 * mm, partial(draw, part))
