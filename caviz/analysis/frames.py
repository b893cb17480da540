"""Frames that are indexed by point, with axis numbers as columns."""

import contextlib
import itertools
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

import numpy as np
import pandas as pd

from caviz._base import FloatArray, IntArray


def point_index(labels: Sequence[tuple[str, str]]) -> pd.MultiIndex:
    """The ``(variable, category)`` index.

    pandas warns about partial lookups unless the codes rise, so the levels follow the points' order as far
    as the variables agree on it.
    """
    variables, categories = (list(dict.fromkeys(names)) for names in zip(*labels, strict=True))
    if len(categories) < len(labels):
        order: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(categories, ()))
        for before, after in itertools.pairwise(labels):
            if before[0] == after[0]:
                order.add(after[1], before[1])
        with contextlib.suppress(CycleError):
            categories = list(order.static_order())
    places = [{name: code for code, name in enumerate(level)} for level in (variables, categories)]
    codes = [[place[label[k]] for label in labels] for k, place in enumerate(places)]
    return pd.MultiIndex(
        [variables, categories], codes, names=["variable", "category"], verify_integrity=False
    )


def by_axis(values: FloatArray, index: pd.Index, axes: IntArray | None = None) -> pd.DataFrame:
    """A frame whose columns are axis numbers."""
    columns = np.arange(values.shape[1]) if axes is None else axes
    return pd.DataFrame(values, index=index, columns=pd.Index(columns + 1, name="axis"), copy=True)
