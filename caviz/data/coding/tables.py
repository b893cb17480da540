"""Checked two-way tables."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from caviz._base import BoolArray, CavizError, Note, check_count, check_option, frozen, listing
from caviz.data.coding.categories import MISSING_POLICIES
from caviz.data.coding.cells import Cells, holds_numbers, read_cells
from caviz.data.coding.crosstab import cross_tabulate
from caviz.data.coding.sampling import DesignKeywords
from caviz.data.guessing.choice import looks_like_codes
from caviz.data.guessing.indicator import BURT_REFUSAL, is_burt
from caviz.data.guessing.margins import find_totals
from caviz.data.labels import MISSING, as_list, check_keys, find, label
from caviz.data.limits import MAX_ANSWERS, MAX_TABLE_CELLS
from caviz.data.model import Table, Variable
from caviz.data.reading.frames import as_frame

_WIDEST_RANGE = 1e100  # squares and products of margins stay finite within it


def as_table(
    data: Any,
    *,
    rows: Any = None,
    columns: Any = None,
    counts: Any = None,
    supplementary: Any = None,
    missing: str = "category",
    empty: str = "error",
    bins: Mapping[Any, Any] | None = None,
    max_categories: int | None = None,
    weights: Any = None,
    strata: Any = None,
    clusters: Any = None,
    replicate_weights: Any = None,
    replicate_scale: Any = None,
) -> Table:
    """Check a two-way table, or make one from two columns of a long frame.

    Parameters
    ----------
    data : frame, array, nested list, sparse matrix, path or file object
        A table, whose row labels may be in a leading text column, or a long frame.
    rows, columns : str, optional
        The columns of a long frame to cross-tabulate. A frame of two categorical columns needs neither.
        A list of ``columns`` holds ticks or counts, which are summed by ``rows``.
    counts : str or array, optional
        How many individuals each row of a long frame stands for.
    supplementary : label, list or dict, optional
        Rows and columns that do not shape the map, or ``{"rows": [...], "columns": [...]}``.
    missing : {"category", "passive", "drop", "error"}
        What to do with missing answers in a long frame.
    empty : {"error", "zero"}
        What to do with empty cells in a table.
    bins : dict, optional
        For numeric columns of a long frame, a number of quantile classes or a list of edges.
    max_categories : int, optional
        Accept any column with up to this many values, even if it looks like an identifier or measurement.
    weights, strata, clusters, replicate_weights, replicate_scale : optional
        The sampling design of a long frame, as in `as_answers`.

    Returns
    -------
    Table

    Examples
    --------
    >>> as_table({"eye": ["blue", "dark"], "fair": [326, 98], "red": [38, 48]}).rows.categories
    ('blue', 'dark')
    """
    check_option("empty", empty, ("error", "zero"))
    check_option("missing", missing, MISSING_POLICIES)
    if max_categories is not None:
        max_categories = check_count("max_categories", max_categories, 2)
    keywords = DesignKeywords(weights, strata, clusters, replicate_weights, replicate_scale)
    is_long = rows is not None or columns is not None or counts is not None or bool(bins)
    frame = as_frame(data, MAX_ANSWERS if is_long or keywords.given else MAX_TABLE_CELLS)
    if isinstance(data, pd.Series) and data.index.nlevels > 1 and counts is None:
        counts = frame.columns[-1]
    if rows is None and columns is None and (pair := _implied_pair(frame, counts, bins, keywords)):
        rows, columns = pair
    summed = None
    if is_long or rows is not None or counts is not None:
        summed = cross_tabulate(frame, rows, columns, counts, missing, bins, max_categories, keywords, empty)
        cells, has_totals = summed.cells, counts is not None and summed.members is None
    elif keywords.given:
        raise CavizError(
            f"{keywords.given[0]}= describes individuals, and a table that is already summed has none. Pass "
            "one row per individual, and name the two variables with rows= and columns=."
        )
    else:
        cells, has_totals = read_cells(frame), True
        _check_kind(frame, cells)
    extra_rows, extra_columns = _supplementary(supplementary, cells)
    if missing == "passive":
        extra_rows |= {MISSING} & set(cells.rows.categories)
        extra_columns |= {MISSING} & set(cells.columns.categories)
    if has_totals:
        cells = without_totals(cells, extra_rows, extra_columns)
    table = checked_table(cells, extra_rows, extra_columns, empty)
    return table if summed is None else summed.with_sampling(table)


def _implied_pair(frame: pd.DataFrame, counts: Any, bins: Any, keywords: DesignKeywords) -> list[Any] | None:
    """The two columns of a frame that has nothing else to offer, if they hold answers."""
    options = (counts, *(getattr(keywords, name) for name in keywords.given))
    taken = {
        name
        for given in options
        for name in (given if isinstance(given, list) else [given])
        if isinstance(name, str)
    }
    if counts is not None and not np.ndim(counts):
        taken.add(label(counts))
    if frame.shape[1] > len(taken) + 2:
        return None
    names = [name for name in frame.columns if label(name) not in taken]
    if len(names) != 2 or not frame.columns.is_unique:
        return None
    first, second = frame[names[0]], frame[names[1]]
    if counts is not None or bins or not holds_numbers(second):
        return names
    return names if not holds_numbers(first) and first.iloc[:1000].astype(str).duplicated().any() else None


def _check_kind(frame: pd.DataFrame, cells: Cells) -> None:
    """Speak up if the numbers are not those of a cross-table."""
    if is_burt(cells.values):
        if frame.columns.dtype.kind not in "iu":
            raise CavizError(BURT_REFUSAL)
        cells.notes.append(
            Note("This looks like a Burt table. If it is one, resampling its cells is not valid.")
        )
    elif (
        len(frame) >= 50
        and isinstance(frame.columns[0], str)
        and cells.values.min() >= 1
        and looks_like_codes(frame)
    ):
        cells.notes.append(
            Note(
                "The cells were read as counts, but they look like individuals' coded answers. "
                "If they are, use caviz.mca, or pass rows= and columns=."
            )
        )


def _supplementary(given: Any, cells: Cells) -> tuple[set[str], set[str]]:
    if given is None:
        return set(), set()
    rows, columns = dict.fromkeys(cells.rows.categories), dict.fromkeys(cells.columns.categories)
    if isinstance(given, Mapping):
        check_keys(given, ("rows", "columns"))
        return (
            {find(name, rows, "supplementary", "row") for name in as_list(given.get("rows"))},
            {find(name, columns, "supplementary", "column") for name in as_list(given.get("columns"))},
        )
    either = rows | columns
    names = {find(name, either, "supplementary", "row or column") for name in as_list(given)}
    if both := sorted(names & rows.keys() & columns.keys()):
        raise CavizError(
            f"supplementary= names {listing(both)}, which is both a row and a column. "
            "Say which with supplementary={'rows': [...], 'columns': [...]}."
        )
    return names & rows.keys(), names & columns.keys()


def without_totals(
    cells: Cells, spared_rows: Collection[str] = (), spared_columns: Collection[str] = ()
) -> Cells:
    """Leave out total rows and columns, other than those spared."""
    with np.errstate(over="ignore", invalid="ignore"):
        rows, row_notes = find_totals(cells.values, cells.rows.categories, spared_rows, "row")
        columns, column_notes = find_totals(
            cells.values.T, cells.columns.categories, spared_columns, "column"
        )
    cells.notes.extend(row_notes + column_notes)
    return cells.select(~rows, ~columns)


def check_values(cells: Cells, empty: str, way_out: str = "Fill it in, or pass empty='zero'.") -> None:
    """Refuse negative and infinite cells, and refuse empty ones or set them to zero."""
    values = cells.values
    gaps = np.isnan(values)
    if gaps.any():
        if empty == "error":
            raise CavizError(f"{cells.place(gaps)} is empty. {way_out}")
        values[gaps] = 0
        cells.notes.append(Note(f"Empty cells were read as zero ({gaps.sum():,})."))
    for wrong, cause in ((values < 0, "negative"), (values > _WIDEST_RANGE, "infinite or too large")):
        if wrong.any():
            raise CavizError(
                f"{cells.place(wrong)} is {cause}. A table holds counts or amounts, zero or more."
            )


def checked_table(
    cells: Cells, extra_rows: Collection[str] = (), extra_columns: Collection[str] = (), empty: str = "error"
) -> Table:
    """Check the values, and leave out the rows and columns that have no profile."""
    values = cells.values
    active_rows = np.array([name not in extra_rows for name in cells.rows.categories], bool)
    active_columns = np.array([name not in extra_columns for name in cells.columns.categories], bool)
    if extra_rows and extra_columns:
        corner = np.ix_(~active_rows, ~active_columns)  # enters no profile, so it is often left empty
        values[corner] = np.nan_to_num(values[corner])
    check_values(cells, empty)
    # A supplementary point needs a count in a row or column that itself stays.
    core_rows = active_rows & (values @ active_columns > 0)
    core_columns = active_columns & (active_rows @ values > 0)
    row_sums, column_sums = values @ core_columns, core_rows @ values
    rows, columns = row_sums > 0, column_sums > 0
    notes = cells.notes + _zeros(cells.rows, rows, "Rows") + _zeros(cells.columns, columns, "Columns")
    if min(core_rows.sum(), core_columns.sum()) < 2:
        raise CavizError(
            f"The table has {core_rows.sum():,} row(s) and {core_columns.sum():,} column(s) that are "
            "neither all zero, totals nor supplementary. A map needs at least two of each."
        )
    if min(row_sums[rows].min(), column_sums[columns].min()) < max(row_sums.sum(), 1) / _WIDEST_RANGE:
        raise CavizError("Some rows or columns have sums too small to compute with. Rescale or remove them.")
    kept = cells.select(rows, columns)
    return Table(
        frozen(kept.values),
        kept.rows,
        kept.columns,
        frozen(active_rows[rows]),
        frozen(active_columns[columns]),
        tuple(dict.fromkeys(notes)),
    )


def _zeros(variable: Variable, kept: BoolArray, what: str) -> list[Note]:
    names = [variable.categories[i] for i in np.flatnonzero(~kept)]
    return [Note(f"{what} that are all zero were left out: {listing(names)}.")] if names else []
