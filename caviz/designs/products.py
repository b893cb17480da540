"""The weighted cross-product that every design's covariance rests on."""

import numpy as np
from scipy import sparse

from caviz._base import FloatArray

_PIECE = 2**17  # numbers
_DENSE_FROM = 0.003  # the share of the dense product's terms that the sparse one would have


def cross_product(a: sparse.csr_array, weights: FloatArray, b: sparse.csr_array) -> FloatArray:
    """``a' diag(weights) b``, by dense pieces unless the two are very sparse."""
    same, a, b = a is b, sparse.csr_array(a), sparse.csr_array(b)
    result = np.zeros((a.shape[1], b.shape[1]))
    if np.diff(a.indptr).astype(float) @ np.diff(b.indptr) < _DENSE_FROM * result.size * len(weights):
        return np.asarray((a.T @ sparse.diags_array(weights) @ b).toarray())
    step = max(512, _PIECE // max(result.shape))
    for rows in (slice(start, start + step) for start in range(0, len(weights), step)):
        left = a[rows].toarray()
        result += left.T @ (weights[rows, None] * (left if same else b[rows].toarray()))
    return result
