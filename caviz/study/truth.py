"""A sample beside its population: where the true points lie on the sample's map."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from caviz._base import BoolArray, FloatArray, IntArray
from caviz.analysis.answers_model import AnswersModel
from caviz.analysis.burt import burt_of_individuals
from caviz.analysis.burt_geometry import BurtGeometry
from caviz.analysis.geometry import Geometry, Solution
from caviz.analysis.model import Model
from caviz.analysis.table_geometry import TableGeometry
from caviz.analysis.table_model import TableModel
from caviz.data import Answers, Table, Variable
from caviz.regions import formulas
from caviz.regions.formulas import View
from caviz.regions.modes import Mode
from caviz.resampling.experiment import Plan, Yardstick


@dataclass(frozen=True, eq=False)
class Truth:
    """All that a study needs of a population. It is small, however many individuals there are."""

    variables: tuple[Variable, ...]
    burt: FloatArray
    analysis: str = "mca"  # or "ca" or "nsca", of two variables
    response: int | None = None

    @property
    def starts(self) -> IntArray:
        return np.cumsum([0] + [len(variable.categories) for variable in self.variables])

    def matrix(self, burt: FloatArray) -> FloatArray:
        """What the analysis decomposes."""
        return burt if self.analysis == "mca" else burt[: self.starts[1], self.starts[1] :]


class Sample:
    """Individuals drawn from a population. ``present`` marks the population's categories that occur."""

    def __init__(self, truth: Truth, codes: IntArray) -> None:
        self._truth, self._codes, starts = truth, codes, truth.starts
        self._burt = burt_of_individuals(codes[None], starts)[0]
        self.present: BoolArray = self._burt.diagonal() > 0
        self._seen = np.split(self.present, starts[1:-1])

    def fit(self) -> Model | None:
        """None if a variable happens to be constant."""
        if min(seen.sum() for seen in self._seen) < 2:
            return None
        truth, seen = self._truth, self._seen
        variables = tuple(
            Variable(v.name, tuple(c for c, kept in zip(v.categories, mask, strict=True) if kept), v.ordered)
            for v, mask in zip(truth.variables, seen, strict=True)
        )
        if truth.analysis != "mca":
            counts = truth.matrix(self._burt)[np.ix_(seen[0], seen[1])]
            table = Table(counts, variables[0], variables[1], seen[0][seen[0]], seen[1][seen[1]])
            return TableModel(table, response=truth.response)
        codes = np.column_stack([(np.cumsum(s) - 1)[c] for s, c in zip(seen, self._codes.T, strict=True)])
        patterns, rows, times = np.unique(codes, axis=0, return_inverse=True, return_counts=True)
        index = pd.RangeIndex(len(codes))
        answers = Answers(variables, len(variables), patterns, times.astype(float), index, rows.ravel())
        return AnswersModel(answers)

    def place_truth(self, plan: Plan) -> "Placed":
        """Measure the population as if it were one more replicate of the sample."""
        truth, own = self._truth, plan.model.solution
        geometry: Geometry = BurtGeometry(truth.starts, own.geometry.floor)
        if truth.analysis != "mca":
            rows, columns = (np.ones_like(seen) for seen in self._seen)
            geometry = TableGeometry(rows, columns, truth.response)
        vectors = np.zeros((len(self.present), len(own.values)))
        vectors[self.present] = own.vectors
        widened = Solution(geometry, truth.matrix(self._burt), own.values, vectors)
        measured = Yardstick(widened, plan.n_axes, plan.pool)(truth.matrix(truth.burt)[None])
        return Placed({name: x[:, self.present] if x.ndim == 3 else x for name, x in measured.items()})


@dataclass(frozen=True, eq=False)
class Placed:
    """The population, measured against one sample."""

    measured: dict[str, FloatArray]

    def offsets(self, mode: Mode, view: View) -> FloatArray:
        """(point, axis): from each point to the truth that the mode's region should hold."""
        formula = (mode.offsets or formulas.total) if mode.aims_at_own_map else formulas.partial
        offsets: FloatArray = formula(view, self.measured)[0]
        return offsets
