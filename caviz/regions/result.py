"""The public face of a bootstrap."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from caviz._base import CavizError, FloatArray, check_count, check_option, warn
from caviz.analysis.answers_model import AnswersModel
from caviz.analysis.fit import Fit, Immutable, as_html, headline, summarise
from caviz.analysis.maps import exponents
from caviz.analysis.model import by_axis, point_index
from caviz.regions import comparison, delta, formulas, precision
from caviz.regions.evidence import Evidence, doubts
from caviz.regions.formulas import View
from caviz.regions.hulls import peeled_hull
from caviz.regions.modes import find_mode, modes_of
from caviz.regions.spread import Spread, check_level
from caviz.resampling.assigned import Assigned
from caviz.resampling.experiment import Main
from caviz.resampling.planning import extended


class Interrupted(KeyboardInterrupt):
    """A bootstrap was interrupted. ``result`` holds the replicates that were done, or None."""

    def __init__(self, result: "Bootstrap | None") -> None:
        way = "replicates are kept: import sys; boot = sys.last_value.result"
        super().__init__(f"{result.n_resamples:,} {way}" if result else "No replicate was done.")
        self.result = result


class Bootstrap(Immutable):
    """The result of `bootstrap`.

    Its methods share these keywords.

    mode : str, optional
        One of `modes`; the first by default.
    level : float
        The confidence level, between 0 and 1.
    axes : (int, int)
        Any two kept axes, or one for intervals.
    scaling : str
        As in `Fit.coordinates`.

    Examples
    --------
    >>> boot = caviz.bootstrap(caviz.ca(caviz.datasets.load("caithness")))
    >>> boot.modes
    ('complete', 'total', 'partial', 'calibrated', 'procrustes', 'delta')
    """

    _fit: Fit
    _evidence: Evidence

    def __init__(self, fit: Fit, evidence: Evidence) -> None:
        own_fit = fit if evidence.model is fit._model else type(fit)(evidence.model, fit._origin)
        self.__dict__.update(_fit=own_fit, _evidence=evidence)

    @property
    def fit(self) -> Fit:
        """The fit that was resampled."""
        return self._fit

    @property
    def n_resamples(self) -> int:
        """The number of replicates."""
        return self._evidence.n

    @property
    def n_axes(self) -> int:
        """The number of kept axes."""
        return self._evidence.plan.n_axes

    @property
    def seed(self) -> int:
        """Pass it as ``rng=`` to get the same replicates again."""
        return self._evidence.plan.seed

    @property
    def resampling(self) -> str:
        """The scheme's name."""
        return self._evidence.plan.scheme.name

    @property
    def modes(self) -> tuple[str, ...]:
        """The modes that apply to the fit, the default first."""
        return tuple(mode.name for mode in modes_of(self._evidence.model))

    @property
    def reordered(self) -> float:
        """The share of replicates in which matching moved a kept axis."""
        return float(self._evidence.replicates(Main)["reordered"].mean())

    def regions(
        self,
        mode: str | None = None,
        level: float = 0.95,
        axes: Any = (1, 2),
        critical: str = "bootstrap",
        scaling: str = "principal",
    ) -> pd.DataFrame:
        """Each point's confidence region, ``v' Sigma^-1 v <= critical`` around ``(x, y)``.

        Parameters
        ----------
        critical : {"bootstrap", "chi2"}
            Take the critical value from the replicates, or from the chi-squared distribution.

        Returns
        -------
        DataFrame
            ``angle`` is that of the major axis, in degrees anticlockwise from the x axis. Where
            ``reliable`` is False, ``note`` says why. An interval has ``y``, ``var_y`` and ``semi_minor`` 0.

        Examples
        --------
        >>> boot = caviz.bootstrap(caviz.ca(caviz.datasets.load("caithness")))
        >>> boot.regions(level=0.9)["area"].idxmax()
        ('hair', 'black')
        """
        regions, caution = self._regions(mode, level, axes, critical, scaling)
        warn([caution] if caution else [])
        return regions

    def _regions(
        self, mode: str | None, level: float, axes: Any, critical: str, scaling: str
    ) -> tuple[pd.DataFrame, str]:
        evidence, chosen, level = self._evidence, find_mode(self._evidence.model, mode), check_level(level)
        view = evidence.view(chosen, axes, scaling)
        spread = evidence.spread(chosen, view)
        columns = spread.ellipses(spread.critical([level], critical)[:, 0])
        caution = chosen.caution(view.model, view.axes)
        notes = doubts(view.model, chosen, spread, evidence.n, caution)
        columns |= {"reliable": np.array([not note for note in notes]), "note": notes}
        return pd.DataFrame(columns, index=view.model.index), caution

    def individual_regions(
        self, level: float = 0.95, axes: Any = (1, 2), critical: str = "bootstrap", scaling: str = "principal"
    ) -> pd.DataFrame:
        """The regions of individuals, from the experimental ``matched`` mode.

        Individuals with the same answers share a region.

        Examples
        --------
        >>> fit = caviz.mca(caviz.datasets.load("wg93")[:90], variant="doubled")
        >>> len(caviz.bootstrap(fit, n_resamples=49).individual_regions())
        90
        """
        model = self._evidence.model
        view = self._evidence.view(find_mode(model, "matched"), axes, scaling)
        assert isinstance(model, AnswersModel)
        answers, exponent = model.answers, exponents(scaling)[0]
        replicates = self._evidence.replicates(Assigned)
        first = (np.cumsum(model.counts) - model.counts).astype(np.intp)[answers.row_patterns]
        offsets = replicates["complete"][:, first][:, :, view.axes]
        standard = model.individuals(answers.patterns[answers.row_patterns], view.axes)
        spread = Spread.of_offsets(
            standard * view.values ** ((1 - exponent) / 2),
            offsets / replicates["values"][:, None, view.axes] ** exponent,
        )
        columns = spread.ellipses(spread.critical([check_level(level)], critical)[:, 0])
        return pd.DataFrame(columns | {"reliable": spread.rank > 0}, index=answers.index.copy())

    def extend(self, n_resamples: int) -> "Bootstrap":
        """A new result with this many more replicates.

        Examples
        --------
        >>> caviz.bootstrap(caviz.ca(caviz.datasets.load("smoke"))).extend(1000).n_resamples
        1999
        """
        old, more = self._evidence, check_count("n_resamples", n_resamples)
        beyond = old.n + more - old.plan.n_resamples  # an interrupted run has some left
        plan = extended(old.plan, beyond) if beyond > 0 else old.plan
        return completed(self._fit, replace(old, plan=plan, n=old.n + more, done=dict(old.done)))

    def compare(
        self, a: Any, b: Any, *, mode: str | None = None, level: float = 0.95, axes: Any = (1, 2)
    ) -> comparison.Comparison:
        """Test whether two points differ on the map, and give the region of their difference.

        Parameters
        ----------
        a, b : (variable, category)
            Or just the category, if its name is unique.
        mode : str, optional
            Take both the region and the p-value from this mode's paired replicates. By default the region
            is ``"calibrated"`` where that applies, and two categories of one variable get a permutation test.

        Examples
        --------
        >>> boot = caviz.bootstrap(caviz.ca(caviz.datasets.load("caithness")))
        >>> boot.compare(("eyes", "blue"), ("eyes", "dark")).p_value
        0.001
        """
        return comparison.compare(self._evidence, a, b, mode, level, axes)

    def compare_all(
        self, variable: str, *, mode: str | None = None, level: float = 0.95, axes: Any = (1, 2)
    ) -> pd.DataFrame:
        """`compare` for all pairs of a variable's categories. ``p_holm`` allows for their number.

        Examples
        --------
        >>> caviz.bootstrap(caviz.ca(caviz.datasets.load("caithness"))).compare_all("eyes").shape
        (6, 6)
        """
        return comparison.compare_all(self._evidence, variable, mode, level, axes)

    def summary(
        self,
        mode: str | None = None,
        *,
        axes: Any = (1, 2),
        scaling: str = "principal",
        per_variable: bool = False,
    ) -> pd.DataFrame:
        """`Fit.summary` on the mode's map, with each coordinate's standard deviation.

        Examples
        --------
        >>> caviz.bootstrap(caviz.ca(caviz.datasets.load("smoke"))).summary(axes=[1]).columns.tolist()
        ['mass', 'coordinate_1', 'sd_1', 'contribution_1', 'cos2_1']
        """
        view, spread = self._spread(mode, axes, scaling, plane=False)
        sd = np.sqrt(np.einsum("paa->pa", spread.covariance))
        return summarise(view.model, view.map, view.axes + 1, scaling, per_variable, sd)

    def covariances(
        self, mode: str | None = None, *, axes: Any = None, scaling: str = "principal"
    ) -> pd.DataFrame:
        """Each point's covariance matrix over the kept axes, indexed by ``(variable, category, axis)``.

        Examples
        --------
        >>> boot = caviz.bootstrap(caviz.ca(caviz.datasets.load("caithness")))
        >>> boot.covariances().loc[("eyes", "blue")].shape
        (3, 3)
        """
        view, spread = self._spread(mode, axes, scaling, plane=False)
        index = self._long_index([len(view.axes)] * len(spread.centre), "axis", view.axes + 1)
        return by_axis(spread.covariance.reshape(-1, len(view.axes)), index, view.axes)

    def cloud(
        self, mode: str | None = None, *, axes: Any = (1, 2), scaling: str = "principal"
    ) -> pd.DataFrame:
        """Where each replicate puts each point, indexed by ``(variable, category, replicate)``.

        ``x`` and ``y`` are NaN where the category or an axis is absent from the replicate.

        Examples
        --------
        >>> caviz.bootstrap(caviz.ca(caviz.datasets.load("smoke")), n_resamples=10).cloud().shape
        (90, 2)
        """
        return self._outlines(list(self._clouds(mode, axes, scaling)), "replicate")

    def hulls(
        self, mode: str | None = None, *, level: float = 0.95, axes: Any = (1, 2), scaling: str = "principal"
    ) -> pd.DataFrame:
        """Peeled convex hulls of the `cloud`, indexed by ``(variable, category, vertex)``.

        Examples
        --------
        >>> caviz.bootstrap(caviz.ca(caviz.datasets.load("smoke"))).hulls(level=0.9).columns.tolist()
        ['x', 'y']
        """
        level = check_level(level)
        return self._outlines([peeled_hull(c, level) for c in self._clouds(mode, axes, scaling)], "vertex")

    def singular_values(self, mode: str = "total") -> pd.DataFrame:
        """The fit's singular values on the kept axes, with their ``std_error``.

        Parameters
        ----------
        mode : {"total", "delta"}
            ``"total"`` also gives ``bias_corrected`` values.

        Examples
        --------
        >>> boot = caviz.bootstrap(caviz.ca(caviz.datasets.load("caithness")))
        >>> boot.singular_values("delta")["std_error"].round(4).tolist()[:2]
        [0.0117, 0.0135]
        """
        model, axes = self._evidence.model, np.arange(self.n_axes)
        find_mode(model, check_option("mode", mode, ("total", "delta")))
        frame = self._fit.inertias.iloc[: self.n_axes][["singular_value"]]
        if mode == "delta":
            covariance = delta.singular_value_covariance(model, model.map, axes)
            return frame.assign(std_error=np.sqrt(covariance.diagonal()))
        drawn = by_axis(model.map.singular(self._evidence.replicates(Main)["values"]), None)
        return frame.assign(std_error=drawn.std(), bias_corrected=2 * frame["singular_value"] - drawn.mean())

    def bias_corrected(self, scaling: str = "principal") -> pd.DataFrame:
        """The fit's coordinates less their bootstrap bias: twice the sample's minus the replicates' mean.

        Examples
        --------
        >>> caviz.bootstrap(caviz.ca(caviz.datasets.load("caithness"))).bias_corrected().shape
        (9, 3)
        """
        model = self._evidence.model
        view = View(model, model.map, np.arange(self.n_axes), scaling)
        offsets = np.ma.masked_invalid(formulas.total(view, self._evidence.replicates(Main)))
        return by_axis(view.centre - offsets.mean(axis=0).filled(np.nan), model.index)

    def monte_carlo_error(self, mode: str | None = None, *, level: float = 0.95, axes: Any = (1, 2)) -> float:
        """By what share a typical region's radius would change with another seed: one standard error.

        It is NaN if the replicates are too few to tell, and 0 for a mode without resampling.

        Examples
        --------
        >>> round(caviz.bootstrap(caviz.ca(caviz.datasets.load("caithness"))).monte_carlo_error(), 2)
        0.02
        """
        spread, levels = self._spread(mode, axes, "principal")[1], np.array([check_level(level)])
        return 0.0 if spread.offsets is None else float(precision.monte_carlo_error(spread, levels)[0])

    def _spread(self, mode: str | None, axes: Any, scaling: str, plane: bool = True) -> tuple[View, Spread]:
        chosen = find_mode(self._evidence.model, mode)
        view = self._evidence.view(chosen, axes, scaling, plane=plane)
        return view, self._evidence.spread(chosen, view)

    def _clouds(self, mode: str | None, axes: Any, scaling: str) -> FloatArray:
        spread = self._spread(mode, axes, scaling)[1]
        if spread.offsets is None:
            raise CavizError(f"mode={mode!r} does not resample, so it has no cloud. Use a resampling mode.")
        return spread.cloud()

    def _outlines(self, parts: list[FloatArray], name: str) -> pd.DataFrame:
        sizes = [len(part) for part in parts]
        index = self._long_index(sizes, name, np.arange(max(sizes)))
        return pd.DataFrame(np.concatenate(parts), index=index, columns=["x", "y"])

    def _long_index(self, sizes: list[int], name: str, level: Any) -> pd.MultiIndex:
        points = point_index(self._evidence.model.labels).repeat(sizes)
        inner = np.concatenate([np.arange(size) for size in sizes])
        return pd.MultiIndex([*points.levels, level], [*points.codes, inner], names=[*points.names, name])

    def _title(self) -> str:
        run = f"{self.n_resamples:,} {self.resampling} replicates, seed {self.seed}"
        return f"{headline(self._evidence.model)}; {run}; {self.modes[0]} mode"

    def __repr__(self) -> str:
        return f"{self._title()}\n{self.summary().round(3)}"

    def _repr_html_(self) -> str:
        return as_html(self._title(), [self.summary()], self._fit.notes)


def completed(fit: Fit, evidence: Evidence) -> Bootstrap:
    """Run the main experiment to the end."""
    try:
        evidence.replicates(Main)
    except KeyboardInterrupt:
        n_done = len(evidence.done.get(Main, {}).get("values", ()))
        raise Interrupted(Bootstrap(fit, replace(evidence, n=n_done)) if n_done else None) from None
    return Bootstrap(fit, evidence)
