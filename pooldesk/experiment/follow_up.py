"""The next round, and the final call for each sample across all rounds."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from pooldesk.codes.design import Design, Request
from pooldesk.codes.families import individual_tests
from pooldesk.codes.guarantee import Protection
from pooldesk.codes.matrix import MOST_POSITIVES
from pooldesk.codes.planner import find_design
from pooldesk.codes.verdict import Status
from pooldesk.errors import PoolDeskError
from pooldesk.experiment.results import needs_threshold
from pooldesk.experiment.run import Experiment, make_plan
from pooldesk.experiment.verdict import Verdict, decide
from pooldesk.lab.samples import Sample
from pooldesk.lab.wells import Position
from pooldesk.phrases import counted, listed

MOST_ROUNDS = 20
# Pooling again must save this share of the tests to be worth its pipetting and its risk.
_WORTHWHILE_SAVING = 0.25


class Call(StrEnum):
    POSITIVE = "positive"
    NEGATIVE = "negative"
    RETEST = "retest"


@dataclass(frozen=True)
class SampleCall:
    name: str
    position: Position
    call: Call
    note: str = ""


@dataclass(frozen=True)
class Conclusion:
    """`verdicts` has one entry for each round that has been read and called, in order."""

    verdicts: tuple[Verdict, ...]
    calls: tuple[SampleCall, ...]
    summary: str
    warnings: tuple[str, ...]


def samples_to_follow(verdict: Verdict) -> tuple[str, ...]:
    """The retest list; with none, the positives to confirm and the samples that they hide."""
    if verdict.status is Status.INCONCLUSIVE and verdict.retest:
        return verdict.retest
    return (*verdict.positive, *verdict.retest, *verdict.uncleared)


def with_follow_up(run: Experiment) -> Experiment:
    plan, verdict = run.plan, decide(run)
    names = samples_to_follow(verdict)
    if not names:
        raise PoolDeskError("There is nothing to retest or confirm.")
    if plan.round >= MOST_ROUNDS:
        raise PoolDeskError(f"A run holds at most {MOST_ROUNDS} rounds. Start a new run for these samples.")
    wanted = set(names)
    samples = [
        Sample(name, *position)
        for name, position in zip(plan.sample_names, plan.layout.samples, strict=True)
        if name in wanted
    ]
    design = _next_design(run, verdict, len(samples))
    pool_names = [f"Test {number + 1}" for number in range(len(samples))] if design.is_individual else None
    bench = replace(plan.bench, equal_dilution=False, automatic_plate=True, automatic_volume=True)
    next_plan = make_plan(design, samples, pool_names, bench, plan.round + 1)
    name = f"{run.name.removesuffix(f', round {plan.round}')}, round {plan.round + 1}"
    return replace(run, follow_up=Experiment(next_plan, name))


def _next_design(run: Experiment, verdict: Verdict, samples: int) -> Design:
    planned, request = run.plan.design, run.request
    # Allow for two more positives than planned. With most samples in doubt, there may be any number.
    positives = max(1, planned.positives + 2 - len(verdict.positive))
    if verdict.status is Status.INCONCLUSIVE and 2 * samples <= planned.matrix.samples and positives <= MOST_POSITIVES:
        cap = request.max_pool_size if request else None
        pooled = find_design(Request(samples, positives, Protection.NONE, cap))
        if pooled.matrix.pools <= (1 - _WORTHWHILE_SAVING) * samples:
            return pooled
    return Design.checked(individual_tests(samples), samples, "individual tests")


def conclude(run: Experiment) -> Conclusion:
    """A later round has the last word on the samples in it."""
    verdicts = [decide(run)]
    calls = _calls(run, verdicts[0])
    warnings: list[str] = []
    for later in run.rounds[1:]:
        if later.results is None or needs_threshold(later):
            break
        verdicts.append(decide(later))
        for name, new in _calls(later, verdicts[-1]).items():
            if name in calls:
                calls[name] = _merged(calls[name], new, later.plan.round, warnings)
    final = tuple(calls.values())
    return Conclusion(tuple(verdicts), final, _summary(final) if verdicts[1:] else verdicts[0].summary, tuple(warnings))


def _calls(run: Experiment, verdict: Verdict) -> dict[str, SampleCall]:
    calls = dict.fromkeys(verdict.positive, Call.POSITIVE) | dict.fromkeys(verdict.retest, Call.RETEST)
    notes = dict.fromkeys(verdict.uncleared, "not cleared by a negative pool")
    return {
        name: SampleCall(name, position, calls.get(name, Call.NEGATIVE), notes.get(name, ""))
        for name, position in zip(run.plan.sample_names, run.plan.layout.samples, strict=True)
    }


def _merged(old: SampleCall, new: SampleCall, round_number: int, warnings: list[str]) -> SampleCall:
    if {old.call, new.call} == {Call.POSITIVE, Call.NEGATIVE}:
        clash = f"{old.call} before, {new.call} in round {round_number}"
        warnings.append(
            f"{old.name} was {clash}. The later call stands, but the earlier round may be wrong about others too."
        )
        return replace(new, note=clash)
    if new.call is Call.RETEST:
        return replace(
            new,
            note=f"{old.call} before, " * (old.call is not Call.RETEST) + f"not settled in round {round_number}",
        )
    return replace(
        new, note=new.note or f"{'confirmed' if old.call is new.call else 'settled'} in round {round_number}"
    )


def _summary(calls: Sequence[SampleCall]) -> str:
    positive = [call.name for call in calls if call.call is Call.POSITIVE]
    left = sum(call.call is Call.RETEST for call in calls)
    answer = f"{counted(len(positive), 'positive')}: {listed(positive, 10)}." if positive else "No positives."
    return f"So far, {answer[0].lower()}{answer[1:]} {counted(left, 'sample')} still to retest." if left else answer
