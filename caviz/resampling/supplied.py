"""Resamples that the user supplies, ready-made or through a function."""

import pickle
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from caviz._base import CavizError, FloatArray
from caviz.analysis.answers_model import AnswersModel
from caviz.analysis.model import Model
from caviz.resampling.schemes import Scheme


@dataclass(frozen=True, eq=False)
class ReadyMade(Scheme):
    resamples: FloatArray
    name: str = "ready-made"

    @classmethod
    def of(cls, model: Model, resamples: Any) -> "ReadyMade":
        return cls(_checked(model, resamples, first=0))

    def draw(self, rng: np.random.Generator, start: int, stop: int) -> FloatArray:
        return self.resamples[start:stop]

    def reaching(self, total: int) -> "ReadyMade":
        if total > len(self.resamples):
            raise CavizError(
                f"All {len(self.resamples):,} ready-made resamples are used. "
                "Pass a longer array to bootstrap(), or a scheme's name."
            )
        return self


@dataclass(frozen=True, eq=False)
class Custom(Scheme):
    model: Model
    function: Callable[[np.random.Generator], Any] | None
    name: str = "custom"

    def draw(self, rng: np.random.Generator, start: int, stop: int) -> FloatArray:
        if self.function is None:
            raise CavizError(
                "The resampling function could not be pickled with this result, so no more resamples can be "
                "drawn. Run bootstrap() again, with a function defined at the top level of a module."
            )
        return np.concatenate([_checked(self.model, [self.function(rng)], i) for i in range(start, stop)])

    def __reduce__(self) -> tuple[type, tuple[Model, Any]]:
        try:
            pickle.dumps(self.function)
        except (pickle.PicklingError, AttributeError, TypeError):
            return Custom, (self.model, None)
        return Custom, (self.model, self.function)


def _checked(model: Model, resamples: Any, first: int) -> FloatArray:
    """A copy of the resamples as tables, or as counts of each pattern."""
    if isinstance(model, AnswersModel):
        answers = model.answers
        owners = answers.row_patterns
        shape: tuple[int, ...] = owners.shape
        wanted = f"a count for each of the {len(owners):,} rows that the fit uses"
    else:
        shape = model.solution.matrix.shape
        wanted = f"a {shape[0]} x {shape[1]} table, like fit.table"
    try:
        array = np.array(resamples, dtype=float)
    except (TypeError, ValueError):
        raise CavizError(
            f"resampling= is not a scheme's name, a function or numbers. Each resample must be {wanted}."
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
    if not isinstance(model, AnswersModel):
        return array
    return np.array([np.bincount(owners, row, minlength=len(answers.counts)) for row in array], dtype=float)
