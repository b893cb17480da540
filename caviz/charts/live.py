"""The widget's charts. They hold no data, so each is built once, and the browser feeds it."""

from functools import cache
from typing import Any

import altair as alt

from caviz.charts import style
from caviz.charts.layers import LAYERS, Canvas, axis_look

_INK = "currentColor"  # follows the page's theme
_INSET: dict[str, Any] = {"width": 420, "height": 130, "autosize": {"type": "pad", "resize": True}}


def _panel() -> Any:
    axis: dict[str, Any] = axis_look(_INK) | {
        "title": None,
        "labelFontSize": alt.ExprRef("font - 1"),
        "aria": False,
    }
    lanes: dict[str, Any] = {
        "labelColor": alt.ExprRef(f"lanes ? 'transparent' : '{_INK}'"),
        "tickSize": alt.ExprRef("lanes ? 0 : 5"),
    }
    canvas = Canvas(
        x=alt.X("x:Q").scale(domain=alt.ExprRef("xRange"), nice=False, zero=False).axis(**axis),
        y=alt.Y("y:Q").scale(domain=alt.ExprRef("yRange"), nice=False, zero=False).axis(**axis | lanes),
        colour=lambda channel: channel("colour:N", scale=None),
        shape=alt.Shape("shape:N", scale=None),
        ink=_INK,
        font_size=alt.ExprRef("font"),
    )
    captions = alt.Chart(alt.NamedData("captions")).mark_text(
        x=alt.ExprRef("datum.x"),
        y=alt.ExprRef("datum.y"),
        angle=alt.ExprRef("datum.angle"),
        limit=alt.ExprRef("datum.limit"),
        fontSize=alt.ExprRef("datum.heading ? font + 2 : font"),
        fontWeight=alt.ExprRef("datum.heading ? 'bold' : 'normal'"),
        baseline="middle",
        color=_INK,
        aria=False,
    )
    values = {"xRange": [-1, 1], "yRange": [-1, 1], "font": style.FONT_SIZE, "lanes": False}
    chart = alt.layer(*(layer(canvas) for layer in LAYERS.values()), captions.encode(text="text:N"))
    params = [alt.param(name, value) for name, value in values.items()]
    return chart.add_params(*params).properties(width=400, height=300, autosize="none")


def _scree() -> Any:
    axis = axis_look(_INK)
    bars = alt.Chart(alt.NamedData("rows"), **_INSET).mark_bar(
        color=style.COLOURS[0], opacity=alt.ExprRef("datum.shown ? 1 : 0.4"), aria=False
    )
    return bars.encode(
        alt.X("axis:O").axis(title="Axis", labelAngle=0, **axis),
        alt.Y("percent:Q").axis(title="Percent", **axis),
        tooltip=[
            alt.Tooltip("axis:O", title="Axis"),
            alt.Tooltip("percent:Q", title="Percent", format=".1f"),
        ],
    )


def _trace() -> Any:
    axis = axis_look(_INK)
    legend = alt.Legend(title=None, labelColor=_INK)
    lines = alt.Chart(alt.NamedData("rows"), **_INSET).mark_line(point=True, aria=False)
    return lines.encode(
        alt.X("n:Q").scale(type="log", nice=False).axis(title="Replicates", **axis),
        alt.Y("radius:Q").axis(title="Median radius", **axis),
        alt.Color("mode:N", legend=legend, sort=None).scale(range=style.COLOURS),
        alt.Shape("mode:N", legend=legend, sort=None),
    )


@cache
def live_charts() -> dict[str, Any]:
    """Vega-Lite specifications, and the facts of style that the browser needs beside them."""
    config = {"font": style.FONT, "background": None, "view": {"stroke": None}, "aria": False}
    specs = {"panel": _panel(), "scree": _scree(), "trace": _trace()}
    look = {"font": style.FONT, "vertices": style.VERTICES, "dashes": list(style.DASHES)}
    return {name: chart.to_dict(validate=False) | {"config": config} for name, chart in specs.items()} | {
        **look,
        "doubtNote": style.DOUBT_NOTE,
        "themes": style.THEMES,
    }
