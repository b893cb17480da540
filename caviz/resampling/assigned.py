"""The experiment behind the ``matched`` mode: resampled individuals take the places of similar ones."""

import numpy as np

from caviz._base import FloatArray
from caviz.analysis.answers_model import AnswersModel
from caviz.analysis.geometry import Solution
from caviz.analysis.model import Model
from caviz.analysis.table_geometry import TableGeometry
from caviz.resampling.experiment import Main
from caviz.resampling.schemes import Balanced

MOST_INDIVIDUALS = 1000  # the assignment takes time of the order n^3
_NOISE = 0.1


def can_assign(model: Model) -> bool:
    return (
        isinstance(model, AnswersModel)
        and model.variant in ("indicator", "doubled")
        and model.n is not None
        and model.n <= MOST_INDIVIDUALS
        and np.array_equal(model.counts, np.rint(model.counts))
    )


class Assigned(Main):
    """`Main` on the table of individuals by points. Its own points are those individuals, then the fit's."""

    stream = 3
    model: AnswersModel

    def _sample(self) -> Solution:
        model, answers = self.model, self.model.answers
        self._owners = np.repeat(np.arange(len(model.counts)), model.counts.astype(np.intp))
        self._table: FloatArray = model.indicator(answers.patterns).toarray()
        doubled = model.poles is not None
        self._ranks = (self._table[:, ::2] if doubled else answers.patterns.astype(float))[:, : model.p]

        n = len(self._owners)
        left = model.individuals(answers.patterns[self._owners], np.arange(len(model.values))) / np.sqrt(n)
        geometry = TableGeometry(np.ones(n, dtype=bool), model.active)
        vectors = np.concatenate([left, model.solution.vectors])
        return Solution(geometry, self._table[self._owners], np.sqrt(model.values), vectors)

    @property
    def cost(self) -> int:
        return len(self._owners) * max(self._table.shape[1], len(self._owners))

    def _draw(self, rng: np.random.Generator, start: int, stop: int) -> FloatArray:
        from scipy.optimize import linear_sum_assignment
        from scipy.spatial.distance import cdist

        balanced = Balanced(self.model.counts.astype(np.int64), self.plan.seed, self.plan.ends)
        own, tables = self._ranks[self._owners], []
        for counts in balanced.draw(rng, start, stop):
            drawn = np.repeat(np.arange(len(counts)), counts.astype(np.intp))
            noise = rng.normal(0.0, _NOISE, (2, *own.shape))
            distances = cdist(own + noise[0], self._ranks[drawn] + noise[1], "sqeuclidean")
            tables.append(self._table[drawn[linear_sum_assignment(distances)[1]]])
        return np.array(tables)
