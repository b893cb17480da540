"""Multi-select answers as one yes-or-no variable for each option."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from caviz._base import CavizError, Note, listing
from caviz.data.labels import label, natural_key, split_answer
from caviz.data.limits import MAX_CATEGORIES


@dataclass(frozen=True)
class Options:
    """The options of one multi-select column."""

    name: str
    separator: str
    options: tuple[str, ...]

    def variables(self, column: pd.Series) -> dict[str, pd.Series]:
        """A variable such as "heard: radio" for each option. An empty cell chooses none."""
        codes, answers = _answers(column, self.separator)
        if unseen := sorted(set().union(*answers) - set(self.options)):
            raise CavizError(
                f"Column {self.name!r} has options that nobody in the fit chose: {listing(unseen)}. "
                f"Leave those rows out, or use the options {listing(self.options)}."
            )
        chosen = {
            option: np.array([*(option in answer for answer in answers), False], np.int8)
            for option in self.options
        }
        return {
            f"{self.name}: {option}": pd.Series(
                pd.Categorical.from_codes(yes[codes], ["no", "yes"]), column.index
            )
            for option, yes in chosen.items()
        }


def find_options(name: str, column: pd.Series, separator: str) -> tuple[Options, list[Note]]:
    """The options that occur in a column."""
    codes, answers = _answers(column, separator)
    options = sorted(set().union(*answers), key=natural_key)
    if 2 * len(options) > MAX_CATEGORIES:
        raise CavizError(
            f"Column {name!r} splits into {len(options):,} options. The limit is {MAX_CATEGORIES // 2:,}. "
            "Check its separator in split=, or leave it out."
        )
    n_empty = np.count_nonzero(np.array([*(not answer for answer in answers), True])[codes])
    notes = [Note(f"The empty cells of {name!r} ({n_empty:,}) count as no for every option.", "remark")]
    return Options(name, separator, tuple(options)), notes if n_empty else []


def _answers(column: pd.Series, separator: str) -> tuple[np.ndarray, list[set[str]]]:
    """Each row's distinct cell, or -1, and the options in each."""
    if column.dtype == object:
        column = column.map(
            lambda cell: (
                separator.join(map(label, cell)) if isinstance(cell, list | set | np.ndarray) else cell
            )
        )
    codes, cells = pd.factorize(column)
    return codes, [set(split_answer(label(cell), separator)) for cell in cells]
