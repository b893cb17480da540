"""How many individuals each row stands for."""

import math
import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from caviz._base import CavizError, FloatArray, UnlessSized
from caviz.data.labels import find, label
from caviz.data.numerals import column_floats, is_numeric

_NAMES = {"freq", "frequency", "frequencies", "count", "counts", "n", "len", "anzahl", "effectif"}
_WEIGHT_NAMES = {"weight", "weights", "wt"}
_WEIGHTED = re.compile(r"weight|wght|wgt|wt$|^wt|gewicht|poids|pond|peso", re.IGNORECASE)
_LARGEST_CODE = 10
_SAMPLE = 5000


def row_counts(
    counts: Any, columns: Mapping[str, pd.Series], index: pd.Index
) -> tuple[FloatArray | None, str | None, list[str]]:
    """Read the ``counts`` option: a copy of the counts, the column that held them, and notes."""
    if counts is None:
        return None, None, []
    is_name = np.ndim(counts) == 0 or (isinstance(counts, tuple) and label(counts) in columns)
    name = find(counts, columns, "counts") if is_name else None
    column = _as_column(counts, index) if name is None else columns[name]
    place = "counts=" if name is None else f"Column {name!r}"
    values, notes = column_floats(column, place)
    wrong = ~(np.isfinite(values) & (values >= 0))
    if wrong.any():
        row = int(wrong.argmax())
        raise CavizError(
            f"{place} has {label(values[row]) or 'an empty cell'} in row {label(index[row])!r}. "
            "Every count must be a finite number, zero or more."
        )
    if not values.any():
        raise CavizError(f"{place} is zero in every row. Give counts of the individuals.")
    if values.max() > 1e100:
        raise CavizError(f"{place} has numbers too large to compute with. Divide them by a constant.")
    if name is not None and _WEIGHTED.search(name) and values.max() > 1 and not np.any(values % 1):
        effective = values.sum() ** 2 / (values @ values)
        cause = f"{name!r} was taken as counts of {values.sum():,.0f} individuals."
        way = f"If it holds survey weights, give their effective sample size: n={effective:.0f}."
        notes.append(UnlessSized(f"{cause} {way}"))
    return values, name, notes


def _as_column(counts: Any, index: pd.Index) -> pd.Series:
    if np.shape(counts) != (len(index),):
        raise CavizError(
            f"counts= has the shape {np.shape(counts)}, but the data has {len(index):,} rows. "
            "Give one count for each row, or a column's name."
        )
    if not isinstance(counts, pd.Series):
        return pd.Series(np.asarray(counts), index)
    if counts.index.equals(index):
        return counts
    if counts.index.is_unique and index.is_unique and index.isin(counts.index).all():
        return counts.reindex(index)
    raise CavizError(
        "counts= has other row labels than the data. To match by position, pass counts.to_numpy()."
    )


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


def uncounted(columns: Mapping[str, pd.Series], chosen: Collection[str]) -> list[str]:
    """Point out a column named like frequencies that the user has not spoken for."""
    single_letters = all(len(name) == 1 for name in columns)  # items A to N
    return [
        f"Each row counts as one individual. If {name!r} holds frequencies, pass counts={name!r}."
        for name in _named_like_counts(columns, _NAMES | _WEIGHT_NAMES)
        if name not in chosen and not single_letters
    ]
