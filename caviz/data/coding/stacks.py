"""Several tables of the same rows and columns."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from caviz._base import CavizError, FloatArray, Note, frozen, listing
from caviz.data.coding.table_checks import check_values, checked_table
from caviz.data.guessing.table_sides import table_sides
from caviz.data.guessing.tables import table_cells
from caviz.data.labels import positions
from caviz.data.limits import MAX_TABLE_CELLS
from caviz.data.model import Table, Variable
from caviz.data.reading.cells import Cells
from caviz.data.reading.frames import load
from caviz.data.roles import Roles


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
        with _naming(name):
            cells = table_cells(load(data, MAX_TABLE_CELLS))
            if len(named) * cells.values.size > 4 * MAX_TABLE_CELLS:
                raise CavizError(
                    f"Together the tables pass the limit of {4 * MAX_TABLE_CELLS:,} cells. Use fewer."
                )
            parts.append(cells)
    if not dissimilarities:
        parts = _without_totals(parts)
    for i, name in enumerate(named):
        with _naming(name):
            check_values(parts[i], "error", "Fill it in.")
            parts[i] = _in_order_of(parts[0], parts[i])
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


@contextmanager
def _naming(table: Any) -> Iterator[None]:
    try:
        yield
    except CavizError as error:
        raise CavizError(f"Table {table!r}: {error}") from None


def _without_totals(parts: list[Cells]) -> list[Cells]:
    """Leave out totals. A row or column that adds up the others in only some tables does so by chance."""
    found = [table_sides(Roles(), part, {"empty": "zero"})[:2] for part in parts]
    totals = [
        {name for sides in found for name in sides[side]}
        - {
            name
            for part, sides in zip(parts, found, strict=True)
            for name in (part.rows, part.columns)[side].categories
            if name not in sides[side]
        }
        for side in (0, 1)
    ]
    notes = [
        Note(f"{what} that sum up the others in every table were left out: {listing(sorted(names))}.")
        for what, names in zip(("Rows", "Columns"), totals, strict=True)
        if names
    ]
    kept = [
        part.select(
            *(
                np.array([name not in names for name in variable.categories])
                for names, variable in zip(totals, (part.rows, part.columns), strict=True)
            )
        )
        for part in parts
    ]
    return [replace(part, notes=part.notes + notes) for part in kept]


def _positions(among: Variable, wanted: Variable) -> list[int]:
    return positions(wanted.categories, among.categories)


def _in_order_of(first: Cells, cells: Cells) -> Cells:
    for what, ours, theirs in (("rows", cells.rows, first.rows), ("columns", cells.columns, first.columns)):
        if odd := sorted(set(ours.categories) ^ set(theirs.categories)):
            raise CavizError(
                f"Its {what} are not those of the first table: only one of them has {listing(odd)}. "
                "Give every table the same labels."
            )
    order = np.ix_(_positions(cells.rows, first.rows), _positions(cells.columns, first.columns))
    return replace(first, values=cells.values[order], notes=cells.notes, texts=None, percent=None)
