"""A table summed from a frame with one row per individual: by two variables, or by one and its ticks."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from caviz._base import BoolArray, CavizError, FloatArray, IntArray, Note, frozen, listing
from caviz.data.coding.amounts import row_counts
from caviz.data.coding.categories import (
    Coded,
    code_columns,
    declared_note,
    gap_words,
    settle_missing,
    without_declared,
)
from caviz.data.coding.sampling import DesignKeywords, RowDesign, membership, read_design, row_totals
from caviz.data.coding.screening import Screen
from caviz.data.labels import find, is_name, label, positions
from caviz.data.limits import check_table_size
from caviz.data.model import Table, Variable
from caviz.data.numerals import column_floats, is_mark
from caviz.data.reading.cells import Cells
from caviz.data.reading.source import Source

_TICKS = {"yes": 1.0, "true": 1.0, "no": 0.0, "false": 0.0}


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


def cross_tabulate(source: Source, keywords: Mapping[str, Any]) -> Summed:
    """Add up a frame's rows by the answers in two columns, or a list of columns by one.

    ``keywords`` are those of `as_table`, with ``rows`` and ``columns`` given.
    """
    frame, known = source.frame, source.columns
    columns, missing = keywords["columns"], keywords.get("missing", "category")
    ticks = [] if is_name(columns, known) else _tick_names(columns, known)
    names = [find(keywords["rows"], known, "rows")] + ([] if ticks else [find(columns, known, "columns")])
    given = DesignKeywords.among(keywords)
    counted, counts_name, assumed = row_counts(
        keywords.get("counts"), known, frame.index, quiet=bool(given.given)
    )
    if len({*names, *ticks, counts_name}) <= len(names) + len(ticks):
        raise CavizError("rows=, columns= and counts= name the same column twice. Give each its own.")
    design = read_design(given, known, frame.index, counted)
    declared = {name: texts for name, texts in source.declared_missing.items() if name in names}
    if missing in ("drop", "error"):
        known = without_declared(known, declared)
    notes = [*source.all_notes, *assumed, *design.notes, *declared_note(declared, missing)]

    totals = row_totals(counted, design.weights)
    used = np.arange(len(frame)) if design.weights is None else np.flatnonzero(design.weights)
    chosen = {name: known[name] if len(used) == len(frame) else known[name].iloc[used] for name in names}
    totals = None if totals is None else totals[used]
    screen = Screen(
        keywords.get("max_categories"), for_table=True, counted=counted is not None or bool(ticks)
    )
    coded, remarks = code_columns(chosen, totals, keywords.get("bins"), screen)
    keep = None if totals is None or totals.all() else totals > 0
    coded, keep, gaps = settle_missing(coded, 2, missing, chosen[names[0]].index, keep)
    notes += remarks + gap_words(one.variable for one in coded) + gaps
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
        members = _tick_members(
            {name: known[name] for name in ticks}, coded[0], used, keywords.get("empty", "error"), notes
        )
        values = members[used].T @ (np.ones(len(used)) if totals is None else totals)
    else:
        cell_of = coded[0].codes.astype(np.intp) * shape[1] + coded[1].codes
        values = np.bincount(cell_of, totals, shape[0] * shape[1])
        if given.given:
            members = membership(len(frame), used, cell_of, shape[0] * shape[1])
    in_percent = counts_name is not None and "%" in "".join(map(label, known[counts_name].iloc[:100]))
    percent = np.ones(shape, bool) if in_percent else None
    return Summed(
        Cells(values.reshape(shape).astype(float), down, across, notes, None, percent),
        design,
        members,
        in_use,
    )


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
    if column.dtype.kind == "O":  # the words and marks in which forms export a tick
        codes, cells = pd.factorize(column, use_na_sentinel=False)
        words = [label(cell).lower() for cell in cells]
        if any(words) and all(not word or is_mark(word) or word in _TICKS for word in words):
            blank = 0.0 if any(map(is_mark, words)) else np.nan
            column = pd.Series(
                np.array([_TICKS.get(word, 1.0) if word else blank for word in words])[codes], column.index
            )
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
