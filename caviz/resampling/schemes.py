"""The ways to draw resamples: tables for a table, and counts of each response pattern for MCA."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from caviz._base import CavizError, FloatArray, IntArray
from caviz.analysis.answers_model import AnswersModel
from caviz.analysis.model import Model
from caviz.analysis.table_model import TableModel
from caviz.data import Table


class Scheme:
    """A source of resamples."""

    name: str

    def draw(self, rng: np.random.Generator, start: int, stop: int) -> FloatArray:
        """Resamples ``start`` to ``stop``. A larger ``stop`` must leave the earlier ones as they are."""
        raise NotImplementedError

    def reaching(self, total: int) -> "Scheme":
        """This scheme, able to give ``total`` resamples."""
        return self


def scheme_names(model: Model) -> tuple[str, ...]:
    """The schemes that apply to a fit, the default first."""
    if not isinstance(model, TableModel):
        return ("multinomial", "balanced")
    if model.stack is not None:
        return ("tables",)
    names = ("poisson", "multinomial", "rows_fixed", "columns_fixed")
    default = {None: "poisson", 0: "columns_fixed", 1: "rows_fixed"}[model.response]
    return (default, *(name for name in names if name != default))


@dataclass(frozen=True, eq=False)
class Cells(Scheme):
    """Draws a table's cells. Supplementary rows and columns are samples of their own."""

    table: Table
    means: FloatArray
    name: str
    zero_mean: float = 0.0
    keep_positive: bool = False

    def draw(self, rng: np.random.Generator, start: int, stop: int) -> FloatArray:
        observed, table, size = self.means, self.table, stop - start
        if self.name == "poisson":
            means = np.where(observed > 0, observed, self.zero_mean) if self.zero_mean else observed
            tables = rng.poisson(means, (size, *observed.shape)).astype(float)
        else:
            rows, columns = table.active_rows, table.active_columns
            tables = np.zeros((size, *observed.shape))
            parts = [np.ix_(rows, columns), np.ix_(~rows, columns), np.ix_(rows, ~columns)]
            # No total may be fixed across supplementary lines: they would mirror each other, or stand still.
            fixed = [True, self.name == "rows_fixed", self.name == "columns_fixed"]
            for (i, j), has_totals, part_rng in zip(parts, fixed, rng.spawn(3), strict=True):
                if not has_totals:
                    tables[:, i, j] = part_rng.poisson(observed[i, j], (size, i.size, j.size))
                elif i.size and j.size:
                    tables[:, i, j] = self._multinomial(part_rng, observed[i, j], size)
        return np.maximum(tables, observed > 0) if self.keep_positive else tables

    def _multinomial(self, rng: np.random.Generator, counts: FloatArray, size: int) -> IntArray:
        lines = {"multinomial": counts.reshape(1, -1), "rows_fixed": counts}.get(self.name, counts.T)
        totals = lines.sum(axis=1)
        shares = np.divide(lines, totals[:, None], out=np.zeros(lines.shape), where=totals[:, None] > 0)
        trials = np.maximum(np.rint(totals), totals > 0).astype(np.int64)
        drawn = rng.multinomial(trials, shares, (size, len(lines)))
        return drawn.transpose(0, 2, 1) if self.name == "columns_fixed" else drawn.reshape(-1, *counts.shape)


@dataclass(frozen=True, eq=False)
class WholeTables(Scheme):
    """Draws replicated tables with replacement, and gives their mean."""

    stack: FloatArray
    name: str = "tables"

    def draw(self, rng: np.random.Generator, start: int, stop: int) -> FloatArray:
        n = len(self.stack)
        times = rng.multinomial(n, np.full(n, 1 / n), (stop - start, 1))
        return ((times / n) @ self.stack.reshape(n, -1)).reshape(-1, *self.stack.shape[1:])


@dataclass(frozen=True, eq=False)
class Individuals(Scheme):
    """Draws individuals with replacement."""

    counts: FloatArray
    name: str = "multinomial"

    @cached_property
    def _firsts(self) -> IntArray | None:
        """Each pattern's first individual, if picking individuals is cheaper than a binomial per pattern."""
        if self.counts.sum() > 8 * len(self.counts) or not np.array_equal(self.counts, np.rint(self.counts)):
            return None
        return (np.cumsum(self.counts) - self.counts).astype(np.intp)

    def draw(self, rng: np.random.Generator, start: int, stop: int) -> FloatArray:
        size, total = stop - start, self.counts.sum()
        n = round(total)
        if self._firsts is None:
            return rng.multinomial(n, self.counts / total, size).astype(float)
        picks = rng.integers(n, size=(size, n))
        picks += n * np.arange(size)[:, None]
        times = np.bincount(picks.ravel(), minlength=size * n).reshape(size, n)
        return np.add.reduceat(times, self._firsts, axis=1).astype(float)


@dataclass(frozen=True, eq=False)
class Balanced(Scheme):
    """Each individual appears B times in a run of B resamples.

    A run's pool is halved again and again, each time with a seed of that split's own. So any resample can
    be drawn without those before it.
    """

    counts: IntArray
    seed: int
    ends: tuple[int, ...] = (0,)
    name: str = "balanced"

    @classmethod
    def of(cls, model: AnswersModel, seed: int) -> "Balanced":
        if not np.array_equal(model.counts, np.rint(model.counts)):
            raise CavizError(
                "Balanced resampling needs whole individuals, and these counts are weights. "
                "Use resampling='multinomial'."
            )
        return cls(model.counts.astype(np.int64), seed)

    def reaching(self, total: int) -> "Balanced":
        if total <= self.ends[-1]:
            return self
        most = (10**9 - 1) // int(self.counts.sum())  # NumPy's limit for a hypergeometric draw
        if total - self.ends[-1] > most:
            raise CavizError(
                f"Balanced resampling of {self.counts.sum():,} individuals allows {most:,} resamples in one "
                "run. Ask for fewer, or use resampling='multinomial'."
            )
        return replace(self, ends=(*self.ends, total))

    def draw(self, rng: np.random.Generator, start: int, stop: int) -> FloatArray:
        n, drawn = int(self.counts.sum()), np.empty((stop - start, len(self.counts)))

        def deal(pool: IntArray, low: int, high: int) -> None:
            if high <= start or stop <= low:
                return
            if high - low == 1:
                drawn[low - start] = pool
                return
            middle = (low + high) // 2
            split = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(0, low, high)))
            first = split.multivariate_hypergeometric(pool, n * (middle - low))
            deal(first, low, middle)
            deal(pool - first, middle, high)

        for low, high in zip(self.ends, self.ends[1:], strict=False):
            deal(self.counts * (high - low), low, high)
        return drawn
