"""Comparing two categories. Overlap of their ellipses is no test; the region of their difference is."""

import html
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from caviz._base import CavizError, FloatArray, IntArray, listing, warn
from caviz.analysis.geometry import reciprocal
from caviz.analysis.model import Model
from caviz.regions.evidence import Evidence, doubts
from caviz.regions.modes import MODES, Mode, find_mode
from caviz.regions.spread import Spread, check_level
from caviz.resampling.experiment import Kind
from caviz.resampling.progress import progress_bar
from caviz.resampling.swapped import Swap, can_swap, is_response


@dataclass(frozen=True)
class Comparison:
    """The difference of two points on the map, ``a`` minus ``b``. As text it is one plain sentence.

    Attributes
    ----------
    a, b : (variable, category)
    mode : str
        The mode of the `region`.
    test : {"permutation", "replicates"}
        Where the p-value comes from: swapping the two categories' members, or that mode's replicates.
    p_value : float
        The chance of a difference this large on these axes, if the two have the same profile.
    different : bool
        Whether ``p_value`` is at most ``1 - level``.
    reliable : bool
        False if either point is too rare, the difference never varies, or the replicates or the replicated
        tables are too few to reach this level.
    """

    a: tuple[str, str]
    b: tuple[str, str]
    mode: str
    test: str
    axes: tuple[int, ...]
    level: float
    p_value: float
    different: bool
    reliable: bool
    _region: tuple[tuple[str, float], ...]
    _remark: str = ""

    @property
    def region(self) -> pd.Series:
        """The confidence region of the difference, with the numbers of one row of `Bootstrap.regions`."""
        return pd.Series(dict(self._region), name="difference")

    def __repr__(self) -> str:
        pair = f"{self.a[1]} and {self.b[1]} ({self.a[0]})"
        if self.a[0] != self.b[0]:
            pair = f"{self.a[1]} ({self.a[0]}) and {self.b[1]} ({self.b[0]})"
        if np.isnan(self.p_value):
            return f"{pair} cannot be compared: their difference never varies in the resamples."
        verdict = "differ" if self.different else "cannot be told apart"
        where = f"axes {self.axes[0]} and {self.axes[1]}" if len(self.axes) == 2 else f"axis {self.axes[0]}"
        method = "permutation test" if self.test == "permutation" else f"{self.mode} mode"
        alpha, n_used, doubt = 1 - self.level, dict(self._region)["n_used"], ""
        if n_used < replicates_needed(self.level):
            doubt = f" No test can reach this level with under {replicates_needed(self.level):,} replicates."
        elif not self.reliable:
            doubt = " There are too few observations to rely on this."
        elif abs(self.p_value - alpha) < 2 * np.sqrt(alpha * self.level / n_used):
            doubt = " That is borderline: another seed could reverse it."
        return (
            f"{pair} {verdict} on {where} at the {100 * self.level:g}% level "
            f"(p = {self.p_value:.2g}, {method}).{doubt}{self._remark}"
        )

    def _repr_html_(self) -> str:
        return f'<p class="tex2jax_ignore mathjax_ignore">{html.escape(repr(self))}</p>'


def replicates_needed(level: float, n_tests: int = 1) -> int:
    """With fewer, even the smallest possible p-value is not significant."""
    return int(np.ceil(n_tests / (1 - level) - 1 - 1e-6))


def comparing_mode(model: Model, name: str | None) -> Mode:
    """By default the calibrated mode, whose regions hold their level on weak data too."""
    if name is None and MODES["calibrated"].applies(model):
        name = "calibrated"
    mode = find_mode(model, name)
    if mode.offsets is None:
        raise CavizError(f"mode={name!r} has no replicates to pair. Leave mode out, or use a resampling one.")
    return mode


def find_point(model: Model, point: Any) -> int:
    """The position of ``(variable, category)``, or of a category whose name is unique."""
    if isinstance(point, tuple | list) and len(point) == 2:
        wanted = (str(point[0]), str(point[1]))
        found = [i for i, label in enumerate(model.labels) if label == wanted]
        nearby = [label for label in model.labels if label[0] == wanted[0]]
    else:
        found, nearby = [i for i, label in enumerate(model.labels) if label[1] == str(point)], []
    if len(found) == 1:
        return found[0]
    choices = [model.labels[i] for i in found] or nearby or model.labels
    cause = "is a category of several variables" if found else "is not a point of this fit"
    raise CavizError(f"{point!r} {cause}. Give (variable, category), such as {listing(choices, 4)}.")


def experiments_for(model: Model, a: int, b: int) -> list[Kind]:
    """What the default comparison of two points draws on."""
    return [comparing_mode(model, None).experiment, *([_swap(a, b)] if can_swap(model, a, b) else [])]


def _swap(a: int, b: int) -> Swap:
    return Swap(int(min(a, b)), int(max(a, b)))


def _arrangements(model: Model, mode: str | None) -> float:
    """In how many other ways replicated tables can be swapped. Swapping all of them changes nothing."""
    return (
        2.0 ** min((model.n or 1) - 1, 60) - 1 if model.kind == "ca_replicated" and mode is None else np.inf
    )


def _permutation_p_value(evidence: Evidence, swap: Swap, axes: IntArray) -> float:
    """The sample counts as one more permutation throughout, which makes the test exact."""
    observed = swap(evidence.plan).difference(evidence.model.solution.matrix[None])
    squares = np.concatenate([observed, evidence.replicates(swap)["difference"]])[:, axes] ** 2
    statistics = squares @ reciprocal(squares.mean(axis=0))
    return float(np.mean(statistics >= statistics[0] * (1 - 1e-9)))


