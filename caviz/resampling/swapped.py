"""The experiment behind `compare`: two categories of one variable swap their members at random."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from caviz._base import FloatArray
from caviz.analysis.answers_model import AnswersModel
from caviz.analysis.geometry import directions, project
from caviz.analysis.model import Model
from caviz.analysis.table_model import TableModel
from caviz.resampling.experiment import Experiment, Plan, Replicates


def can_swap(model: Model, a: int, b: int) -> bool:
    """Whether the two are categories of one variable, made of whole individuals or replicated tables."""
    if (
        model.kind not in ("ca", "nsca", "mca", "ca_replicated")
        or model.variable_of[a] != model.variable_of[b]
    ):
        return False
    if model.kind == "ca_replicated":
        return True
    counts = model.counts if isinstance(model, AnswersModel) else model.solution.matrix
    within_numpys_limit = model.observations[[a, b]].sum() < 1e9
    return (
        model.active[a] == model.active[b] and within_numpys_limit and np.array_equal(counts, np.rint(counts))
    )


def is_response(model: Model, point: int) -> bool:
    """An NSCA's response lies at its profile's place times its frequency."""
    return isinstance(model, TableModel) and bool(model.variable_of[point] == model.response)


@dataclass(frozen=True)
class Swap:
    """Names the experiment for two points, as a class names one that needs no arguments."""

    a: int
    b: int

    def __call__(self, plan: Plan) -> "Swapped":
        return Swapped(plan, self.a, self.b)


class Swapped(Experiment):
    """Gives the ``difference`` of the two points, as (replicate, axis), on each replicate's own axes."""

    stream = 4

    def __init__(self, plan: Plan, a: int, b: int) -> None:
        super().__init__(plan)
        model, self._pair = self.model, [a, b]
        if isinstance(model, AnswersModel):
            q = model.variable_of[a]
            has = np.isin(model.answers.patterns[:, q], np.array(self._pair) - model.answers.starts[q])
            self._entries = np.flatnonzero(model.variable_of != q)
            self._members = model.indicator(model.answers.patterns[has])[:, self._entries]
            self._lines, counts = self._pair, model.counts[has]
        else:
            self._entries = np.flatnonzero(model.active[model.is_row != model.is_row[a]])
            self._members = sparse.eye_array(len(self._entries), format="csr")
            self._lines = (
                self._pair if model.is_row[a] else [point - model.is_row.sum() for point in self._pair]
            )
            table = model.solution.matrix if model.is_row[a] else model.solution.matrix.T
            counts = table[self._lines][:, self._entries].sum(axis=0)
        self._counts = counts

    def _deal(self, rng: np.random.Generator, size: int) -> Any:
        """(replicate, member): what the first point gets of the two points' pooled counts."""
        model, a = self.model, self._pair[0]
        if not isinstance(model, TableModel) or model.stack is None:
            return rng.multivariate_hypergeometric(
                self._counts.astype(np.int64), round(model.observations[a]), size
            )
        # In each replicated table, the two swap what they have beyond their shares of the pool.
        first, second = np.moveaxis(
            (model.stack if model.is_row[a] else model.stack.mT)[:, self._lines], 1, 0
        )
        share = first.sum() / (first + second).sum()
        signs = np.where(rng.random((size, 1, len(first))) < 0.5, -1.0, 1.0) / len(first)
        return share * self._counts + (signs @ (first - share * (first + second)))[:, 0]

    def measure(self, rng: np.random.Generator, start: int, stop: int) -> Replicates:
        model, a, drawn = self.model, self._pair[0], self._deal(rng, stop - start)
        matrices = np.repeat(model.solution.matrix[None], len(drawn), axis=0)
        by_row, by_column = matrices, matrices.transpose(0, 2, 1)
        views = [by_row, by_column] if model.kind == "mca" else [by_row if model.is_row[a] else by_column]
        for line, counts in zip(self._lines, (drawn, self._counts - drawn), strict=True):
            for view in views:
                view[:, line, self._entries] = counts @ self._members
        return {"difference": self.difference(matrices)}

    def difference(self, matrices: FloatArray) -> FloatArray:
        """On the default map, up to a constant."""
        model, (a, b) = self.model, self._pair
        axes = model.solution.geometry.decompose(matrices, self.plan.n_axes)
        sides = model.solution.geometry.sides(matrices)
        positions = project(sides, directions(sides, axes.vectors))
        if is_response(model, a):
            positions /= model.observations[:, None]
        shift = model.default_map.shift * model.active[a]
        adjustment = np.divide(axes.values - shift, axes.values, out=0 * axes.values, where=axes.values > 0)
        result: FloatArray = (positions[:, a] - positions[:, b]) * adjustment
        return result
