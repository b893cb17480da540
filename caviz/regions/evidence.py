"""Replicates with their plan: what a `Bootstrap` knows, as arrays."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from caviz.analysis.model import Model, check_axes
from caviz.regions.formulas import View
from caviz.regions.modes import Mode
from caviz.regions.spread import Spread
from caviz.resampling.drivers import fill
from caviz.resampling.engine import Store
from caviz.resampling.experiment import Kind, Plan, Replicates
from caviz.resampling.planning import n_workers
from caviz.resampling.progress import progress_bar

FEWEST_OBSERVATIONS = 5
FEWEST_REPLICATES = 3  # two points cannot span a plane
RARE = f"It rests on fewer than {FEWEST_OBSERVATIONS} observations."
WILD = "A few extreme replicates decide its shape, so another seed would change it."


@dataclass(frozen=True, eq=False)
class Evidence:
    """The first ``n`` replicates of a plan. An experiment runs when a mode first asks for it."""

    plan: Plan
    n: int
    workers: int | None = None
    progress: bool | None = False
    done: dict[Kind, Replicates] = field(default_factory=dict)

    @property
    def model(self) -> Model:
        return self.plan.model

    def replicates(self, experiment: Kind) -> Replicates:
        store = Store(self.done.get(experiment))
        if store.n < self.n:
            try:
                with progress_bar(self.n, "replicates", self.progress) as report:
                    workers = n_workers(self.workers, self.plan)
                    fill(store, experiment(self.plan), self.n, workers=workers, report=report)
            finally:
                self.done[experiment] = store.first(self.n)
        return store.first(self.n)

    def view(self, mode: Mode, axes: Any, scaling: str, *, plane: bool = True) -> View:
        """Checked axes on the mode's map; with None, all that were kept."""
        on = mode.map(self.model)
        available = on.n_axes(self.model.values)
        if axes is None:
            axes = range(1, min(available, self.plan.n_axes) + 1)
        return View(self.model, on, check_axes(axes, available, plane=plane, kept=self.plan.n_axes), scaling)

    def spread(self, mode: Mode, view: View) -> Spread:
        return spread_of(mode, view, self.replicates(mode.experiment) if mode.offsets else {})


def spread_of(mode: Mode, view: View, replicates: Replicates) -> Spread:
    centre = view.centre
    if mode.covariance is not None:
        return Spread(centre, mode.covariance(view), np.zeros(len(centre), dtype=int))
    assert mode.offsets is not None
    offsets = mode.offsets(view, replicates) if replicates else np.empty((0, *centre.shape))
    return Spread.of_offsets(centre, offsets)


def doubts(model: Model, mode: Mode, spread: Spread, n: int, caution: str = "") -> list[str]:
    """For each point, why its region from ``n`` replicates is not to be trusted; empty if it is."""
    reasons = np.full(len(spread.centre), caution, dtype=object)
    if not caution:
        reasons[spread.rank == 0] = "It never varies, which is no sign of precision."
    if mode.offsets is not None:
        reasons[spread.leverage > np.maximum(0.1, 60 / np.maximum(spread.n_used, 1))] = WILD
        reasons[spread.n_used < n / 2] = "It, or an axis, is absent from most resamples."
        reasons[spread.n_used < FEWEST_REPLICATES] = "Too few replicates hold it."
    reasons[rare(model)] = RARE
    return list(reasons)


def rare(model: Model) -> Any:
    """(point,): whether too few observations stand behind it. Unknown without a sample size."""
    return (model.observations < FEWEST_OBSERVATIONS - 1e-9) & (model.n is not None)
