"""Each mode's spread: offsets as (replicate, point, axis), or covariances as (point, axis, axis)."""

from dataclasses import dataclass

import numpy as np

from caviz._base import FloatArray, IntArray
from caviz.analysis.answers_model import AnswersModel
from caviz.analysis.maps import Map
from caviz.analysis.model import Model
from caviz.regions import delta
from caviz.resampling.experiment import Replicates
from caviz.resampling.matching import procrustes


@dataclass(frozen=True, eq=False)
class View:
    """Some axes of a map, in one scaling."""

    model: Model
    map: Map
    axes: IntArray
    scaling: str = "principal"

    @property
    def centre(self) -> FloatArray:
        return self.model.coordinates(self.map, self.scaling)[:, self.axes]

    @property
    def values(self) -> FloatArray:
        return self.model.values[self.axes]

    def scaled(self, principal: FloatArray, values: FloatArray) -> FloatArray:
        """Principal offsets in this scaling, given the (..., axis) values that they belong to."""
        exponent = self.model.exponent(self.scaling)[:, None]
        return (
            principal / self.map.singular(values)[..., None, :] ** exponent if exponent.any() else principal
        )

    def gain(self) -> FloatArray:
        """(point, axis): what turns a difference of projected profiles into one on this map.

        For the adjusted map that is p/(p-1): the Burt diagonal never varies, so a profile moves too little.
        """
        return np.where(self.model.active, self.map.gain, 1.0)[:, None] * self.values ** (self.map.power - 1)


def complete(view: View, replicates: Replicates) -> FloatArray:
    """Replicate minus sample profiles, on each replicate's matched axes."""
    return view.scaled(replicates["complete"][:, :, view.axes], replicates["values"][:, view.axes])


def corrected(view: View, replicates: Replicates) -> FloatArray:
    return view.gain() * complete(view, replicates)


def partial(view: View, replicates: Replicates) -> FloatArray:
    return view.scaled(view.gain() * replicates["partial"][:, :, view.axes], view.values)


def own_coordinates(view: View, replicates: Replicates) -> FloatArray:
    model = view.model
    stretch = view.map.stretch(replicates["values"][:, view.axes], model.active, model.exponent(view.scaling))
    return replicates["positions"][:, :, view.axes] * stretch


def total(view: View, replicates: Replicates) -> FloatArray:
    return own_coordinates(view, replicates) - view.centre


def rotated(view: View, replicates: Replicates) -> FloatArray:
    """As `total`, once each replicate is turned to fit the sample's map, with the points' weights."""
    own, centre = own_coordinates(view, replicates), view.centre
    cross = np.nan_to_num(own).transpose(0, 2, 1) @ (view.model.weights[:, None] * centre)
    return own @ procrustes(cross) - centre


def assigned(view: View, replicates: Replicates) -> FloatArray:
    """`complete` on the table of individuals. Its singular values are the roots of the fit's values."""
    offsets = replicates["complete"][:, -len(view.model.active) :, view.axes]
    return view.scaled(offsets, replicates["values"][:, view.axes] ** 2)


def calibrated(view: View, replicates: Replicates) -> FloatArray:
    """Differences on the replicate's own axes of the shown ranks, turned onto the sample's.

    Two factors on the variance, both for axes near the level of noise, were set by simulation. Where
    shrinking left the replicates' axes weaker than the sample's, they vary too much. And a small map varies
    more than they do.
    """
    model, axes = view.model, view.axes
    rotation = procrustes(replicates["scores"][:, axes][:, :, axes])
    strength = (replicates["values"][:, axes].mean() - view.map.shift) / (view.values.mean() - view.map.shift)
    noise, dimensions = _noise_level(model)
    weakness = min(1.0, noise / view.map.singular(view.values).min())
    factor = np.clip(strength, 0.75, 1.25) ** (1.5 * weakness) * (1 + weakness**2 / max(dimensions, 8))
    offsets = replicates["complete"][:, :, axes] @ rotation
    return view.scaled(np.sqrt(factor) * view.gain() * offsets, view.values)


def _noise_level(model: Model) -> tuple[float, int]:
    """About the largest singular value that independent variables would give, and ``J - p``."""
    assert model.n is not None
    sizes = np.bincount(model.variable_of[model.active]) - 1
    p, dimensions = len(sizes), int(sizes.sum())
    edge = np.sqrt(sizes).sum() if p == 2 else 2 * np.sqrt(dimensions / (p * (p - 1)))
    return float(edge / np.sqrt(model.n)), dimensions


def linearised(view: View) -> FloatArray:
    return delta.coordinate_covariance(view.model, view.map, view.axes, view.scaling)


def barycentric(view: View) -> FloatArray:
    """The covariance of a category's individuals on the indicator map, over their number."""
    model = view.model
    assert isinstance(model, AnswersModel)
    patterns, size = model.answers.patterns, len(view.axes)
    scores = model.individuals(patterns, view.axes) * view.values ** (0.5 - model.exponent(view.scaling)[0])
    products = (scores[:, :, None] * scores[:, None, :]).reshape(len(patterns), -1)
    moments = model.counts * np.column_stack([scores, products]).T
    sums = [np.column_stack([np.bincount(codes, moment) for moment in moments]) for codes in patterns.T]
    n = model.observations[:, None, None]
    first, second = np.split(np.concatenate(sums), [size], axis=1)
    scatter = second.reshape(-1, size, size) - first[:, :, None] * first[:, None, :] / n
    return np.divide(scatter, n * (n - 1), out=np.zeros_like(scatter), where=n > 1)
