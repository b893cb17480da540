"""A population's sampling frame: the weights, strata and clusters by which its samples are drawn."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from caviz._base import FloatArray, IntArray
from caviz.data import Sampling

#: By keyword of the analyses: its column in a sample's frame.
COLUMNS = {"weights": "weight", "strata": "stratum", "clusters": "cluster"}


@dataclass(frozen=True, eq=False)
class SamplingFrame:
    """Each array has an entry for each individual. Codes count from 0, and none is skipped."""

    weights: FloatArray | None  # how many people the individual stands for
    strata: IntArray | None
    clusters: IntArray | None
    size: int

    @property
    def columns(self) -> dict[str, str]:
        """The design of a sample, as keywords of an analysis."""
        return {k: name for k, name in COLUMNS.items() if k == "weights" or getattr(self, k) is not None}

    def draw(self, n: int, per_cluster: int | None, rng: np.random.Generator) -> tuple[IntArray, Sampling]:
        """About ``n`` individuals, and their design.

        Strata get clusters in proportion to their numbers, and two at least. Clusters are drawn with
        replacement, and their members without. A weight is the individual's own over its chance to be drawn.
        """
        members, starts, sizes = self._clusters
        taken = sizes if per_cluster is None else np.minimum(sizes, per_cluster)
        in_stratum, firsts, available = self._strata
        wanted = np.maximum(2, np.rint(available * n / taken.sum())).astype(np.intp)
        stratum = np.repeat(np.arange(len(wanted)), wanted)
        chosen = in_stratum[firsts[stratum] + rng.integers(available[stratum])]

        cluster = np.repeat(np.arange(len(chosen)), sizes[chosen])
        rank = np.arange(len(cluster)) - np.searchsorted(cluster, cluster)
        rows = members[starts[chosen][cluster] + rank][np.lexsort((rng.random(len(rank)), cluster))]
        kept = rank < taken[chosen][cluster]
        rows, cluster = rows[kept], cluster[kept]

        weights = ((available / wanted)[stratum] * (sizes / taken)[chosen])[cluster]
        weights = weights if self.weights is None else weights * self.weights[rows]
        strata = None if self.strata is None else stratum[cluster]
        clusters, nothing = None if self.clusters is None else cluster, sparse.csr_array((len(rows), 1))
        return rows, Sampling(
            nothing, None, weights / weights.mean(), strata, clusters, None, None, self.columns
        )

    @cached_property
    def _clusters(self) -> tuple[IntArray, IntArray, IntArray]:
        return _grouped(np.arange(self.size) if self.clusters is None else self.clusters)

    @cached_property
    def _strata(self) -> tuple[IntArray, IntArray, IntArray]:
        members, starts, _ = self._clusters
        return _grouped(np.zeros_like(starts) if self.strata is None else self.strata[members[starts]])


def _grouped(codes: IntArray) -> tuple[IntArray, IntArray, IntArray]:
    """Positions in order of their codes; where each code begins among those; and how often it occurs."""
    sizes = np.bincount(codes)
    return np.argsort(codes, kind="stable"), np.cumsum(sizes) - sizes, sizes
