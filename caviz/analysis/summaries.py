"""Tables and text that sum up a fit or a bootstrap."""

import html
from typing import Any

import pandas as pd

from caviz._base import FloatArray
from caviz.analysis.axes import check_axes
from caviz.analysis.maps import Map
from caviz.analysis.model import Model


def summarise(
    model: Model, on: Map, axes: Any, scaling: str, per_variable: bool, sd: FloatArray | None = None
) -> pd.DataFrame:
    """The frame of `Fit.summary`, with standard deviations (point, chosen axis) if given."""
    chosen = check_axes(axes, on.n_axes(model.values), plane=False)
    factor = len(model.freedom_by_variable) if per_variable and not model.has_two_sides else 1
    coordinates, contributions, cos2 = model.coordinates(on, scaling), model.contributions(on), model.cos2(on)
    columns = {"mass": factor * model.masses}
    for position, axis in enumerate(chosen):
        columns[f"coordinate_{axis + 1}"] = coordinates[:, axis]
        if sd is not None:
            columns[f"sd_{axis + 1}"] = sd[:, position]
        columns[f"contribution_{axis + 1}"] = factor * contributions[:, axis]
        columns[f"cos2_{axis + 1}"] = cos2[:, axis]
    return pd.DataFrame(columns, index=model.index)


def headline(model: Model) -> str:
    """One line that says what was analysed."""
    return f"{model.title}: {model.describe_size()}"


def as_html(title: str, frames: list[pd.DataFrame], notes: tuple[str, ...] = ()) -> str:
    """A title, tables and notes for a notebook. The classes keep MathJax off dollar signs in labels."""
    tables = [frame.to_html(max_rows=60, float_format="{:.4g}".format, border=0) for frame in frames]
    parts = [f"<p><b>{html.escape(title)}</b></p>", *tables, *(f"<p>{html.escape(n)}</p>" for n in notes)]
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
