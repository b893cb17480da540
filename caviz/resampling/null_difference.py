"""The experiment behind `compare`: how far apart two categories fall when they have the same profile."""

from dataclasses import dataclass

import numpy as np

from caviz._base import FloatArray
from caviz.analysis.geometry import directions, project
from caviz.resampling.experiment import Experiment, Measurements
from caviz.resampling.plan import Plan


@dataclass(frozen=True)
class NullDifferenceOf:
    """The factory of the experiment for two points, and its key in the store."""

    a: int
    b: int

    def __call__(self, plan: Plan) -> "NullDifference":
        return NullDifference(plan, self.a, self.b)


class NullDifference(Experiment):
    """Gives the ``difference`` of the two points, as (replicate, axis), on each replicate's own axes.

    The rest of the data stay as they are. The two categories swap members at random if the design allows
    it. Otherwise they get their pooled profile, and differ by one of the design's own sampling errors.
    """

    stream = 4

    def __init__(self, plan: Plan, a: int, b: int) -> None:
        super().__init__(plan)
        pair = self.model.pair(a, b)
        self._points, self._pair = [a, b], pair
        self._lines = pair.read(self.model.totals.matrix[None])[0]
        self._sizes = self._lines.sum(axis=1)
        self.n_permutations = self.design.n_permutations(pair)

    def measure(self, rng: np.random.Generator, start: int, stop: int) -> Measurements:
        if self.n_permutations:
            first = self.design.permute(self._pair, rng, stop - start)
        else:
            first = self._pooled_with_errors(rng, start, stop)
        return {"difference": self.difference(self._pair.write(self.model.totals.matrix, first))}

    def _pooled_with_errors(self, rng: np.random.Generator, start: int, stop: int) -> FloatArray:
        """(replicate, entry): the first category's line."""
        draw_rng, scale_rng = rng.spawn(2)
        own, sizes, lines = self._lines, self._sizes, self._pair.read(self.design.draw(draw_rng, start, stop))
        # Linearised errors of the two profiles: they exist also where a replicate lacks a category.
        errors = (lines - lines.sum(axis=2, keepdims=True) * own / sizes[:, None]) / sizes[:, None]
        error = errors[:, 0] - errors[:, 1]
        if self.plan.freedom is not None:  # their spread is itself uncertain, as in Hotelling's test
            v = max(self.plan.freedom[self._points].min(), 2.0)
            error *= np.sqrt(v / scale_rng.chisquare(v - 1, (len(error), 1)))
        first: FloatArray = (own.sum(axis=0) + sizes[1] * error) * sizes[0] / sizes.sum()
        return first

    def difference(self, matrices: FloatArray) -> FloatArray:
        """On the default map, up to a constant."""
        model, a = self.model, self._points[0]
        axes = model.solution.geometry.decompose(matrices, self.plan.n_axes)
        sides = model.solution.geometry.sides(matrices)
        positions = project(sides, directions(sides, axes.vectors))[:, self._points]
        if model.is_response[a]:  # compare their profiles, whatever their frequencies
            positions /= self._sizes[:, None]
        shift = model.default_map.shift * model.active[a]
        adjustment = np.divide(axes.values - shift, axes.values, out=0 * axes.values, where=axes.values > 0)
        result: FloatArray = (positions[:, 0] - positions[:, 1]) * adjustment
        return result
