"""Burt matrices from response patterns and their weights, without an indicator matrix."""

import functools
import math
import operator
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from caviz._base import FloatArray, IntArray

_KEPT_PAIRS = 16_000_000  # more pairs than this are listed anew, in pieces, for each product


class BurtCounter:
    """Turns a stack of weights on fixed patterns into Burt matrices, by one sparse product.

    The product has a term for each pair of variables in each pattern. Where patterns are many, neighbouring
    variables are first merged into one with all their combinations, which leaves far fewer pairs.
    """

    def __init__(self, patterns: IntArray, sizes: IntArray) -> None:
        self._patterns, self._sizes = patterns, [int(size) for size in sizes]
        self._groups = _group(self._sizes, most=min(math.isqrt(len(patterns)) // 4, 256))
        widths = [math.prod(self._sizes[q] for q in group) for group in self._groups]
        self._starts = np.cumsum([0, *widths], dtype=np.int32)
        self._pairs = np.triu_indices(len(widths), k=1)
        self._split = None if len(widths) == len(sizes) else self._splitter()
        self._step = max(1, _KEPT_PAIRS // len(self._pairs[0]))
        self._kept = self._cells(patterns) if len(patterns) <= self._step else None

    def __reduce__(self) -> tuple[type, tuple[IntArray, list[int]]]:
        return BurtCounter, (self._patterns, self._sizes)

    def __call__(self, weights: Any) -> FloatArray:
        """(matrix, pattern), dense or sparse, to (matrix, category, category)."""
        width = int(self._starts[-1])
        counts = functools.reduce(operator.add, (cells @ part.T for cells, part in self._pieces(weights)))
        counts = counts.toarray() if sparse.issparse(counts) else counts
        upper = np.ascontiguousarray(counts.T).reshape(-1, width, width)
        burt: FloatArray = upper + upper.transpose(0, 2, 1)
        diagonal = np.arange(width)
        burt[:, diagonal, diagonal] = np.einsum("bij->bi", burt) / (len(self._groups) - 1)
        return burt if self._split is None else self._split.T @ burt @ self._split

    def _pieces(self, weights: FloatArray) -> Iterator[tuple[sparse.csc_array, FloatArray]]:
        if self._kept is not None:
            yield self._kept, weights
            return
        for start in range(0, len(self._patterns), self._step):
            piece = slice(start, start + self._step)
            yield self._cells(self._patterns[piece]), weights[:, piece]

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

    def _splitter(self) -> FloatArray:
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


def burt_of_individuals(codes: IntArray, starts: IntArray) -> FloatArray:
    """(matrix, individual, variable) codes to (matrix, category, category), for one-off samples."""
    n_matrices, n, _ = codes.shape
    size = int(starts[-1])
    burt, step = np.zeros((n_matrices, size, size)), max(1, 2**21 // (n_matrices * size))
    for start in range(0, n, step):
        piece = codes[:, start : start + step] + starts[:-1]
        indicator = np.zeros((*piece.shape[:2], size), dtype=np.float32)  # exact for counts this small
        np.put_along_axis(indicator, piece, 1.0, axis=2)
        burt += indicator.transpose(0, 2, 1) @ indicator
    return burt
