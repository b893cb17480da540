"""Burt matrices by one sparse product over the pairs of answers in each pattern."""

import math
from functools import cached_property

import numpy as np
from scipy import sparse

from caviz._base import FloatArray, IntArray
from caviz._scratch import scratch

_KEPT_PAIRS = 16_000_000  # more pairs than this are listed anew, in pieces, for each product


class PairProduct:
    """Turns a stack of weights on fixed patterns into Burt matrices.

    The product has a term for each pair of variables in each pattern. Where patterns are many, neighbouring
    variables are first merged into one with all their combinations, which leaves far fewer pairs.
    """

    def __init__(self, patterns: IntArray, sizes: IntArray) -> None:
        self._patterns, self._sizes = patterns, [int(size) for size in sizes]
        self._groups = _group(self._sizes, most=min(math.isqrt(len(patterns)) // 4, 256))
        widths = [math.prod(self._sizes[q] for q in group) for group in self._groups]
        self._starts = np.cumsum([0, *widths], dtype=np.int32)
        self._pairs = np.triu_indices(len(widths), k=1)
        self._merged = len(widths) < len(sizes)
        self._step = max(1, _KEPT_PAIRS // len(self._pairs[0]))

    @cached_property
    def nanoseconds(self) -> float:
        """About how long one resample takes, in a block of the usual size."""
        n, size, width = len(self._patterns), sum(self._sizes), int(self._starts[-1])
        block = max(1, 2**18 // max(size**2, 2 * n))
        per_pair = 0.3 + (1.2 if width < 500 else 2.5) / block + (2 / block if n > self._step else 0)
        return float(per_pair * n * len(self._pairs[0]) + width**2 * (4 + 0.05 * size * self._merged))

    def __call__(self, weights: FloatArray) -> FloatArray:
        """(matrix, pattern) to (matrix, category, category)."""
        width = int(self._starts[-1])
        shape = (len(weights), width, width)
        upper = scratch("burt", *shape)
        upper.reshape(len(weights), -1)[:] = self._count(weights).T
        burt: FloatArray = scratch("rows", *shape) if self._merged else np.empty(shape)
        np.add(upper, upper.transpose(0, 2, 1), out=burt)
        diagonal = np.arange(width)
        burt[:, diagonal, diagonal] = np.einsum("bij->bi", burt) / (len(self._groups) - 1)
        if self._merged:
            half = scratch("burt", len(weights), self._split.shape[1], width)
            burt = np.matmul(self._split.T, burt, out=half) @ self._split
        return burt

    def _count(self, weights: FloatArray) -> FloatArray:
        """(cell of the upper triangle, matrix)."""
        if len(self._patterns) <= self._step:
            counts: FloatArray = self._all_cells @ weights.T
            return counts
        counts = np.zeros((int(self._starts[-1]) ** 2, len(weights)))
        used, step = np.flatnonzero(weights.any(axis=0)), max(1, self._step // 8)
        for start in range(0, len(used), step):
            piece = used[start : start + step]
            counts += self._cells(self._patterns[piece]) @ weights[:, piece].T
        return counts

    @cached_property
    def _all_cells(self) -> sparse.csc_array:
        return self._cells(self._patterns)

    def _cells(self, patterns: IntArray) -> sparse.csc_array:
        """(cell of the upper triangle, pattern): 1 where the pattern falls in the cell."""
        merged = np.zeros((len(patterns), len(self._groups)), dtype=np.int32)
        for column, group in zip(merged.T, self._groups, strict=True):
            for q in group:
                column *= self._sizes[q]
                np.add(column, patterns[:, q], out=column, casting="unsafe")
        merged += self._starts[:-1]
        width, (left, right) = self._starts[-1], self._pairs
        cells = (np.take(merged, left, axis=1) * width + np.take(merged, right, axis=1)).ravel()
        bounds = np.arange(0, cells.size + 1, len(left), dtype=np.int32)
        return sparse.csc_array((np.ones(cells.size), cells, bounds), shape=(int(width) ** 2, len(patterns)))

    @cached_property
    def _split(self) -> FloatArray:
        """(merged category, category): 1 where the combination holds the category."""
        split, offsets = np.zeros((self._starts[-1], sum(self._sizes))), np.cumsum([0, *self._sizes])
        for start, group in zip(self._starts, self._groups, strict=False):
            codes = np.indices([self._sizes[q] for q in group]).reshape(len(group), -1)
            split[start + np.arange(codes.shape[1]), offsets[group][:, None] + codes] = 1.0
        return split


def _group(sizes: list[int], most: int) -> list[list[int]]:
    """Runs of variables with at most ``most`` combinations each: two runs or more, and none too wide."""
    groups: list[list[int]] = []
    for q, size in enumerate(sizes):
        last = q == len(sizes) - 1 and len(groups) == 1
        if groups and not last and size * math.prod(sizes[other] for other in groups[-1]) <= most:
            groups[-1].append(q)
        else:
            groups.append([q])
    width = sum(math.prod(sizes[q] for q in group) for group in groups)
    return groups if most == 0 or width <= max(2048, sum(sizes)) else _group(sizes, most // 2)
