"""The column that says how many individuals each row stands for."""

import math
from collections.abc import Mapping

import pandas as pd

from caviz.data.numerals import is_numeric

_NAMES = {
    *("freq", "frequency", "frequencies", "count", "counts", "n", "len"),
    *("anzahl", "häufigkeit", "effectif", "effectifs", "frecuencia", "frequência", "frequenza", "aantal"),
}
_LARGEST_CODE = 10
_SAMPLE = 5000


def named_like_counts(columns: Mapping[str, pd.Series]) -> list[str]:
    """The numeric columns with a name such as "Freq"."""
    if all(len(name) == 1 for name in columns) and len(columns) > 5:  # items A to N
        return []
    return [name for name in columns if name.lower() in _NAMES and is_numeric(columns[name].dtype)]


def frequency_column(columns: Mapping[str, pd.Series]) -> str | None:
    """The column that holds frequencies by all appearances, if there is one."""
    numeric = [name for name, column in columns.items() if is_numeric(column.dtype)]
    named = named_like_counts(columns)
    for name in named or (numeric if len(numeric) == 1 and len(columns) > 2 else []):
        values = columns[name].iloc[: 10 * _SAMPLE].dropna()
        if values.empty or values.min() < 0:
            continue
        if named and values.max() > _LARGEST_CODE:
            return name
        others = {key: column for key, column in columns.items() if key != name}
        if not others or any(_has_repeats(others, n_rows) for n_rows in (200, _SAMPLE)):
            continue
        # Without a telling name, the other columns must also list most of their possible combinations.
        n_rows = min(len(columns[name]), _SAMPLE)
        levels = [column.iloc[:_SAMPLE].astype(str).nunique() for column in others.values()]
        is_listing = max(levels) < n_rows and math.prod(levels) <= 2 * n_rows
        if (named and (len(numeric) == 1 or len(name) > 1)) or (is_listing and values.max() > _LARGEST_CODE):
            return name
    return None


def _has_repeats(columns: Mapping[str, pd.Series], n_rows: int) -> bool:
    top = pd.DataFrame({name: column.iloc[:n_rows].astype(str).array for name, column in columns.items()})
    return bool(top.duplicated().any())
