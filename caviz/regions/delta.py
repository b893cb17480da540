"""The delta method: covariances from the derivative of the solution in the data.

Every analysis here solves ``M x = w (mu x + t)`` for the standard coordinates ``x`` of all points, where
``M`` is the table (joined with its transpose) or the Burt matrix, and ``w`` holds the points' weights. Two
side conditions centre and normalise the column points; ``t`` is their multiplier, and 0 but in NSCA.
Differentiating gives a linear system ``A (dx, dmu, dt) = h`` in which each observation has a sparse ``h``.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from caviz._base import BoolArray, FloatArray, IntArray
from caviz.analysis.answers_model import AnswersModel
from caviz.analysis.maps import Map
from caviz.analysis.model import Model
from caviz.analysis.table_model import TableModel

MOST_POINTS = 2500  # the system is dense, with a row for each point
_CLOSE = 2.0  # singular values fewer standard errors apart than this may swap


class _Units(NamedTuple):
    """The kinds of observation (cells or response patterns), and what one of each adds to M and w."""

    members: sparse.csr_array  # (unit, point): its amount of each point
    shares: FloatArray  # (unit,): of the active total
    stratum: IntArray  # (unit,): 0 if active; supplementary cells are samples of their own
    with_diagonal: bool  # whether a point meets itself in M
    weighted: BoolArray  # (point,): whether its weight is its mass


def _units(model: Model) -> _Units:
    if isinstance(model, AnswersModel):
        members = model.indicator(model.answers.patterns)
        members = members / float((members[[0]] @ model.active)[0])
        everywhere, shares = np.ones_like(model.active), model.counts / model.counts.sum()
        return _Units(members, shares, np.zeros(len(shares), dtype=int), True, everywhere)
    assert isinstance(model, TableModel)
    counts, table = model.solution.matrix, model.table
    i, j = np.nonzero(counts * (table.active_rows[:, None] | table.active_columns))
    cells = np.column_stack([i, j + len(counts)]).ravel()
    bounds = np.arange(0, cells.size + 1, 2)
    members = sparse.csr_array((np.ones(cells.size), cells, bounds), shape=(len(i), len(model.active)))
    stratum = ~table.active_rows[i] + 2 * ~table.active_columns[j]
    weighted = model.is_row != (model.response == 0) if model.response is not None else True
    shares = counts[i, j] / counts[i, j][stratum == 0].sum()
    return _Units(members, shares, stratum, False, np.broadcast_to(weighted, model.active.shape))


def _linearise(model: Model, units: _Units, axis: int) -> tuple[FloatArray, sparse.csr_array]:
    """For one axis, ``A^-1`` (unknown, equation) and ``h`` (unit, equation)."""
    z, active, mu = units.members, model.active, model.values[axis]
    x = model.positions[:, axis] / mu
    joint = (z.T @ sparse.diags_array(units.shares) @ z).toarray()
    if units.with_diagonal:
        dw, dmx = z, sparse.diags_array(z @ (x * active)) @ z
    else:
        np.fill_diagonal(joint, 0.0)
        dw, dmx = (sparse.diags_array(z @ v) @ z - z * v for v in (active * 1.0, x * active))
    dw = dw * units.weighted
    w = np.where(units.weighted, units.shares @ dw, 1.0)

    anchored = model.is_row if isinstance(model, TableModel) and model.response == 1 else ~model.is_row
    anchor, size = anchored & active, len(x)
    t = units.shares @ dmx[:, anchor].sum(axis=1)
    system = np.zeros((size + 2, size + 2))
    system[:size, :size] = np.diag(mu * w) - joint * active
    system[:size, size:] = np.column_stack([w * x, w * anchored])
    system[size:, :size] = [2 * w * x * anchor, w * anchor]
    conditions = dw @ np.column_stack([(1 - x * x) * anchor, -x * anchor])
    h = sparse.hstack([dmx - dw * (mu * x + t * anchored), sparse.csr_array(conditions)], format="csr")
    scale = np.concatenate([1 / w, [1.0, 1.0]])
    return np.linalg.inv(system * scale[:, None]) * scale, h


def _covariance_of_h(model: Model, units: _Units, a: sparse.csr_array, b: sparse.csr_array) -> FloatArray:
    """The sampling covariance of two axes' mean ``h``."""
    assert model.n is not None
    if isinstance(model, TableModel) and model.stack is not None:
        mean = model.solution.matrix
        deviations = (model.stack - mean)[:, mean > 0] / mean.sum()
        result: FloatArray = (deviations @ a).T @ (deviations @ b) / model.n**2
        return result
    result = (a.T @ sparse.diags_array(units.shares) @ b).toarray()
    for stratum in np.unique(units.stratum):
        shares = units.shares * (units.stratum == stratum)
        result -= np.outer(shares @ a, shares @ b) / shares.sum()
    return result / model.n


