"""The rows that fill a fixed figure's layers."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from caviz._base import FloatArray
from caviz.analysis.maps import Map
from caviz.charts import style
from caviz.charts.display import Display
from caviz.charts.scene import Scene
from caviz.regions.hulls import peeled_hull
from caviz.regions.spread import Spread

Rows = dict[str, list[dict[str, Any]]]
MOST_CLOUD_DOTS = 4000
#: The room for a region comes from this many first replicates, so that a live map's ranges stay calm.
REACH_FROM = 64


@dataclass(frozen=True)
class Drawn:
    """One mode's regions, for all of the fit's points."""

    label: str
    spread: Spread
    reach: FloatArray  # (point, 2): the room that each region needs
    doubts: list[str]
    caution: str  # the doubt that applies to the whole mode
    truth: FloatArray | None = None  # (point, axis): offsets to a known population's points


@dataclass(frozen=True)
class Panel:
    title: str
    map: Map
    plane: int
    regions: list[Drawn]
    doubts: list[str]
    first: Drawn | None = None  # the first mode, in the other panels of its map
    variable: str | None = None  # the only one to show, if any


@dataclass(frozen=True)
class Marks:
    rows: Rows
    room: FloatArray  # (any, 2): places that the ranges hold with a margin
    outlines: FloatArray  # (any, 2): places that they must not cut off


def reach_of(spread: Spread) -> FloatArray:
    """(point, 2): the room that a region needs at the usual levels."""
    return np.asarray(2.8 * np.sqrt(np.nan_to_num(np.einsum("paa->pa", spread.in_plane()[1]))))


def marks(scene: Scene, display: Display, panel: Panel, looks: dict[str, Any]) -> Marks:
    """Everything in a panel that does not depend on its ranges. ``looks`` has each group's swatch."""
    plane = scene.planes[panel.plane]
    signs = np.array([-1.0 if axis in display.flip else 1.0 for axis in plane] + [1.0])[:2]
    places = scene.placed(scene.model.coordinates(panel.map, display.scaling)[:, np.array(plane) - 1]) * signs
    contribution, cos2 = scene.contribution[panel.plane], scene.cos2[panel.plane]
    rows: Rows = defaultdict(list)
    room, outlines, groups = [places], [places], [scene.keys[point["group"]] for point in scene.points]

    def path(layer: str, i: int, vertices: FloatArray, key: str, **fields: Any) -> None:
        common = {"key": key, "group": groups[i], "emphasis": "normal", **fields}
        rows[layer] += [{"x": x, "y": y, "order": k, **common} for k, (x, y) in enumerate(vertices.tolist())]

    outlined = []
    for i, point in enumerate(scene.points):
        weak = contribution[i] < display.min_contribution and not point["supplementary"]
        faded = weak or cos2[i] < display.min_cos2 or panel.variable not in (None, point["variable"])
        chosen = panel.variable is not None or point["variable"] in display.ellipses or not panel.regions
        outlined += [i] if chosen and not faded else []
        doubt = panel.doubts[scene.shown[i]]
        rows["points"].append(
            point
            | {"x": places[i, 0], "y": places[i, 1], "contribution": contribution[i], "cos2": cos2[i]}
            | {"place": ", ".join(f"{x:.3g}" for x in places[i, : len(plane)]), "doubtful": bool(doubt)}
            | {"note": doubt or point["role"] or "none", "group": groups[i], "text": looks[groups[i]]["text"]}
            | {"label": point["label" if panel.variable is None else "short"]}
            | {"emphasis": "faded" if faded else "normal" if chosen else "quiet"}
        )

    if panel.first is not None:
        spread = panel.first.spread
        shape = spread.ellipses(spread.critical([display.level], display.critical)[:, 0])
        for i in outlined:
            path("references", i, places[i] + _ellipse(shape, scene.shown[i]) * signs, str(i))

    for dash, drawn in enumerate(panel.regions):
        spread = drawn.spread
        critical = spread.critical([display.level], display.critical)
        shape = spread.ellipses(critical[:, 0])
        if drawn.truth is not None:
            truths, held = (
                scene.placed(spread.centre + drawn.truth) * signs,
                spread.holds(drawn.truth, critical),
            )
            for i in (i for i in outlined if np.isfinite(truths[i]).all()):
                path("truth", i, truths[i : i + 1], f"{dash}:{i}", missed=not held[scene.shown[i], 0])
                room.append(truths[i : i + 1])
        clouds = spread.cloud() if spread.offsets is not None and display.layers else None
        for i in outlined:
            j = scene.shown[i]
            key, look = f"{dash}:{i}", {"dash": dash, "doubtful": bool(drawn.doubts[j]), "mode": drawn.label}
            path("ellipses", i, places[i] + _ellipse(shape, j) * signs, key, **look)
            if drawn.doubts[j] in ("", drawn.caution):  # one wild outline must not shrink the map
                extent = np.sqrt(np.array([shape["var_x"][j], shape["var_y"][j]]) * critical[j, 0])
                room.append(places[i] + np.outer([-1, 1], drawn.reach[j]))
                outlines.append(places[i] + np.outer([-1, 1], extent))
            if clouds is not None:
                cloud = places[i] + (clouds[j] - spread.in_plane()[0][j]) * signs
                cloud = cloud[np.isfinite(cloud).all(axis=1)]
                if "hulls" in display.layers:
                    path("hulls", i, peeled_hull(cloud, display.level), key, **look)
                if "cloud" in display.layers:
                    path("cloud", i, cloud[: MOST_CLOUD_DOTS // len(outlined)], key)

    for line in scene.lines() if "lines" in display.layers else []:
        if line and panel.variable in (None, scene.points[line[0]]["variable"]):
            path("lines", line[0], places[line], str(line[0]))
    if "individuals" in display.layers:
        rows["individuals"] = [
            {"x": x * signs[0], "y": y * signs[1], "size": size, "supplementary": bool(extra)}
            for x, y, size, extra in scene.individuals(panel.map, plane, display.scaling).tolist()
        ]
        room.append(np.array([(row["x"], row["y"]) for row in rows["individuals"]]))
    return Marks(dict(rows), np.concatenate(room), np.concatenate(outlines))


def _ellipse(shape: dict[str, Any], point: int) -> FloatArray:
    """Offsets from the centre to the outline; none if it cannot be drawn."""
    major, minor, degrees = (shape[name][point] for name in ("semi_major", "semi_minor", "angle"))
    turn = np.linspace(0, 2 * np.pi, style.VERTICES if np.isfinite(major) else 0, endpoint=False)
    outline = (major * np.cos(turn) + 1j * minor * np.sin(turn)) * np.exp(1j * np.radians(degrees))
    return np.column_stack([outline.real, outline.imag])
