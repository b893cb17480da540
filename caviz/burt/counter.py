"""Choosing the cheaper way to a Burt matrix."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse

from caviz._base import FloatArray, IntArray
from caviz.burt.indicators import IndicatorProduct
from caviz.burt.pairs import PairProduct
from caviz.burt.tallies import tallied, tally_nanoseconds


class BurtCounter:
    """Turns weights on fixed response patterns into Burt matrices.

    A sparse product over pairs of answers suits few variables with many categories, and a dense product of
    indicators suits many variables with few. Each estimates its own time, and the quicker one is used.
    Sparse weights, such as those of clusters, take the dense product or a plain count.
    """

    def __init__(self, patterns: IntArray, sizes: IntArray) -> None:
        self._patterns, self._sizes = patterns, sizes
        self._pairs, self._indicators = PairProduct(patterns, sizes), IndicatorProduct(patterns, sizes)

    def __reduce__(self) -> tuple[type, tuple[IntArray, IntArray]]:
        return BurtCounter, (self._patterns, self._sizes)

    def __call__(self, weights: Any) -> FloatArray:
        """(matrix, pattern) weights, dense or sparse, to (matrix, category, category)."""
        if sparse.issparse(weights):
            rows = sparse.csr_array(weights)
            size, n_matrices = self._sizes.sum(), rows.shape[0]
            by_products = n_matrices * (100_000 + 6 * size**2) + rows.nnz * size * (1.5 + 0.02 * size)
            if tally_nanoseconds(self._sizes, rows) < by_products:
                return tallied(self._patterns, self._sizes, rows)
            parts: Iterable[Any] = zip(
                *(np.split(x, rows.indptr[1:-1]) for x in (rows.indices, rows.data)), strict=True
            )
        elif self._prefers_pairs(weights):
            return self._pairs(weights)
        else:
            parts = ((used, row[used]) for row in weights for used in [np.flatnonzero(row)])
        burt = np.empty((weights.shape[0], *[int(self._sizes.sum())] * 2))
        for matrix, (used, amounts) in zip(burt, parts, strict=True):
            matrix[:] = self._indicators(used, amounts)
        return burt

    def _prefers_pairs(self, weights: FloatArray) -> bool:
        pairs = self._pairs.nanoseconds
        if pairs <= self._indicators.nanoseconds(whole=True):
            return True
        return pairs <= self._indicators.nanoseconds(whole=False) and not np.array_equal(
            weights, np.rint(weights)
        )