def _tied(model: Model, axis: int) -> bool:
    return bool(np.count_nonzero(np.abs(model.values - model.values[axis]) < 1e-9 * model.values[axis]) > 1)


def _propagate(model: Model, axes: IntArray, slopes: list[sparse.csr_array]) -> FloatArray:
    """(quantity, axis, axis) covariances of quantities with these (quantity, unknown) slopes, by axis."""
    covariance = np.full((slopes[0].shape[0], len(axes), len(axes)), np.nan)
    units, parts = _units(model), {}
    for k, (axis, slope) in enumerate(zip(axes, slopes, strict=True)):
        if not _tied(model, axis):  # there the derivative does not exist
            inverse, h = _linearise(model, units, axis)
            parts[k] = (slope @ inverse, h)
    for k, (left, h_left) in parts.items():
        for other, (right, h_right) in parts.items():
            if other <= k:
                middle = _covariance_of_h(model, units, h_left, h_right)
                covariance[:, k, other] = covariance[:, other, k] = ((left @ middle) * right).sum(axis=1)
        covariance[:, k, k] = np.maximum(covariance[:, k, k], 0.0)
    return covariance


def coordinate_covariance(model: Model, on: Map, axes: IntArray, scaling: str) -> FloatArray:
    """(point, axis, axis)."""
    values, exponent = model.values[axes], model.exponent(scaling)
    in_x = on.stretch(values, model.active, exponent) * values
    in_mu = model.coordinates(on, scaling)[:, axes] * on.elasticity(values, model.active, exponent)
    slopes = [
        sparse.hstack([sparse.diags_array(dx), np.column_stack([dmu, np.zeros(len(dx))])], format="csr")
        for dx, dmu in zip(in_x.T, in_mu.T, strict=True)
    ]
    return _propagate(model, axes, slopes)


def singular_value_covariance(model: Model, on: Map, axes: IntArray) -> FloatArray:
    """(axis, axis)."""
    values, size = model.values[axes], len(model.active)
    rates = on.singular(values) * on.power / (values - on.shift)
    slopes = [sparse.csr_array(([rate], ([0], [size])), shape=(1, size + 2)) for rate in rates]
    covariance: FloatArray = _propagate(model, axes, slopes)[0]
    return covariance


def caution(model: Model, axes: IntArray) -> str:
    """Says so if one of these axes has a neighbour too close for a linear approximation."""
    near = np.unique(np.clip([axes - 1, axes, axes + 1], 0, len(model.values) - 1))
    covariance = np.nan_to_num(singular_value_covariance(model, Map("values", ""), near))
    for k in np.flatnonzero(np.diff(near) == 1):
        if near[k] in axes or near[k + 1] in axes:
            variance = covariance[k, k] + covariance[k + 1, k + 1] - 2 * covariance[k, k + 1]
            if (model.values[near[k]] - model.values[near[k + 1]]) ** 2 <= _CLOSE**2 * variance + 1e-18:
                return (
                    f"Axes {near[k] + 1} and {near[k] + 2} have nearly equal singular values, which makes "
                    "the delta method unreliable. Use a resampling mode."
                )
    return ""
