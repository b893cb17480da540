"""The parts of a map that no replicate changes: which points it shows, their names, colours and ranks."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from caviz._base import CavizError, FloatArray, IntArray, check_count
from caviz.analysis.maps import Map, exponents
from caviz.analysis.model import Model
from caviz.charts.display import joinable, variables_by_importance
from caviz.charts.names import key_names, point_labels, shortened
from caviz.data import MISSING
from caviz.regions.comparison import find_point

MOST_POINTS = 300
_MOST_DOTS = 2000
_GRID = 64


class Scene:
    """``shown`` holds the positions of the drawn points among the fit's; other arrays follow it."""

    def __init__(
        self,
        model: Model,
        on: Map,
        planes: list[tuple[int, ...]],
        groups: Any = None,
        max_points: int = MOST_POINTS,
        order: list[str] | None = None,
    ) -> None:
        self.model, self.map, self.planes = model, on, planes
        squares, contributions, cos2 = model.singular(on) ** 2, model.contributions(on), model.cos2(on)
        by_plane = [np.array(plane) - 1 for plane in planes]
        shares = [contributions[:, axes] @ squares[axes] / squares[axes].sum() for axes in by_plane]
        qualities = [cos2[:, axes].sum(axis=1) for axes in by_plane]

        # A supplementary point contributes nothing, but it was asked for: rank it with the typical one.
        importance = np.where(model.active, np.sum(shares, axis=0), np.mean(shares) * (1 + qualities[0]))
        ranked = np.argsort(-importance.round(12), kind="stable")[: check_count("max_points", max_points)]
        self.shown: IntArray = np.sort(ranked)
        self.by_importance: IntArray = np.searchsorted(self.shown, ranked)
        self.contribution = [share[self.shown] for share in shares]
        self.cos2 = [quality[self.shown] for quality in qualities]

        names, order = _groups(model, groups, order or colour_order(model, on))
        self.groups = {name: order.index(name) for name in dict.fromkeys(names)}  # for `style.swatch`
        self.keys = {name: name for name in self.groups} | key_names([v.name for v in model.variables])
        labels = point_labels(model.labels, self.keys)
        self.points = [
            {
                "variable": model.labels[i][0],
                "category": model.labels[i][1],
                "label": labels[i],
                "short": shortened(model.labels[i][1]),
                "group": names[i],
                "mass": float(model.masses[i]),
                "supplementary": not model.active[i],
                "role": "" if model.active[i] else "Passive" if model.passive[i] else "Supplementary",
            }
            for i in self.shown
        ]

    @property
    def note(self) -> str:
        if len(self.shown) == len(self.model.active):
            return ""
        return f"Showing the {len(self.shown):,} points of {len(self.model.active):,} that contribute most."

    def axis_title(self, on: Map, axis: int) -> str:
        return f"Axis {axis} ({self.model.percent(on)[axis - 1]:.1f}% of {on.inertia})"

    def placed(self, centre: FloatArray) -> FloatArray:
        """The shown points in the plane. With one axis, each point gets a lane of its own."""
        centre = centre[self.shown]
        return centre if centre.shape[1] == 2 else np.column_stack([centre, -np.arange(len(centre))])

    def lines(self) -> list[list[int]]:
        """The points to join, by variable."""
        answered = np.array([point["category"] != MISSING for point in self.points])
        return [
            np.flatnonzero((self.model.variable_of[self.shown] == q) & answered).tolist()
            for q in joinable(self.model)
        ]

    def individuals(self, on: Map, plane: tuple[int, ...], scaling: str) -> FloatArray:
        """(dot, 4): x, y, relative size, and 1 if supplementary. Crowds merge into a grid of dots."""
        model, axes = self.model, np.array(plane) - 1
        individuals, parts = model.individuals, []
        assert individuals is not None
        sets, extra = (
            [(individuals.of_patterns(axes), individuals.counts)],
            individuals.of_supplementary(axes),
        )
        if len(extra):
            sets.append((extra, np.ones(len(extra))))
        for kind, (standard, counts) in enumerate(sets):
            places = standard * model.singular(on)[axes] ** (1 - exponents(scaling)[0])
            if len(axes) == 1:
                places = np.column_stack([places, np.ones(len(places))])
            places, counts = _merged(places, counts)
            parts.append(np.column_stack([places, counts / max(counts.max(), 8), np.full(len(counts), kind)]))
        return np.concatenate(parts)


def _merged(places: FloatArray, counts: FloatArray) -> tuple[FloatArray, Any]:
    if len(places) <= _MOST_DOTS:
        return places, counts
    cells = ((places - places.min(axis=0)) * (_GRID / np.ptp(places, axis=0).max())).astype(np.intp)
    cell = cells[:, 0] * (_GRID + 1) + cells[:, 1]
    totals = np.bincount(cell, counts)
    sums = np.column_stack([np.bincount(cell, counts * column) for column in places.T])
    return sums[totals > 0] / totals[totals > 0, None], totals[totals > 0]


def colour_order(model: Model, on: Map) -> list[str]:
    """The most important variables take the first colours, so that theirs differ."""
    return [model.variables[q].name for q in variables_by_importance(model, on)]


def _groups(model: Model, groups: Any, order: list[str]) -> tuple[list[str], list[str]]:
    """Each point's colour group, and the order in which groups take colours."""
    names = [variable for variable, _ in model.labels]
    if groups is None:
        return names, order
    if not isinstance(groups, Mapping | pd.Series):
        raise CavizError("groups= must map a variable, a category or (variable, category) to a group's name.")
    variables, items = set(names), list(groups.items())
    for key, group in sorted(items, key=lambda item: item[0] not in variables):  # single points win
        whole = [i for i, (variable, _) in enumerate(model.labels) if variable == key]
        for i in whole or [find_point(model, key)]:
            names[i] = str(group)
    return names, list(dict.fromkeys([*(str(group) for _, group in items), *names]))
