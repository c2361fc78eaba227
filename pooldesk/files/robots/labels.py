"""Plate names made safe for a robot's software, and still distinct."""

import re
import unicodedata
from collections.abc import Callable
from itertools import count

from pooldesk.experiment.run import Experiment, Plan
from pooldesk.lab.plates import PlateType, plate_types
from pooldesk.lab.transfers import DILUENT, Kind

LONGEST_LABEL = 32  # Tecan's limit


def one_line(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def ascii_text(text: str) -> str:
    """ascii_text("Kühl;1") is "Kuhl_1". Nothing that is left can end a field, a line or a string."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.sub(r"[^A-Za-z0-9 ._()#+-]", "_", bare).strip()


def ascii_label(name: str) -> str:
    """Long names most often differ at the end, so the middle goes."""
    label, half = re.sub(r"^[+-]", "_", ascii_text(name)) or "_", LONGEST_LABEL // 2 - 1
    return label if len(label) <= LONGEST_LABEL else f"{label[:half]}..{label[-half:]}"


def plates_used(plan: Plan) -> dict[str, PlateType]:
    """Every plate that a transfer touches, which includes the abandoned wells of a moved pool."""
    bench = plan.bench
    filled = {transfer.destination.plate for transfer in plan.transfers}
    filled |= {step.source.plate for step in plan.steps if step.kind is Kind.REPLICATE}
    plates = dict.fromkeys(sorted(filled, key=lambda name: (len(name), name)), bench.pool_plates.plate)
    if any(step.kind is Kind.DILUENT for step in plan.steps):
        plates[DILUENT.plate] = plate_types()["reservoir"]
    drawn = (step.source.plate for step in plan.steps if step.kind is Kind.SAMPLE)
    return plates | dict.fromkeys(drawn, bench.sample_plates.plate)


def plate_labels(plan: Plan, clean: Callable[[str], str] = ascii_label) -> dict[str, str]:
    """A name that needs no cleaning keeps its label. Labels differ in more than their case."""
    labels: dict[str, str] = {}
    taken: set[str] = set()
    numbers = count(2)
    for name in sorted(plates_used(plan), key=lambda name: clean(name) != name):
        label = stem = clean(name)
        while label.casefold() in taken:
            suffix = f"_{next(numbers)}"
            label = stem[: LONGEST_LABEL - len(suffix)] + suffix
        labels[name] = label
        taken.add(label.casefold())
    return labels


def begun_warning(run: Experiment) -> str | None:
    if run.plan.amendments or run.done:
        return "This run was already begun. This file holds ALL its transfers, those already made too."
    return None


def run_notes(run: Experiment, labels: dict[str, str]) -> list[str]:
    """Lines of plain ASCII that say which run this is, and which plate a changed label stands for."""
    plan = run.plan
    notes = [f"PoolDesk run {ascii_text(run.name)[:100]}, {ascii_text(run.run_id)}, design {plan.fingerprint}"]
    if warning := begun_warning(run):
        notes.append(warning)
    if plan.layout.controls:
        notes.append("Add the controls by hand.")
    first_on = {step.source.plate: step for step in reversed(plan.steps)}
    for name, label in labels.items():
        if label != name:
            sample = first_on[name].sample or 0
            notes.append(
                f"{label} is the plate with sample number {sample + 1} "
                f"({ascii_label(plan.sample_names[sample])}) in {first_on[name].source.well}"
            )
    return notes
