"""How many individuals each row stands for."""

import math
import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from caviz._base import CavizError, FloatArray, Note
from caviz.data.labels import find, label
from caviz.data.numerals import column_floats, is_numeric

_NAMES = {"freq", "frequency", "frequencies", "count", "counts", "n", "len", "anzahl", "effectif"}
_WEIGHT_NAMES = {"weight", "weights", "wt"}
_WEIGHTED = re.compile(r"weight|wght|wgt|wt$|^wt|gewicht|poids|pond|peso", re.IGNORECASE)
_LARGEST_CODE = 10
_SAMPLE = 5000


def row_counts(
    counts: Any, columns: Mapping[str, pd.Series], index: pd.Index, quiet: bool = False
) -> tuple[FloatArray | None, str | None, list[Note]]:
    """Read the ``counts`` option: a copy of the counts, the column that held them, and notes.

    Unless ``quiet``, a note points out counts that are named like weights.
    """
    if counts is None:
        return None, None, []
    column, name = given_column("counts", counts, columns, index)
    values, notes = amounts(column, name, "counts")
    if not quiet and name and _WEIGHTED.search(name) and values.max() > 1 and not np.any(values % 1):
        cause = f"{name!r} was taken as counts of {values.sum():,.0f} individuals."
        way = f"If it holds survey weights, pass weights={name!r} instead."
        notes.append(Note(f"{cause} {way}", settled_by_n=True))
    return values, name, notes


def is_name(given: Any, columns: Collection[str]) -> bool:
    """Whether an option is one column's name, and not values or several names."""
    return not pd.api.types.is_list_like(given) or (isinstance(given, tuple) and label(given) in columns)


def given_column(
    keyword: str, given: Any, columns: Mapping[str, pd.Series], index: pd.Index
) -> tuple[pd.Series, str | None]:
    """The column that an option names, or the values that it holds by row. The name is None for values."""
    if is_name(given, columns):
        name = find(given, columns, keyword)
        return columns[name], name
    if not isinstance(given, pd.Series):
        given = np.asarray(given, object if isinstance(given, list | tuple) else None)
    if given.shape != (len(index),):
        raise CavizError(
            f"{keyword}= has the shape {given.shape}, but the data has {len(index):,} rows. "
            "Give one value for each row, or a column's name."
        )
    if not isinstance(given, pd.Series):
        return pd.Series(given, index).infer_objects(), None
    if given.index.equals(index):
        return given, None
    if given.index.is_unique and index.is_unique and index.isin(given.index).all():
        return given.reindex(index), None
    raise CavizError(
        f"{keyword}= has other row labels than the data. To match by position, pass {keyword}.to_numpy()."
    )


def amounts(column: pd.Series, name: str | None, keyword: str) -> tuple[FloatArray, list[Note]]:
    """A checked copy of a column of counts or weights."""
    place = f"{keyword}=" if name is None else f"Column {name!r}"
    what = "count" if keyword == "counts" else "weight"
    values, notes = column_floats(column, place)
    wrong = ~(np.isfinite(values) & (values >= 0))
    if wrong.any():
        row = int(wrong.argmax())
        raise CavizError(
            f"{place} has {label(values[row]) or 'an empty cell'} in row {label(column.index[row])!r}. "
            f"Every {what} must be a finite number, zero or more. A {what} of zero leaves its row out."
        )
    if not values.any():
        raise CavizError(f"{place} is zero in every row. Give {what}s of the individuals.")
    if keyword == "counts" and values.max() > 1e100:
        raise CavizError(f"{place} has numbers too large to compute with. Divide them by a constant.")
    return values, notes


def _named_like_counts(columns: Mapping[str, pd.Series], names: Collection[str]) -> list[str]:
    return [name for name in columns if name.lower() in names and is_numeric(columns[name].dtype)]


def frequency_column(columns: Mapping[str, pd.Series], weights_too: bool = False) -> str | None:
    """The column that holds frequencies by all appearances, if there is one."""
    numeric = [name for name, column in columns.items() if is_numeric(column.dtype)]
    named = _named_like_counts(columns, _NAMES | _WEIGHT_NAMES if weights_too else _NAMES)
    for name in named or (numeric if len(numeric) == 1 and len(columns) > 2 else []):
        values = columns[name].dropna()
        if values.empty or values.min() < 0:
            continue
        if named and values.max() > _LARGEST_CODE:
            return name
        others = pd.DataFrame(
            {key: c.iloc[:_SAMPLE].astype(str).array for key, c in columns.items() if key != name}
        )
        if others.empty or others.duplicated().any():
            continue
        # Without a telling name, the other columns must also list most of their possible combinations.
        levels = others.nunique().tolist()
        is_listing = max(levels) < len(others) and math.prod(levels) <= 2 * len(others)
        if (named and (len(numeric) == 1 or len(name) > 1)) or (is_listing and values.max() > _LARGEST_CODE):
            return name
    return None


def uncounted(columns: Mapping[str, pd.Series], chosen: Collection[str]) -> list[Note]:
    """Point out a column named like frequencies that the user has not spoken for."""
    single_letters = all(len(name) == 1 for name in columns)  # items A to N
    return [
        Note(f"Each row counts as one individual. If {name!r} holds {what}, pass {keyword}={name!r}.")
        for names, what, keyword in ((_NAMES, "frequencies", "counts"), (_WEIGHT_NAMES, "weights", "weights"))
        for name in _named_like_counts(columns, names)
        if name not in chosen and not single_letters
    ]
