"""What the designs of surveys share: a resample is a random combination of fixed parts of the sample."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from caviz._base import FloatArray
from caviz.data import Sampling
from caviz.designs.design import Design
from caviz.designs.parts import Parts


@dataclass(frozen=True, eq=False)
class Survey(Design):
    """A design for data with a `Sampling`. Its parts are clusters, individuals or replicate weights."""

    survey = True

    @property
    def sampling(self) -> Sampling:
        assert self.totals.sampling is not None
        return self.totals.sampling

    @property
    @abstractmethod
    def parts(self) -> Any:
        """(part, unit): each part's weighted counts, dense or sparse."""

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.totals, self.name)

    @property
    def cost(self) -> int:
        return self._summed.cost

    def combine(self, factors: FloatArray) -> FloatArray:
        """The data matrices of (resample, part) multiples of the parts."""
        return self._summed.combine(factors)

    @cached_property
    def _summed(self) -> Parts:
        return Parts(self.totals, self.parts)

    def _describe_weights(self) -> str:
        sampling = self.sampling
        if sampling.weights is None:
            return ""
        return f", weighted by {sampling.names['weights']!r}" if "weights" in sampling.names else ", weighted"
