"""Resamples that the user supplies, ready-made or through a function."""

import pickle
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import sparse

from caviz._base import CavizError, FloatArray
from caviz.designs.design import Design
from caviz.designs.totals import Totals


@dataclass(frozen=True, eq=False)
class Supplied(Design):
    """caviz knows nothing of this design but its resamples, so all that it needs is estimated from them."""

    by_row: bool = field(default=False, kw_only=True)  # whether the units of answers are their rows

    supplied = True

    @classmethod
    def names(cls, totals: Totals) -> tuple[str, ...]:
        return ()

    def describe(self) -> str:
        return "The sample varies as your own resamples do."

    def of_rows(self, totals: Totals) -> Self:
        return replace(self, totals=totals, by_row=True)

    def draw(self, rng: np.random.Generator, start: int, stop: int) -> FloatArray:
        return self.totals.matrices(self.draw_counts(rng, start, stop))

    @abstractmethod
    def draw_counts(self, rng: np.random.Generator, start: int, stop: int) -> FloatArray:
        """(resample, unit)."""

    def covariance(self, a: sparse.csr_array, b: sparse.csr_array) -> FloatArray:
        result: FloatArray = (self._deviations @ a).T @ (self._deviations @ b)
        return result

    def _by_unit(self, resamples: FloatArray) -> FloatArray:
        """(resample, unit) counts, from those of each row of answers or each cell of a table."""
        answers, n_units = self.totals.answers, len(self.totals.counts)
        if answers is None or self.by_row:
            return resamples
        return np.array([np.bincount(answers.row_patterns, row, n_units) for row in resamples], dtype=float)

    @cached_property
    def _deviations(self) -> FloatArray:
        """(resample, unit), scaled so that their cross-products are the covariance of the counts."""
        count = self.n_given or int(np.clip(2**25 // len(self.totals.counts), 100, 1000))
        drawn = self.draw_counts(np.random.default_rng(0), 0, count)
        drawn = drawn * (self.totals.counts.sum() / drawn.sum(axis=1).mean())
        result: FloatArray = (drawn - drawn.mean(axis=0)) / np.sqrt(max(count - 1, 1))
        return result


def supplied_design(totals: Totals, resampling: Any) -> Supplied:
    if callable(resampling):
        return Custom(totals, "custom", resampling)
    return ReadyMade(totals, "ready-made", _checked(totals, resampling, first=0))


@dataclass(frozen=True, eq=False)
class ReadyMade(Supplied):
    resamples: FloatArray  # (resample, row or cell)

    @property
    def n_given(self) -> int:
        return len(self.resamples)

    def draw_counts(self, rng: np.random.Generator, start: int, stop: int) -> FloatArray:
        return self._by_unit(self.resamples[start:stop])

    def prepared(self, seed: int, total: int) -> "ReadyMade":
        if total > self.n_given:
            raise CavizError(
                f"All {self.n_given:,} ready-made resamples are used. "
                "Pass a longer array to bootstrap(), or the name of a built-in design."
            )
        return self


@dataclass(frozen=True, eq=False)
class Custom(Supplied):
    function: Callable[[np.random.Generator], Any] | None

    def draw_counts(self, rng: np.random.Generator, start: int, stop: int) -> FloatArray:
        if self.function is None:
            raise CavizError(
                "The resampling function could not be pickled with this result, so no more resamples can be "
                "drawn. Run bootstrap() again, with a function defined at the top level of a module."
            )
        drawn = [_checked(self.totals, [self.function(rng)], i) for i in range(start, stop)]
        return self._by_unit(np.concatenate(drawn))

    def __reduce__(self) -> tuple[type, tuple[Totals, str, Any]]:
        try:
            pickle.dumps(self.function)
        except (pickle.PicklingError, AttributeError, TypeError):
            return Custom, (self.totals, self.name, None)
        return Custom, (self.totals, self.name, self.function)


def _checked(totals: Totals, resamples: Any, first: int) -> FloatArray:
    """A copy of the resamples, as (resample, row or cell) counts."""
    answers = totals.answers
    if answers is not None:
        shape: tuple[int, ...] = answers.row_patterns.shape
        wanted = f"a count for each of the {shape[0]:,} rows that the fit uses"
    else:
        shape = totals.matrix.shape
        wanted = f"a {shape[0]} x {shape[1]} table, like fit.table"
    try:
        array = np.array(resamples, dtype=float)
    except (TypeError, ValueError):
        raise CavizError(
            f"resampling= is not a design's name, a function or numbers. Each resample must be {wanted}."
        ) from None
    if array.shape[1:] != shape or not array.size:
        raise CavizError(f"A resample in resampling= has the shape {array.shape[1:]}. Each must be {wanted}.")

    flat = array.reshape(len(array), -1)
    bad = ~((flat >= 0) & np.isfinite(flat)).all(axis=1) | ~flat.any(axis=1)
    if bad.any():
        raise CavizError(
            f"Resample {first + int(bad.argmax())} is empty, or has a negative, missing or infinite count. "
            f"Each must be {wanted}."
        )
    return flat
