"""The geometry of a two-way table, symmetric (CA) or not (NSCA)."""

from dataclasses import dataclass

import numpy as np

from caviz._base import BoolArray, FloatArray, IntArray
from caviz.analysis.eigen import leading_eigh
from caviz.analysis.geometry import Axes, Side, reciprocal

_ZERO = 1e-11  # a singular value this small is rounding error


@dataclass(frozen=True, eq=False)
class TableGeometry:
    """In NSCA, ``response`` is the side (0 for rows, 1 for columns) that the other one predicts."""

    active_rows: BoolArray
    active_columns: BoolArray
    response: int | None = None
    floor: float = 0.0

    def decompose(self, matrices: FloatArray, n_axes: int | None, less: FloatArray | None = None) -> Axes:
        residuals = self.association(matrices)
        if less is not None:
            residuals -= less
        most = min(residuals.shape[1:]) - 1
        if n_axes is None:
            left, values, right = np.linalg.svd(residuals, full_matrices=False)
            vectors = np.concatenate([left, right.transpose(0, 2, 1)], axis=1)
            return Axes(np.where(values > _ZERO, values, 0.0)[:, :most], vectors[:, :, :most])

        # The smaller side's cross-product is far cheaper than an SVD, at the price of the tiniest axes.
        wide = residuals.shape[1] < residuals.shape[2]
        tall = residuals.transpose(0, 2, 1) if wide else residuals
        squares, short = leading_eigh(tall.transpose(0, 2, 1) @ tall, min(n_axes, most))
        values = np.sqrt(np.where(squares > 1e-14 * squares[:, :1] + _ZERO**2, squares, 0.0))
        short = np.ascontiguousarray(short)
        long = (tall @ short) * reciprocal(values)[:, None, :]
        return Axes(values, np.concatenate([short, long] if wide else [long, short], axis=1))

    def sides(self, matrices: FloatArray) -> list[Side]:
        by_row = matrices[:, :, _selector(self.active_columns)]
        by_column = matrices[:, _selector(self.active_rows)].transpose(0, 2, 1)
        n_rows = by_column.shape[2]
        return [
            self._side(0, by_row, self.active_rows, slice(n_rows, None)),
            self._side(1, by_column, self.active_columns, slice(0, n_rows)),
        ]

    def _side(self, which: int, counts: FloatArray, active: BoolArray, span: slice) -> Side:
        totals = np.einsum("bpe->bp", counts)
        margin = np.einsum("bpe->be", counts[:, _selector(active)])
        masses = margin * reciprocal(margin.sum(axis=1, keepdims=True))
        if self.response is None:
            return Side(counts, totals, totals > 0, np.sqrt(reciprocal(masses)), span)
        if which == self.response:
            conditional = counts * reciprocal(margin)[:, None, :]
            return Side(conditional, np.ones_like(totals), totals > 0, np.sqrt(masses), span)
        return Side(counts, totals, totals > 0, np.ones_like(masses), span, origin=masses)

    def association(self, matrices: FloatArray) -> FloatArray:
        """``D_r^-1/2 (P - r c') D_c^-1/2``, without the weights of an NSCA's response."""
        active = matrices[:, _selector(self.active_rows)][:, :, _selector(self.active_columns)]
        shares = active * reciprocal(np.einsum("bij->b", active))[:, None, None]
        rows, columns = np.einsum("bij->bi", shares), np.einsum("bij->bj", shares)
        shares -= rows[:, :, None] * columns[:, None, :]
        if self.response != 0:
            shares *= np.sqrt(reciprocal(rows))[:, :, None]
        if self.response != 1:
            shares *= np.sqrt(reciprocal(columns))[:, None, :]
        return shares


def _selector(mask: BoolArray) -> slice | IntArray:
    """An index for the masked entries that copies nothing when they are all there."""
    return slice(None) if mask.all() else np.flatnonzero(mask)
