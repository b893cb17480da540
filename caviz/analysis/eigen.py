"""The leading eigenpairs of a stack of symmetric matrices, computed without holding the GIL."""

import ctypes
import functools
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from caviz._base import FloatArray

_PARTIAL_FROM = 24  # below this order, a full decomposition is as fast as a partial one


def leading_eigh(matrices: FloatArray, count: int) -> tuple[FloatArray, FloatArray]:
    """The ``count`` largest eigenvalues (matrix, axis) and their vectors (matrix, row, axis).

    May overwrite ``matrices``.
    """
    order = matrices.shape[-1]
    count = min(count, order)
    if order >= max(_PARTIAL_FROM, 4 * count) and (routines := _lapack()) is not None:
        values, vectors = _partial_eigh(routines, np.ascontiguousarray(matrices, dtype=np.float64), count)
    else:
        values, vectors = np.linalg.eigh(matrices)
    return values[:, ::-1][:, :count], vectors[:, :, ::-1][:, :, :count]


@functools.cache
def _lapack() -> list[Callable[..., None]] | None:
    """SciPy's LAPACK routines as ctypes functions: unlike its Python wrappers, they release the GIL."""
    if sys.implementation.name != "cpython" or sys.platform == "emscripten":
        return None
    from scipy.linalg import cython_lapack

    name_of = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))
    pointer_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    routines: list[Callable[..., None]] = []
    for name in ("dsytrd", "dsterf", "dstein", "dormtr"):
        capsule = cython_lapack.__pyx_capi__[name]
        signature = name_of(capsule)
        if not signature.endswith(b" int *)"):  # not a LAPACK with 32-bit integers
            return None
        prototype = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * signature.count(b"*"))
        routines.append(prototype(pointer_of(capsule, signature)))
    return routines


def _partial_eigh(
    routines: list[Callable[..., None]], matrices: FloatArray, count: int
) -> tuple[FloatArray, FloatArray]:
    """Reduce to tridiagonal form, find all its eigenvalues, and only the wanted vectors. Rising order.

    LAPACK's own driver for this, dsyevr, finds the values by bisection, which is slower at these sizes.
    """
    tridiagonalise, find_values, find_vectors, turn_back = routines
    size, order, _ = matrices.shape
    diagonal, beside, reflectors = np.zeros((3, size, order))
    vectors, failures = np.empty((size, count, order)), np.zeros((2, size), dtype=np.intc)
    space, whole_space = np.empty(16 * order), np.ones((3, order), dtype=np.intc)
    numbers = np.array([order, count, space.size if order > 128 else order, 0], dtype=np.intc)
    n, k, n_work, ignored = _addresses(numbers)
    work, (one_block, whole_work, unconverged) = space.ctypes.data, _addresses(whole_space)

    for a, d, e, tau in _each(matrices, diagonal, beside, reflectors):
        tridiagonalise(b"L", n, a, n, d, e, tau, work, n_work, ignored)
    all_values, scratch = diagonal.copy(), beside.copy()
    for w, e, info in _each(all_values, scratch, failures[0]):
        find_values(n, w, e, info)
    values = all_values[:, -count:]
    for d, e, w, z, info in _each(diagonal, beside, values, vectors, failures[1]):
        find_vectors(n, d, e, k, w, one_block, n, z, n, work, whole_work, unconverged, info)

    # Inverse iteration is only sure of distinct eigenvalues.
    clustered = np.diff(all_values[:, -count - 1 :]).min(axis=1) <= 1e-8 * np.abs(all_values).max(axis=1)
    for i in np.flatnonzero(clustered | failures.any(axis=0)):
        own_values, own_vectors = np.linalg.eigh(np.diag(diagonal[i]) + np.diag(beside[i, :-1], -1))
        values[i], vectors[i] = own_values[-count:], own_vectors[:, -count:].T

    for a, tau, z in _each(matrices, reflectors, vectors):
        turn_back(b"L", b"L", b"N", n, k, a, n, tau, z, n, work, k, ignored)
    return values, vectors.transpose(0, 2, 1)


def _addresses(array: Any) -> range:
    """Where each item along the first dimension lies in memory."""
    start = array.ctypes.data
    return range(start, start + len(array) * array.strides[0], array.strides[0])


def _each(*arrays: Any) -> Any:
    return zip(*map(_addresses, arrays), strict=True)
