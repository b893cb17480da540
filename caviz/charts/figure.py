"""A fixed figure: its panels, and the Altair chart that holds them."""

from collections.abc import Callable
from typing import Any

import altair as alt

from caviz._base import FloatArray
from caviz.analysis.maps import Map
from caviz.charts import style
from caviz.charts.display import Display
from caviz.charts.layers import LAYERS, Canvas, axis_look
from caviz.charts.rows import Drawn, Panel, Rows, framing, marks, ranges
from caviz.charts.scene import Scene
from caviz.regions.formulas import View
from caviz.regions.modes import MODES, Mode
from caviz.regions.reliability import RARE, doubts, rare
from caviz.regions.spread import fewest_replicates
from caviz.resampling.replicates import Replicates

MOST_PANELS = 36

#: Gives the (point, axis) offsets to a known population's points.
TruthOf = Callable[[Mode, View], FloatArray]


def figure(
    scene: Scene,
    display: Display,
    replicates: Replicates | None,
    width: int | None = None,
    truth: TruthOf | None = None,
) -> Any:
    panels, notes = _panels(scene, display, replicates, truth)
    columns = len(panels) if len(panels) < 4 else 2 if len(panels) == 4 else 3
    width = width or {1: 620, 2: 380}.get(columns, 280)
    size, lanes = (width, round(0.75 * width)), len(scene.planes[0]) == 1
    contents = [marks(scene, display, panel) for panel in panels]
    ink, paper = style.THEMES["dark" if display.theme == "dark" else "light"]

    charts = []
    datasets: Rows = {}
    for k, (panel, rows) in enumerate(zip(panels, contents, strict=True)):
        alike = [
            c for p, c in zip(panels, contents, strict=True) if (p.map, p.plane) == (panel.map, panel.plane)
        ]
        limits = ranges(alike, size, lanes=lanes)
        rows = rows | framing(scene, rows, limits, size, lanes=lanes)
        canvas = _canvas(scene, panel, limits, ink, f"-{k}")
        used = [name for name in LAYERS if rows.get(name)]
        datasets |= {name + canvas.suffix: _plain(rows[name]) for name in used}
        title = alt.Title(panel.title, color=ink, fontSize=13)
        layers = alt.layer(*(LAYERS[name](canvas) for name in used))
        charts.append(layers.properties(width=size[0], height=size[1], title=title))

    if any(row["doubtful"] for rows in contents for row in rows["points"]):
        notes.append(f"{style.DOUBT_NOTE}.")
    notes += [scene.note] if scene.note else []
    notes += [note.text for note in scene.model.notes if note.severity == "caption"]
    if len(charts) == 1:
        chart: Any = charts[0].properties(title=alt.Title(panels[0].title, subtitle=notes, fontSize=13))
    else:
        title = alt.Title(scene.model.title, subtitle=notes, anchor="start", fontSize=14)
        chart = alt.concat(*charts, columns=columns, title=title)
    chart.datasets = datasets
    return (
        chart.configure(background=paper, font=style.FONT)
        .configure_view(stroke=None)
        .configure_title(color=ink, subtitleColor=ink)
    )


def _plain(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    return [{k: float(v) if isinstance(v, float) else v for k, v in row.items()} for row in rows]


def _panels(
    scene: Scene, display: Display, replicates: Replicates | None, truth: TruthOf | None
) -> tuple[list[Panel], list[str]]:
    """One for each plane, mode (or map, if overlaid) and faceted variable; and notes for the subtitle."""
    model, panels, notes = scene.model, [], []
    for p, plane in enumerate(scene.planes):
        sets: dict[object, tuple[Map, list[Drawn]]] = {}
        for mode in (MODES[name] for name in display.modes) if replicates else ():
            assert replicates is not None
            view = mode.view(replicates.plan, plane, display.scaling)
            spread, caution = mode.spread(replicates, view), mode.caution(model, replicates.design, view.axes)
            reasons = doubts(model, spread, replicates.n, display.level, caution)
            drawn = Drawn(mode.label, spread, reasons, truth(mode, view) if truth else None)
            sets.setdefault(view.map if display.overlay else mode, (view.map, []))[1].append(drawn)
            notes += [caution] if caution and caution not in notes else []
        for on, regions in sets.values() or [(scene.map, [])]:
            reasons = regions[0].doubts if regions else [RARE if flag else "" for flag in rare(model)]
            title = _title(regions) or model.title
            variables = [v.name for v in model.variables] if display.facet == "variable" else [None]
            panels += [Panel(f"{v}: {title}" if v else title, on, p, regions, reasons, v) for v in variables]
    if replicates and display.modes:
        few = ", too few for this level" if replicates.n < fewest_replicates(display.level) else ""
        notes.insert(0, f"{100 * display.level:g}% regions from {replicates.n:,} replicates{few}.")
        notes += (
            ["Crosses mark the population's points, and bold ones lie outside their regions."]
            if truth
            else []
        )
    if len(panels) > MOST_PANELS:
        notes.append(f"Showing the first {MOST_PANELS} panels of {len(panels)}.")
    return panels[:MOST_PANELS], notes


def _title(regions: list[Drawn]) -> str:
    if len(regions) == 1:
        return regions[0].label
    dashes = list(style.DASHES)
    return ", ".join(f"{drawn.label} ({dashes[k % len(dashes)]})" for k, drawn in enumerate(regions))


def _canvas(scene: Scene, panel: Panel, limits: FloatArray, ink: str, suffix: str) -> Canvas:
    axes = [
        alt.Axis(title=scene.axis_title(panel.map, k), **axis_look(ink)) for k in scene.planes[panel.plane]
    ]
    scales = [alt.Scale(domain=domain, nice=False, zero=False) for domain in limits.tolist()]
    names = list(scene.groups)
    colours = alt.Scale(domain=names, range=[swatch["colour"] for swatch in scene.groups.values()])
    shapes = alt.Scale(domain=names, range=[swatch["shape"] for swatch in scene.groups.values()])
    legend = alt.Legend(
        title=None, labelColor=ink, symbolOpacity=1, symbolSize=60, symbolLimit=60, labelLimit=500
    )
    return Canvas(
        x=alt.X("x:Q", scale=scales[0], axis=axes[0]),
        y=alt.Y("y:Q", scale=scales[1], axis=axes[1] if len(axes) == 2 else None),
        colour=lambda channel: channel(
            "group:N", scale=colours, legend=legend if channel is alt.Fill else None
        ),
        shape=alt.Shape("group:N", scale=shapes, legend=legend),
        ink=ink,
        suffix=suffix,
    )
