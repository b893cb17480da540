"""Burt matrices of many small sets of patterns, by counting each pair of answers in all the sets at once."""

import itertools

import numpy as np
from scipy import sparse

from caviz._base import FloatArray, IntArray


def tally_nanoseconds(sizes: IntArray, weights: sparse.csr_array) -> float:
    """About how long `tallied` takes."""
    n_pairs = len(sizes) * (len(sizes) + 1) / 2
    return float(n_pairs * (4 * weights.nnz + 15_000) + 6 * weights.shape[0] * sizes.sum() ** 2)


def tallied(patterns: IntArray, sizes: IntArray, weights: sparse.csr_array) -> FloatArray:
    """(matrix, pattern) weights to (matrix, category, category)."""
    n, starts = weights.shape[0], np.cumsum([0, *sizes])
    codes = np.ascontiguousarray(np.take(patterns, weights.indices, axis=0).T)
    matrix, burt = np.repeat(np.arange(n), np.diff(weights.indptr)), np.empty((n, starts[-1], starts[-1]))
    spans = [slice(*ends) for ends in itertools.pairwise(starts)]
    for q, rows in enumerate(spans):
        lines = matrix * sizes[q] + codes[q]
        for r, columns in enumerate(spans[: q + 1]):
            counts = np.bincount(lines * sizes[r] + codes[r], weights.data, n * sizes[q] * sizes[r])
            burt[:, rows, columns] = block = counts.reshape(n, sizes[q], sizes[r])
            burt[:, columns, rows] = block.transpose(0, 2, 1)
    return burt
