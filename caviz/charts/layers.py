"""A map's layers, on named data sets. `plot` fills them in Python, and the widget in the browser.

Every row has ``x``, ``y``, ``group`` and ``emphasis`` (faded, quiet, normal or active). Labels are only
ever values in these rows.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import altair as alt

from caviz.charts import style

_EMPHASES = ["faded", "quiet", "normal", "active"]


@dataclass(frozen=True)
class Canvas:
    """What differs between a fixed figure and a live panel."""

    x: Any
    y: Any
    colour: Callable[[Any], Any]  # a channel class to that channel, by group
    shape: Any
    ink: str
    font_size: Any = style.FONT_SIZE
    suffix: str = ""  # keeps the data sets of several panels apart

    def chart(self, name: str) -> Any:
        return alt.Chart(alt.NamedData(name + self.suffix)).encode(x=self.x, y=self.y)


def _by_emphasis(*values: float) -> Any:
    """A mark property that follows ``emphasis``."""
    tests = (
        f"datum.emphasis == '{name}' ? {value} : " for name, value in zip(_EMPHASES, values, strict=True)
    )
    return alt.ExprRef("".join(tests) + "0")


def _path(chart: Any, canvas: Canvas) -> Any:
    return chart.encode(stroke=canvas.colour(alt.Stroke), detail="key:N", order="order:Q")


def _origin(canvas: Canvas) -> Any:
    look: dict[str, Any] = {
        "color": canvas.ink,
        "opacity": 0.25,
        "strokeWidth": 1,
        "clip": True,
        "aria": False,
    }
    return canvas.chart("origin").mark_rule(**look).encode(x2="x2:Q", y2="y2:Q")


def _individuals(canvas: Canvas) -> Any:
    return canvas.chart("individuals").mark_point(
        size=alt.ExprRef("datum.supplementary ? 30 : 4 + 70 * datum.size"),
        fill=alt.ExprRef(f"datum.supplementary ? 'transparent' : '{canvas.ink}'"),
        stroke=canvas.ink,
        strokeWidth=alt.ExprRef("datum.supplementary ? 1 : 0"),
        opacity=alt.ExprRef("datum.supplementary ? 0.7 : 0.2"),
        clip=True,
        aria=False,
    )


def _cloud(canvas: Canvas) -> Any:
    size, opacity = alt.ExprRef("datum.latest ? 36 : 7"), alt.ExprRef("datum.latest ? 1 : 0.35")
    dots = canvas.chart("cloud").mark_circle(size=size, opacity=opacity, clip=True, aria=False)
    return dots.encode(fill=canvas.colour(alt.Fill))


def _lines(canvas: Canvas) -> Any:
    opacity = _by_emphasis(0.1, 0.4, 0.7, 1)
    return _path(
        canvas.chart("lines").mark_line(strokeWidth=1.2, opacity=opacity, clip=True, aria=False), canvas
    )


def _outlines(canvas: Canvas, name: str, interpolate: Any, fill: float) -> Any:
    dashes = [*style.DASHES.values()]
    outlines = canvas.chart(name).mark_line(
        interpolate=interpolate,
        strokeWidth=_by_emphasis(1, 1, 1.4, 2.4),
        strokeDash=alt.ExprRef(
            f"datum.doubtful ? {style.DOUBTFUL_DASH} : {dashes}[datum.dash % {len(dashes)}]"
        ),
        strokeJoin="round",
        opacity=_by_emphasis(0.15, 0.6, 0.9, 1),
        fillOpacity=alt.ExprRef(f"datum.doubtful ? 0 : {fill}"),
        clip=True,
        aria=False,
    )
    return _path(outlines, canvas).encode(fill=canvas.colour(alt.Fill))


def _truth(canvas: Canvas) -> Any:
    crosses = canvas.chart("truth").mark_point(
        shape="M-1,-1L1,1M-1,1L1,-1",
        size=alt.ExprRef("datum.missed ? 90 : 40"),
        strokeWidth=alt.ExprRef("datum.missed ? 3 : 1.4"),
        opacity=_by_emphasis(0.15, 0.6, 1, 1),
        clip=True,
        aria=False,
    )
    return crosses.encode(stroke=canvas.colour(alt.Stroke))


def _points(canvas: Canvas) -> Any:
    points = canvas.chart("points").mark_point(
        filled=True,
        size=_by_emphasis(30, 34, 60, 130),
        opacity=_by_emphasis(0.2, 0.75, 1, 1),
        fillOpacity=alt.ExprRef("datum.doubtful ? 0.01 : 1"),
        strokeWidth=1.2,
        clip=True,
        aria=False,
    )
    tooltip = [
        alt.Tooltip("variable:N", title="Variable"),
        alt.Tooltip("category:N", title="Category"),
        alt.Tooltip("place:N", title="Position"),
        alt.Tooltip("mass:Q", title="Mass", format=".1%"),
        alt.Tooltip("contribution:Q", title="Contribution", format=".1%"),
        alt.Tooltip("cos2:Q", title="cos²", format=".2f"),
        alt.Tooltip("note:N", title="Note"),
    ]
    fill, stroke = canvas.colour(alt.Fill), canvas.colour(alt.Stroke)
    return points.encode(fill=fill, stroke=stroke, shape=canvas.shape, tooltip=tooltip)


def _labels(canvas: Canvas) -> Any:
    labels = canvas.chart("labels").mark_text(
        dx=alt.ExprRef("datum.dx"),
        dy=alt.ExprRef("datum.dy"),
        baseline="middle",
        font=style.FONT,
        fontSize=canvas.font_size,
        fontStyle=alt.ExprRef("datum.supplementary ? 'italic' : 'normal'"),
        color=canvas.ink,
        opacity=_by_emphasis(0.25, 0.68, 1, 1),
        aria=False,
    )
    return labels.encode(text="label:N")


#: From bottom to top.
LAYERS: dict[str, Callable[[Canvas], alt.Chart]] = {
    "origin": _origin,
    "individuals": _individuals,
    "cloud": _cloud,
    "hulls": lambda canvas: _outlines(canvas, "hulls", "linear-closed", 0.04),
    "ellipses": lambda canvas: _outlines(canvas, "ellipses", "cardinal-closed", 0.09),
    "lines": _lines,
    "truth": _truth,
    "labels": _labels,
    "points": _points,
}


def axis_look(ink: str) -> dict[str, Any]:
    colours = dict.fromkeys(["labelColor", "titleColor", "tickColor", "domainColor"], ink)
    faint = {"tickOpacity": 0.3, "domainOpacity": 0.3, "labelOpacity": 0.75}
    return colours | faint | {"grid": False, "tickCount": 5, "titleFontWeight": "normal", "labelFlush": False}
