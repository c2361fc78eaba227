"""What the report says, for the PDF and the workbook alike."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pooldesk.experiment.describe import headline
from pooldesk.experiment.follow_up import Call, Conclusion, SampleCall, conclude
from pooldesk.experiment.results import pool_calls, require_results, threshold_text
from pooldesk.experiment.run import Experiment, now
from pooldesk.experiment.verdict import Verdict, estimate_text
from pooldesk.files.sheets.content import RESEARCH_USE, Cell, Entry, Facts, Item, Mark, Row, Section, Table, Text, Tone
from pooldesk.files.sheets.overview import (
    NOT_READ,
    design_facts,
    identity,
    plate_maps,
    pool_entries,
    slips,
    time_text,
)
from pooldesk.lab.calls import PoolCall, call_text, value_text
from pooldesk.lab.readings import Value
from pooldesk.phrases import counted

_SAMPLE_MARKS = {Call.POSITIVE: Mark.SOLID, Call.RETEST: Mark.SHADED, Call.NEGATIVE: Mark.PLAIN}
_POOL_MARKS = {True: Mark.SOLID, None: Mark.SHADED, False: Mark.PLAIN}
_SAMPLE_COLUMNS = (("Sample", 18), ("Plate", 19), ("Well", 7), ("Call", 11))


def report_sections(run: Experiment) -> list[Section]:
    conclusion = conclude(run)
    rounds = list(zip(run.rounds, conclusion.verdicts, strict=False))
    several = len(rounds) > 1
    opening = list(_final_calls(conclusion) if several else _verdict(run, conclusion.verdicts[0], "Verdict"))
    if waiting := run.rounds[len(rounds) :]:
        state = "has no results yet" if waiting[0].results is None else "has no threshold yet"
        opening.insert(2, Text(f"Round {waiting[0].plan.round} {state}, and is not in this report.", Tone.WARNING))
    sections = [
        Section("Verdict", [*opening, Text(f"Reported {time_text(now())}. {RESEARCH_USE}")]),
        Section("Samples", [_all_samples(conclusion.calls)]),
        Section("Sample plates", list(_sample_plates(run, conclusion.calls))),
    ]
    for each, verdict in rounds:
        prefix = f"Round {each.plan.round} " if several else ""
        if several:
            sections.append(Section(f"{prefix}verdict", list(_verdict(each, verdict, prefix.strip()))))
        parts = {"pool plates": _pool_plates(each), "pools": _pools(each, verdict), "record": _record(each)}
        sections += [Section(f"{prefix}{name}".capitalize(), list(items)) for name, items in parts.items()]
    return sections


def _sample_row(call: SampleCall, *further: str) -> Row:
    cells = (call.name, call.position.plate, str(call.position.well), call.call.value, *further)
    return Row(cells, _SAMPLE_MARKS[call.call])


def _final_calls(conclusion: Conclusion) -> Iterator[Item]:
    settled = all(call.call is not Call.RETEST for call in conclusion.calls)
    rounds = counted(len(conclusion.verdicts), "round")
    yield Text(f"{'Final calls' if settled else 'Calls so far'}, after {rounds}", Tone.TITLE)
    yield Text(conclusion.summary, Tone.LEAD)
    yield from (Text(warning, Tone.WARNING) for warning in conclusion.warnings)
    # A failed control in any round undermines the final calls, so it cannot wait for that round's page.
    for number, verdict in enumerate(conclusion.verdicts, 1):
        yield from (Text(f"Round {number}: {warning}", Tone.WARNING) for warning in verdict.warnings)
    for number, verdict in enumerate(conclusion.verdicts, 1):
        yield Text(f"Round {number}: {verdict.summary}")
    noted = [call for call in conclusion.calls if call.note or call.call is not Call.NEGATIVE]
    noted.sort(key=lambda call: list(_SAMPLE_MARKS).index(call.call))
    if noted:
        rows = [_sample_row(call, call.note) for call in noted]
        yield Table("Samples that were positive or in doubt", (*_SAMPLE_COLUMNS, ("Note", 36)), rows)


def _verdict(run: Experiment, verdict: Verdict, title: str) -> Iterator[Item]:
    yield Text(f"{title}: {verdict.status.value}", Tone.TITLE)
    yield Text(verdict.summary, Tone.LEAD)
    yield from (Text(warning, Tone.WARNING) for warning in verdict.warnings)
    yield from map(Text, verdict.explanation)
    own = {call.name: call for call in conclude(replace(run, follow_up=None)).calls}
    names = dict.fromkeys([*verdict.positive, *verdict.retest, *verdict.uncleared])
    if names:
        rows = [_sample_row(own[name], estimate_text(run, verdict, name), own[name].note) for name in names]
        columns = (*_SAMPLE_COLUMNS, ("Level (estimate)", 17), ("Note", 22))
        yield Table("Samples that are positive or in doubt", columns, rows)
    if verdict.estimates:
        yield Text("Each level is an estimate of the undiluted sample, fitted to the pool values. It proves nothing.")


def _all_samples(calls: Sequence[SampleCall]) -> Table:
    return Table("Every sample", _SAMPLE_COLUMNS, map(_sample_row, calls))


def _sample_plates(run: Experiment, calls: Sequence[SampleCall]) -> Iterator[Item]:
    entries = (
        (call.position, Entry(call.name, "" if call.call is Call.NEGATIVE else call.call, _SAMPLE_MARKS[call.call]))
        for call in calls
    )
    maps = plate_maps(run.plan.bench.sample_plates.plate, entries)
    shown = [each for each in maps if any(entry.detail for entry in each.entries.values())]
    yield from shown
    if left_out := len(maps) - len(shown):
        yield Text(f"Not drawn: {counted(left_out, 'sample plate')} on which every sample is negative.")


def _pool_plates(run: Experiment) -> Iterator[Item]:
    plan, values, calls = run.plan, require_results(run).values, pool_calls(run)
    entries = pool_entries(plan)
    for position, entry in entries.items():
        if entry.name != NOT_READ:
            pool = plan.layout.pool_at.get(position)
            value = values.get(position)
            # A control's name ends in a number, which a bare value would seem to continue.
            detail = "= " * (pool is None and value is not None) + value_text(value)
            entries[position] = Entry(entry.name, detail, entry.mark if pool is None else _POOL_MARKS[calls[pool].call])
    yield from plate_maps(plan.bench.pool_plates.plate, entries.items())
    yield Text("Black: a pool called positive. White: negative. Grey: a pool with no call, or not a pool.")


def _value(value: Value | None) -> Cell:
    return value if isinstance(value, int | float) else value_text(value)


def _pool_note(call: PoolCall, is_suspect: bool) -> str:
    notes = {
        f"overridden; measured {call_text(call.measured)}": call.override is not None,
        "replicates disagree": call.disagree,
        "close to the threshold": call.close,
        "suspect": is_suspect,
    }
    return "; ".join(note for note, applies in notes.items() if applies)


def _pools(run: Experiment, verdict: Verdict) -> Iterator[Item]:
    plan, results = run.plan, require_results(run)
    rows = []
    for name, wells, call in zip(plan.pool_names, plan.layout.pools, pool_calls(run), strict=True):
        note = _pool_note(call, name in verdict.suspect_pools)
        for position, value in zip(wells, call.values, strict=True):
            shown = "left out" if position in plan.real.spoiled else _value(value)
            cells = (name, position.plate, str(position.well), shown, call_text(call.call), note)
            rows.append(Row(cells, _POOL_MARKS[call.call]))
    for control in plan.layout.controls:
        value = results.values.get(control.position)
        measured = None if control.position in plan.real.spoiled else results.call(value)
        outcome = "no result" if measured is None else "passed" if measured == control.is_positive else "FAILED"
        where = (control.name, control.position.plate, str(control.position.well), _value(value))
        mark = Mark.PLAIN if measured == control.is_positive else Mark.SHADED
        rows.append(Row((*where, call_text(measured), f"control: {outcome}"), mark))
    columns = (("Pool", 20), ("Plate", 16), ("Well", 6), ("Value", 11), ("Call", 10), ("Note", 30))
    yield Table("Pool values and controls" if plan.layout.controls else "Pool values", columns, rows)


def _record(run: Experiment) -> Iterator[Item]:
    plan, results = run.plan, require_results(run)
    facts = [("Threshold", threshold_text(results))]
    for source in results.sources:
        parts = (source.file_name, source.reading, source.plate and f"for {source.plate}")
        facts.append(("Source", ", ".join(filter(None, parts))))
        if source.sha256:
            facts.append(("Checksum (SHA-256)", source.sha256))
    facts.append(("Controls", counted(len(plan.layout.controls), "well") if plan.layout.controls else "None"))
    overrides = [
        f"{plan.pool_names[each.pool]} set to {call_text(each.call)}, {time_text(each.time)}. {each.note}".strip()
        for each in results.overrides
    ]
    facts += [("Override", text) for text in overrides] or [("Overrides", "None")]
    if not plan.amendments:
        facts.append(("Slips", "None recorded"))
    yield Text("Record", Tone.HEADING)
    yield Facts([*facts, ("Design", headline(plan.design)), *design_facts(plan), *identity(run)])
    yield from slips(plan)
