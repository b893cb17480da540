"""Two-way tables from whatever holds them."""

import os
from typing import Any

import numpy as np
import pandas as pd

from caviz._base import FloatArray, frozen
from caviz.data.model import Table, Variable


def as_table(
    data: Any,
    *,
    rows: Any = None,
    columns: Any = None,
    counts: Any = None,
    supplementary: Any = None,
    missing: str = "category",
    empty: str = "error",
    bins: Any = None,
    max_categories: int | None = None,
) -> Table:
    """Check a table, or cross-tabulate two columns of a frame."""
    if isinstance(data, str | os.PathLike):
        data = pd.read_csv(data, index_col=0 if rows is None else None)
    frame = pd.DataFrame(data)
    if rows is not None:
        weights = np.ones(len(frame)) if counts is None else frame[counts]
        frame = pd.crosstab(frame[rows], frame[columns], weights, aggfunc="sum").fillna(0)
    frame = frame.loc[frame.sum(axis=1) > 0, frame.sum(axis=0) > 0]
    if not isinstance(supplementary, dict):
        names = [supplementary] if isinstance(supplementary, str) else supplementary or []
        supplementary = {"rows": names, "columns": names}
    return Table(
        frozen(frame.to_numpy(float, copy=True)),
        Variable(str(frame.index.name or "rows"), tuple(map(str, frame.index))),
        Variable(str(frame.columns.name or "columns"), tuple(map(str, frame.columns))),
        frozen(~frame.index.isin(supplementary.get("rows", []))),
        frozen(~frame.columns.isin(supplementary.get("columns", []))),
    )


def as_tables(tables: Any, *, dissimilarities: bool = False) -> tuple[Table, FloatArray]:
    """Stack several tables of one shape."""
    stack = np.array(list(tables.values() if isinstance(tables, dict) else tables), dtype=float)
    stack = np.exp(-stack) if dissimilarities else stack
    return as_table(stack.mean(axis=0)), frozen(stack)
