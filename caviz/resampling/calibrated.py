"""The experiment behind the ``calibrated`` mode: resamples of a population shrunk toward independence.

A sample is more associated than its population, so resampling it understates how far noise pushes points
outward. docs/methods.md gives the whole method, and docs/coverage.md how well it holds its level.
"""

import numpy as np

from caviz._base import FloatArray
from caviz.analysis.geometry import directions, project
from caviz.resampling.experiment import Experiment, Measurements, gaps
from caviz.resampling.plan import Plan

_SMALL_SAMPLE = 7.0  # like Student's t: the allowance for a spread that rests on a category's few members
_PILOT = 64


class Calibrated(Experiment):
    """Gives ``complete`` differences on each replicate's own leading axes, unmatched; those axes'
    ``values``; and their ``scores`` against the sample's axes, as (replicate, own axis, sample's axis).
    """

    stream = 2

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        model, geometry = self.model, self.model.solution.geometry
        independence = model.independence()
        kept = float(np.sqrt(max(0.0, 1 - independence.freedom / independence.chi_squared)))
        population = kept * model.totals.matrix + (1 - kept) * independence.matrix
        mixed = self.design.toward_independence(kept, population)
        self._less: FloatArray | None = None
        self._per_count: FloatArray | None = None
        if mixed is None:
            self._source, self._sides = self.design, model.solution.sides
            own = geometry.association(model.totals.matrix[None])
            rng = np.random.default_rng(np.random.SeedSequence(plan.seed, spawn_key=(self.stream,)))
            drawn = self.design.draw(rng, 0, _PILOT)
            noise = np.sum((geometry.association(drawn) - own) ** 2) / len(drawn)
            self._less = (1 - np.sqrt(max(0.0, 1 - noise / np.sum(own**2)))) * own[0]
        else:
            self._source, self._sides = mixed, geometry.sides(population[None])
            totals = np.concatenate([side.totals[0] for side in self._sides])
            self._per_count = (1 + _SMALL_SAMPLE * kept**4 / model.observations) / totals

    @property
    def cost(self) -> int:
        return self._source.cost

    def measure(self, rng: np.random.Generator, start: int, stop: int) -> Measurements:
        model, n_axes, matrices = self.model, self.plan.n_axes, self._source.draw(rng, start, stop)
        axes = model.solution.geometry.decompose(matrices, n_axes, self._less)
        sides = model.solution.geometry.sides(matrices)
        onto = directions(sides, axes.vectors)
        point_gaps, axis_gaps = gaps(sides, axes)
        differences = project(sides, onto) - project(self._sides, onto)
        if self._per_count is not None:
            scale = np.sqrt(np.concatenate([side.totals for side in sides], axis=1) * self._per_count)
            differences *= scale[:, :, None]
        return {
            "complete": differences + point_gaps + axis_gaps[:, None, :],
            "values": axes.values,
            "scores": axes.vectors.transpose(0, 2, 1) @ model.solution.vectors[:, :n_axes],
        }
