"""Very large samples: the individuals are dealt once into random groups, and the groups are redrawn.

A random group is a small sample of the same design, so the groups' totals vary as the individuals' do. With
``m`` groups, a standard deviation is off by about ``1 / sqrt(2 m)`` of itself.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from caviz._base import FloatArray, IntArray
from caviz.designs.clusters import Clusters
from caviz.designs.design import Swapper
from caviz.designs.individuals import Individuals
from caviz.designs.parts import Parts, most_parts
from caviz.designs.totals import Pair, Totals

N_GROUPS = 4096
DEFAULT_ABOVE = 200_000  # individuals
_FEWEST_GROUPS = 512  # where the categories are so many that `N_GROUPS` data matrices would not fit
_MOST_DEALT = 20_000_000
_SEED = 0x67726F7570  # any seed that users are unlikely to have made their data with


@dataclass(frozen=True, eq=False)
class GroupedIndividuals(Individuals):
    """A simple random sample: draws as many groups as there are, with replacement."""

    @classmethod
    def names(cls, totals: Totals) -> tuple[str, ...]:
        dealable = totals.answers is not None and totals.whole and totals.counts.sum() <= _MOST_DEALT
        return ("grouped",) if dealable and totals.sampling is None else ()

    @classmethod
    def takes_precedence(cls, totals: Totals) -> bool:
        """Not for a short list of frequencies, whose exact resamples are as quick."""
        assert totals.answers is not None
        large = totals.counts.sum() > DEFAULT_ABOVE and len(totals.answers.row_patterns) > N_GROUPS
        return bool(large and most_parts(totals, whole=True) >= _FEWEST_GROUPS)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.totals, self.name)

    def describe(self) -> str:
        return f"{super().describe()} They are resampled in {self._n_groups:,} random groups."

    @property
    def cost(self) -> int:
        return self._parts.cost

    def draw(self, rng: np.random.Generator, start: int, stop: int) -> FloatArray:
        return self._parts.combine(self._times_drawn(rng, stop - start))

    def draw_counts(self, rng: np.random.Generator, start: int, stop: int) -> FloatArray:
        counts: FloatArray = self._times_drawn(rng, stop - start) @ self._groups
        return counts

    def swapper(self, pair: Pair) -> Swapper:
        """The two categories swap random groups of their pooled members; a small one swaps single ones."""
        n, n_first = round(pair.counts.sum()), round(pair.n_first)
        n_smaller = min(n_first, n - n_first)
        size = -(-2 * n_smaller // N_GROUPS)
        members = np.random.default_rng(_SEED).permutation(_each(pair.counts))[: n - n % size]
        sums = _tally(np.arange(len(members)) // size, members, len(pair.counts)) @ pair.members
        pooled, (n_swapped, n_left) = pair.counts @ pair.members, divmod(n_smaller, size)

        def swap(rng: np.random.Generator, count: int) -> FloatArray:
            picks = np.array([rng.choice(n // size, n_swapped, replace=False) for _ in range(count)])
            chosen = _tally(np.repeat(np.arange(count), n_swapped), picks.ravel(), n // size)
            smaller: FloatArray = (chosen @ sums).toarray() + pooled * (n_left / n)
            return smaller if n_smaller == n_first else pooled - smaller

        return swap

    def _times_drawn(self, rng: np.random.Generator, size: int) -> FloatArray:
        """(resample, group)."""
        m = self._n_groups
        picks = rng.integers(m, size=(size, m)) + m * np.arange(size)[:, None]
        return np.bincount(picks.ravel(), minlength=size * m).reshape(size, m).astype(float)

    @cached_property
    def _n_groups(self) -> int:
        return min(round(self.totals.counts.sum()), _affordable(self.totals, whole=True))

    @cached_property
    def _groups(self) -> sparse.csr_array:
        """(group, unit)."""
        units = np.random.default_rng(_SEED).permutation(_each(self.totals.counts))
        return _tally(np.arange(len(units)) * self._n_groups // len(units), units, len(self.totals.counts))

    @cached_property
    def _parts(self) -> Parts:
        return Parts(self.totals, self._groups, whole=True)


@dataclass(frozen=True, eq=False)
class GroupedClusters(Clusters):
    """A survey: each stratum's individuals, or whole clusters, are dealt into groups that act as clusters."""

    @classmethod
    def names(cls, totals: Totals) -> tuple[str, ...]:
        if not Clusters.names(totals):
            return ()
        exact = cls(totals, "grouped")._exact
        return ("grouped",) if exact.can_shuffle and exact._sizes.sum() <= _MOST_DEALT else ()

    @classmethod
    def takes_precedence(cls, totals: Totals) -> bool:
        """Not where the clusters are few, or the strata too small to be grouped."""
        if (totals.n or 0) <= DEFAULT_ABOVE:
            return False
        design = cls(totals, "grouped")
        n_groups, n_clusters = design._sizes.sum(), len(design._exact._copies)
        return bool(4 * n_groups <= n_clusters and n_groups <= most_parts(totals, whole=False))

    def describe(self) -> str:
        return f"{self._exact.describe()} They are resampled in {len(self._strata):,} random groups."

    @cached_property
    def parts(self) -> sparse.csr_array:
        exact, m, n = self._exact, self._sizes.astype(np.intp), self._exact._sizes.astype(np.intp)
        clusters = np.random.default_rng(_SEED).permutation(_each(exact._copies))
        clusters = clusters[np.argsort(exact._strata[clusters], kind="stable")]
        strata = exact._strata[clusters]
        ranks = np.arange(len(clusters)) - (np.cumsum(n) - n)[strata]
        groups = (np.cumsum(m) - m)[strata] + ranks * m[strata] // n[strata]
        return _tally(groups, clusters, len(exact._copies)) @ exact.parts

    @cached_property
    def _exact(self) -> Clusters:
        return Clusters(self.totals, Clusters.names(self.totals)[0])

    @cached_property
    def _strata(self) -> IntArray:
        """(group,): each stratum has its share of the groups, and at least two."""
        n = self._exact._sizes
        shares = np.diff(np.rint(np.cumsum([0, *n]) * _affordable(self.totals, whole=False) / n.sum()))
        return np.repeat(np.arange(len(n)), np.clip(shares, 2, n).astype(np.intp))

    @cached_property
    def _copies(self) -> FloatArray:
        return np.ones(len(self._strata))


def _affordable(totals: Totals, *, whole: bool) -> int:
    """`N_GROUPS`, halved until their data matrices fit, if they ever do."""
    most = most_parts(totals, whole=whole)
    return N_GROUPS if most < _FEWEST_GROUPS else min(N_GROUPS, 1 << (most.bit_length() - 1))


def _each(counts: FloatArray) -> IntArray:
    """Each position, as often as it is counted."""
    return np.repeat(np.arange(len(counts), dtype=np.int32), np.rint(counts).astype(np.intp))


def _tally(groups: IntArray, units: IntArray, n_units: int) -> sparse.csr_array:
    """(group, unit): how often they go together. The groups are in order."""
    bounds = np.searchsorted(groups, np.arange(groups[-1] + 2)).astype(np.int32)
    tally = sparse.csr_array((np.ones(len(units)), units, bounds), shape=(len(bounds) - 1, n_units))
    tally.sum_duplicates()
    return tally
