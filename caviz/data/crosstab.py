"""Cross-tabulating two columns of a long frame."""

from typing import Any

import numpy as np
import pandas as pd

from caviz._base import CavizError
from caviz.data.categories import code_columns, settle_missing
from caviz.data.cells import Cells
from caviz.data.files import file_notes
from caviz.data.frames import named_columns
from caviz.data.frequencies import row_counts, uncounted
from caviz.data.labels import find
from caviz.data.limits import check_table_size
from caviz.data.margins import without_total_row
from caviz.data.screening import Screen


def cross_tabulate(
    frame: pd.DataFrame,
    rows: Any,
    columns: Any,
    counts: Any = None,
    missing: str = "category",
    bins: Any = None,
    max_categories: int | None = None,
) -> Cells:
    """Count the rows of a frame, or add up their ``counts``, by the answers in two columns."""
    frame, total = without_total_row(frame)
    known, notes = named_columns(frame)
    if rows is None or columns is None:
        raise CavizError("To cross-tabulate a frame, name two of its columns with both rows= and columns=.")
    names = find(rows, known, "rows"), find(columns, known, "columns")
    weights, counts_name, assumed = row_counts(counts, known, frame.index)
    if len({*names, counts_name}) < 3:
        raise CavizError("rows=, columns= and counts= name the same column twice. Give each its own.")
    if weights is None:
        assumed += uncounted(known, names)
    screen = Screen(max_categories, for_table=True, counted=weights is not None)
    coded, remarks = code_columns({name: known[name] for name in names}, weights, bins, screen)
    keep = None if weights is None or weights.all() else weights > 0
    (down, across), keep, gaps = settle_missing(coded, 2, missing, frame.index, keep)
    if weights is not None and keep is not None:
        weights = weights[keep]
    shape = len(down.variable.categories), len(across.variable.categories)
    check_table_size(*shape)
    values = np.bincount(down.codes.astype(np.intp) * shape[1] + across.codes, weights, shape[0] * shape[1])
    notes = file_notes(frame) + total + notes + assumed + remarks + gaps
    return Cells(values.reshape(shape).astype(float), down.variable, across.variable, notes)
