"""Simulated populations."""

import numbers
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
from scipy.special import expit, ndtri

from caviz._base import CavizError, FloatArray, IntArray, check_count, check_option, listing
from caviz.data import Variable
from caviz.resampling.plan import Seed, as_seed
from caviz.study.frame import SamplingFrame
from caviz.study.population import Population


def simulate(
    kind: Literal["none", "low", "medium", "high"],
    n_variables: int = 4,
    n_categories: int = 5,
    *,
    rng: Seed = 0,
    size: int = 1_000_000,
    shares: Any = None,
    logit: Mapping[str, float] | None = None,
    cluster_size: int | Sequence[int] | None = None,
    intraclass: float = 0.0,
    n_strata: int = 1,
    weight_spread: float = 0.0,
) -> Population:
    """Make a population of variables ``V1``, ``V2``, ... with the categories ``1``, ``2``, ...

    Parameters
    ----------
    kind : {"none", "low", "medium", "high"}
        How strongly the variables are associated: not at all; as normal variables with a uniformly random
        correlation matrix; with three normal factors; or as noisy copies of three uniform variables.
    n_variables, n_categories : int
        How many variables there are, and how many categories each has.
    rng : int, Generator or None
        The seed.
    size : int
        The number of individuals.
    shares : sequence of float, optional
        The categories' relative frequencies; equal by default.
    logit : dict, optional
        Adds the variable ``outcome`` (``no``, ``yes``), whose log odds are the sum of these coefficients
        times the named variables, each scored evenly from -1 to 1.
    cluster_size : int or (int, int), optional
        Put the individuals in clusters of this size, or of sizes drawn evenly from this range.
    intraclass : float
        The correlation within a cluster of each variable, before it is cut into categories.
    n_strata : int
        Put the clusters, or individuals, in this many equal strata, which differ in ``V1``.
    weight_spread : float
        The standard deviation of the logarithm of the weights, which rise with ``V1``.

    Returns
    -------
    Population
        With clusters, strata or weights, its samples are drawn and analysed by that design.

    Examples
    --------
    >>> caviz.simulate("none", 2, 3, size=1000, logit={"V1": 2.0}).variables
    ('V1', 'V2', 'outcome')
    """
    latent_of = _KINDS[check_option("kind", kind, _KINDS)]
    p, k = check_count("n_variables", n_variables, 2), check_count("n_categories", n_categories, 2)
    size, seed = check_count("size", size, 10 * k), as_seed(rng)
    generator = np.random.default_rng(seed)
    if p * k > 2000 or p * size > 500_000_000:
        raise CavizError(
            f"{size:,} individuals with {p} variables of {k} categories are too many. "
            "Stay within 2,000 categories and 500 million answers in all."
        )
    cuts = _cuts(shares, k)
    for name, value, most in [("intraclass", intraclass, 1), ("weight_spread", weight_spread, 3)]:
        if not isinstance(value, numbers.Real) or not 0 <= float(value) <= most:
            raise CavizError(f"{name}={value!r} is not usable. Give a number from 0 to {most}.")
    if intraclass and cluster_size is None:
        raise CavizError("intraclass= is the correlation within clusters. Give their cluster_size= too.")
    clusters = None if cluster_size is None else _clusters(generator, size, cluster_size)
    latent = latent_of(generator, p, size if clusters is None else size + clusters[-1] + 1)
    if clusters is not None:  # each cluster has one more draw, which its members share
        latent = np.sqrt(1 - intraclass) * latent[:, :size] + np.sqrt(intraclass) * latent[:, size + clusters]
    codes = np.column_stack([np.searchsorted(np.quantile(x, cuts), x).astype(np.int16) for x in latent])
    variables = [Variable(f"V{q + 1}", tuple(str(j + 1) for j in range(k)), ordered=True) for q in range(p)]
    about = f"{size:,} individuals, {p} variables of {k} categories, association {kind!r}"
    if logit is not None:
        names = [variable.name for variable in variables]
        if not isinstance(logit, Mapping) or not set(logit) <= set(names):
            raise CavizError(
                f"logit={logit!r} is not usable. Give a coefficient for some of {listing(names)}."
            )
        odds = sum(
            (b * (2 * codes[:, names.index(v)] / (k - 1) - 1) for v, b in logit.items()), np.zeros(size)
        )
        codes = np.column_stack([codes, generator.random(size) < expit(odds)])
        variables.append(Variable("outcome", ("no", "yes")))
        about += f", and an outcome that depends on {listing(logit) or 'nothing'}"
    options: dict[str, Any] = {"kind": kind, "n_variables": p, "n_categories": k, "rng": seed, "size": size}
    options |= {"shares": shares, "logit": logit, "cluster_size": cluster_size, "intraclass": intraclass}
    options |= {"n_strata": check_count("n_strata", n_strata), "weight_spread": weight_spread}
    frame = _frame(generator, latent[0], clusters, n_strata, weight_spread)
    return Population(tuple(variables), codes, None, about, frame, **options)


