"""What the widget's options ask of a run."""

from dataclasses import dataclass, replace
from typing import Any

from caviz.charts.display import Display, Limits
from caviz.regions import comparison
from caviz.regions.modes import Mode, modes_of
from caviz.resampling.experiment import ExperimentFactory, Refit
from caviz.widget.run import Run


@dataclass(frozen=True)
class Request:
    """The widget's options at one moment."""

    display: Display
    selection: list[tuple[str, str]]
    groups: Any
    max_points: int
    colour_order: list[str]
    extra_modes: tuple[str, ...] = ()

    def bare(self) -> "Request":
        """Without anything that takes time to work out."""
        return replace(self, display=replace(self.display, modes=[], layers=[]), selection=[])

    def modes(self, run: Run) -> list[Mode]:
        """The checked modes, and those in front that cost nothing more: their checkboxes need no kernel."""
        offered = modes_of(run.plan.model, run.plan.design)
        if run.subject.question:
            return offered[:1]  # only for the points' places
        wanted = {offered[0].name, *self.display.modes, *self.extra_modes}
        return [
            mode for mode in offered if mode.name in wanted or (mode.prominent and mode.experiment is Refit)
        ]

    def experiments(self, run: Run) -> list[ExperimentFactory]:
        """The experiments beside `Refit` that the snapshot draws on."""
        needed = [mode.experiment for mode in self.modes(run) if mode.offsets] + self.for_comparison(run)
        return [experiment for experiment in dict.fromkeys(needed) if experiment is not Refit]

    def for_comparison(self, run: Run) -> list[ExperimentFactory]:
        if len(self.selection) != 2 or run.subject.question:
            return []
        return comparison.experiments_for(run.plan, *map(run.plan.model.labels.index, self.selection))


def limits_of(run: Run) -> Limits:
    return Limits(run.plan.model, run.plan.design, run.plan.model.default_map, run.plan.n_axes)
