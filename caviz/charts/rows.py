"""The rows that fill a fixed figure's layers."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from caviz._base import FloatArray
from caviz.analysis.maps import Map
from caviz.charts import style
from caviz.charts.display import Display
from caviz.charts.labels import place_labels
from caviz.charts.scene import Scene
from caviz.regions.evidence import WILD, rare
from caviz.regions.hulls import peeled_hull
from caviz.regions.spread import Spread

Rows = dict[str, list[dict[str, Any]]]
MOST_CLOUD_DOTS = 4000


@dataclass(frozen=True)
class Drawn:
    """One mode's regions, for all of the fit's points."""

    label: str
    spread: Spread
    doubts: list[str]
    truth: FloatArray | None = None  # (point, axis): offsets to a known population's points


@dataclass(frozen=True)
class Panel:
    title: str
    map: Map
    plane: int
    regions: list[Drawn]
    doubts: list[str]
    variable: str | None = None  # the only one to show, if any


def marks(scene: Scene, display: Display, panel: Panel) -> Rows:
    """Everything in a panel that does not depend on its ranges."""
    plane = scene.planes[panel.plane]
    signs = np.array([-1.0 if axis in display.flip else 1.0 for axis in plane] + [1.0])[:2]
    places = scene.placed(scene.model.coordinates(panel.map, display.scaling)[:, np.array(plane) - 1]) * signs
    contribution, cos2 = scene.contribution[panel.plane], scene.cos2[panel.plane]
    rows: Rows = {
        name: [] for name in ("points", "ellipses", "hulls", "cloud", "lines", "individuals", "truth")
    }

    def path(layer: str, i: int, vertices: FloatArray, key: str, **fields: Any) -> None:
        common = {"key": key, "group": scene.points[i]["group"], "emphasis": "normal", **fields}
        rows[layer] += [{"x": x, "y": y, "order": k, **common} for k, (x, y) in enumerate(vertices.tolist())]

    outlined, is_rare = [], rare(scene.model)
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
            | {"note": doubt or ("Supplementary" if point["supplementary"] else "none")}
            | {"label": point["label" if panel.variable is None else "short"]}
            | {"emphasis": "faded" if faded else "normal" if chosen else "quiet"}
        )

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
        clouds = spread.cloud() if spread.offsets is not None and display.layers else None
        for i in outlined:
            j = scene.shown[i]
            key, look = f"{dash}:{i}", {"dash": dash, "doubtful": bool(drawn.doubts[j]), "mode": drawn.label}
            look["unbounded"] = bool(is_rare[j]) or drawn.doubts[j] == WILD
            if np.isfinite(shape["semi_major"][j]):
                outline = _ellipse(shape["semi_major"][j], shape["semi_minor"][j], shape["angle"][j])
                path("ellipses", i, places[i] + outline * signs, key, **look)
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
    return rows


def _ellipse(major: float, minor: float, degrees: float) -> FloatArray:
    turn = np.linspace(0, 2 * np.pi, style.VERTICES, endpoint=False)
    outline = (major * np.cos(turn) + 1j * minor * np.sin(turn)) * np.exp(1j * np.radians(degrees))
    return np.column_stack([outline.real, outline.imag])


def ranges(panels: list[Rows], size: tuple[int, int], *, lanes: bool) -> FloatArray:
    """(axis, 2): shared ranges that hold all but rare or wild outlines, with one scale on both axes."""
    places = [
        (row["x"], row["y"])
        for rows in panels
        for name in ("points", "ellipses", "hulls", "individuals", "truth")
        for row in rows[name]
        if name == "points" or not row.get("unbounded")
    ]
    low, high = np.min([*places, (0, 0)], axis=0), np.max([*places, (0, 0)], axis=0)
    half = np.array(size) * 0.56 * ((high - low) / size).max()
    if lanes:
        half = np.array([0.6 * (high[0] - low[0]), (high[1] - low[1]) / 2 + 0.8])
    return np.column_stack([(low + high) / 2 - half, (low + high) / 2 + half])


def framing(scene: Scene, rows: Rows, limits: FloatArray, size: tuple[int, int], *, lanes: bool) -> Rows:
    """The labels, and the lines through the origin."""
    points = rows["points"]
    (left, right), (bottom, top) = limits.tolist()
    anchors = (
        (np.array([(p["x"], p["y"]) for p in points]) - (left, top)) / (right - left, bottom - top) * size
    )
    order = [i for i in scene.by_importance.tolist() if points[i]["emphasis"] != "faded"]
    minor = {i for i in order if points[i]["emphasis"] == "quiet"}
    order.sort(key=lambda i: i in minor)
    placed = place_labels([point["label"] for point in points], anchors, order, minor, size, lanes=lanes)
    fields = ("x", "y", "label", "emphasis", "supplementary")
    origin = [{"x": 0, "x2": 0, "y": bottom, "y2": top}, {"x": left, "x2": right, "y": 0, "y2": 0}]
    return {
        "labels": [
            {k: points[i][k] for k in fields} | {"dx": dx, "dy": dy} for i, (dx, dy) in placed.items()
        ],
        "origin": origin[:1] if lanes else origin,
    }
