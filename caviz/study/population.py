"""Populations to draw samples from."""

import hashlib
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit

from caviz._base import (
    CavizError,
    FloatArray,
    Immutable,
    IntArray,
    check_count,
    check_option,
    frozen,
    listing,
)
from caviz.burt import BurtCounter, burt_of_individuals
from caviz.data import Answers, Table, Variable
from caviz.resampling.plan import as_seed


class Population(Immutable):
    """A known truth, made by `simulate`. `coverage` and `explore` draw samples from it."""

    _variables: tuple[Variable, ...]
    _codes: IntArray  # (row, variable)
    _counts: FloatArray | None  # (row,), or None if each row is one individual
    _about: str
    _options: dict[str, Any]  # the keywords of `simulate` that make it again

    def __init__(
        self,
        variables: tuple[Variable, ...],
        codes: IntArray,
        counts: FloatArray | None,
        about: str,
        **options: Any,
    ) -> None:
        self.__dict__.update(_variables=variables, _codes=frozen(codes), _counts=counts, _about=about)
        self.__dict__.update(_options=options)

    @property
    def variables(self) -> tuple[str, ...]:
        """The variables' names."""
        return tuple(variable.name for variable in self._variables)

    def sample(self, n: int, *, rng: Any = 0) -> pd.DataFrame:
        """Draw ``n`` individuals, with replacement.

        Examples
        --------
        >>> caviz.simulate("none", 3, 4, size=1000).sample(50).shape
        (50, 3)
        """
        codes = self._draw(check_count("n", n), np.random.default_rng(as_seed(rng)))
        return pd.DataFrame(
            {
                variable.name: pd.Categorical.from_codes(
                    column, variable.categories, ordered=variable.ordered
                )
                for variable, column in zip(self._variables, codes.T, strict=True)
            }
        )

    def __repr__(self) -> str:
        return f"Population: {self._about}"

    def _draw(self, n: int, rng: np.random.Generator) -> IntArray:
        shares = None if self._counts is None else self._counts / self._counts.sum()
        codes: IntArray = self._codes[rng.choice(len(self._codes), n, p=shares)]
        return codes

    @cached_property
    def _burt(self) -> FloatArray:
        sizes = np.array([len(variable.categories) for variable in self._variables])
        if self._counts is not None:
            burt: FloatArray = BurtCounter(self._codes, sizes)(self._counts[None])[0]
        else:
            burt = burt_of_individuals(self._codes[None], np.cumsum([0, *sizes]))[0]
        return burt

    @property
    def _fingerprint(self) -> str:
        digest = hashlib.sha256(repr([(v.name, v.categories) for v in self._variables]).encode())
        digest.update(self._codes.astype("<i4").tobytes())
        digest.update(b"" if self._counts is None else self._counts.astype("<f8").tobytes())
        return digest.hexdigest()


def population_of(data: Answers | Table) -> Population:
    """The user's own data as a population."""
    if isinstance(data, Answers):
        return Population(data.variables, data.patterns, data.counts, "the given answers")
    cells = np.argwhere(data.counts)
    return Population((data.rows, data.columns), cells, data.counts[data.counts > 0], "the given table")


def simulate(
    kind: str,
    n_variables: int = 4,
    n_categories: int = 5,
    *,
    rng: Any = 0,
    size: int = 1_000_000,
    shares: Any = None,
    logit: Mapping[str, float] | None = None,
) -> Population:
    """Make a population of variables ``V1``, ``V2``, ... with the categories ``1``, ``2``, ...

    Parameters
    ----------
    kind : {"none", "low", "medium", "high"}
        How strongly the variables are associated: not at all; as normal variables with a uniformly random
        correlation matrix; with three normal factors; or as noisy copies of three uniform variables.
    n_variables, n_categories : int
    rng : int, Generator or None
    size : int
        The number of individuals.
    shares : sequence of float, optional
        The categories' relative frequencies; equal by default.
    logit : dict, optional
        Adds the variable ``outcome`` (``no``, ``yes``), whose log odds are the sum of these coefficients
        times the named variables, each scored evenly from -1 to 1.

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
    latent = latent_of(generator, p, size)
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
    options = {"kind": kind, "n_variables": p, "n_categories": k, "rng": seed, "size": size}
    return Population(tuple(variables), codes, None, about, **options, shares=shares, logit=logit)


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
