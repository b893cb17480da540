"""A table summed from a frame with one row per individual: by two variables, or by one and its ticks."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from caviz._base import BoolArray, CavizError, FloatArray, IntArray, Note, frozen, listing
from caviz.data.coding.categories import Coded, code_columns, settle_missing
from caviz.data.coding.cells import Cells
from caviz.data.coding.frequencies import is_name, row_counts, uncounted
from caviz.data.coding.sampling import DesignKeywords, RowDesign, membership, read_design, row_totals
from caviz.data.guessing.margins import without_total_row
from caviz.data.guessing.screening import Screen
from caviz.data.labels import find, label, positions
from caviz.data.limits import check_table_size
from caviz.data.model import Table, Variable
from caviz.data.numerals import column_floats
from caviz.data.reading.files import file_notes
from caviz.data.reading.frames import named_columns


@dataclass(frozen=True, eq=False)
class Summed:
    """A table's cells and, under a design, what each input row added to them."""

    cells: Cells
    design: RowDesign
    members: sparse.csr_array | None  # (row, cell), or None without design keywords or ticks
    in_use: BoolArray  # (row,)

    def with_sampling(self, table: Table) -> Table:
        """Attach the design to the checked table, which may have fewer rows and columns than the cells."""
        if self.members is None:
            return table
        cells, members, in_use = self.cells, self.members, self.in_use
        if table.counts.shape != cells.values.shape:
            rows = np.array(positions(table.rows.categories, cells.rows.categories))
            columns = positions(table.columns.categories, cells.columns.categories)
            members = members[:, (rows[:, None] * cells.values.shape[1] + columns).ravel()]
            in_use = in_use & ((np.diff(members.indptr) > 0) | (np.diff(self.members.indptr) == 0))
        sampling = self.design.sampling(members, in_use)
        totals = row_totals(sampling.counts, sampling.weights)
        counts = members.T @ (np.ones(len(in_use)) if totals is None else totals)
        return replace(table, counts=frozen(counts.reshape(table.counts.shape)), sampling=sampling)


def cross_tabulate(
    frame: pd.DataFrame,
    rows: Any,
    columns: Any,
    counts: Any = None,
    missing: str = "category",
    bins: Any = None,
    max_categories: int | None = None,
    keywords: DesignKeywords | None = None,
    empty: str = "error",
) -> Summed:
    """Add up the rows of a frame by the answers in two columns, or a list of ``columns`` by one."""
    keywords = keywords or DesignKeywords()
    frame, notes = without_total_row(frame)
    known, renamed = named_columns(frame)
    if rows is None or columns is None:
        raise CavizError("To cross-tabulate a frame, name two of its columns with both rows= and columns=.")
    ticks = [] if is_name(columns, known) else _tick_names(columns, known)
    names = [find(rows, known, "rows")] + ([] if ticks else [find(columns, known, "columns")])
    counted, counts_name, assumed = row_counts(counts, known, frame.index, quiet=bool(keywords.given))
    if len({*names, *ticks, counts_name}) <= len(names) + len(ticks):
        raise CavizError("rows=, columns= and counts= name the same column twice. Give each its own.")
    design = read_design(keywords, known, frame.index, counted)
    if counted is None and design.weights is None:
        assumed += uncounted(known, [*names, *ticks, *design.columns])
    notes = file_notes(frame) + notes + renamed + assumed + list(design.notes)

    totals = row_totals(counted, design.weights)
    used = np.arange(len(frame)) if design.weights is None else np.flatnonzero(design.weights)
    chosen = {name: known[name] if len(used) == len(frame) else known[name].iloc[used] for name in names}
    totals = None if totals is None else totals[used]
    screen = Screen(max_categories, for_table=True, counted=counted is not None or bool(ticks))
    coded, remarks = code_columns(chosen, totals, bins, screen)
    keep = None if totals is None or totals.all() else totals > 0
    coded, keep, gaps = settle_missing(coded, 2, missing, chosen[names[0]].index, keep)
    notes += remarks + gaps
    if keep is not None:
        used, totals = used[keep], None if totals is None else totals[keep]

    down = coded[0].variable
    across = (
        Variable("terms" if down.name == "columns" else "columns", tuple(ticks))
        if ticks
        else coded[1].variable
    )
    shape = len(down.categories), len(across.categories)
    check_table_size(*shape)
    in_use = np.zeros(len(frame), bool)
    in_use[used] = True
    members = None
    if ticks:
        members = _tick_members({name: known[name] for name in ticks}, coded[0], used, empty, notes)
        values = members[used].T @ (np.ones(len(used)) if totals is None else totals)
    else:
        cell_of = coded[0].codes.astype(np.intp) * shape[1] + coded[1].codes
        values = np.bincount(cell_of, totals, shape[0] * shape[1])
        if keywords.given:
            members = membership(len(frame), used, cell_of, shape[0] * shape[1])
    return Summed(Cells(values.reshape(shape).astype(float), down, across, notes), design, members, in_use)


def _tick_names(given: Any, known: Mapping[str, pd.Series]) -> list[str]:
    names = [find(name, known, "columns") for name in given]
    if len(names) < 2:
        raise CavizError(
            "A list in columns= names two or more columns of ticks or counts to add up. "
            "To cross-tabulate by one variable, give its name without the list."
        )
    return names


def _tick_members(
    ticks: Mapping[str, pd.Series], down: Coded, used: IntArray, empty: str, notes: list[Note]
) -> sparse.csr_array:
    """(row, cell): the ticks of each row in use, in the table row that it belongs to."""
    rows, cells, values, with_gaps = [], [], [], []
    for position, (name, column) in enumerate(ticks.items()):
        numbers = _tick_numbers(name, column.iloc[used], empty, notes)
        if np.isnan(numbers).any():
            with_gaps.append(name)
        ticked = np.flatnonzero(numbers > 0)
        rows.append(used[ticked])
        cells.append(down.codes[ticked].astype(np.intp) * len(ticks) + position)
        values.append(numbers[ticked])
    if with_gaps:
        notes.append(Note(f"Empty cells in {listing(with_gaps)} were read as zero."))
    shape = len(column), len(down.variable.categories) * len(ticks)
    return sparse.csr_array((np.concatenate(values), (np.concatenate(rows), np.concatenate(cells))), shape)


def _tick_numbers(name: str, column: pd.Series, empty: str, notes: list[Note]) -> FloatArray:
    numbers, assumed = column_floats(column, f"Column {name!r}")
    notes += assumed
    for wrong, way_out in (
        (np.isnan(numbers) & (empty == "error"), "Fill it in, or pass empty='zero' if that means no tick."),
        ((numbers < 0) | np.isinf(numbers), "A tick or count is a finite number, zero or more."),
    ):
        if wrong.any():
            row = int(wrong.argmax())
            cell = label(numbers[row]) or "an empty cell"
            raise CavizError(f"Column {name!r} has {cell} in row {label(column.index[row])!r}. {way_out}")
    return numbers
