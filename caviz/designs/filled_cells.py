"""Redrawing a sparse table. An empty cell stays empty, so only the filled ones need a draw."""

import numpy as np
from scipy import sparse

from caviz._base import FloatArray, IntArray
from caviz.data import Table
from caviz.designs.sparse_tables import refilled

_FEW_PER_CELL = 3  # up to here, drawing each individual is quicker than drawing each cell's count


class FilledCells:
    """Draws by one of the schemes of `TableCells`. Cells outside any fixed total are Poisson counts."""

    def __init__(self, filled: sparse.csr_array, table: Table, scheme: str, keep_positive: bool) -> None:
        self._filled, self._least, counts = filled, float(keep_positive), filled.data
        few = counts.mean() <= _FEW_PER_CELL and np.array_equal(counts, np.rint(counts))
        self._draw = (_ByIndividual if few else _ByCell)(counts, _fixed_totals(filled, table, scheme))

    def draw(self, rng: np.random.Generator) -> sparse.csr_array:
        return refilled(self._filled, np.maximum(self._draw(rng), self._least))


class _ByIndividual:
    """Each individual in a fixed total gives way to a random one of it. The others' number is random too."""

    def __init__(self, counts: FloatArray, totals: IntArray) -> None:
        order = np.argsort(totals, kind="stable").astype(np.int32)
        self._cells, self._n_cells = np.repeat(order, counts[order].astype(np.intp)), len(counts)
        sizes = np.bincount(totals[self._cells] + 1)
        self._n_free, self._sizes = sizes[0], np.repeat(sizes[1:], sizes[1:]).astype(float)
        self._starts = np.repeat(np.cumsum(sizes)[:-1], sizes[1:])

    def __call__(self, rng: np.random.Generator) -> IntArray:
        free = rng.integers(max(self._n_free, 1), size=rng.poisson(self._n_free))
        fixed = self._starts + (rng.random(len(self._sizes)) * self._sizes).astype(np.intp)
        return np.bincount(self._cells.take(np.concatenate([free, fixed])), minlength=self._n_cells)


class _ByCell:
    def __init__(self, counts: FloatArray, totals: IntArray) -> None:
        self._counts, self._free, self._batches = counts, np.flatnonzero(totals < 0), _batches(totals, counts)

    def __call__(self, rng: np.random.Generator) -> FloatArray:
        drawn = np.empty(len(self._counts) + 1)  # the last one takes the padding
        drawn[self._free] = rng.poisson(self._counts[self._free])
        for cells, trials, shares in self._batches:
            drawn[cells] = rng.multinomial(trials, shares)
        return drawn[:-1]


def _fixed_totals(filled: sparse.csr_array, table: Table, scheme: str) -> IntArray:
    """(filled cell,): the number of the fixed total that it is part of, or -1."""
    rows, columns = np.repeat(np.arange(filled.shape[0]), np.diff(filled.indptr)), filled.indices
    in_rows, in_columns = table.active_rows[rows], table.active_columns[columns]
    if scheme == "rows_fixed":
        return np.where(in_columns, rows, -1)
    if scheme == "columns_fixed":
        return np.where(in_rows, columns, -1)
    return np.where(in_rows & in_columns & (scheme == "multinomial"), 0, -1)


def _batches(totals: IntArray, counts: FloatArray) -> list[tuple[IntArray, IntArray, FloatArray]]:
    """Totals with about as many cells, to be drawn at once: their (total, place) cells, trials and shares.

    The padding, -1, comes first, since NumPy gives the last place whatever is left.
    """
    order = np.argsort(totals, kind="stable")[np.count_nonzero(totals < 0) :]
    lengths = np.unique(totals[order], return_counts=True)[1]
    ends, classes, batches = np.cumsum(lengths), np.frexp(lengths)[1], []
    for own in (classes == size for size in np.unique(classes)):
        back = np.arange(lengths[own].max(), 0, -1)
        cells = np.where(back <= lengths[own, None], order[ends[own, None] - back], -1)
        amounts = np.where(cells >= 0, counts[cells], 0.0)
        sums = amounts.sum(axis=1)
        batches.append((cells, np.maximum(np.rint(sums), 1).astype(np.int64), amounts / sums[:, None]))
    return batches
