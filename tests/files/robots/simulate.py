"""Run by the Python that has `opentrons`: writes the run log of the protocol in one file, as JSON, to another."""

import json
import sys
from pathlib import Path

from opentrons import simulate


def well_of(location):
    well = location.labware.as_well()
    return [well.parent.name, well.well_name]


def event(entry):
    payload = entry["payload"]
    action = payload["text"].split()[0]
    if action in ("Aspirating", "Dispensing"):
        return [action, *well_of(payload["location"]), payload["volume"]]
    return [action, payload["text"]]


with Path(sys.argv[1]).open() as protocol:
    log, _ = simulate.simulate(protocol, file_name="protocol.py")
Path(sys.argv[2]).write_text(json.dumps([event(entry) for entry in log]))
