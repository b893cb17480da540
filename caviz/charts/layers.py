"""A map's layers, on named data sets. `plot` fills them in Python, and the widget in the browser.

Every row has ``x`` and ``y``, and most have ``group`` and ``emphasis`` (faded, quiet, normal or active).
Labels are only ever values in these rows.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import altair as alt

from caviz.charts import style

_EMPHASES = ["faded", "quiet", "normal", "active"]
_HIDDEN: dict[str, Any] = {"clip": True, "aria": False}  # outside the frame, and from screen readers


@dataclass(frozen=True)
class Canvas:
    """What differs between a fixed figure and a live panel."""

    x: Any
    y: Any
    colour: Callable[[Any], Any]  # a channel class to that channel, by group
    shape: Any
    ink: str
    paper: str  # an expression for the background colour
    font: str  # an expression for the font size
    suffix: str = ""  # keeps the data sets of several panels apart

    def chart(self, name: str) -> Any:
        return alt.Chart(alt.NamedData(name + self.suffix)).encode(x=self.x, y=self.y)

    def length(self, pixels: object, power: int = 1) -> Any:
        """A width, or with power 2 an area, that is given for the usual font size and grows with it."""
        return alt.ExprRef(f"({pixels}) * pow({self.font} / {style.FONT_SIZE}, {power})")


def _by_emphasis(*values: float) -> str:
    """An expression that follows ``emphasis``."""
    pairs = zip(_EMPHASES, values, strict=True)
    return "".join(f"datum.emphasis == '{name}' ? {value} : " for name, value in pairs) + "0"


def _opacity(*values: float) -> Any:
    return alt.ExprRef(_by_emphasis(*values))


def _path(chart: Any, canvas: Canvas) -> Any:
    return chart.encode(stroke=canvas.colour(alt.Stroke), detail="key:N", order="order:Q")


def _ellipse() -> dict[str, Any]:
    return {"interpolate": "cardinal-closed", "tension": alt.ExprRef(str(style.TENSION))}


def _guides(canvas: Canvas) -> Any:
    """The lines through the origin, and the one between two points that are compared."""
    rules = canvas.chart("guides").mark_rule(
        color=canvas.ink,
        opacity=alt.ExprRef("datum.strong ? 0.9 : 0.22"),
        strokeWidth=alt.ExprRef("datum.strong ? 1.5 : 1"),
        strokeDash=alt.ExprRef("datum.strong ? [4, 3] : [1, 0]"),
        **_HIDDEN,
    )
    return rules.encode(x2="x2:Q", y2="y2:Q")


def _individuals(canvas: Canvas) -> Any:
    return canvas.chart("individuals").mark_point(
        size=alt.ExprRef("datum.supplementary ? 30 : 4 + 70 * datum.size"),
        fill=alt.ExprRef(f"datum.supplementary ? 'transparent' : '{canvas.ink}'"),
        stroke=canvas.ink,
        strokeWidth=alt.ExprRef("datum.supplementary ? 1 : 0"),
        opacity=alt.ExprRef("datum.supplementary ? 0.7 : 0.2"),
        **_HIDDEN,
    )


def _cloud(canvas: Canvas) -> Any:
    size = canvas.length("datum.latest ? 40 : datum.step ? 14 : 7", 2)
    opacity = alt.ExprRef("datum.latest ? 1 : datum.step ? 0.55 : 0.35")
    dots = canvas.chart("cloud").mark_circle(size=size, opacity=opacity, **_HIDDEN)
    return dots.encode(fill=canvas.colour(alt.Fill))


def _lines(canvas: Canvas) -> Any:
    look = {"strokeWidth": canvas.length(1.2), "opacity": _opacity(0.1, 0.4, 0.7, 1)}
    return _path(canvas.chart("lines").mark_line(**look, **_HIDDEN), canvas)


def _references(canvas: Canvas) -> Any:
    """The first mode's outlines, in the other panels of its map."""
    look = {
        "stroke": canvas.ink,
        "strokeWidth": canvas.length(0.8),
        "opacity": alt.ExprRef("0.4 * datum.strength"),
    }
    outlines = canvas.chart("references").mark_line(**_ellipse(), **look, **_HIDDEN)
    return outlines.encode(detail="key:N", order="order:Q")