def differences(
    evidence: Evidence, name: str | None, axes: Any, first: IntArray, second: IntArray
) -> tuple[Spread, FloatArray, Any]:
    """For pairs of points: the spread of their difference, its p-value, and whether to rely on it.

    No mode's replicates hold the level of this test, since they come from a population in which the two do
    differ. So unless a mode is named, a permutation gives the p-value wherever it can.
    """
    model, mode = evidence.model, comparing_mode(evidence.model, name)
    if (model.is_row[first] != model.is_row[second]).any():
        raise CavizError(
            "A row and a column cannot be compared: the distance between them has no meaning. "
            "Choose two rows or two columns."
        )
    view = evidence.view(mode, axes, "principal")
    points = evidence.spread(mode, view)
    assert points.offsets is not None
    offsets = (points.offsets[first] - points.offsets[second]).transpose(2, 0, 1)
    spread = Spread.of_offsets(points.centre[first] - points.centre[second], offsets)
    beyond = np.count_nonzero(spread.ranked >= spread.distances(spread.centre[:, :, None]), axis=1)
    p_values = np.where(spread.rank > 0, (beyond + 1) / (spread.n_used + 1), np.nan)
    with progress_bar(len(first), "pairs", evidence.progress if len(first) > 1 else False) as report:
        for k, (a, b) in enumerate(zip(first, second, strict=True)):
            if name is None and can_swap(model, a, b):
                p_values[k] = _permutation_p_value(evidence, _swap(a, b), view.axes)
            report(k + 1)
    trusted = np.array([not doubt for doubt in doubts(model, mode, points, evidence.n)])
    return spread, p_values, trusted[first] & trusted[second] & (spread.rank > 0)


def compare(evidence: Evidence, a: Any, b: Any, mode: str | None, level: float, axes: Any) -> Comparison:
    model, level = evidence.model, check_level(level)
    chosen, first, second = comparing_mode(model, mode), find_point(model, a), find_point(model, b)
    if first == second:
        raise CavizError(f"Both points are {model.labels[first]!r}. Choose two different ones.")
    spread, p_values, reliable = differences(evidence, mode, axes, np.array([first]), np.array([second]))
    region = spread.ellipses(spread.critical([level])[:, 0])
    permuted, remark = mode is None and can_swap(model, first, second), ""
    if permuted and is_response(model, first):
        remark = " This tests their profiles; a response's place also depends on its frequency."
    elif not permuted and chosen.name != "calibrated" and p_values[0] <= 1 - level + 1e-12:
        remark = " On weak data, this mode finds differences too often."
    return Comparison(
        model.labels[first],
        model.labels[second],
        chosen.name,
        "permutation" if permuted else "replicates",
        tuple((evidence.view(chosen, axes, "principal").axes + 1).tolist()),
        level,
        float(p_values[0]),
        bool(p_values[0] <= 1 - level + 1e-12),
        bool(reliable[0] and min(spread.n_used[0], _arrangements(model, mode)) >= replicates_needed(level)),
        tuple((name, float(values[0])) for name, values in region.items()),
        remark,
    )


def compare_all(evidence: Evidence, variable: Any, mode: str | None, level: float, axes: Any) -> pd.DataFrame:
    model, level = evidence.model, check_level(level)
    members = np.array([i for i, label in enumerate(model.labels) if label[0] == str(variable)])
    if not members.size:
        names = listing(v.name for v in model.variables)
        raise CavizError(f"{variable!r} is not a variable of this fit. Use one of {names}.")
    pairs = len(members) * (len(members) - 1) // 2
    if pairs * evidence.n > 50_000_000:
        raise CavizError(f"{variable!r} has {pairs:,} pairs, too many to test at once. Use compare(a, b).")
    first, second = (members[side] for side in np.triu_indices(len(members), k=1))
    spread, p_values, reliable = differences(evidence, mode, axes, first, second)
    needed = replicates_needed(level, pairs)
    reliable &= min(evidence.n, _arrangements(model, mode)) >= needed
    if evidence.n < needed:
        cause = f"With {evidence.n:,} replicates, none of the {pairs:,} pairs of {variable!r} can differ."
        warn([f"{cause} That takes at least {needed:,}: use boot.extend({needed - evidence.n})."])
    adjusted, centre = holm(p_values), spread.in_plane()[0]
    pair = [[model.labels[i][1] for i in side] for side in (first, second)]
    columns: dict[str, Any] = {"x": centre[:, 0], "y": centre[:, 1], "p_value": p_values, "p_holm": adjusted}
    columns |= {"different": adjusted <= 1 - level + 1e-12, "reliable": reliable}
    return pd.DataFrame(columns, index=pd.MultiIndex.from_arrays(pair, names=["a", "b"]))


def holm(p_values: FloatArray) -> FloatArray:
    """Holm's step-down adjustment. NaN stays NaN and is not counted as a test."""
    order = np.argsort(p_values)
    factors = np.count_nonzero(~np.isnan(p_values)) - np.arange(len(order))
    adjusted = np.empty_like(p_values)
    adjusted[order] = np.minimum(1.0, np.maximum.accumulate(p_values[order] * factors))
    return adjusted
