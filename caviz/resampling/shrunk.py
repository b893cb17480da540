"""The experiment behind the ``calibrated`` mode: resamples of a population shrunk toward independence."""

import numpy as np

from caviz._base import FloatArray
from caviz.analysis.answers_model import AnswersModel
from caviz.analysis.burt import burt_of_individuals
from caviz.analysis.geometry import directions, project
from caviz.resampling.experiment import Experiment, Plan, Replicates, gaps


class Shrunk(Experiment):
    stream = 2

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        model = self.model
        observed = model.solution.matrix
        self.n = n = round(model.n)
        if isinstance(model, AnswersModel):
            counts = observed.diagonal()
            expected = np.outer(counts, counts) / n
            off = model.variable_of[:, None] != model.variable_of
            use = off & model.active & model.active[:, None]
            x2 = ((observed - expected) ** 2 / expected)[use].sum() / 2
            k = np.diff(model.answers.starts)[: model.p] - 1
            df = (k.sum() ** 2 - (k * k).sum()) / 2
            self.a2 = np.sqrt(max(0, 1 - df / x2))
            self.population = np.where(off, self.a2 * observed + (1 - self.a2) * expected, observed)
            self.codes = np.repeat(model.answers.patterns, model.counts.astype(int), axis=0)
        self._sides = model.solution.geometry.sides(self.population[None])

    def _draw(self, rng, size):
        n, p = self.codes.shape
        base = rng.integers(n, size=(size, n, 1))
        other = rng.integers(n, size=(size, n, p))
        rows = np.where(rng.random((size, n, p)) < np.sqrt(self.a2), base, other)
        return burt_of_individuals(self.codes[rows, np.arange(p)], self.model.answers.starts)

    def measure(self, rng: np.random.Generator, start: int, stop: int) -> Replicates:
        sample, n_axes = self.model.solution, self.plan.n_axes
        matrices = self._draw(rng, stop - start)
        axes = sample.geometry.decompose(matrices, n_axes)
        sides = sample.geometry.sides(matrices)
        onto = directions(sides, axes.vectors)
        point_gaps, axis_gaps = gaps(sides, axes)
        return {
            "complete": project(sides, onto) - project(self._sides, onto) + point_gaps + axis_gaps[:, None, :],
            "scores": axes.vectors.transpose(0, 2, 1) @ sample.vectors[:, :n_axes],
        }
