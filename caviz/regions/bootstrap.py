"""The blocking bootstrap."""

import numbers
from typing import Any

from caviz._base import CavizError, check_count, warn
from caviz.analysis.fit import Fit
from caviz.regions.evidence import Evidence
from caviz.regions.precision import AUTO_FIRST, auto_target
from caviz.regions.result import Bootstrap, completed
from caviz.resampling.experiment import Plan
from caviz.resampling.planning import extended, make_plan, n_workers
from caviz.resampling.supplied import ReadyMade


def bootstrap(
    fit: Fit,
    n_resamples: int | str = 999,
    *,
    rng: Any = 0,
    resampling: Any = None,
    n_axes: int = 4,
    workers: int | None = None,
    align: str = "hungarian",
    pool: int | None = None,
    zero_mean: float = 0.0,
    keep_positive: bool = False,
    n: int | None = None,
    tolerance: float = 0.01,
    progress: bool | None = None,
) -> Bootstrap:
    """Resample a fit, to see how far each of its points can be trusted.

    Parameters
    ----------
    fit : Fit
    n_resamples : int or "auto"
        ``"auto"`` goes on until `Bootstrap.monte_carlo_error` is under ``tolerance``.
    rng : int, Generator or None
        The seed. None picks a new one, which the result remembers.
    resampling : str, callable or array, optional
        A scheme: ``"poisson"``, ``"multinomial"``, ``"rows_fixed"`` or ``"columns_fixed"`` for a table,
        ``"multinomial"`` or ``"balanced"`` for MCA. Or a function ``(rng) -> one resample``. Or ready-made
        resamples, which then set their number: ``(B, I, J)`` tables, or ``(B, n)`` counts of each row.
    n_axes : int
        How many axes to keep.
    workers : int, optional
        The number of threads; it never changes the result.
    align : {"hungarian", "reflect"}
        Whether a replicate's axes may be reordered, or only flipped.
    pool : int, optional
        How many leading axes may be reordered. By default 6, or ``n_axes + 2`` if that is more.
    zero_mean : float
        For sparse tables: the Poisson mean of a cell observed as zero.
    keep_positive : bool
        For sparse tables: a positive cell that is drawn as zero becomes 1.
    n : int, optional
        The true sample size, if the data are percentages or weighted.
    tolerance : float
        For ``n_resamples="auto"``.
    progress : bool, optional
        Whether to show a progress bar. By default it appears once a run proves long.

    Raises
    ------
    Interrupted
        On a keyboard interrupt. Its ``result`` has the replicates done so far.

    Examples
    --------
    >>> boot = caviz.bootstrap(caviz.mca(caviz.datasets.load("tea")), n_resamples=199)
    >>> boot.regions().shape
    (45, 13)
    """
    if not isinstance(fit, Fit):
        raise CavizError(
            f"bootstrap() takes a fit, and got a {type(fit).__name__}. "
            "Fit the data first, as in caviz.bootstrap(caviz.mca(answers))."
        )
    plan = make_plan(
        fit._model,
        rng=rng,
        resampling=resampling,
        n_axes=n_axes,
        align=align,
        pool=pool,
        zero_mean=zero_mean,
        keep_positive=keep_positive,
        n=n,
    )
    plan, goal = first_run(plan, n_resamples, tolerance)
    n_workers(workers, plan)
    result = completed(fit, Evidence(plan, plan.n_resamples, workers, progress))
    while goal is not None:
        error = result.monte_carlo_error()
        more = auto_target(result.n_resamples, error, goal) - result.n_resamples
        if not more:
            if not error <= goal:
                warn([f"The Monte Carlo error is still over {goal:g}. Use extend() for more replicates."])
            break
        result = result.extend(more)
    return result


def first_run(plan: Plan, n_resamples: int | str, tolerance: float) -> tuple[Plan, float | None]:
    """The plan with its first run, and the tolerance to reach if the number of replicates is automatic."""
    if isinstance(plan.scheme, ReadyMade):
        return extended(plan, len(plan.scheme.resamples)), None
    if not (isinstance(n_resamples, str) and n_resamples == "auto"):
        return extended(plan, check_count("n_resamples", n_resamples)), None
    if not isinstance(tolerance, numbers.Real) or not 0 < tolerance < 1:
        raise CavizError(f"tolerance={tolerance!r} is not usable. Give a share of the radius, such as 0.01.")
    return extended(plan, AUTO_FIRST), float(tolerance)
