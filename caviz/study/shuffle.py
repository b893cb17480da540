"""Pure noise with the margins of real data."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from caviz._base import Caption, CavizError
from caviz.analysis.answers_model import AnswersModel
from caviz.analysis.fit import Fit
from caviz.analysis.model import Model
from caviz.analysis.table_model import TableModel
from caviz.data import Answers, as_answers
from caviz.resampling.planning import as_seed

SHUFFLED = Caption("Shuffled: each variable is permuted by itself, so any pattern here is pure noise.")
_MOST_ANSWERS = 200_000_000


def can_shuffle(model: Model) -> bool:
    if model.n is None or model.kind == "ca_replicated":
        return False
    counts = model.counts if isinstance(model, AnswersModel) else model.solution.matrix
    return model.n * len(model.variables) <= _MOST_ANSWERS and np.array_equal(counts, np.rint(counts))


def shuffle(fit: Fit, *, rng: Any = 0) -> Fit:
    """The same analysis after permuting each variable by itself, which leaves no real association.

    Examples
    --------
    >>> fit = caviz.ca(caviz.datasets.load("caithness"))
    >>> caviz.shuffle(fit).total_inertia < fit.total_inertia / 20
    True
    """
    if not isinstance(fit, Fit) or not can_shuffle(fit._model):
        raise CavizError(
            f"shuffle() takes the fit of whole individuals with up to {_MOST_ANSWERS:,} answers: "
            "no weights, percentages or replicated tables. Fit the raw counts instead."
        )
    model, generator = fit._model, np.random.default_rng(as_seed(rng))
    if isinstance(model, AnswersModel):
        return type(fit)(AnswersModel(_shuffled_answers(model, generator), model.variant))
    assert isinstance(model, TableModel)
    rows, columns = model.table.active_rows, model.table.active_columns
    counts = model.solution.matrix.astype(np.int64)
    by_row, by_column = counts[:, columns].sum(axis=1), counts[rows].sum(axis=0)
    n, left = by_row[rows].sum(), by_column[columns]
    counts[np.ix_(~rows, columns)] = generator.multinomial(by_row[~rows], by_column[columns] / n)
    counts[np.ix_(rows, ~columns)] = generator.multinomial(by_column[~columns], by_row[rows] / n).T
    for row in np.flatnonzero(rows):
        counts[row, columns] = generator.multivariate_hypergeometric(left, by_row[row])
        left = left - counts[row, columns]
    return type(fit)(
        TableModel(
            replace(model.table, counts=counts.astype(float), notes=(SHUFFLED,)), response=model.response
        )
    )


def _shuffled_answers(model: AnswersModel, rng: np.random.Generator) -> Answers:
    old, times = model.answers, model.counts.astype(np.intp)
    columns = {
        str(q): pd.Categorical.from_codes(rng.permutation(np.repeat(codes, times)), range(len(v.categories)))
        for q, (v, codes) in enumerate(zip(old.variables, old.patterns.T, strict=True))
    }
    new = as_answers(pd.DataFrame(columns), max_categories=int(old.starts[-1]))
    return Answers(
        old.variables, old.n_active, new.patterns, new.counts, new.index, new.row_patterns, notes=(SHUFFLED,)
    )
