"""Individuals' answers from whatever holds them."""

import os
from typing import Any

import numpy as np
import pandas as pd

from caviz._base import frozen
from caviz.data.model import Answers, Variable

MISSING = "(missing)"


def as_answers(
    data: Any,
    *,
    variables: Any = None,
    counts: Any = None,
    supplementary: Any = None,
    missing: str = "category",
    bins: Any = None,
    max_categories: int | None = None,
) -> Answers:
    """Code individuals' answers."""
    frame = pd.read_csv(data) if isinstance(data, str | os.PathLike) else pd.DataFrame(data)
    weights = None
    if counts is not None:
        weights = np.asarray(frame[counts] if isinstance(counts, str) else counts, dtype=float)
        frame = frame.drop(columns=[counts] if isinstance(counts, str) else [])[weights > 0]
        weights = weights[weights > 0]
    extra = [supplementary] if isinstance(supplementary, str) else list(supplementary or [])
    active = [name for name in variables or frame.columns if name not in extra]
    coded, columns = [], []
    for name in active + extra:
        labels = sorted(frame[name].unique(), key=lambda value: str(value).casefold())
        coded.append(Variable(str(name), tuple(map(str, labels))))
        columns.append(pd.Index(labels).get_indexer(frame[name]))
    patterns, inverse = np.unique(np.column_stack(columns), axis=0, return_inverse=True)
    totals = np.bincount(inverse, weights).astype(float)
    return Answers(
        tuple(coded), len(active), frozen(patterns), frozen(totals), frame.index, frozen(inverse), weights
    )
