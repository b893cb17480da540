"""Several tables of the same rows and columns."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from caviz._base import CavizError, FloatArray, frozen, listing
from caviz.data.cells import Cells, read_cells
from caviz.data.frames import as_frame
from caviz.data.limits import MAX_TABLE_CELLS
from caviz.data.model import Table, Variable
from caviz.data.tables import check_values, checked_table, without_totals


def as_tables(tables: Any, *, dissimilarities: bool = False) -> tuple[Table, FloatArray]:
    """Align replicated tables by their labels, and average them.

    Parameters
    ----------
    tables : list, dict or 3-d array
        Two or more tables with the same rows and columns, in any order.
    dissimilarities : bool
        Turn each cell ``d`` into the similarity ``exp(-d)`` first.

    Returns
    -------
    mean : Table
    stack : ndarray
        (table, row, column), with the rows and columns of ``mean``.

    Examples
    --------
    >>> mean, stack = as_tables([[[4, 1], [1, 4]], [[2, 1], [1, 6]]])
    >>> mean.counts.tolist(), stack.shape
    ([[3.0, 1.0], [1.0, 5.0]], (2, 2, 2))
    """
    named = _named(tables)
    parts: list[Cells] = []
    for name, data in named.items():
        try:
            cells = read_cells(as_frame(data, MAX_TABLE_CELLS))
            if len(named) * cells.values.size > 4 * MAX_TABLE_CELLS:
                raise CavizError(
                    f"Together the tables pass the limit of {4 * MAX_TABLE_CELLS:,} cells. Use fewer."
                )
            cells = cells if dissimilarities else without_totals(cells)
            check_values(cells, "error", "Fill it in.")
            parts.append(_in_order_of(parts[0], cells) if parts else cells)
        except CavizError as error:
            raise CavizError(f"Table {name!r}: {error}") from None
    stack = np.stack([part.values for part in parts])
    if dissimilarities:
        stack = np.exp(-stack)
    first = parts[0]
    mean = checked_table(replace(first, values=stack.mean(axis=0), notes=[n for p in parts for n in p.notes]))
    rows, columns = _positions(first.rows, mean.rows), _positions(first.columns, mean.columns)
    return mean, frozen(np.ascontiguousarray(stack[:, rows][:, :, columns]))


def _named(tables: Any) -> Mapping[Any, Any]:
    if (isinstance(tables, np.ndarray) and tables.ndim == 3) or (
        isinstance(tables, Sequence) and not isinstance(tables, str)
    ):
        tables = dict(enumerate(tables))
    if not isinstance(tables, Mapping) or len(tables) < 2:
        raise CavizError(
            "Replicated analysis needs two or more tables, as a list, a dictionary or a 3-d array. "
            "For a single table, use caviz.ca."
        )
    return tables


def _positions(among: Variable, wanted: Variable) -> list[int]:
    position = {name: i for i, name in enumerate(among.categories)}
    return [position[name] for name in wanted.categories]


def _in_order_of(first: Cells, cells: Cells) -> Cells:
    for what, ours, theirs in (("rows", cells.rows, first.rows), ("columns", cells.columns, first.columns)):
        if odd := sorted(set(ours.categories) ^ set(theirs.categories)):
            raise CavizError(
                f"Its {what} are not those of the first table: only one of them has {listing(odd)}. "
                "Give every table the same labels."
            )
    order = np.ix_(_positions(cells.rows, first.rows), _positions(cells.columns, first.columns))
    return replace(first, values=cells.values[order], notes=cells.notes)