def _clusters(rng: np.random.Generator, size: int, cluster_size: Any) -> IntArray:
    """(individual,): rising codes."""
    bounds = [check_count("cluster_size", bound) for bound in np.ravel(cluster_size).tolist()]
    if len(bounds) not in (1, 2) or 2 * max(bounds) > size:
        raise CavizError(
            f"cluster_size={cluster_size!r} is not usable. Give one size or a range, up to {size // 2:,}."
        )
    sizes = rng.integers(min(bounds), max(bounds), size // min(bounds) + 1, endpoint=True)
    return np.searchsorted(np.cumsum(sizes), np.arange(size), side="right")


def _frame(
    rng: np.random.Generator, first: FloatArray, clusters: IntArray | None, n_strata: int, spread: float
) -> SamplingFrame | None:
    """Strata and weights each have a correlation of about a half with the ``first`` variable."""
    if clusters is None and n_strata == 1 and not spread:
        return None

    def half_related(values: FloatArray) -> FloatArray:
        scores = ndtri((np.argsort(np.argsort(values)) + 0.5) / len(values))
        result: FloatArray = 0.5 * scores + np.sqrt(0.75) * rng.standard_normal(len(values))
        return result

    own, strata = np.arange(len(first)) if clusters is None else clusters, None
    if n_strata > 1:
        means = np.bincount(own, first) / np.bincount(own)
        if 2 * n_strata > len(means):
            raise CavizError(f"n_strata={n_strata} leaves a stratum with one cluster. Ask for fewer.")
        strata = (np.argsort(np.argsort(half_related(means))) * n_strata // len(means))[own]
    weights = np.exp(spread * half_related(first)) if spread else None
    return SamplingFrame(weights, strata, clusters, len(first))


def _cuts(shares: Any, k: int) -> FloatArray:
    try:
        weights = np.ones(k) if shares is None else np.array(shares, dtype=float)
    except (TypeError, ValueError):
        weights = np.empty(0)
    if weights.shape != (k,) or not (np.isfinite(weights) & (weights > 0)).all():
        raise CavizError(f"shares={shares!r} is not usable. Give {k} positive numbers, one per category.")
    cuts: FloatArray = np.cumsum(weights)[:-1] / weights.sum()
    return cuts


def _none(rng: np.random.Generator, p: int, size: int) -> FloatArray:
    return rng.random((p, size))


def _low(rng: np.random.Generator, p: int, size: int) -> FloatArray:
    """A Wishart matrix on p + 1 degrees of freedom has a uniformly distributed correlation matrix."""
    root = rng.standard_normal((p, p + 1))
    return np.linalg.cholesky(root @ root.T) @ rng.standard_normal((p, size))


def _medium(rng: np.random.Generator, p: int, size: int) -> FloatArray:
    loadings, own = rng.standard_normal((p, 3)), rng.random(p)
    return np.linalg.cholesky(loadings @ loadings.T + np.diag(own)) @ rng.standard_normal((p, size))


def _high(rng: np.random.Generator, p: int, size: int) -> FloatArray:
    """With fewer than four variables there are fewer bases, so that one variable is always a copy."""
    latent, bases = rng.random((p, size)), min(3, p - 1)
    for q in range(bases, p):
        noise = rng.uniform(0.05, 0.25) * rng.standard_normal(size)
        latent[q] = rng.choice([-1, 1]) * (latent[rng.integers(bases)] + noise)
    return latent


_KINDS = {"none": _none, "low": _low, "medium": _medium, "high": _high}
