"""The experiment behind the ``calibrated`` mode: resamples of a population shrunk toward independence.

A sample is more associated than its population, so resampling it understates how far noise pushes points
outward. docs/methods.md gives the whole method, and docs/coverage.md how well it holds its level.
"""

import numpy as np

from caviz._base import FloatArray, IntArray
from caviz.analysis.answers_model import AnswersModel
from caviz.analysis.burt import burt_of_individuals
from caviz.analysis.geometry import directions, project
from caviz.analysis.model import Model
from caviz.analysis.table_model import TableModel
from caviz.resampling.experiment import Experiment, Plan, Replicates, gaps
from caviz.resampling.schemes import Cells

MOST_ANSWERS = 200_000_000  # each replicate of an MCA draws every answer
_SMALL_SAMPLE = 7.0  # like Student's t: the allowance for a spread that rests on a category's few members


def can_shrink(model: Model) -> bool:
    return model.kind == "ca" or (
        model.kind == "mca" and (model.n or 0) * len(model.variables) <= MOST_ANSWERS
    )


def shrunk_population(model: Model) -> tuple[float, FloatArray]:
    """The share ``a`` of the sample's association that is kept, and the matrix of that population."""
    assert model.n is not None
    observed, counts = model.solution.matrix, model.observations
    sizes = np.bincount(model.variable_of[model.active]) - 1
    freedom = (sizes.sum() ** 2 - sizes @ sizes) / 2
    if isinstance(model, AnswersModel):
        between = model.variable_of[:, None] != model.variable_of
        expected = np.where(between, np.outer(counts, counts) / model.n, observed)
        pairs = model.p * (model.p - 1) / 2
        chi_squared = model.n * pairs * model.mean_inertia_of_pairs()
    else:
        expected = np.outer(counts[model.is_row], counts[~model.is_row]) / model.n
        chi_squared = model.n * model.total_inertia(model.map)
    kept = float(np.sqrt(max(0.0, 1 - freedom / chi_squared)))
    return kept, kept * observed + (1 - kept) * expected


class Shrunk(Experiment):
    """Gives ``complete`` differences on each replicate's own leading axes, unmatched; those axes'
    ``values``; and their ``scores`` against the sample's axes, as (replicate, own axis, sample's axis).
    """

    stream = 2

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        model = self.model
        self._kept, self._population = shrunk_population(model)
        self._sides = model.solution.geometry.sides(self._population[None])
        totals = np.concatenate([side.totals[0] for side in self._sides])
        # A replicate that draws fewer of a category than the sample has would vary more than the sample can.
        self._per_count = (1 + _SMALL_SAMPLE * self._kept**4 / model.observations) / totals
        self._owners: IntArray | None = None
        if isinstance(model, AnswersModel) and np.array_equal(model.counts, np.rint(model.counts)):
            self._owners = np.repeat(
                np.arange(len(model.counts), dtype=np.int32), model.counts.astype(np.intp)
            )

    @property
    def cost(self) -> int:
        answers = round(self.model.n or 0) * len(self.model.variables) if self.model.kind == "mca" else 0
        return max(super().cost, answers)

    def measure(self, rng: np.random.Generator, start: int, stop: int) -> Replicates:
        model, n_axes = self.model, self.plan.n_axes
        if isinstance(model, TableModel):
            own = self.plan.scheme
            scheme = Cells(model.table, self._population, own.name if isinstance(own, Cells) else "poisson")
            matrices = scheme.draw(rng, start, stop)
        else:
            assert isinstance(model, AnswersModel)
            matrices = self._draw_answers(model, rng, stop - start)
        axes = model.solution.geometry.decompose(matrices, n_axes)
        sides = model.solution.geometry.sides(matrices)
        onto = directions(sides, axes.vectors)
        point_gaps, axis_gaps = gaps(sides, axes)
        scale = np.sqrt(np.concatenate([side.totals for side in sides], axis=1) * self._per_count)
        differences = (project(sides, onto) - project(self._sides, onto)) * scale[:, :, None]
        return {
            "complete": differences + point_gaps + axis_gaps[:, None, :],
            "values": axes.values,
            "scores": axes.vectors.transpose(0, 2, 1) @ model.solution.vectors[:, :n_axes],
        }

    def _draw_answers(self, model: AnswersModel, rng: np.random.Generator, size: int) -> FloatArray:
        """Draw individuals, and swap each answer for a stranger's with probability ``1 - sqrt(a)``."""
        patterns, n = model.answers.patterns, round(model.counts.sum())
        (own_rng, stranger_rng, keep_rng), width = rng.spawn(3), patterns.shape[1]
        burt, step = np.zeros((size, *self._population.shape)), max(1, 2**18 // width)
        for start in range(0, n, step):  # several turns only where a block is one replicate
            shape = (size, min(step, n - start), width)
            own, strangers = (
                self._pick(model, own_rng, (*shape[:2], 1)),
                self._pick(model, stranger_rng, shape),
            )
            rows = np.where(keep_rng.random(shape) < np.sqrt(self._kept), own, strangers)
            burt += burt_of_individuals(patterns[rows, np.arange(width)], model.answers.starts)
        return burt

    def _pick(self, model: AnswersModel, rng: np.random.Generator, shape: tuple[int, ...]) -> IntArray:
        """The patterns of random individuals."""
        if self._owners is None:
            return rng.choice(len(model.counts), shape, p=model.counts / model.counts.sum())
        return self._owners[rng.integers(len(self._owners), size=shape)]
