"""Rows and columns that only add up the others."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from caviz._base import BoolArray, FloatArray, Note
from caviz.data.labels import label
from caviz.data.numerals import is_numeric

_TOTAL = re.compile(
    r"\b((sub)?total(s|e|es|t)?|totaal|totaux|sums?|summe|summa|suma|somme|(ins)?gesamt|razem|celkem"
    r"|итого|всего|(active )?margin)\b|合計|合计|总计|총계|합계",
    re.IGNORECASE,
)
_MAYBE_TOTAL = {"all", "overall", "ensemble", "alle", "n", "base", "\u03a3", "\u03c3", "(missing)"}


def is_total(text: str) -> bool:
    """Whether a label announces a sum."""
    return _TOTAL.search(text) is not None


def find_totals(
    values: FloatArray, labels: Sequence[str], spared: Collection[str], what: str
) -> tuple[BoolArray, list[Note]]:
    """Mark the rows of ``values`` that are both named like a total and equal to the sum of the others."""
    totals = np.zeros(len(labels), bool)
    notes = []
    named = [i for i, text in enumerate(labels) if is_total(text) or text.lower() in _MAYBE_TOTAL]
    announced = [i for i in named if is_total(labels[i])]
    for i in named[-50:]:
        if labels[i] in spared:
            continue
        # The second try is for a grand total beside subtotals.
        if _adds_up(values, i, [i]) or _adds_up(values, i, [i, *announced]):
            totals[i] = True
            notes.append(
                Note(f"{what.capitalize()} {labels[i]!r} is the sum of the other {what}s and was left out.")
            )
        elif i in announced:
            notes.append(
                Note(
                    f"{what.capitalize()} {labels[i]!r} is named like a total but is not the sum of the "
                    "other "
                    f"{what}s, so it was kept. If it is no category, remove it or make it supplementary."
                )
            )
    last = len(labels) - 1
    unnamed = last >= 3 and last not in named and labels[last] not in spared and not labels[last].isdigit()
    if unnamed and np.array_equal(values[last], values[:last].sum(axis=0)) and values[last].any():
        notes.append(
            Note(
                f"{what.capitalize()} {labels[last]!r} equals the sum of the other {what}s but was kept. "
                "If it is a total, remove it or name it 'Total'."
            )
        )
    return totals, notes


def without_total_row(frame: pd.DataFrame) -> tuple[pd.DataFrame, list[Note]]:
    """Leave out a last row of a long frame that is named like a total and adds up one of its columns."""
    if len(frame) < 3 or not (is_total(label(frame.index[-1])) or is_total(label(frame.iat[-1, 0]))):
        return frame, []
    numeric = (column for _, column in frame.items() if is_numeric(column.dtype))
    if any(_adds_up(c.to_numpy(float, na_value=np.nan)[:, None], -1, [-1]) for c in numeric):
        return frame.iloc[:-1], [Note("The last row is the total of the others and was left out.")]
    return frame, []


def _adds_up(values: FloatArray, row: int, excluded: list[int]) -> bool:
    parts = np.delete(values, excluded, axis=0)
    given = ~np.isnan(values[row])
    if len(parts) < 2 or not given.any():
        return False
    total, sums = values[row, given], np.nansum(parts[:, given], axis=0)
    # Counts add up exactly. Percentages and weighted counts are rounded before they are printed.
    rounded = np.any(parts % 1 > 0) or np.all(total == 100)
    return bool(np.allclose(sums, total, rtol=0.021 if rounded else 0, atol=0))
