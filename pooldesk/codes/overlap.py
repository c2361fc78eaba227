"""How many pools two samples share: the basis of the guarantee where cases are too many to list."""

import numpy as np

from pooldesk.codes.fields import Integers
from pooldesk.codes.matrix import Matrix
from pooldesk.codes.reed_solomon import overlap_if_reed_solomon

# Each is about two seconds of work.
_MOST_LISTED_PAIRS = 15_000_000
_MOST_MULTIPLICATIONS = 40_000_000_000
_MOST_CELLS = 40_000_000


def largest_overlaps(matrix: Matrix) -> Integers | None:
    """For each sample, a bound on the pools that it shares with any one other; None if too costly."""
    overlap = overlap_if_reed_solomon(matrix)
    if overlap is not None:
        return np.full(matrix.samples, overlap)
    pairs = int((matrix.pool_sizes * (matrix.pool_sizes - 1)).sum()) // 2
    cells = matrix.samples * matrix.pools
    multiplications = matrix.samples**2 * max(matrix.pools, 64)
    can_multiply = multiplications <= _MOST_MULTIPLICATIONS and cells <= _MOST_CELLS
    if pairs <= _MOST_LISTED_PAIRS and not (can_multiply and multiplications < 1000 * pairs):
        return _by_listing_pairs(matrix, pairs)
    return _by_multiplying(matrix) if can_multiply else None


def _by_multiplying(matrix: Matrix) -> Integers:
    cells = matrix.cells().astype(np.float32)
    largest = np.zeros(matrix.samples, np.int64)
    for start in range(0, matrix.samples, 256):
        shared = cells[start : start + 256] @ cells.T
        np.fill_diagonal(shared[:, start:], 0)
        largest[start : start + 256] = shared.max(axis=1)
    return largest


def _by_listing_pairs(matrix: Matrix, count: int) -> Integers:
    owners, starts = matrix.by_pool
    later_in_pool = np.repeat(starts[1:], matrix.pool_sizes) - np.arange(len(owners)) - 1
    pairs = np.empty(count, np.int64)
    firsts, end = np.arange(len(owners)), 0
    for gap in range(1, matrix.largest_pool):
        firsts = firsts[later_in_pool[firsts] >= gap]
        pairs[end : end + len(firsts)] = owners[firsts] * matrix.samples + owners[firsts + gap]
        end += len(firsts)
    pairs.sort()
    largest = np.zeros(matrix.samples, np.int64)
    shared = 0
    while len(pairs):
        shared += 1
        largest[pairs // matrix.samples] = largest[pairs % matrix.samples] = shared
        pairs = pairs[1:][pairs[1:] == pairs[:-1]]
    return largest
