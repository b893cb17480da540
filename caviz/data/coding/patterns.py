"""The distinct response patterns among rows of codes."""

from collections.abc import Sequence

import numpy as np

from caviz._base import IntArray


def find_patterns(columns: Sequence[IntArray], sizes: Sequence[int]) -> tuple[IntArray, IntArray]:
    """The sorted distinct rows, (pattern, variable), and the pattern of each row, (row,).

    Each row is read as one number whose digits are its codes, so sorting numbers sorts patterns.
    """
    n_rows = len(columns[0])
    row_bits = n_rows.bit_length()
    keys, span = np.zeros(n_rows, np.int64), 1
    for codes, size in zip(columns, sizes, strict=True):
        if span * size >= 1 << (63 - row_bits):
            ranks, examples = _rank(keys, row_bits)
            keys, span = ranks.astype(np.int64), len(examples)
        keys *= size
        keys += codes
        span *= size
    ranks, examples = _rank(keys, row_bits)
    return np.take(np.stack(columns, axis=1), examples, axis=0), ranks


def _rank(keys: IntArray, row_bits: int) -> tuple[IntArray, IntArray]:
    """Each key's rank among the distinct keys, and one row for each rank. Overwrites ``keys``."""
    # A plain sort with the row number in the low bits is several times faster than an argsort.
    keys <<= row_bits
    keys |= np.arange(len(keys))
    keys.sort()
    rows = keys & ((1 << row_bits) - 1)
    keys >>= row_bits
    is_new = np.concatenate([[True], keys[1:] != keys[:-1]])
    ranks = np.empty(len(keys), np.int32)
    ranks[rows] = is_new.cumsum(dtype=np.int32) - 1
    return ranks, rows[is_new]
