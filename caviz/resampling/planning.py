"""From the user's options to a checked plan."""

import numbers
import os
from dataclasses import replace
from typing import Any

import numpy as np

from caviz._base import CavizError, check_count, check_option
from caviz.analysis.answers_model import AnswersModel
from caviz.analysis.model import INDEPENDENT, Model
from caviz.analysis.table_model import TableModel
from caviz.resampling.drivers import usable_cores
from caviz.resampling.experiment import Plan
from caviz.resampling.schemes import Balanced, Cells, Individuals, Scheme, WholeTables, scheme_names
from caviz.resampling.supplied import Custom, ReadyMade


def make_plan(
    model: Model,
    *,
    rng: Any = 0,
    resampling: Any = None,
    n_axes: int = 4,
    align: str = "hungarian",
    pool: int | None = None,
    zero_mean: float = 0.0,
    keep_positive: bool = False,
    n: int | None = None,
) -> Plan:
    """A plan for no replicates yet; `extended` adds them."""
    options: dict[str, Any] = {"n_axes": n_axes, "align": align, "pool": pool, "n": n}
    options |= {"zero_mean": zero_mean, "keep_positive": keep_positive}
    if n is not None:
        model = model.with_n(n)
    if model.n is None:
        raise CavizError(
            "The data are not whole counts, so they do not tell how large the sample was, and resampling "
            "depends on that. Give the true sample size with n=, as in bootstrap(fit, n=1200) or "
            "explore(data, n=1200). For survey weights w, give the effective size, sum(w)**2 / sum(w**2)."
        )
    if model.default_map.n_axes(model.values) == 0:
        raise CavizError(INDEPENDENT)
    n_axes, seed = check_count("n_axes", n_axes), as_seed(rng)
    pool = max(6, n_axes + 2) if pool is None else check_count("pool", pool)
    if check_option("align", align, ("hungarian", "reflect")) == "reflect":
        pool = 0
    scheme = _scheme(model, resampling, seed, zero_mean, keep_positive)
    options["resampling"] = resampling if scheme.name in scheme_names(model) else scheme
    return Plan(model, scheme, seed, min(n_axes, model.map.n_axes(model.values)), pool, options)


def _scheme(model: Model, resampling: Any, seed: int, zero_mean: float, keep_positive: bool) -> Scheme:
    if isinstance(resampling, Scheme):
        return resampling
    names = scheme_names(model)
    name = None
    if resampling is None or isinstance(resampling, str):
        name = names[0] if resampling is None else check_option("resampling", resampling, names)
    if not isinstance(zero_mean, numbers.Real) or not 0 <= zero_mean < np.inf:
        raise CavizError(f"zero_mean={zero_mean!r} is not usable. Give a small Poisson mean, such as 0.1.")
    if zero_mean and name != "poisson":
        raise CavizError(
            "zero_mean= is a Poisson mean for a table's cells. Use it with resampling='poisson'."
        )
    if isinstance(model, TableModel) and name is not None and model.stack is None:
        return Cells(model.table, model.solution.matrix, name, float(zero_mean), bool(keep_positive))
    if keep_positive:
        raise CavizError("keep_positive= applies to the built-in schemes for one table. Leave it out.")
    if name is None:
        return Custom(model, resampling) if callable(resampling) else ReadyMade.of(model, resampling)
    if isinstance(model, AnswersModel):
        return Balanced.of(model, seed) if name == "balanced" else Individuals(model.counts)
    assert isinstance(model, TableModel)
    assert model.stack is not None
    return WholeTables(model.stack)


def extended(plan: Plan, n_more: int) -> Plan:
    """The plan with one more run of replicates, if they fit in memory."""
    total = plan.n_resamples + n_more
    each = 8 * (3 * len(plan.model.active) * plan.n_axes + plan.n_axes + 1)
    allowed = _memory() // 3  # regions need working copies beside the replicates
    if total * each > allowed:
        raise CavizError(
            f"{total:,} replicates of {len(plan.model.active):,} points on {plan.n_axes} axes need "
            f"{total * each / 2**30:,.1f} GiB, more than a third of this machine's memory. "
            f"Ask for at most {allowed // each:,}, or lower n_axes."
        )
    return replace(plan, scheme=plan.scheme.reaching(total), ends=(*plan.ends, total))


def _memory() -> int:
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):  # Windows and Pyodide do not say
        return 12 * 2**30


def as_seed(rng: Any) -> int:
    """One whole number that fixes all draws. A generator gives up one draw for it."""
    if rng is None:
        return int(np.random.default_rng().integers(2**31))
    if isinstance(rng, np.random.Generator | np.random.SeedSequence | np.random.BitGenerator):
        return int(np.random.default_rng(rng).integers(2**53))
    if isinstance(rng, int | np.integer) and not isinstance(rng, bool) and rng >= 0:
        return int(rng)
    raise CavizError(f"rng={rng!r} is not usable. Give a whole number from 0, a NumPy Generator, or None.")


def n_workers(workers: int | None, plan: Plan) -> int:
    """How many threads to use. By default a user's function gets one, as it may not be thread-safe."""
    if workers is not None:
        return check_count("workers", workers)
    return 1 if isinstance(plan.scheme, Custom) else min(usable_cores(), 8)
