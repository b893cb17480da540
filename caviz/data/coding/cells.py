"""The numbers and labels of a frame that is laid out as a table."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from caviz._base import BoolArray, CavizError, FloatArray, Note
from caviz.data.labels import distinct, is_unlabelled, label, lookalikes
from caviz.data.limits import check_table_size
from caviz.data.model import Variable
from caviz.data.numerals import is_number, is_numeric, to_floats
from caviz.data.reading.files import came_from_file, file_notes


@dataclass(frozen=True)
class Cells:
    """A labelled table that has not been checked yet."""

    values: FloatArray  # (row, column): a copy, with NaN in empty cells
    rows: Variable
    columns: Variable
    notes: list[Note] = field(default_factory=list)

    def select(self, rows: BoolArray, columns: BoolArray) -> "Cells":
        """Keep some rows and columns."""
        if rows.all() and columns.all():
            return self
        return Cells(
            self.values[np.ix_(rows, columns)],
            _some(self.rows, rows),
            _some(self.columns, columns),
            self.notes,
        )

    def place(self, wrong: BoolArray) -> str:
        """Name the first of the marked cells."""
        row, column = np.unravel_index(wrong.argmax(), wrong.shape)
        more = f" (and {wrong.sum() - 1:,} more)" if wrong.sum() > 1 else ""
        return (
            f"The cell in row {self.rows.categories[row]!r}, column {self.columns.categories[column]!r}{more}"
        )


def _some(variable: Variable, kept: BoolArray) -> Variable:
    return replace(variable, categories=tuple(variable.categories[i] for i in np.flatnonzero(kept)))


def holds_numbers(column: pd.Series) -> bool:
    """Whether a column is numeric, or is mostly numbers written as text."""
    if column.dtype.kind in "iufc" or isinstance(column.dtype, pd.CategoricalDtype):
        return column.dtype.kind in "iufc"
    texts = [text.removesuffix("%").rstrip() for text in map(label, column.iloc[:200]) if text]
    return 2 * sum(map(is_number, texts)) >= len(texts)


def with_row_labels(frame: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
    """Make a column of labels the index, unless the rows already have labels of their own."""
    if frame.shape[1] < 2 or frame.index.dtype.kind not in "iu":
        return frame, []
    position, notes = _label_column(frame)
    if position is None:
        return frame, notes
    name = frame.columns[position]
    labels = pd.Index(frame.iloc[:, position]).rename(name if isinstance(name, str) else None)
    return frame.iloc[:, np.arange(frame.shape[1]) != position].set_axis(labels), notes


def _label_column(frame: pd.DataFrame) -> tuple[int | None, list[Note]]:
    dtypes = frame.dtypes.tolist()
    others = [i for i, dtype in enumerate(dtypes) if not is_numeric(dtype)]
    if others[:1] == [0] and dtypes[0].kind != "b" and not holds_numbers(frame.iloc[:, 0]):
        return 0, []
    if len(others) == 1:
        column = frame.iloc[:, others[0]]
        # Text such as "01" or "3+" labels rows only in front. Numbers held as objects never do.
        is_text = isinstance(column.iloc[0], str) and (others == [0] or not holds_numbers(column))
        if is_text and column.astype(str).is_unique:
            return others[0], [Note(f"Column {label(column.name)!r} was taken as the row labels.")]
    if is_numeric(dtypes[0]) and isinstance(frame.columns[0], str) and is_unlabelled(frame.index):
        is_labels, notes = _numbers_as_labels(frame)
        return 0 if is_labels else None, notes
    return None, []


def _numbers_as_labels(frame: pd.DataFrame) -> tuple[bool, list[Note]]:
    """Whether a leading column of numbers, such as years, labels the rows."""
    name = frame.columns[0]
    values = frame.iloc[:, 0].to_numpy(float, na_value=np.nan)
    steps = np.diff(values) if np.isfinite(values).all() else np.zeros(1)
    regular = len(values) > 2 and steps[0] > 0 and bool(np.all(steps == steps[0]))
    if came_from_file(frame) and regular and frame.shape[1] > 2:
        return True, [
            Note(
                f"The first column, {name!r}, rises in even steps and was taken as the row labels. "
                "If it holds counts, add a column of labels before it."
            )
        ]
    if came_from_file(frame) or (regular and len(values) > 3 and (steps[0] == 1 or values[0] > 1800)):
        return False, [
            Note(
                f"The rows have no labels, so the first column, {name!r}, was counted. "
                f"If it holds the labels, pass the frame after .set_index({name!r})."
            )
        ]
    return False, []


def read_cells(frame: pd.DataFrame) -> Cells:
    """Read a frame as a table, refusing any cell that is neither a number nor empty."""
    check_table_size(len(frame), frame.shape[1] - 1)
    notes = file_notes(frame)
    frame, assumed = with_row_labels(frame)
    check_table_size(*frame.shape)
    rows, row_notes = _side(frame.index, "row")
    columns, column_notes = _side(frame.columns, "column")
    if rows.name == columns.name:
        rows, columns = (
            replace(rows, name=f"{rows.name} (rows)"),
            replace(columns, name=f"{rows.name} (columns)"),
        )
    cells = Cells(np.empty(frame.shape), rows, columns, notes + assumed + row_notes + column_notes)
    numeric = np.array([dtype.kind in "iufb" for dtype in frame.dtypes.tolist()])
    if numeric.all():
        cells.values[:] = _floats(frame)
        return cells
    cells.values[:, numeric] = _floats(frame.iloc[:, numeric])
    wrong = np.zeros(frame.shape, bool)
    # The top rows go first, so that a long frame of answers is refused at once.
    for n_rows in sorted({min(len(frame), 100), len(frame)}):
        texts = frame.iloc[:n_rows, ~numeric].to_numpy(object)
        floats, unread, assumed = to_floats(texts.ravel())
        wrong[:n_rows, ~numeric] = unread.reshape(texts.shape)
        if unread.any():
            text = label(texts.ravel()[unread.argmax()])
            raise CavizError(
                f"{cells.place(wrong)} holds {text!r}, which is not a number. Correct or remove it; if it "
                f"marks an empty cell in a file, use caviz.read(..., na_values=[{text!r}]). If each row is "
                "an individual or a pattern, pass rows= and columns= (and counts=), or use caviz.mca."
            )
    cells.values[:, ~numeric] = floats.reshape(texts.shape)
    cells.notes.extend(assumed)
    return cells


def _floats(frame: pd.DataFrame) -> FloatArray:
    values = frame.to_numpy()
    return np.asarray(np.where(pd.isna(values), np.nan, values) if values.dtype == object else values, float)


def _side(index: pd.Index, what: str) -> tuple[Variable, list[Note]]:
    labels, notes = distinct(index.tolist(), what)
    ordered = isinstance(index, pd.CategoricalIndex) and index.ordered and index.is_monotonic_increasing
    variable = Variable(label(tuple(index.names)) or f"{what}s", tuple(labels), bool(ordered))
    return variable, notes + lookalikes(labels, f"{what.capitalize()} labels")
