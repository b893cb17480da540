"""A fitted analysis as arrays. `Fit` is its public face; the layers below work on this."""

import contextlib
import itertools
import numbers
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np
import pandas as pd

from caviz._base import BoolArray, CavizError, FloatArray, IntArray, Note, as_note, check_count
from caviz.analysis.blas import single_threaded_blas
from caviz.analysis.geometry import Geometry, Solution
from caviz.analysis.maps import Map, exponents
from caviz.data import Variable

_MOST_OBSERVATIONS = 1e15  # whole numbers are exact in floating point up to about here


class Model(ABC):
    """The points of an analysis, and the sample's solution."""

    kind: str  # "ca", "nsca", "ca_replicated", "mca" or "doubled"
    title: str
    map: Map  # the one that the fit reports
    default_map: Map  # the one that the default mode is drawn on
    variables: tuple[Variable, ...]
    active: BoolArray  # (point,)
    is_row: BoolArray  # (point,)
    masses: FloatArray  # (point,): 0 for supplementary points
    weights: FloatArray  # (point,): the masses, but 1 for the response of an NSCA
    observations: FloatArray  # (point,): how many observations stand behind it
    n: float | None  # the sample size, if known
    data_notes: tuple[Note | str, ...]
    solution: Solution
    positions: FloatArray  # (point, axis)

    @abstractmethod
    def total_inertia(self, on: Map) -> float: ...

    @abstractmethod
    def with_n(self, n: int) -> "Model":
        """The same analysis, of a sample of this size."""

    @single_threaded_blas()
    def _solve(self, geometry: Geometry, matrix: FloatArray) -> None:
        values, vectors = (part[0] for part in geometry.decompose(matrix[None], None))
        solution = Solution(geometry, matrix, values[values > 0], vectors[:, values > 0])
        positions = solution.positions()
        signs = self._signs(positions / solution.values)
        self.solution, self.positions = replace(solution, vectors=solution.vectors * signs), positions * signs

    def _signs(self, standard: FloatArray) -> FloatArray:
        """Point each axis toward its long tail; a symmetric one toward the point first in the alphabet."""
        skew: FloatArray = self.masses @ (standard * standard * standard)
        symmetric = np.flatnonzero(np.abs(skew) < 1e-7)
        if symmetric.size:
            order = sorted(np.flatnonzero(self.active), key=lambda point: self.labels[point][::-1])
            for axis in symmetric:
                column = standard[order, axis]
                skew[axis] = column[np.argmax(np.abs(column) > 1e-6)]
        return np.where(skew < 0, -1.0, 1.0)

    @property
    def values(self) -> FloatArray:
        return self.solution.values

    @cached_property
    def labels(self) -> list[tuple[str, str]]:
        return [(variable.name, category) for variable in self.variables for category in variable.categories]

    @cached_property
    def variable_of(self) -> IntArray:
        """(point,): its variable's position."""
        return np.repeat(np.arange(len(self.variables)), [len(v.categories) for v in self.variables])

    @property
    def index(self) -> pd.MultiIndex:
        return self._index.copy()

    @cached_property
    def _index(self) -> pd.MultiIndex:
        return point_index(self.labels)

    def exponent(self, scaling: str) -> FloatArray:
        """(point,): the power of the singular value that divides its principal coordinates."""
        return np.where(self.is_row, *exponents(scaling))

    def singular(self, on: Map) -> FloatArray:
        return on.singular(self.values[: on.n_axes(self.values)])

    def coordinates(self, on: Map, scaling: str = "principal") -> FloatArray:
        """(point, axis), for all axes of the map."""
        count = on.n_axes(self.values)
        return self.positions[:, :count] * on.stretch(
            self.values[:count], self.active, self.exponent(scaling)
        )

    def contributions(self, on: Map) -> FloatArray:
        result: FloatArray = self.weights[:, None] * self.coordinates(on, "standard") ** 2
        return result

    def cos2(self, on: Map) -> FloatArray:
        squares = self.coordinates(on) ** 2
        distances = self._squared_distances(squares)[:, None]
        result: FloatArray = np.divide(
            squares, distances, out=np.zeros_like(squares), where=distances > 1e-24
        )
        return result

    def _squared_distances(self, squares: FloatArray) -> FloatArray:
        result: FloatArray = squares.sum(axis=1)
        return result

    def percent(self, on: Map) -> FloatArray:
        squares = self.singular(on) ** 2
        return 100 * squares / self.total_inertia(on) if squares.size else squares

    @cached_property
    def notes(self) -> tuple[Note, ...]:
        """The data's notes, and a plain statement of whatever makes the map degenerate."""
        singular, notes = self.singular(self.map)[:5], list(self.data_notes)
        if not singular.size:
            notes.append(INDEPENDENT)
        elif self.kind != "nsca" and self.values[0] > 1 - 1e-9:
            notes.append(
                "The association is perfect: the data fall into groups that share no category, and axis 1 "
                "only tells those groups apart. Analyse each group by itself."
            )
        tied = np.flatnonzero(-np.diff(singular) < 1e-9 * singular[1:])
        if tied.size:
            notes.append(
                f"Axes {tied[0] + 1} and {tied[0] + 2} have equal inertia, so their directions are "
                "arbitrary. Read distances between points, not the single axes."
            )
        return tuple(map(as_note, notes))


INDEPENDENT = "The variables are exactly independent, so there is no axis and no map to draw."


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


def notes_given(notes: Sequence[Note | str], n: int | None) -> tuple[Note | str, ...]:
    """The data's notes, less those that a given sample size settles."""
    return tuple(note for note in notes if n is None or not as_note(note).settled_by_n)


def sample_size(counts: FloatArray, total: float, n: int | None) -> float | None:
    """The ``n`` that the user gave; else the total, if the counts are whole numbers."""
    if n is None:
        return total if total <= _MOST_OBSERVATIONS and np.array_equal(counts, np.rint(counts)) else None
    if check_count("n", n, least=2) > _MOST_OBSERVATIONS:
        raise CavizError(f"n={n!r} is too large. Give the number of observations, at most 10**15.")
    return float(n)


def check_axes(axes: Any, available: int, *, plane: bool = True, kept: int | None = None) -> IntArray:
    """Axis numbers as positions. The first plane of a one-axis solution is that axis."""
    if available == 0:
        raise CavizError(INDEPENDENT)
    chosen = list(axes) if isinstance(axes, tuple | list | range | np.ndarray) else [axes]
    whole = all(isinstance(axis, numbers.Integral) and not isinstance(axis, bool) for axis in chosen)
    if not whole or not chosen or len(set(chosen)) < len(chosen) or (plane and len(chosen) > 2):
        raise CavizError(f"axes={axes!r} is not usable. Give different axis numbers, such as axes=(1, 2).")
    if 1 in (available, kept) and chosen == [1, 2]:
        chosen = [1]
    if min(chosen) < 1 or max(chosen) > available:
        raise CavizError(f"axes={axes!r} is out of range: this map has the axes 1 to {available}.")
    if kept is not None and max(chosen) > kept:
        raise CavizError(
            f"axes={axes!r} is out of range: the bootstrap kept the first {kept}. "
            f"Run it with n_axes={max(chosen)}, on a fit whose variant has that axis."
        )
    return np.array([axis - 1 for axis in chosen])