def _outlines(canvas: Canvas, name: str, curve: dict[str, Any], fill: float) -> Any:
    dashes = [*style.DASHES.values()]
    outlines = canvas.chart(name).mark_line(
        strokeWidth=canvas.length(_by_emphasis(1, 1, 1.4, 2.4)),
        strokeDash=alt.ExprRef(
            f"datum.doubtful ? {style.DOUBTFUL_DASH} : {dashes}[datum.dash % {len(dashes)}]"
        ),
        strokeJoin="round",
        strokeOpacity=alt.ExprRef(f"({_by_emphasis(0.15, 0.6, 0.9, 1)}) * datum.strength"),
        fillOpacity=alt.ExprRef(f"datum.doubtful || datum.strength < 0.5 ? 0 : {fill} * datum.strength"),
        **curve,
        **_HIDDEN,
    )
    return _path(outlines, canvas).encode(fill=canvas.colour(alt.Fill))


def _bands(canvas: Canvas) -> Any:
    """Concentration ellipses: broad, pale and empty, where a confidence region is thin, sharp and filled."""
    look = {"strokeWidth": canvas.length(7), "strokeOpacity": 0.2, "strokeJoin": "round"}
    return _path(canvas.chart("bands").mark_line(**_ellipse(), **look, **_HIDDEN), canvas)


def _circle(canvas: Canvas) -> Any:
    """The scale of the arrows."""
    look = {"stroke": canvas.ink, "strokeWidth": 1, "opacity": 0.22}
    return canvas.chart("circle").mark_line(**_ellipse(), **look, **_HIDDEN).encode(order="order:Q")


def _tips(canvas: Canvas) -> Any:
    """The regions of the arrows' tips."""
    outlines = canvas.chart("tips").mark_line(
        stroke=canvas.ink,
        strokeWidth=canvas.length(1),
        strokeOpacity=0.7,
        strokeDash=alt.ExprRef(f"datum.doubtful ? {style.DOUBTFUL_DASH} : [1, 0]"),
        fill=canvas.ink,
        fillOpacity=0.05,
        **_ellipse(),
        **_HIDDEN,
    )
    return outlines.encode(detail="key:N", order="order:Q")


def _shafts(canvas: Canvas) -> Any:
    rules = canvas.chart("arrows").mark_rule(color=canvas.ink, strokeWidth=canvas.length(1.3), **_HIDDEN)
    return rules.encode(alt.X2Datum(0), alt.Y2Datum(0))


def _arrows(canvas: Canvas) -> Any:
    heads = canvas.chart("arrows").mark_point(
        shape="M0,-.3L.8,1.7L0,1.2L-.8,1.7Z",
        angle=alt.ExprRef("90 - atan2(datum.y, datum.x) * 180 / PI"),
        size=canvas.length(90, 2),
        fill=canvas.ink,
        strokeWidth=0,
        opacity=1,
        **_HIDDEN,
    )
    tooltip = [alt.Tooltip("variable:N", title="Measurement"), alt.Tooltip("place:N", title="Correlations")]
    return heads.encode(tooltip=tooltip)


def _truth(canvas: Canvas) -> Any:
    crosses = canvas.chart("truth").mark_point(
        shape="M-1,-1L1,1M-1,1L1,-1",
        size=canvas.length("datum.missed ? 90 : 40", 2),
        strokeWidth=canvas.length("datum.missed ? 3 : 1.4"),
        opacity=_opacity(0.15, 0.6, 1, 1),
        **_HIDDEN,
    )
    return crosses.encode(stroke=canvas.colour(alt.Stroke))


