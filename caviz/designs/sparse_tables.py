"""Resamples of a large table with few filled cells, which are kept as just those cells."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from caviz._base import FloatArray


@dataclass(frozen=True, eq=False)
class SparseTables:
    """Stands in for a (matrix, row, column) stack."""

    tables: Sequence[sparse.sparray]

    def __mul__(self, factors: FloatArray) -> "SparseTables":
        """With each column scaled by its one of the (matrix, 1, column) factors."""
        pairs = zip(self.tables, factors, strict=True)
        return SparseTables([table @ sparse.diags_array(own[0]) for table, own in pairs])

    def __matmul__(self, other: FloatArray) -> FloatArray:
        """The products with a (matrix, column, any) stack. Either may be a single matrix."""
        pairs = np.broadcast(np.arange(len(self.tables)), np.arange(len(other)))
        return np.array([self.tables[i] @ other[j] for i, j in pairs])


#: A stack of data matrices in either form.
Matrices = FloatArray | SparseTables


def as_dense(matrices: Matrices) -> FloatArray:
    if isinstance(matrices, SparseTables):
        return np.array([table.toarray() for table in matrices.tables])
    return matrices


def as_sparse(table: FloatArray) -> sparse.csr_array:
    """Several times quicker than SciPy's own conversion."""
    cells = np.flatnonzero(table != 0)
    bounds = np.searchsorted(cells, np.arange(0, table.size + 1, table.shape[1])).astype(np.int32)
    columns = (cells % table.shape[1]).astype(np.int32)
    return sparse.csr_array((table.ravel()[cells], columns, bounds), shape=table.shape)


def refilled(table: sparse.csr_array, values: FloatArray) -> sparse.csr_array:
    """A table with other values in the same cells, less those that are now empty."""
    new = sparse.csr_array((values, table.indices.copy(), table.indptr.copy()), shape=table.shape)
    new.eliminate_zeros()
    return new
