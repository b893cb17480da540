"""Numeric variables cut into classes, each including its upper edge as in ``pandas.cut``."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from caviz._base import CavizError, FloatArray, IntArray, Note, check_count
from caviz.data.labels import label
from caviz.data.limits import MAX_CATEGORIES


@dataclass(frozen=True)
class Classes:
    """The classes of one variable."""

    name: str
    edges: tuple[float, ...]
    from_quantiles: bool

    @property
    def labels(self) -> tuple[str, ...]:
        """Intervals such as ``[0, 18]`` and ``(18, 65]``, with enough digits to tell the edges apart."""
        for digits in range(6, 18):
            texts = [label(float(f"{edge:.{digits}g}")) for edge in self.edges]
            if len(set(texts)) == len(set(self.edges)):
                break
        return tuple(f"{'(' if i else '['}{low}, {high}]" for i, (low, high) in enumerate(pairwise(texts)))

    def assign(self, values: FloatArray) -> tuple[IntArray, list[Note]]:
        """Each value's class, or -1 where it is missing."""
        outside = values[(values < self.edges[0]) | (values > self.edges[-1])]
        notes = []
        if len(outside):
            cause = (
                f"Column {self.name!r} has values outside its classes, which run from {label(self.edges[0])} "
                f"to {label(self.edges[-1])}: {len(outside):,} in all, such as {label(outside[0])}."
            )
            if not self.from_quantiles:
                raise CavizError(f"{cause} Widen the edges in bins=; float('inf') leaves an end open.")
            notes.append(Note(f"{cause} They were put in the nearest class."))
        codes = np.searchsorted(self.edges[1:-1], values).astype(np.int16)
        codes[np.isnan(values)] = -1
        return codes, notes


def make_classes(
    name: str, values: FloatArray, rule: Any, weights: FloatArray | None
) -> tuple[Classes, list[Note]]:
    """Turn a number of quantile classes, or a list of edges, into classes."""
    if np.iterable(rule) and not isinstance(rule, str):
        return Classes(name, _checked_edges(name, rule), from_quantiles=False), []
    n_classes = check_count(f"bins[{name!r}]", rule, 2)
    if n_classes > MAX_CATEGORIES:
        raise CavizError(f"bins[{name!r}]={rule!r} is past the limit of {MAX_CATEGORIES:,}. Ask for fewer.")
    present = np.isfinite(values) if weights is None else np.isfinite(values) & (weights > 0)
    if not present.any():
        raise CavizError(f"Column {name!r} has no numbers to cut into classes. Take it out of bins=.")
    # Quantiles that are observed values come out the same from individuals and from patterns with counts.
    points, inverse = np.unique(values[present], return_inverse=True)
    cumulative = np.bincount(inverse, None if weights is None else weights[present]).cumsum()
    # The margin keeps rounding, and so the scale of the weights, from deciding an exact tie.
    targets = cumulative[-1] * np.arange(1, n_classes) * (1 - 1e-12)
    cuts = np.unique(points[np.searchsorted(cumulative * n_classes, targets)])
    edges = (float(points[0]), *cuts[cuts < points[-1]].tolist(), float(points[-1]))
    notes = []
    if len(edges) - 1 < n_classes:
        notes.append(
            Note(f"Column {name!r} has tied values, so it gives {len(edges) - 1} of {n_classes} classes.")
        )
    return Classes(name, edges, from_quantiles=True), notes


def _checked_edges(name: str, rule: Any) -> tuple[float, ...]:
    try:
        edges = tuple(float(edge) for edge in rule)
    except (TypeError, ValueError):
        edges = ()
    if len(edges) < 3 or not all(low < high for low, high in pairwise(edges)):
        raise CavizError(
            f"bins[{name!r}]={rule!r} is not usable. Give a number of classes, or three or more rising edges."
        )
    return edges
