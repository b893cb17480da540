"""What the designs of surveys share: a resample is a random combination of fixed parts of the sample."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from caviz._base import FloatArray
from caviz.data import Sampling
from caviz.designs.design import Design

_MOST_SUMMED = 2**24  # numbers in the parts' own data matrices, if those are kept
_ROWS_PER_PRODUCT = 32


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

    @property
    def cost(self) -> int:
        own = max(self.parts.shape[0], self.totals.matrix.size)
        return own if self._matrices_of_parts is not None else max(own, super().cost)

    def combine(self, factors: FloatArray) -> FloatArray:
        """The data matrices of (resample, part) multiples of the parts."""
        if self._matrices_of_parts is None:
            return self.totals.matrices(factors @ self.parts)
        # Products of one fixed shape round alike, so the number of resamples does not change any of them.
        padded = np.pad(factors, [(0, -len(factors) % _ROWS_PER_PRODUCT), (0, 0)])
        sums = padded.reshape(-1, _ROWS_PER_PRODUCT, padded.shape[1]) @ self._matrices_of_parts
        result: FloatArray = sums.reshape(-1, *self.totals.matrix.shape)[: len(factors)]
        return result

    @cached_property
    def _matrices_of_parts(self) -> FloatArray | None:
        """(part, entry): each part's data matrix, where summing them once is quicker and they fit."""
        parts, size = self.parts, self.totals.matrix.size
        filled = parts.nnz if sparse.issparse(parts) else parts.size
        if parts.shape[0] * size > _MOST_SUMMED or filled < 4 * parts.shape[0]:
            return None
        return self.totals.matrices(parts).reshape(-1, size)

    def _describe_weights(self) -> str:
        sampling = self.sampling
        if sampling.weights is None:
            return ""
        return f", weighted by {sampling.names['weights']!r}" if "weights" in sampling.names else ", weighted"
