"""The public face of a fitted analysis."""

import html
from typing import Any, NoReturn, TypeVar

import numpy as np
import pandas as pd

from caviz._base import FloatArray, warn
from caviz.analysis.maps import Map
from caviz.analysis.model import Model, by_axis, check_axes
from caviz.analysis.origin import Origin
from caviz.analysis.table_model import TableModel


class Immutable:
    """Refuses assignment. Subclasses fill ``__dict__`` in their constructor."""

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"A {type(self).__name__} cannot be changed. Compute a new one instead.")

    def __delattr__(self, name: str) -> NoReturn:
        self.__setattr__(name, None)


class Fit(Immutable):
    """The result of `ca`, `mca`, `nsca` or `ca_replicated`.

    Frames by point are indexed by ``(variable, category)``, and their columns are axis numbers.

    Examples
    --------
    >>> fit = caviz.ca(caviz.datasets.load("caithness"))
    >>> fit.inertias["percent"].round(1).tolist()
    [86.6, 13.1, 0.4]
    """

    _model: Model
    _origin: Origin | None

    def __init__(self, model: Model, origin: Origin | None = None) -> None:
        self.__dict__.update(_model=model, _origin=origin)

    @property
    def inertias(self) -> pd.DataFrame:
        """By axis: ``singular_value``, ``inertia``, ``percent`` and ``cumulative`` percent."""
        singular, percent = self._model.singular(self._model.map), self._model.percent(self._model.map)
        return pd.DataFrame(
            {
                "singular_value": singular,
                "inertia": singular**2,
                "percent": percent,
                "cumulative": percent.cumsum(),
            },
            index=pd.RangeIndex(1, len(singular) + 1, name="axis"),
        )

    @property
    def total_inertia(self) -> float:
        """What the percentages are shares of."""
        return self._model.total_inertia(self._model.map)

    @property
    def n_axes(self) -> int:
        """The number of axes."""
        return self._model.map.n_axes(self._model.values)

    @property
    def n(self) -> int | None:
        """The sample size; None if the data are not whole numbers and no ``n=`` was given."""
        return None if self._model.n is None else int(self._model.n)

    @property
    def notes(self) -> tuple[str, ...]:
        """What caviz left out, assumed or found worth saying."""
        return tuple(note.text for note in self._model.notes)

    @property
    def masses(self) -> pd.Series:
        """Each point's share of its set of points; 0 for a supplementary one."""
        return pd.Series(self._model.masses, index=self._model.index, name="mass", copy=True)

    @property
    def supplementary(self) -> pd.Series:
        """Whether a point is supplementary."""
        return pd.Series(~self._model.active, index=self._model.index, name="supplementary")

    @property
    def contributions(self) -> pd.DataFrame:
        """Each point's share of an axis's inertia, within its set of points."""
        return by_axis(self._model.contributions(self._model.map), self._model.index)

    @property
    def cos2(self) -> pd.DataFrame:
        """Each axis's share of a point's squared distance from the origin."""
        return by_axis(self._model.cos2(self._model.map), self._model.index)

    def coordinates(self, scaling: str = "principal") -> pd.DataFrame:
        """The points' coordinates.

        Parameters
        ----------
        scaling : {"principal", "standard", "canonical", "row_principal", "column_principal"}
            The last two are the biplots: one set in principal, the other in standard coordinates.

        Examples
        --------
        >>> fit = caviz.ca(caviz.datasets.load("caithness"))
        >>> fit.coordinates("canonical").loc[("hair", "black"), [1, 2]].round(2).tolist()
        [1.64, -0.69]
        """
        return by_axis(self._model.coordinates(self._model.map, scaling), self._model.index)

    def summary(
        self, *, axes: Any = (1, 2), scaling: str = "principal", per_variable: bool = False
    ) -> pd.DataFrame:
        """Each point's mass and, by axis, its coordinate, contribution and cos2.

        Parameters
        ----------
        axes : sequence of int
        scaling : str
            As in `coordinates`.
        per_variable : bool
            In MCA, multiply masses and contributions by the number of variables, so that two variables
            read as in CA.

        Examples
        --------
        >>> caviz.ca(caviz.datasets.load("smoke")).summary(axes=[1]).columns.tolist()
        ['mass', 'coordinate_1', 'contribution_1', 'cos2_1']
        """
        return summarise(self._model, self._model.map, axes, scaling, per_variable)

    def __repr__(self) -> str:
        notes = "".join(f"\nNote: {note}" for note in self.notes)
        return f"{headline(self._model)}\n{self.inertias.head(6).round(4)}{notes}"

    def _repr_html_(self) -> str:
        frames = [self.inertias.head(6), self.summary()] if self.n_axes else []
        return as_html(headline(self._model), frames, self.notes)


_Fit = TypeVar("_Fit", bound=Fit)


def announced(fit: _Fit) -> _Fit:
    """The fit, once its notes have been raised as warnings."""
    warn(fit._model.notes)
    return fit


def summarise(
    model: Model, on: Map, axes: Any, scaling: str, per_variable: bool, sd: FloatArray | None = None
) -> pd.DataFrame:
    """The frame of `Fit.summary`, with standard deviations (point, chosen axis) if given."""
    chosen = check_axes(axes, on.n_axes(model.values), plane=False)
    is_table = model.is_row.any()
    factor = len(np.unique(model.variable_of[model.active])) if per_variable and not is_table else 1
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
    if model.is_row.any():
        shape = f"{model.is_row.sum():,} x {(~model.is_row).sum():,}"
    else:
        shape = f"{len(model.variables):,} variables, {len(model.active):,} points"
    if isinstance(model, TableModel) and model.response is not None:
        shape += (
            f", {model.variables[1 - model.response].name} predicting {model.variables[model.response].name}"
        )
    unit = " tables" if model.kind == "ca_replicated" else ""
    return f"{model.title}: {shape}" + ("" if model.n is None else f", n = {model.n:,.0f}{unit}")


def as_html(title: str, frames: list[pd.DataFrame], notes: tuple[str, ...] = ()) -> str:
    """A title, tables and notes for a notebook. The classes keep MathJax off dollar signs in labels."""
    tables = [frame.to_html(max_rows=60, float_format="{:.4g}".format, border=0) for frame in frames]
    parts = [f"<p><b>{html.escape(title)}</b></p>", *tables, *(f"<p>{html.escape(n)}</p>" for n in notes)]
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
