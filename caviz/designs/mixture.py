"""Samples from a population whose answers are less associated than the sample's."""

from dataclasses import dataclass

import numpy as np

from caviz._base import FloatArray, IntArray
from caviz.burt import burt_of_individuals
from caviz.data import Answers
from caviz.designs.design import SimpleRandomSample
from caviz.designs.totals import Totals

MOST_ANSWERS = 200_000  # each resample draws every answer; beyond this, shrinking each resample does as well


@dataclass(frozen=True, eq=False)
class MixedAnswers(SimpleRandomSample):
    """Draws individuals, and swaps each answer for a stranger's with probability ``1 - sqrt(kept)``."""

    kept: float

    @classmethod
    def names(cls, totals: Totals) -> tuple[str, ...]:
        return ()

    @property
    def _answers(self) -> Answers:
        assert self.totals.answers is not None
        return self.totals.answers

    @property
    def cost(self) -> int:
        return max(super().cost, round(self.totals.counts.sum()) * len(self._answers.variables))

    def draw(self, rng: np.random.Generator, start: int, stop: int) -> FloatArray:
        patterns, n, size = self._answers.patterns, round(self.totals.counts.sum()), stop - start
        (own_rng, stranger_rng, keep_rng), width = rng.spawn(3), patterns.shape[1]
        burt, step = np.zeros((size, *self.totals.matrix.shape)), max(1, 2**18 // width)
        for first in range(0, n, step):  # several turns only where a block is one resample
            shape = (size, min(step, n - first), width)
            own, strangers = self._pick(own_rng, (*shape[:2], 1)), self._pick(stranger_rng, shape)
            rows = np.where(keep_rng.random(shape) < np.sqrt(self.kept), own, strangers)
            burt += burt_of_individuals(patterns[rows, np.arange(width)], self._answers.starts)
        return burt

    def _pick(self, rng: np.random.Generator, shape: tuple[int, ...]) -> IntArray:
        """The patterns of random individuals."""
        counts, patterns = self.totals.counts, self.totals.unit_of_individual
        if patterns is None:
            return rng.choice(len(counts), shape, p=counts / counts.sum())
        return patterns[rng.integers(len(patterns), size=shape)]
