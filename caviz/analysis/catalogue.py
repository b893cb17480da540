"""The list of analyses. One entry here offers an analysis to the widget, Copy code and the study."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from caviz.analysis.ca import ca, ca_replicated, fit_ca
from caviz.analysis.fit import Fit
from caviz.analysis.mca import fit_mca, mca
from caviz.analysis.nsca import fit_nsca, nsca, response_side
from caviz.analysis.recipes import AnswersRecipe, Recipe, TableRecipe
from caviz.data import Variable

AnalysisName = Literal["ca", "mca", "nsca"]


@dataclass(frozen=True)
class Analysis:
    """An analysis of one frame or file."""

    function: Callable[..., Fit]  # the public one
    quietly: Callable[..., Fit]  # the same, without raising its notes as warnings
    recipe: Callable[[tuple[Variable, ...], str], Recipe]  # for these variables and this ``predictor=``


ANALYSES = {
    "ca": Analysis(ca, fit_ca, lambda variables, _: TableRecipe(variables)),
    "mca": Analysis(mca, fit_mca, lambda variables, _: AnswersRecipe(variables)),
    "nsca": Analysis(nsca, fit_nsca, lambda variables, side: TableRecipe(variables, response_side(side))),
}

#: By the name in an `Origin`: the public functions that make a fit.
FUNCTIONS: dict[str, Callable[..., Fit]] = {"ca_replicated": ca_replicated}
FUNCTIONS |= {name: analysis.function for name, analysis in ANALYSES.items()}
