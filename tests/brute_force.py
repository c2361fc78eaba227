"""The definitions, written as plainly as possible, to compare the product with."""

from itertools import combinations

from hypothesis import strategies as st

from pooldesk.codes.matrix import Matrix


def masks_of(matrix):
    return [sum(1 << pool for pool in column) for column in matrix.columns()]


def union(masks, samples):
    outcome = 0
    for sample in samples:
        outcome |= masks[sample]
    return outcome


def outcomes(matrix, most):
    masks = masks_of(matrix)
    sets = (chosen for size in range(most + 1) for chosen in combinations(range(len(masks)), size))
    return {chosen: union(masks, chosen) for chosen in sets}


def distance(matrix, most):
    return min(3, *((a ^ b).bit_count() for a, b in combinations(outcomes(matrix, most).values(), 2)))


def most_covered(matrix, most):
    masks = masks_of(matrix)
    return max(sum(mask & ~outcome == 0 for mask in masks) for outcome in outcomes(matrix, most).values())


@st.composite
def matrices(draw, most_samples=8):
    """Small matrices, half of them spread over more than 64 pools."""
    pools = draw(st.integers(2, 12))
    columns = draw(st.lists(st.sets(st.integers(0, pools - 1), max_size=5), min_size=1, max_size=most_samples))
    stretch = draw(st.sampled_from([1, 13]))
    return Matrix.from_lists([[pool * stretch for pool in column] for column in columns], pools * stretch)
