"""The two checked forms that all input ends up in."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from caviz._base import BoolArray, FloatArray, IntArray


@dataclass(frozen=True)
class Variable:
    """A named set of distinct categories, in display order."""

    name: str
    categories: tuple[str, ...]
    ordered: bool = False
    scale: tuple[str, ...] = ()  # an ordered variable's declared levels, if some of them go unused


@dataclass(frozen=True, eq=False)
class Table:
    """A two-way table of finite, non-negative numbers.

    At least two rows and two columns are active, that is, not supplementary. Every row has a positive
    sum over the active columns, and the other way round. The two variables have different names.
    """

    counts: FloatArray  # (row, column)
    rows: Variable
    columns: Variable
    active_rows: BoolArray
    active_columns: BoolArray
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Answers:
    """Individuals' answers, reduced to distinct response patterns.

    The first ``n_active`` variables (at least two) shape the map and the rest are supplementary. Every
    variable has two or more categories, and each of them occurs. Patterns are sorted by their codes, so
    the order of the input's rows leaves no trace in them.
    """

    variables: tuple[Variable, ...]
    n_active: int
    patterns: IntArray  # (pattern, variable): each answer's position in its variable's categories
    counts: FloatArray  # (pattern,): positive; whole numbers unless the input was weighted
    index: pd.Index  # labels of the input rows in use, in input order
    row_patterns: IntArray  # (row,): the pattern of each of those rows
    row_counts: FloatArray | None = None  # (row,): positive, or None if each row is one individual
    notes: tuple[str, ...] = ()

    @property
    def starts(self) -> IntArray:
        """Where each variable begins in the list of all categories, then that list's length."""
        return np.cumsum([0] + [len(variable.categories) for variable in self.variables])
