"""A fitted set of categorical answers."""

import re

import numpy as np
from scipy import sparse

from caviz._base import CavizError, FloatArray, IntArray, listing
from caviz.analysis import maps
from caviz.analysis.burt import BurtCounter
from caviz.analysis.burt_geometry import BurtGeometry
from caviz.analysis.model import Model, notes_given, sample_size
from caviz.data import MISSING, Answers, Variable

VARIANTS = ("adjusted", "benzecri", "burt", "indicator", "doubled")


class AnswersModel(Model):
    """MCA. Its points are the categories, or with ``doubled`` the two poles of each scale."""

    def __init__(self, answers: Answers, variant: str = "adjusted", *, n: int | None = None) -> None:
        self.answers, self.variant, self.data_notes = answers, variant, notes_given(answers.notes, n)
        self.p = p = answers.n_active
        self.counter = BurtCounter(answers.patterns, np.diff(answers.starts))
        self.title = "Multiple correspondence analysis"
        self.poles: FloatArray | None = None  # (category, pole): what an answer adds to each pole
        if variant == "doubled":
            self.kind, self.map, self.default_map = "doubled", maps.DOUBLED, maps.DOUBLED
            self.title = "Correspondence analysis of doubled scales"
            self.variables = tuple(
                Variable(variable.name, ("+", "-"), ordered=True) for variable in answers.variables
            )
            self.data_notes += tuple(filter(None, map(_gap_note, answers.variables)))
            self.poles = sparse.block_diag([sparse.coo_array(_poles(v)) for v in answers.variables]).toarray()
        else:
            self.kind, self.variables = "mca", answers.variables
            name = "Benzécri inertia" if variant == "benzecri" else "adjusted inertia"
            self.default_map = maps.adjusted(p, name)
            self.map = {"burt": maps.BURT, "indicator": maps.INDICATOR}.get(variant, self.default_map)
        self.active = self.variable_of < p
        self.is_row = np.zeros_like(self.active)

        total = float(answers.counts.sum())
        self.n = sample_size(answers.counts if answers.row_counts is None else answers.row_counts, total, n)
        self.counts = answers.counts if self.n in (None, total) else answers.counts * (self.n / total)
        burt = self.burt(self.counts[None])[0]
        margin = np.where(self.active, burt @ self.active, 0.0)
        self.masses = self.weights = margin / margin.sum()
        doubled = self.poles is not None
        self.observations = np.full(len(burt), self.counts.sum()) if doubled else burt.diagonal().copy()
        starts = np.searchsorted(self.variable_of, np.arange(p + 1))
        self._solve(BurtGeometry(starts, floor=0.0 if doubled else 1 / p + maps.REAL_MARGIN), burt)

    def with_n(self, n: int) -> "AnswersModel":
        return AnswersModel(self.answers, self.variant, n=n)

    def burt(self, weights: FloatArray) -> FloatArray:
        """(matrix, pattern) weights to (matrix, point, point) cross-products."""
        burt = self.counter(weights)
        return burt if self.poles is None else self.poles.T @ burt @ self.poles

    def total_inertia(self, on: maps.Map) -> float:
        if on.name != "adjusted" or self.variant == "benzecri":
            return float(np.sum(self.singular(on) ** 2))
        return self.mean_inertia_of_pairs()

    def mean_inertia_of_pairs(self) -> float:
        """``p/(p-1) (sum(mu^2) - (J-p)/p^2)``, in a form free of cancellation. A null axis has mu = 0."""
        p, null = self.p, int(self.active.sum()) - self.p - len(self.values)
        return float(p / (p - 1) * (np.sum((self.values - 1 / p) ** 2) + null / p**2))

    def indicator(self, patterns: IntArray) -> sparse.csr_array:
        """(pattern, point): the indicator matrix, or the doubled table."""
        starts, width = self.answers.starts, patterns.shape[1]
        cells = (patterns + starts[:-1]).ravel()
        bounds = np.arange(0, cells.size + 1, width)
        ones = sparse.csr_array((np.ones(cells.size), cells, bounds), shape=(len(patterns), starts[-1]))
        return ones if self.poles is None else ones @ sparse.csr_array(self.poles)

    def individuals(self, codes: IntArray, axes: IntArray) -> FloatArray:
        """Standard coordinates of individuals, from their answers to the active variables."""
        values = self.values[axes]
        scores = np.where(self.active[:, None], self.positions[:, axes] / values**1.5, 0.0)
        amounts = self.active.astype(float)
        if self.poles is not None:
            scores, amounts = self.poles @ scores, self.poles @ amounts
        starts, total = self.answers.starts, np.zeros((len(codes), len(axes)))
        for q in range(self.p):
            total += scores[starts[q] : starts[q + 1]][codes[:, q]]
        result: FloatArray = total / amounts[starts[: self.p]].sum()
        return result


def _poles(variable: Variable) -> FloatArray:
    """(category, 2): the steps from the bottom of the scale, and to its top."""
    if MISSING in variable.categories:
        raise CavizError(
            f"Variable {variable.name!r} has missing answers, which have no place on a scale. "
            "Pass missing='drop', or use another variant."
        )
    if variable.ordered:
        scale = variable.scale or variable.categories
        ranks = np.array([scale.index(category) for category in variable.categories], dtype=float)
        return np.column_stack([ranks, len(scale) - 1 - ranks])
    if not all(re.fullmatch(r"-?\d+", category) for category in variable.categories):
        raise CavizError(
            f"Variable {variable.name!r} has answers in no known order ({listing(variable.categories)}), and "
            "variant='doubled' needs scales. Make it an ordered pandas Categorical, or code it 1, 2, 3..."
        )
    ranks = np.array([float(category) for category in variable.categories])
    return np.column_stack([ranks - ranks.min(), ranks.max() - ranks])


def _gap_note(variable: Variable) -> str:
    """A code such as 99 for no answer would stretch its scale."""
    steps = np.diff(np.sort(_poles(variable)[:, 0]))
    if variable.ordered or len(steps) < 2 or steps.max() < max(4, steps.sum() / 2):
        return ""
    return (
        f"The codes of {variable.name!r} ({listing(variable.categories)}) have a wide gap, counted as "
        "that many steps. If a code means no answer, make it missing and pass missing='drop'."
    )