def _leaders(canvas: Canvas) -> Any:
    look = {"strokeWidth": canvas.length(0.7), "opacity": _opacity(0.2, 0.65, 0.8, 1)}
    rules = canvas.chart("leaders").mark_rule(**look, **_HIDDEN)
    return rules.encode(x2="x2:Q", y2="y2:Q", stroke=alt.Stroke("text:N", scale=None))


def _backdrops(canvas: Canvas) -> Any:
    """They fade the outlines that run behind a label."""
    look = {"fill": alt.ExprRef(canvas.paper), "opacity": 0.55, "cornerRadius": 4}
    return canvas.chart("backdrops").mark_rect(**look, **_HIDDEN).encode(x2="x2:Q", y2="y2:Q")


def _points(canvas: Canvas) -> Any:
    points = canvas.chart("points").mark_point(
        filled=True,
        size=canvas.length(_by_emphasis(28, 30, 52, 110), 2),
        opacity=_opacity(0.2, 0.9, 1, 1),
        fillOpacity=alt.ExprRef("datum.supplementary ? 0.01 : datum.doubtful ? 0.3 : 1"),
        strokeWidth=canvas.length(1.2),
        strokeDash=alt.ExprRef("datum.doubtful ? [1.5, 1.5] : [1, 0]"),
        **_HIDDEN,
    )
    tooltip = [
        alt.Tooltip("variable:N", title="Variable"),
        alt.Tooltip("category:N", title="Category"),
        alt.Tooltip("place:N", title="Position"),
        alt.Tooltip("counted:N", title="Count"),
        alt.Tooltip("mass:Q", title="Mass", format=".1%"),
        alt.Tooltip("contributions:N", title="Contribution"),
        alt.Tooltip("qualities:N", title="cos²"),
        alt.Tooltip("note:N", title="Note"),
    ]
    fill, stroke = canvas.colour(alt.Fill), canvas.colour(alt.Stroke)
    return points.encode(fill=fill, stroke=stroke, shape=canvas.shape, tooltip=tooltip)


def _labels(canvas: Canvas) -> Any:
    """A label hangs on the side that faces its point, so it stays there in a font of another width."""
    labels = canvas.chart("labels").mark_text(
        dx=alt.ExprRef("datum.dx"),
        dy=alt.ExprRef("datum.dy"),
        align=alt.ExprRef("datum.align"),
        baseline="middle",
        lineBreak="\n",
        lineHeight=alt.ExprRef(f"{style.RULES['lineHeight']} * {canvas.font}"),
        fontStyle=alt.ExprRef("datum.supplementary ? 'italic' : 'normal'"),
        aria=False,
    )
    return labels.encode(text="label:N", fill=alt.Fill("text:N", scale=None))


#: From bottom to top.
LAYERS: dict[str, Callable[[Canvas], alt.Chart]] = {
    "guides": _guides,
    "individuals": _individuals,
    "circle": _circle,
    "bands": _bands,
    "cloud": _cloud,
    "references": _references,
    "hulls": lambda canvas: _outlines(canvas, "hulls", {"interpolate": "linear-closed"}, 0.04),
    "ellipses": lambda canvas: _outlines(canvas, "ellipses", _ellipse(), 0.08),
    "tips": _tips,
    "backdrops": _backdrops,
    "shafts": _shafts,
    "lines": _lines,
    "truth": _truth,
    "leaders": _leaders,
    "labels": _labels,
    "points": _points,
    "arrows": _arrows,
}
#: A layer's data set has its name, but for these.
DATA_OF = {"shafts": "arrows"}


def axis_look(ink: str) -> dict[str, Any]:
    colours = dict.fromkeys(["labelColor", "titleColor", "tickColor", "domainColor"], ink)
    faint = {"tickOpacity": 0.3, "domainOpacity": 0.3, "labelOpacity": 0.75, "tickSize": 3}
    return colours | faint | {"grid": False, "tickCount": 5, "titleFontWeight": "normal", "labelFlush": False}
