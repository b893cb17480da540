"""Whether data is a table of counts or individuals' answers."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from caviz._base import CavizError
from caviz.data.coding.cells import holds_numbers, with_row_labels
from caviz.data.coding.frequencies import frequency_column
from caviz.data.guessing.indicator import BURT_REFUSAL, indicator_answers, is_burt, looks_like_indicator
from caviz.data.limits import MAX_CATEGORIES
from caviz.data.numerals import is_numeric, to_floats
from caviz.data.reading.frames import as_frame, named_columns

_SAMPLE = 2000
_MOST_CODES = 12  # a scale from 0 to 10, and a code for no answer
_FEWEST_INDIVIDUALS = 12


@dataclass(frozen=True, eq=False)
class Choice:
    """The analysis that suits some data."""

    analysis: str  # "ca" or "mca"
    data: pd.DataFrame
    reason: str
    options: dict[str, Any] = field(default_factory=dict)  # keywords for as_table or as_answers


def choose(data: Any) -> Choice:
    """Decide between CA of a table and MCA of answers.

    Parameters
    ----------
    data : frame, array, path or file object

    Returns
    -------
    Choice
        Its ``data`` has been read, so a file need not be opened again.

    Examples
    --------
    >>> choose([[326, 38, 241], [688, 116, 584]]).reason
    'The cells are counts or amounts, so this is a table for CA.'
    """
    frame = as_frame(data)
    check_not_burt(frame)
    if looks_like_indicator(frame):
        answers = indicator_answers(frame)
        answers.attrs = frame.attrs
        return Choice("mca", answers, "The columns are 0/1 indicators of categories, so this is MCA.")
    columns, _ = named_columns(frame.iloc[:_SAMPLE])
    counts = frequency_column(columns) if len(columns) > 2 else None
    if hasattr(data, "toarray") or (_has_table_layout(columns, counts) and not looks_like_codes(frame)):
        return Choice("ca", frame, "The cells are counts or amounts, so this is a table for CA.")
    names = [name for name in columns if name != counts]
    options: dict[str, Any] = {} if counts is None else {"counts": counts}
    rows = "Each row is an individual" if counts is None else f"Each row is a pattern counted in {counts!r}"
    if len(names) == 2:
        options |= {"rows": names[0], "columns": names[1]}
        return Choice("ca", frame, f"{rows} with two answers, so this is CA of their cross-table.", options)
    return Choice("mca", frame, f"{rows} with answers to {len(names):,} variables, so this is MCA.", options)


def _has_table_layout(columns: dict[str, pd.Series], counts: str | None) -> bool:
    """Whether the columns are numbers, apart from row labels and perhaps a column of remarks."""
    texts = [column for column in columns.values() if not holds_numbers(column)]
    labels = texts[0] if texts else next(iter(columns.values()))
    repeats = labels.astype(str).duplicated().mean() > 0.25
    if not texts:
        return not (repeats and counts)
    return not repeats and (len(texts) == 1 or 2 * len(texts) < len(columns))


def looks_like_codes(frame: pd.DataFrame) -> bool:
    """Whether numbers are more like answers than counts: many rows, and few whole values per column."""
    if len(frame) < _FEWEST_INDIVIDUALS:
        return False
    sample, _ = with_row_labels(frame.iloc[:_SAMPLE, :200])
    named = sample.index.dtype.kind not in "iu"
    votes, lowest = [], np.inf
    for _, column in sample.items():
        values = to_floats(column.array)[0]
        levels = np.unique(values[np.isfinite(values)])
        votes.append(len(levels) <= min(_MOST_CODES, len(sample) / 2) and not np.any(levels % 1))
        lowest = min(lowest, levels.min(initial=np.inf))
    # Small counts have few values too, but they come with named rows and with zeros.
    if named and lowest == 0:
        return False
    return bool(np.mean(votes) >= 0.6)


def looks_like_table(frame: pd.DataFrame) -> bool:
    """Whether a short frame has named rows and numbers too varied to be codes."""
    if len(frame) > 50 or not all(map(is_numeric, frame.dtypes.iloc[1:])):
        return False
    table, _ = with_row_labels(frame)
    if table.index.dtype.kind in "iu" or not table.index.map(str).is_unique or table.shape[1] < 2:
        return False
    return (
        all(map(is_numeric, table.dtypes))
        and bool(table.max(axis=None) > _MOST_CODES)
        and not looks_like_codes(table)
    )


def check_not_burt(frame: pd.DataFrame) -> None:
    """Refuse a Burt table, whose row labels may be in up to two leading columns."""
    n_labels = frame.shape[1] - len(frame)
    if 0 <= n_labels <= 2 and len(frame) <= MAX_CATEGORIES:
        square = frame.iloc[:, n_labels:]
        if all(map(is_numeric, square.dtypes)) and is_burt(square.to_numpy(float, na_value=np.nan)):
            raise CavizError(BURT_REFUSAL)
