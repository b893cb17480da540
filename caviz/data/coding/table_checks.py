"""The checks that turn cells into a `Table`."""

from collections.abc import Collection

import numpy as np

from caviz._base import BoolArray, CavizError, Note, frozen, listing
from caviz.data.labels import refuse
from caviz.data.model import Table, Variable
from caviz.data.reading.cells import Cells

_WIDEST_RANGE = 1e100  # squares and products of margins stay finite within it


def check_values(cells: Cells, empty: str, way_out: str = "Fill it in, or pass empty='zero'.") -> None:
    """Refuse text, negative and infinite cells all at once, and refuse empty ones or set them to zero."""
    values, problems = cells.values, []
    gaps = np.isnan(values)
    if cells.texts is not None and (written := gaps & (cells.texts != "")).any():
        texts = list(dict.fromkeys(cells.texts[written]))
        gaps &= ~written
        names = [cells.columns.categories[i] for i in np.flatnonzero(written.any(axis=0))]
        ways = f"leave its column out with leave_out={names[:20]!r}"
        if len(texts) <= 8:
            ways += f", or, for a zero in a file, pass caviz.read(..., na_values={texts!r}) and empty='zero'"
        problems.append(
            f"{cells.place(written)} holds {texts[0]!r}, which is not a number. Correct it, or {ways}."
        )
    if gaps.any() and empty == "error":
        problems.append(f"{cells.place(gaps)} is empty. {way_out}")
    for wrong, cause in ((values < 0, "negative"), (values > _WIDEST_RANGE, "infinite or too large")):
        if wrong.any():
            names = [cells.columns.categories[i] for i in np.flatnonzero(wrong.any(axis=0))]
            way = (
                f" If that column holds something else, pass leave_out={names!r}."
                if 2 * len(names) < values.shape[1]
                else ""
            )
            problems.append(
                f"{cells.place(wrong)} is {cause}. A table holds counts or amounts, zero or more.{way}"
            )
    refuse(problems)
    if gaps.any():
        values[gaps] = 0
        cells.notes.append(Note(f"Empty cells were read as zero ({gaps.sum():,})."))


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
        is_shares=kept.percent is not None and bool(kept.percent.any()),
    )


def _zeros(variable: Variable, kept: BoolArray, what: str) -> list[Note]:
    names = [variable.categories[i] for i in np.flatnonzero(~kept)]
    return [Note(f"{what} that are all zero were left out: {listing(names)}.")] if names else []
