"""What part of the map a fixed panel shows, and the rows that depend on that: labels, leaders and guides.

js/src/map/ranges.ts and labelling.ts follow the same rules for live panels.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from caviz._base import FloatArray
from caviz.charts.edits import LabelEdits, parts_of
from caviz.charts.labels import Placed, Wanted, pixels, place_labels
from caviz.charts.rows import Marks, Rows
from caviz.charts.scene import Scene
from caviz.charts.style import RULES


@dataclass(frozen=True)
class Size:
    """Of a panel's plotting area, in pixels."""

    width: int
    height: int
    font: float
    lanes: bool  # whether there is one axis only, and each point has a lane


def ranges(panels: list[Marks], size: Size) -> FloatArray:
    """(axis, 2): ranges for panels on one map and plane, with one scale on both axes.

    They leave each region its room, which the level does not change, and widen only for an outline that
    would be cut.
    """
    lengths = np.array([size.width, size.height])
    points = np.array([(0, 0), *((row["x"], row["y"]) for row in panels[0].rows["points"])])
    room = np.concatenate([points, *(panel.room for panel in panels)])
    outlines = np.concatenate([points, *(panel.outlines for panel in panels)])
    # By what they hold (points, then regions) and by axis:
    lows, highs = (np.array([end(each, axis=0) for each in (points, room)]) for end in (np.nanmin, np.nanmax))
    ems = np.array([[RULES["pointMargin"]], [RULES["regionMargin"]]])
    margins = np.minimum(ems * size.font, RULES["marginShare"] * lengths)
    per_pixel = ((highs[:, None] - lows) / (lengths - margins[:, None] - margins)).max(axis=(0, 1))
    low, high = lows[0], highs[0]
    middle = ((lows - margins * per_pixel).min(axis=0) + (highs + margins * per_pixel).max(axis=0)) / 2
    middle[1] = (low[1] + high[1]) / 2 if size.lanes else middle[1]
    per_pixel = np.maximum(per_pixel, 2 * np.nanmax(np.abs(outlines - middle), axis=0) / (lengths - 4))
    whole = lengths * (per_pixel.max() or 1)
    if size.lanes:
        whole = np.array([(per_pixel[0] or 1) * size.width, high[1] - low[1] + 2 * RULES["laneMargin"]])
    return np.column_stack([middle - whole / 2, middle + whole / 2])


def guides(limits: FloatArray, size: Size) -> list[dict[str, Any]]:
    """The lines through the origin."""
    (left, right), (bottom, top) = limits.tolist()
    lines = [{"x": 0, "x2": 0, "y": bottom, "y2": top}, {"x": left, "x2": right, "y": 0, "y2": 0}]
    return lines[:1] if size.lanes else lines


class Labeller:
    """Labels the panels of one figure. Those on one map share their labels' places."""

    def __init__(self, scene: Scene, edits: LabelEdits, size: Size) -> None:
        self._scene, self._edits, self._size = scene, edits, size
        self._known: dict[Any, dict[int, Placed]] = {}

    def __call__(self, points: list[dict[str, Any]], limits: FloatArray) -> tuple[Rows, int]:
        """The rows of the labels and their leaders, and how many had no room. See `Marks.labelled`."""
        size, ((left, right), (bottom, top)) = self._size, limits.tolist()
        per_pixel = np.array([(right - left) / size.width, (bottom - top) / size.height])
        exact = (np.array([(p["x"], p["y"]) for p in points]) - (left, top)) / per_pixel
        markers = pixels(exact)
        wanted = self._wanted(points)
        key = (*wanted, markers.tobytes())
        if key not in self._known:
            lengths = (size.width, size.height)
            self._known[key] = place_labels(wanted, markers, lengths, size.font, lanes=size.lanes)

        rows: Rows = {"labels": [], "leaders": [], "backdrops": []}
        for i, placed in sorted(self._known[key].items()):
            point, u, (x, y, half_width, _) = points[i], markers[i, 0], placed.box
            side = int(np.sign(u - x)) if abs(x - u) > half_width / 2 else 0
            rows["labels"].append(
                {name: point[name] for name in ("x", "y", "text", "supplementary")}
                | {
                    "point": i,
                    "label": "\n".join(placed.lines),
                    "align": ["left", "center", "right"][side + 1],
                }
                | {"dx": x - exact[i, 0] + side * (half_width - RULES["padding"] * size.font)}
                | {"dy": y - exact[i, 1] - (len(placed.lines) - 1) * RULES["lineHeight"] * size.font / 2}
            )
            corners = np.array(placed.box[:2]) + np.outer([-1, 1], np.array(placed.box[2:]) - 1)
            rows["backdrops"].append(_span(point, (corners - markers[i]) * per_pixel))
            if placed.leader:
                along = np.array(placed.leader) - markers[i]
                start = min(1, RULES["marker"] * size.font / (math.hypot(*along) or 1))
                line = _span(point, np.outer([start, 1], along * per_pixel))
                rows["leaders"].append(line | {"point": i} | {k: point[k] for k in ("text", "emphasis")})
        return rows, len(wanted) - len(rows["labels"])

    def _wanted(self, points: list[dict[str, Any]]) -> list[Wanted]:
        order = [i for i in self._scene.by_importance.tolist() if points[i]["emphasis"] != "faded"]
        wanted, others = [], range(len(self._scene.points), len(points))
        for i in sorted([*order, *others], key=lambda i: points[i]["emphasis"] == "quiet"):
            text, offset = parts_of(self._edits.get((points[i]["variable"], points[i]["category"]), {}))
            downward = None if offset is None else (offset[0], -offset[1])
            needed = text is not None or 0 <= i - others.start < len(self._scene.arrows.named)
            wanted.append(Wanted(i, points[i]["label"] if text is None else text, downward, needed))
        return [label for label in wanted if label.text.strip()]


def _span(point: dict[str, Any], offsets: FloatArray) -> dict[str, Any]:
    """The row of a line or a box, from the offsets of its two ends."""
    ends = offsets + np.array([point["x"], point["y"]])
    return dict(zip(("x", "y", "x2", "y2"), ends.ravel().tolist(), strict=True))
