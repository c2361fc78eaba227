"""Thresholds from the controls, or from a clear gap. Each gives None sooner than split mere noise."""

from collections.abc import Sequence
from math import floor, gcd, log10
from statistics import fmean, median, pstdev

from pooldesk.lab.calls import Assay
from pooldesk.lab.readings import Flag, Value

# Amplification later than this is as often noise as signal, so it is never called positive unasked.
LATE_CT = 35.0
_CLEAR_CT = 32.0
_CT_GAP = 3.0
_FEWEST_NEGATIVES = 3


def numbers_in(values: Sequence[Value]) -> list[float]:
    return sorted(value for value in values if not isinstance(value, Flag))


def _rounded(threshold: float, gap: float) -> float:
    return round(threshold, 1 - floor(log10(gap)))


def from_gap(values: Sequence[Value], assay: Assay, fewest_positive: int) -> float | None:
    """`fewest_positive` is how many wells one positive sample lights; fewer than that may be a stray."""
    numbers = numbers_in(values)
    if assay is Assay.CT:
        return _ct_gap([ct for ct in numbers if ct > 0], len(values))
    beyond = values.count(Flag.OVER if assay is Assay.HIGH else Flag.UNDER)
    ordered = numbers if assay is Assay.HIGH else numbers[::-1]
    for split in range(_FEWEST_NEGATIVES, len(ordered) + 1):
        negatives, positives = ordered[:split], ordered[split:]
        if len(positives) + beyond < fewest_positive or standing_out(negatives, assay):
            continue
        if not positives:
            # Every positive is past the range; the numbers are negative only if they lie close together.
            if assay is Assay.HIGH and 0 < negatives[-1] < 1.5 * negatives[0] and not look_like_cts(numbers):
                return _rounded(2 * negatives[-1], negatives[-1])
        elif _is_clear_gap(negatives, positives, assay):
            return _rounded((negatives[-1] + positives[0]) / 2, abs(positives[0] - negatives[-1]))
    return None


def look_like_cts(numbers: Sequence[float]) -> bool:
    amplified = [number for number in numbers if number > 0]
    return bool(amplified) and all(10 <= number <= 50 for number in amplified)


def standing_out(negatives: Sequence[float], assay: Assay) -> list[float]:
    """A weak positive among the negatives must not be written off because a stronger one, or a control, dwarfs it."""
    if assay is Assay.CT:
        return [ct for ct in negatives if ct > 0]
    if len(negatives) <= _FEWEST_NEGATIVES:
        return []
    ordered = sorted(negatives, reverse=assay is Assay.LOW)
    # Up to half of them may be weak positives, so only the other half shows what a blank is like.
    blanks = ordered[: max(_FEWEST_NEGATIVES, len(ordered) // 2)]
    base, scatter = median(blanks), abs(blanks[-1] - blanks[0])
    if assay is Assay.LOW:
        return [value for value in ordered if value < base - max(0.3 * abs(base), 3 * scatter)]
    # Around zero there is no level to judge by, and a few values say little about the scatter.
    margin = max(base, 3 * scatter) if ordered[0] > 0 else 8 * max(scatter, _resolution(ordered))
    return [value for value in ordered if value > base + margin]


def _is_clear_gap(negatives: list[float], positives: list[float], assay: Assay) -> bool:
    gap = abs(positives[0] - negatives[-1])
    if gap == 0 or gap < 6 * _resolution(negatives + positives):
        return False
    # A few values can lie close together by chance, so few negatives need a wider gap.
    if gap < (5 + 30 / len(negatives) ** 1.5) * pstdev(negatives):
        return False
    if assay is Assay.HIGH:
        # Noise that itself spans severalfold can leave a threefold gap by chance.
        spread = min(9.0, negatives[-1] / negatives[0]) if negatives[0] > 0 else 1
        fold = 3 * max(1, 7 / len(negatives)) * max(1, spread / 1.5)
        return positives[0] >= fold * max(map(abs, negatives)) and gap > 0.05 * (positives[-1] - positives[0])
    # Here the negatives are the large values, and three of those lie together by chance too often.
    return (
        len(negatives) > _FEWEST_NEGATIVES
        and negatives[-1] >= 3 * max(map(abs, positives))
        and gap > positives[0] - positives[-1]
    )


def _resolution(numbers: list[float]) -> float:
    """The step that an instrument counts in: readings of 0 and 40 are noise if it counts in 40s."""
    scale = 1e6 / max(1.0, max(map(abs, numbers)) / 1e6)
    return gcd(*(round(number * scale) for number in numbers)) / scale


def _ct_gap(cts: list[float], wells: int) -> float | None:
    if not cts:
        return LATE_CT
    early, late = [ct for ct in cts if ct <= LATE_CT], [ct for ct in cts if ct > LATE_CT]
    if not early or early[0] > _CLEAR_CT or len(early) == wells:
        return None
    if not late:
        return max(LATE_CT, round(early[-1] + 2))
    return round((early[-1] + late[0]) / 2, 1) if late[0] - early[-1] >= _CT_GAP else None


def from_controls(
    positive: Sequence[Value], negative: Sequence[Value], pools: Sequence[Value], assay: Assay
) -> float | None:
    """Pools are more dilute than a positive control, so the threshold sits near the negative controls.

    A control that the pools contradict gives none: it would otherwise pass a test that it had set itself.
    """
    highs, lows = numbers_in(positive), numbers_in(negative)
    if assay is Assay.CT:
        lit, stray = [ct for ct in highs if ct > 0], [ct for ct in lows if ct > 0]
        threshold = min([LATE_CT, *(ct - _CT_GAP for ct in stray)])
        clean = (bool(lows) or Flag.NO_SIGNAL in negative) and all(ct > LATE_CT for ct in stray)
        return round(threshold, 1) if lit and clean and lit[-1] <= threshold else None
    blanks = sorted(numbers_in(pools), reverse=assay is Assay.LOW)[: max(1, len(pools) // 3)]
    if not highs or not lows or not blanks:
        return None
    sign = 1 if assay is Assay.HIGH else -1
    base, top = fmean(lows), fmean(highs)
    window = sign * (top - base)
    if window <= 0 or max(base, top) < 3 * abs(min(base, top)):
        return None
    scatter = max(pstdev(lows), pstdev(blanks))
    # Noise is largest where the signal is, which in a low assay is in the negatives.
    margin = max(0.2 * window, base) if assay is Assay.HIGH else 0.45 * window
    contaminated = sign * (base - median(blanks)) > max(abs(median(blanks)) if sign > 0 else base / 2, window / 20)
    if contaminated or window < (20 if sign > 0 else 6) * scatter:
        return None
    return _rounded(base + sign * margin, window / 10)
