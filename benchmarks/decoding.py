"""The decoder's speed, beside a vectorised search over all pairs: python benchmarks/decoding.py"""

import time
from random import Random
from statistics import median

import numpy as np

from pooldesk.codes.decoder import decode
from pooldesk.codes.design import Request
from pooldesk.codes.matrix import pack
from pooldesk.codes.planner import find_design
from pooldesk.codes.verdict import judge


def all_pairs(matrix, positive):
    """One numpy comparison of every pair's union with the outcome, in the narrowest integers that hold it."""
    kind = np.uint32 if matrix.pools <= 32 else np.uint64
    columns, outcome = matrix.words[0].astype(kind), kind(pack(positive)[0])
    return divmod(int(((columns[:, None] | columns) == outcome).argmax()), matrix.samples)


def milliseconds(function, cases):
    times = []
    for truth, positive in cases:
        negative, start = ~positive, time.perf_counter()
        answer = function(positive, negative)
        times.append(time.perf_counter() - start)
        assert tuple(answer) == truth
    return 1000 * median(times)


def measure(samples):
    design, random = find_design(Request(samples, 2)), Random(1)
    matrix = design.matrix
    truths = [tuple(sorted(random.sample(range(samples), 2))) for _ in range(500)]
    cases = [(truth, matrix.outcome(truth)) for truth in truths]
    two_step = milliseconds(lambda positive, negative: decode(matrix, 2, positive, negative), cases)
    verdict = milliseconds(lambda positive, negative: judge(design, positive, negative).positive, cases)
    pairs = "| |"
    if matrix.pools <= 64:
        slow = milliseconds(lambda positive, _: all_pairs(matrix, positive), cases[:100])
        pairs = f"{slow:.2f} | {slow / two_step:.0f} |"
    print(f"| {samples:,} | {matrix.pools} | {two_step:.4f} | {verdict:.2f} | {pairs}")


def worst_cases():
    design, random = find_design(Request(100_000, 10)), np.random.default_rng(1)
    outcomes = {"all pools positive": np.ones(design.matrix.pools, bool)}
    outcomes |= {f"{count} positives": design.matrix.outcome(random.choice(100_000, count)) for count in (10, 11, 60)}
    outcomes |= {f"{share:.0%} of pools at random": random.random(design.matrix.pools) < share for share in (0.3, 0.9)}
    times = {}
    for name, positive in outcomes.items():
        start = time.perf_counter()
        judge(design, positive, ~positive)
        times[name] = time.perf_counter() - start
    print(
        "\n100,000 samples, 10 positives: " + "; ".join(f"{name}, {seconds:.2f} s" for name, seconds in times.items())
    )


if __name__ == "__main__":
    print("| Samples | Pools | Decoder (ms) | Whole verdict (ms) | All pairs (ms) | Times faster |\n|" + " ---: |" * 6)
    for size in (96, 384, 1_536, 3_840, 7_680, 15_360):
        measure(size)
    worst_cases()
