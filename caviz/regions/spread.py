"""From a cloud of offsets, or a covariance, to ellipses."""

import numbers
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import chdtri

from caviz._base import BoolArray, CavizError, FloatArray, IntArray, check_option


def check_level(level: Any) -> float:
    if not isinstance(level, numbers.Real) or not 0 < float(level) < 1:
        raise CavizError(f"level={level!r} is not usable. Give a share between 0 and 1, such as level=0.95.")
    return float(level)


def fewest_replicates(level: float) -> int:
    """How many replicates leave ten beyond the critical value, below which it is unsteady."""
    return round(10 / (1 - level)) - 1


@dataclass(frozen=True, eq=False)
class Spread:
    """How far each point may be from where it is drawn, on some axes."""

    centre: FloatArray  # (point, axis)
    covariance: FloatArray  # (point, axis, axis): NaN with fewer than two replicates
    n_used: IntArray  # (point,): 0 in modes without resampling
    offsets: FloatArray | None = None  # (point, axis, replicate): NaN where a replicate is of no use

    @classmethod
    def of_offsets(cls, centre: FloatArray, offsets: FloatArray) -> "Spread":
        """From (replicate, point, axis) offsets. A point uses the replicates that have all its axes."""
        cloud = np.array(offsets.transpose(1, 2, 0), order="C")
        unusable = np.isnan(cloud.sum(axis=1, keepdims=True))
        n_used = cloud.shape[2] - np.count_nonzero(unusable[:, 0], axis=1)
        np.copyto(cloud, 0.0, where=unusable)
        deviations = cloud - cloud.sum(axis=2, keepdims=True) / np.maximum(n_used, 1)[:, None, None]
        np.copyto(deviations, 0.0, where=unusable)
        np.copyto(cloud, np.nan, where=unusable)
        divisor = np.where(n_used > 1, n_used - 1, np.nan)[:, None, None]
        return cls(centre, deviations @ deviations.transpose(0, 2, 1) / divisor, n_used, cloud)

    @cached_property
    def principal(self) -> tuple[FloatArray, FloatArray]:
        """Variances (point, direction), rising and with rounding error set to 0, and their directions."""
        variances, vectors = np.linalg.eigh(np.nan_to_num(self.covariance))
        return np.where(variances > 1e-12 * variances[:, -1:] + 1e-26, variances, 0.0), vectors

    @property
    def rank(self) -> IntArray:
        return np.asarray(np.count_nonzero(self.principal[0], axis=1))

    def distances(self, vectors: FloatArray) -> FloatArray:
        """``v' Sigma^-1 v`` for (point, axis, any) vectors, within the directions that vary."""
        variances, directions = self.principal
        weights = np.divide(1.0, np.sqrt(variances), out=np.zeros_like(variances), where=variances > 0)
        whitened = (directions * weights[:, None, :]).transpose(0, 2, 1) @ vectors
        result: FloatArray = np.einsum("pab,pab->pb", whitened, whitened)
        return result

    @cached_property
    def ranked(self) -> FloatArray:
        """(point, replicate): the offsets' own distances, rising, with the unusable ones last."""
        assert self.offsets is not None
        return np.sort(self.distances(self.offsets), axis=1)

    @property
    def leverage(self) -> FloatArray:
        """(point,): the largest share of the variance in any direction that is owed to one replicate."""
        if self.offsets is None:
            return np.zeros(len(self.centre))
        farthest = np.fmax.reduce(self.ranked, axis=1, initial=0.0)
        return np.asarray(np.minimum(1.0, farthest / np.maximum(self.n_used - 1, 1)))

    def critical(self, levels: Any, kind: str = "bootstrap") -> FloatArray:
        """(point, level): the distance that bounds the region."""
        levels = np.asarray(levels, dtype=float)
        if check_option("critical", kind, ("bootstrap", "chi2")) == "chi2" or self.offsets is None:
            freedom = np.arange(1, self.centre.shape[1] + 1)[:, None]
            critical = chdtri(freedom, 1 - levels)[np.maximum(self.rank, 1) - 1]
        elif self.offsets.shape[2] == 0:
            critical = np.empty((len(self.centre), len(levels)))
        else:
            m = self.n_used[:, None]
            rank = np.clip(np.rint((m + 1) * levels).astype(np.intp), 1, np.maximum(m, 1))
            critical = np.take_along_axis(self.ranked, rank - 1, axis=1)
        return np.where(np.isnan(self.covariance.sum(axis=(1, 2)))[:, None], np.nan, critical)

    def holds(self, offsets: FloatArray, critical: FloatArray) -> BoolArray:
        """(point, level): whether the region holds the place at these (point, axis) offsets."""
        variances, directions = self.principal
        along = np.einsum("pad,pa->pd", directions, offsets)
        off_span = (np.abs(along) * (variances == 0)).sum(axis=1, keepdims=True)
        return np.asarray((self.distances(offsets[:, :, None]) <= critical) & (off_span < 1e-9))

    def in_plane(self) -> tuple[FloatArray, FloatArray]:
        """Centres and covariances on two axes; the second is zero for an interval."""
        if self.centre.shape[1] == 2:
            return self.centre, self.covariance
        return np.pad(self.centre, [(0, 0), (0, 1)]), np.pad(self.covariance, [(0, 0), (0, 1), (0, 1)])

    def cloud(self) -> FloatArray:
        """(point, replicate, 2): where each replicate puts each point."""
        assert self.offsets is not None
        cloud = (self.centre[:, :, None] + self.offsets).transpose(0, 2, 1)
        return cloud if cloud.shape[2] == 2 else np.concatenate([cloud, 0 * cloud], axis=2)

    def ellipses(self, critical: FloatArray) -> dict[str, Any]:
        """The columns of `Bootstrap.regions`, for one (point,) critical value each."""
        centre, covariance = self.in_plane()
        var_x, var_y, cov_xy = covariance[:, 0, 0], covariance[:, 1, 1], covariance[:, 0, 1]
        semi = np.sqrt(self.principal[0] * critical[:, None])
        major, minor = semi[:, -1], semi[:, 0] * (semi.shape[1] - 1)
        return {
            "x": centre[:, 0],
            "y": centre[:, 1],
            "var_x": var_x,
            "var_y": var_y,
            "cov_xy": cov_xy,
            "critical": critical,
            "semi_major": major,
            "semi_minor": minor,
            "angle": np.degrees(np.arctan2(2 * cov_xy, var_x - var_y) / 2),
            "area": np.pi * major * minor,
            "n_used": self.n_used,
        }
