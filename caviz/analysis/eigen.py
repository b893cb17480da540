"""The leading eigenpairs of a stack of symmetric matrices, computed without holding the GIL."""

import ctypes
import functools
import sys
from collections.abc import Callable

import numpy as np

from caviz._base import FloatArray

_PARTIAL_FROM = 32  # below this order, a full decomposition is as fast as a partial one


def leading_eigh(matrices: FloatArray, count: int) -> tuple[FloatArray, FloatArray]:
    """The ``count`` largest eigenvalues (matrix, axis) and their vectors (matrix, row, axis).

    May overwrite ``matrices``.
    """
    order = matrices.shape[-1]
    count = min(count, order)
    if order >= max(_PARTIAL_FROM, 4 * count) and (routine := _dsyevr()) is not None:
        values, vectors = _partial_eigh(routine, np.ascontiguousarray(matrices, dtype=np.float64), count)
    else:
        values, vectors = np.linalg.eigh(matrices)
    return values[:, ::-1][:, :count], vectors[:, :, ::-1][:, :, :count]


@functools.cache
def _dsyevr() -> Callable[..., None] | None:
    """SciPy's LAPACK routine as a ctypes function: unlike `scipy.linalg.eigh`, it releases the GIL."""
    if sys.implementation.name != "cpython" or sys.platform == "emscripten":
        return None
    from scipy.linalg import cython_lapack

    capsule = cython_lapack.__pyx_capi__["dsyevr"]
    name_of = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))
    pointer_of = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    signature = name_of(capsule)
    if not signature.startswith(b"void (char *, char *, char *, int *"):  # not a 32-bit-integer LAPACK
        return None
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 21)(pointer_of(capsule, signature))


def _partial_eigh(
    routine: Callable[..., None], matrices: FloatArray, count: int
) -> tuple[FloatArray, FloatArray]:
    size, order, _ = matrices.shape
    values, vectors = np.empty((size, order)), np.empty((size, count, order))
    work, whole_work = np.empty(64 * order), np.empty(10 * order, dtype=np.intc)
    support, zero = np.empty(2 * order, dtype=np.intc), np.zeros(1)
    numbers = np.array([order, order - count + 1, work.size, whole_work.size, 0, 0], dtype=np.intc)
    n, lowest, n_work, n_whole, found, info = (numbers[i:].ctypes.data for i in range(len(numbers)))
    a, w, z, nought = (array.ctypes.data for array in (matrices, values, vectors, zero))
    rest = (n, support.ctypes.data, work.ctypes.data, n_work, whole_work.ctypes.data, n_whole, info)
    spare = matrices.copy()
    for i in range(size):
        matrix = a + i * matrices.strides[0]
        outputs = (found, w + i * values.strides[0], z + i * vectors.strides[0])
        routine(b"V", b"I", b"L", n, matrix, n, nought, nought, lowest, n, nought, *outputs, *rest)
        if numbers[-1] != 0 or numbers[-2] != count:  # bisection can fail inside a cluster of equal values
            all_values, all_vectors = np.linalg.eigh(spare[i])
            values[i, :count], vectors[i] = all_values[-count:], all_vectors[:, -count:].T
    return values[:, :count], vectors.transpose(0, 2, 1)
