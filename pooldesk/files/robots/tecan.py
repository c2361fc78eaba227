"""A Tecan worklist (.gwl)."""

import io

from pooldesk.experiment.run import Experiment
from pooldesk.files.robots.labels import plate_labels, plates_used, run_notes
from pooldesk.files.robots.strokes import MIX_CYCLES, strokes
from pooldesk.lab.bench import NL_PER_UL, microlitres
from pooldesk.lab.wells import Position

# What a 1,000 µL tip takes, less its air gaps.
_LARGEST_NL = 950 * NL_PER_UL


def tecan_worklist(run: Experiment) -> bytes:
    plan = run.plan
    labels, plates = plate_labels(plan), plates_used(plan)

    def record(letter: str, position: Position, volume_nl: int) -> str:
        number = position.well.column * plates[position.plate].rows + position.well.row + 1
        return f"{letter};{labels[position.plate]};;;{number};;{microlitres(volume_nl)};;;;\r\n"

    text = io.StringIO(newline="")
    text.writelines(f"C;{note}\r\n" for note in run_notes(run, labels))
    kind = plan.transfers[0].kind
    for stroke in strokes(plan.transfers, _LARGEST_NL):
        # An arm with several tips works ahead; a break makes it finish a pool before sharing it out.
        if stroke.kind is not kind:
            text.write("B;\r\n")
        kind = stroke.kind
        aspirate = record("A", stroke.source, stroke.volume_nl)
        if stroke.mix:
            text.write((aspirate + record("D", stroke.source, stroke.volume_nl)) * MIX_CYCLES)
        text.write(aspirate + record("D", stroke.destination, stroke.volume_nl) + "W;\r\n")
        if stroke.mix:
            text.write("B;\r\n")
    return text.getvalue().encode("ascii")
