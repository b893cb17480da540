"""What is drawn and measured for each replicate."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from caviz._base import FloatArray
from caviz.analysis.answers_model import AnswersModel
from caviz.analysis.geometry import Axes, Side, Solution, centred, directions, project
from caviz.analysis.model import Model
from caviz.resampling.matching import match
from caviz.resampling.schemes import Scheme

#: Named measurements, each with the replicate as its first dimension.
Replicates = dict[str, FloatArray]


@dataclass(frozen=True, eq=False)
class Plan:
    """Everything that decides the replicates."""

    model: Model
    scheme: Scheme
    seed: int
    n_axes: int
    pool: int  # how many leading axes may swap; 0 only flips them
    options: dict[str, Any]  # the keywords of `make_plan` that give it again, with another seed
    ends: tuple[int, ...] = (0,)  # 0, then where each run of replicates ends

    @property
    def n_resamples(self) -> int:
        return self.ends[-1]


class Experiment(ABC):
    """Replicates in fixed blocks, each with its own seed, so that no schedule can change them."""

    stream: int  # keeps the random numbers of different experiments apart

    def __init__(self, plan: Plan) -> None:
        self.plan, self.model = plan, plan.model

    @abstractmethod
    def measure(self, rng: np.random.Generator, start: int, stop: int) -> Replicates: ...

    @property
    def cost(self) -> int:
        """The size of the largest array of one replicate."""
        patterns = len(self.model.counts) if isinstance(self.model, AnswersModel) else 0
        return max(self.model.solution.matrix.size, 2 * patterns)

    @cached_property
    def block_size(self) -> int:
        """Large enough to hide Python's overhead, and small enough to stay in the cache."""
        return 1 << min(10, max(0, (2**18 // self.cost).bit_length() - 1))

    def run(self, start: int, stop: int) -> Replicates:
        """Replicates ``start`` to ``stop``, which lie in one block."""
        block, skip = divmod(start, self.block_size)
        rng = np.random.default_rng(np.random.SeedSequence(self.plan.seed, spawn_key=(self.stream, block)))
        return {name: values[skip:] for name, values in self.measure(rng, start - skip, stop).items()}


#: What names an experiment, and sets it up for a plan.
Kind = Callable[[Plan], Experiment]


class Yardstick:
    """Measures matrices against a sample. One decomposition each gives, as (replicate, point, axis):

    - ``complete``: the replicate's profiles minus the sample's, on the replicate's matched axes;
    - ``partial``: the same on the sample's axes;
    - ``positions``: the replicate's own projected profiles.

    They are NaN where the category or the axis is absent. ``values`` has the matched axes' values.
    """

    def __init__(self, sample: Solution, n_axes: int, pool: int) -> None:
        self.sample, self._n_axes, self._pool = sample, n_axes, pool
        self._sides = sample.sides
        self._onto = directions(self._sides, sample.vectors[None, :, :n_axes])
        self._projected = project(self._sides, self._onto)

    def __call__(self, matrices: FloatArray) -> Replicates:
        geometry = self.sample.geometry
        axes = geometry.decompose(matrices, max(self._pool, self._n_axes))
        pool = np.minimum(self._pool, np.count_nonzero(axes.values > geometry.floor, axis=1))
        axes, reordered = match(self.sample.vectors, axes, pool, self._n_axes)

        sides = geometry.sides(matrices)
        onto = directions(sides, axes.vectors)
        projected = project(sides, onto)
        point_gaps, axis_gaps = gaps(sides, axes)
        both_gaps = point_gaps + axis_gaps[:, None, :]
        return {
            "complete": projected - project(self._sides, onto) + both_gaps,
            "partial": project(sides, self._onto) - self._projected + point_gaps,
            "positions": centred(projected, sides, onto) + both_gaps,
            "values": axes.values + axis_gaps,
            "reordered": reordered.astype(float),
        }


class Main(Experiment):
    """The bootstrap proper."""

    stream = 1

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self._yardstick = Yardstick(self._sample(), plan.n_axes, plan.pool)

    def _sample(self) -> Solution:
        return self.model.solution

    def _draw(self, rng: np.random.Generator, start: int, stop: int) -> FloatArray:
        drawn = self.plan.scheme.draw(rng, start, stop)
        return self.model.burt(drawn) if isinstance(self.model, AnswersModel) else drawn

    def measure(self, rng: np.random.Generator, start: int, stop: int) -> Replicates:
        return self._yardstick(self._draw(rng, start, stop))


def gaps(sides: list[Side], axes: Axes) -> tuple[FloatArray, FloatArray]:
    """Zeros, with NaN for what is absent: points (replicate, point, 1) and axes (replicate, axis)."""
    present = np.concatenate([side.present for side in sides], axis=1)
    return np.where(present, 0.0, np.nan)[:, :, None], np.where(axes.values > 0, 0.0, np.nan)
