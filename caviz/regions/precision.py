"""How much of a region's size is still Monte Carlo noise."""

from dataclasses import replace

import numpy as np

from caviz._base import FloatArray
from caviz.regions.spread import Spread

AUTO_FIRST, AUTO_MOST = 999, 99_999


def radii(spread: Spread, critical: FloatArray) -> FloatArray:
    """(point, level): the geometric mean of a region's semi-axes; NaN where it has none."""
    variances, rank = spread.principal[0], spread.rank
    mean = np.prod(np.where(variances > 0, variances, 1.0), axis=1) ** (1 / np.maximum(rank, 1))
    return np.sqrt(np.where(rank > 0, mean, np.nan)[:, None] * critical)


def typical(values: FloatArray) -> FloatArray:
    """The median over the first dimension, of the rows that are finite."""
    finite = values[np.isfinite(values).all(axis=1)]
    return np.median(finite, axis=0) if len(finite) else np.full(values.shape[1], np.nan)


def monte_carlo_error(spread: Spread, levels: FloatArray) -> FloatArray:
    """(level,): the standard error of a typical region's radius, as a share of that radius.

    The rank of a quantile among m replicates is binomial, so the order statistics one standard deviation
    to either side of it bracket the critical value's own error. With heavy tails the covariance is the less
    certain part: it is as unsure as the share that one replicate has of it.
    """
    m = max(float(np.median(spread.n_used)), 1.0)
    step = np.sqrt(levels * (1 - levels) / m)
    plain = spread if spread.freedom is None else replace(spread, freedom=None)  # that factor has no error
    low, high = plain.critical(np.maximum(levels - step, 0)), plain.critical(np.minimum(levels + step, 1))
    ratio = np.divide(high, low, out=np.full_like(low, np.nan), where=low > 0)
    error = typical(np.maximum(np.log(ratio) / 4, spread.leverage[:, None] / 2))
    return np.where(levels + step < 1, error, np.nan)


def auto_target(n: int, error: float, tolerance: float) -> int:
    """How many replicates in all to aim for next; ``n`` itself once the error is small enough."""
    if error <= tolerance or n >= AUTO_MOST:
        return n
    needed = n * (error / tolerance) ** 2 if np.isfinite(error) else 2 * n
    return min(AUTO_MOST, 1000 * int(np.ceil(max(needed, 1.1 * n) / 1000 + 0.001)) - 1)
