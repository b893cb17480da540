"""Sparse samples from a table that is less associated than the sample, though that table itself is dense."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from caviz._base import FloatArray, IntArray
from caviz.designs.design import SimpleRandomSample
from caviz.designs.filled_cells import FilledCells
from caviz.designs.sparse_tables import SparseTables, as_dense, refilled
from caviz.designs.totals import Totals


@dataclass(frozen=True, eq=False)
class MixedCells(SimpleRandomSample):
    """Draws the filled cells. Then each individual, with probability ``1 - kept``, keeps its row and takes a
    stranger's column, or the other way round where a column's total is fixed or it is supplementary.
    """

    kept: float

    @classmethod
    def names(cls, totals: Totals) -> tuple[str, ...]:
        return ()

    def draw(self, rng: np.random.Generator, start: int, stop: int) -> FloatArray:
        return as_dense(self.draw_compact(rng, start, stop))

    def draw_compact(self, rng: np.random.Generator, start: int, stop: int) -> SparseTables:
        return SparseTables([self._mixed(self._cells.draw(rng), rng) for _ in range(start, stop)])

    def _mixed(self, table: sparse.csr_array, rng: np.random.Generator) -> sparse.csr_array:
        assert self.totals.table is not None
        moved = rng.binomial(table.data.astype(np.int64), 1 - self.kept)
        rows, columns = (np.repeat(line, moved) for line in table.tocoo().coords)
        new_row = ~self.totals.table.active_columns[columns]
        if self.name == "columns_fixed":
            new_row |= self.totals.table.active_rows[rows]
        for line, own, strangers in zip((rows, columns), (new_row, ~new_row), self._strangers, strict=True):
            line[own] = strangers[rng.integers(len(strangers), size=np.count_nonzero(own))]
        arrived = sparse.coo_array((np.ones(len(rows)), (rows, columns)), shape=table.shape)
        return refilled(table, table.data - moved) + arrived.tocsc().tocsr()  # sorted on the way

    @cached_property
    def _cells(self) -> FilledCells:
        assert self.totals.table is not None
        return FilledCells(self.totals.filled, self.totals.table, self.name, keep_positive=False)

    @cached_property
    def _strangers(self) -> list[IntArray]:
        """The row, and the column, of each individual in the active table."""
        table, matrix = self.totals.table, self.totals.matrix
        assert table is not None
        margins = (
            matrix @ table.active_columns * table.active_rows,
            table.active_rows @ matrix * table.active_columns,
        )
        return [
            np.repeat(np.arange(len(margin), dtype=np.int32), margin.astype(np.intp)) for margin in margins
        ]
