"""Resamples that are random multiples of fixed parts of the sample, such as clusters."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from caviz._base import FloatArray, IntArray
from caviz.designs.totals import Totals

_MOST_BYTES = 384 * 2**20  # for the parts' own data matrices
_CACHE_BYTES = 2**24
_EXACT_UP_TO = 2**23  # a total this small leaves room for any resample's in single precision
_PIECE = 2**20  # numbers


def most_parts(totals: Totals, *, whole: bool) -> int:
    """How many parts, of ``whole`` counts or not, can have their data matrices kept."""
    return _MOST_BYTES // (len(_distinct_entries(totals)[0]) * np.dtype(_precision(totals, whole)).itemsize)


class Parts:
    """Sums each part's data matrix once, where that is quicker and they fit in memory.

    ``counts`` is (part, unit), dense or sparse. ``whole`` promises that they and their factors are whole.
    """

    def __init__(self, totals: Totals, counts: Any, *, whole: bool = False) -> None:
        self._totals, self._counts, self._type = totals, counts, _precision(totals, whole)
        self._entries, self._places = _distinct_entries(totals)
        n_parts, filled = counts.shape[0], counts.nnz if sparse.issparse(counts) else counts.size
        work = filled * (1 if totals.answers is None else len(totals.matrix))  # of a resample, without sums
        self._is_summed = n_parts <= most_parts(totals, whole=whole) and (
            filled >= 4 * n_parts and 20 * work >= n_parts * len(self._entries)
        )

    @property
    def cost(self) -> int:
        """As `Design.cost`. Sums that overflow the cache are read once for a larger block of resamples."""
        n_parts, size = self._counts.shape[0], self._totals.matrix.size
        if not self._is_summed:
            return int(max(n_parts, size, 0 if self._totals.answers is None else 2 * self._counts.shape[1]))
        return int(max(n_parts, size // 8 if 8 * n_parts * len(self._entries) > _CACHE_BYTES else size))

    def combine(self, factors: FloatArray) -> FloatArray:
        """The data matrices of (resample, part) multiples of the parts."""
        if not self._is_summed:
            return self._totals.matrices(factors @ self._counts)
        # Products of one fixed shape round alike, so the number of resamples does not change any of them.
        rows = 1 << min(5, max(0, (2**18 // self.cost).bit_length() - 1))
        padded = np.pad(factors.astype(self._type), [(0, -len(factors) % rows), (0, 0)])
        sums = (padded.reshape(-1, rows, padded.shape[1]) @ self._sums).reshape(len(padded), -1)
        matrices = np.take(sums[: len(factors)].astype(float), self._places, axis=1)
        return matrices.reshape(-1, *self._totals.matrix.shape)

    @cached_property
    def _sums(self) -> NDArray[Any]:
        """(part, distinct entry)."""
        size = self._totals.matrix.size
        sums, step = np.empty((self._counts.shape[0], len(self._entries)), self._type), max(1, _PIECE // size)
        for start in range(0, len(sums), step):
            matrices = self._totals.matrices(self._counts[start : start + step])
            sums[start : start + step] = np.take(matrices.reshape(-1, size), self._entries, axis=1)
        return sums


def _precision(totals: Totals, whole: bool) -> type[np.floating[Any]]:
    matrix = totals.matrix
    exact = (
        whole
        and np.array_equal(matrix, np.rint(matrix))
        and 0 <= matrix.min() <= matrix.max() <= _EXACT_UP_TO
    )
    return np.float32 if exact else np.float64


def _distinct_entries(totals: Totals) -> tuple[IntArray, IntArray]:
    """The entries to keep, which are a Burt matrix's upper triangle; and each entry's place among them."""
    matrix = totals.matrix
    entries = np.arange(matrix.size).reshape(matrix.shape)
    if totals.answers is None or matrix.shape != matrix.T.shape or not np.allclose(matrix, matrix.T, atol=0):
        return entries.ravel(), entries.ravel()
    upper = np.triu(np.ones(matrix.shape, dtype=bool))
    places = np.cumsum(upper).reshape(matrix.shape) - 1
    return entries[upper], np.where(upper, places, places.T).ravel()
