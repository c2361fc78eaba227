import numpy as np
import pytest

from pooldesk.lab.calls import Assay, Results
from pooldesk.lab.readings import Flag
from pooldesk.lab.thresholds import from_controls, from_gap

NOISE = {
    "tight": lambda random, n: random.normal(0.05, 0.004, n).round(3),
    "wide": lambda random, n: random.normal(1000, 250, n).round(),
    "blank-subtracted": lambda random, n: random.normal(0, 0.01, n).round(3),
    "skewed": lambda random, n: random.lognormal(3, 0.8, n),
    "photon counts": lambda random, n: 40.0 * random.poisson(0.7, n),
    "few digits": lambda random, n: random.normal(0.002, 0.001, n).round(3),
    "drifting": lambda random, n: np.linspace(0.04, 0.11, n) + random.normal(0, 0.002, n),
    "two columns": lambda random, n: np.where(np.arange(n) < 8, 0.05, 0.08) + random.normal(0, 0.001, n),
    "flat": lambda random, n: np.full(n, 0.05),
}


@pytest.mark.parametrize("kind", NOISE)
@pytest.mark.parametrize("assay", [Assay.HIGH, Assay.LOW])
def test_noise_alone_is_never_split(kind, assay):
    random = np.random.default_rng(3)
    for wells in (12, 16, 29):
        plates = [NOISE[kind](random, wells).tolist() for _ in range(400)]
        assert [plate for plate in plates if from_gap(plate, assay, 4) is not None] == []


@pytest.mark.parametrize(
    ("assay", "negative", "positive"), [(Assay.HIGH, 0.06, (0.4, 3)), (Assay.LOW, 2.0, (0.1, 0.4))]
)
def test_a_clear_gap_is_found_and_separates(assay, negative, positive):
    random, found = np.random.default_rng(4), 0
    for _ in range(300):
        dark, lit = (negative * random.normal(1, 0.06, 9)).tolist(), random.uniform(*positive, 7).tolist()
        if (threshold := from_gap(dark + lit, assay, 4)) is not None:
            found += 1
            results = Results(assay=assay, threshold=threshold)
            assert list(map(results.call, dark + lit)) == [False] * 9 + [True] * 7
    assert found > 290


def test_a_weak_positive_is_not_written_off_because_of_a_strong_one():
    scattered = [
        0.063,
        2.348,
        0.046,
        0.061,
        0.178,
        0.179,
        0.043,
        0.147,
        2.383,
        0.042,
        0.046,
        0.061,
        0.141,
        2.176,
        1.96,
        0.05,
    ]
    assert from_gap(scattered, Assay.HIGH, 4) is None
    assert (
        from_gap([0.05, 0.051, 0.049, 0.05, 0.052, 0.048, 0.05, 0.051, 0.13, 0.12, 0.13, 2, 2, 2.1, 2], Assay.HIGH, 4)
        is None
    )


@pytest.mark.parametrize(
    ("cts", "threshold"),
    [
        ([], 35),
        ([24, 25, 30, 31], 35),
        ([24, 25, 26, 38], 32),
        ([37, 38.5], None),
        ([34, 34.5], None),
        ([24, 34, 36], None),
    ],
)
def test_ct_thresholds(cts, threshold):
    assert from_gap([*cts, *[Flag.NO_SIGNAL] * 9], Assay.CT, 4) == threshold


def test_controls_give_a_threshold_only_when_they_are_apart_and_the_pools_agree():
    blanks, dark = [0.05, 0.052, 0.047, 0.055, 0.049, 0.051], [Flag.NO_SIGNAL] * 6
    assert 0.1 < from_controls([2.0, 2.1], [0.05, 0.06], blanks, Assay.HIGH) < 0.6
    assert 0.8 < from_controls([0.1], [2.0], [1.9, 2.1, 2.0, 0.2], Assay.LOW) < 1.5
    assert from_controls([22.0], [Flag.NO_SIGNAL, 36.0], dark, Assay.CT) == 33
    assert from_controls([0.07], [0.05], blanks, Assay.HIGH) is None
    assert from_controls([0.05], [2.0], blanks, Assay.HIGH) is None
    assert from_controls([3.0], [0.9], blanks, Assay.HIGH) is None
    assert (
        from_controls([0.021], [0.006], [0.004, 0.007, 0.009, 0.01, 0.011, 0.012, 0.014, 0.015, 0.017], Assay.HIGH)
        is None
    )
    assert from_controls([20.0], [29.0], dark, Assay.CT) is None
    assert from_controls([Flag.NO_SIGNAL], [Flag.NO_SIGNAL], dark, Assay.CT) is None


@pytest.mark.parametrize(
    ("value", "high", "low", "ct"),
    [
        (30.0, True, True, True),
        (31.0, True, False, False),
        (0.0, False, True, False),
        (Flag.OVER, True, False, False),
        (Flag.UNDER, False, True, None),
        (Flag.NO_SIGNAL, None, None, False),
        (Flag.INVALID, None, None, None),
        (None, None, None, None),
        (Flag.POSITIVE, True, True, True),
    ],
)
def test_calls(value, high, low, ct):
    assert [Results(assay=assay, threshold=30).call(value) for assay in Assay] == [high, low, ct]
