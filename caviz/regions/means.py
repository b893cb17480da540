"""On fixed axes a point is the mean of its members' scores, so its variance is that of a ratio."""

import itertools

import numpy as np
from scipy import sparse

from caviz._base import FloatArray, IntArray
from caviz.analysis.geometry import reciprocal
from caviz.analysis.model import Model
from caviz.designs.catalogue import simple_design
from caviz.designs.design import Design
from caviz.regions.delta import MOST_POINTS


def covariance_of_means(model: Model, design: Design, scores: FloatArray) -> FloatArray:
    """(point, axis, axis): the sampling covariance of each point's mean of (unit, axis) scores."""
    members, counts, size = model.members(), model.totals.counts, scores.shape[1]
    per_member = members @ sparse.diags_array(reciprocal(counts @ members))
    influences = [
        sparse.diags_array(column) @ per_member
        - per_member @ sparse.diags_array(counts * column @ per_member)
        for column in scores.T
    ]
    covariance = np.empty((len(model.active), size, size))
    for k, other in itertools.combinations_with_replacement(range(size), 2):
        both = design.covariance(influences[k], influences[other]).diagonal()
        covariance[:, k, other] = covariance[:, other, k] = both
    return covariance


def design_effects(model: Model, design: Design, axes: IntArray) -> FloatArray:
    """(point,): its variance on these fixed axes, over that in a simple random sample of the same size."""
    if len(model.active) > MOST_POINTS:  # a design's covariance has a row and a column for each point
        return np.full(len(model.active), np.nan)
    scores = model.members() @ (model.positions[:, axes] / model.values[axes] * model.active[:, None])
    real, simple = (
        np.einsum("paa->p", covariance_of_means(model, each, scores))
        for each in (design, simple_design(model.totals))
    )
    result: FloatArray = real / np.where(simple > 1e-20, simple, np.nan)
    return result
