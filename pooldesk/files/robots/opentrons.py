"""Python protocols for the Opentrons OT-2 and Flex."""

from collections.abc import Iterable, Iterator

from pooldesk.experiment.run import Experiment
from pooldesk.files.robots.deck import Deck, Pipette, Robot, Swap, plan_deck
from pooldesk.files.robots.labels import ascii_text, begun_warning, plate_labels, plates_used, run_notes
from pooldesk.files.robots.strokes import MIX_CYCLES
from pooldesk.lab.bench import NL_PER_UL, microlitres
from pooldesk.lab.plates import plate_types
from pooldesk.lab.transfers import DILUENT, Kind

OT2 = Robot(
    "OT-2",
    tuple(str(slot) for slot in range(1, 12)),
    Pipette("p20_single_gen2", "left", "opentrons_96_tiprack_20ul", 20 * NL_PER_UL),
    Pipette("p300_single_gen2", "right", "opentrons_96_tiprack_300ul", 300 * NL_PER_UL),
)
FLEX = Robot(
    "Flex",
    ("D1", "D2", "D3", "C1", "C2", "C3", "B1", "B2", "B3", "A1", "A2"),
    Pipette("flex_1channel_50", "left", "opentrons_flex_96_tiprack_50ul", 50 * NL_PER_UL),
    Pipette("flex_1channel_1000", "right", "opentrons_flex_96_tiprack_1000ul", 1000 * NL_PER_UL),
)

# The same in every protocol. All that differs between runs is data, so no name can become code.
_PROGRAM = '''
def depth_for(well, volume):
    """Just under the surface, so that only the tip gets wet. A well that tapers fills higher than this."""
    area = math.pi * well.diameter**2 / 4 if well.diameter else well.length * well.width
    return well.bottom(max(1, min(volume / area, well.depth) - 2))


def run(protocol):
    is_flex = requirements["robotType"] == "Flex"
    if is_flex:
        protocol.load_trash_bin("A3")
    plates = {
        key: protocol.load_labware(load_name, slot or protocol_api.OFF_DECK, label)
        for key, (label, load_name, slot) in PLATES.items()
    }
    pipettes, tips_left = {}, {}
    for mount, (load_name, tip_rack, slots) in PIPETTES.items():
        racks = [protocol.load_labware(tip_rack, slot) for slot in slots]
        pipettes[mount] = protocol.load_instrument(load_name, mount, tip_racks=racks)
        tips_left[mount] = 96 * len(slots)
    held = {}

    def transfer(source_plate, source_well, target_plate, target_well, volume, mount, mix=None):
        pipette, volume, slots = pipettes[mount], float(volume), PIPETTES[mount][2]
        source, target = (source_plate, source_well), (target_plate, target_well)
        if not tips_left[mount]:
            protocol.pause("Put full tip racks in slots " + ", ".join(slots) + ", and empty the trash.")
            pipette.reset_tipracks()
            tips_left[mount] = 96 * len(slots)
        if is_flex:
            pipette.configure_for_volume(volume)
        pipette.pick_up_tip()
        tips_left[mount] -= 1
        if source in held:
            held[source] -= volume
        draw_at = depth_for(plates[source_plate][source_well], held.get(source, 0))
        if mix:
            pipette.mix(MIX_CYCLES, volume, draw_at)
        pipette.aspirate(volume, draw_at)
        pipette.dispense(volume, depth_for(plates[target_plate][target_well], held.get(target, 0)))
        held[target] = held.get(target, 0) + volume
        pipette.drop_tip()

    for note in NOTES:
        protocol.comment(note)
    if WARNING:
        protocol.pause(WARNING)
    for line in STEPS.strip().splitlines():
        action, *details = line.split()
        if action == "swap":
            leaving, arriving, slot = details
            protocol.move_labware(plates[leaving], protocol_api.OFF_DECK)
            protocol.move_labware(plates[arriving], slot)
        elif action == "refill":
            protocol.pause("Refill the diluent reservoir.")
        else:
            transfer(*details)
'''


def ot2_protocol(run: Experiment) -> bytes:
    return _protocol(run, OT2)


def flex_protocol(run: Experiment) -> bytes:
    return _protocol(run, FLEX)


def _protocol(run: Experiment, robot: Robot) -> bytes:
    plan = run.plan
    deck, labels, plates = plan_deck(plan, robot), plate_labels(plan), plates_used(plan)
    keys = {name: f"P{number}" for number, name in enumerate(plates, 1)}
    notes = run_notes(run, labels)
    needs = [f"Needs {count:,} tips from {pipette.tip_rack}." for pipette, count in deck.tips.items()]
    metadata = {"protocolName": ascii_text(run.name)[:100] or "PoolDesk run", "description": notes[0]}
    requirements = {"robotType": robot.name, "apiLevel": "2.20"}
    plate_rows = (
        (keys[name], (labels[name], plate.opentrons, deck.plate_slots.get(name))) for name, plate in plates.items()
    )
    pipette_rows = ((p.mount, (p.load_name, p.tip_rack, slots)) for p, slots in deck.tip_slots.items())
    lines = [
        "import math\n\nfrom opentrons import protocol_api\n",
        f"metadata = {metadata!r}",
        f"requirements = {requirements!r}\n",
        "NOTES = [",
        *(f"    {note!r}," for note in (*notes, *needs)),
        "]",
        f"WARNING = {begun_warning(run)!r}",
        f"MIX_CYCLES = {MIX_CYCLES}\n",
        "# Label, labware and first slot. A plate with no slot waits beside the robot until it is asked for.",
        *_dictionary("PLATES", plate_rows),
        *_dictionary("PIPETTES", pipette_rows),
        _PROGRAM,
        "\n# transfer: from plate and well, to plate and well, microlitres, pipette. Each takes a fresh tip.",
        'STEPS = """',
        *_steps(deck, robot, keys),
        '"""\n',
    ]
    return "\n".join(lines).encode("ascii")


def _dictionary(name: str, rows: Iterable[tuple[str, object]]) -> list[str]:
    return [f"{name} = {{", *(f"    {key!r}: {value!r}," for key, value in rows), "}\n"]


def _steps(deck: Deck, robot: Robot, keys: dict[str, str]) -> Iterator[str]:
    reservoir = plate_types()["reservoir"]
    full_nl = left_nl = (reservoir.capacity_ul - reservoir.dead_ul) * NL_PER_UL
    for action in deck.actions:
        if isinstance(action, Swap):
            yield f"swap {keys[action.leaving]} {keys[action.arriving]} {action.slot}"
            continue
        if action.kind is Kind.DILUENT:
            if left_nl < action.volume_nl:
                left_nl = full_nl
                yield f"refill {keys[DILUENT.plate]}"
            left_nl -= action.volume_nl
        source, target = action.source, action.destination
        yield (
            f"transfer {keys[source.plate]} {source.well} {keys[target.plate]} {target.well} "
            f"{microlitres(action.volume_nl)} {robot.pipette_for(action.volume_nl).mount}{' mix' * action.mix}"
        )
