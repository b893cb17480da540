"""One task of a study: fit and bootstrap some samples, and see which regions hold the truth."""

from dataclasses import dataclass

import numpy as np

from caviz._base import FloatArray, IntArray
from caviz.analysis.blas import single_threaded_blas
from caviz.regions.evidence import Evidence
from caviz.regions.modes import MODES
from caviz.resampling.planning import extended, make_plan
from caviz.study.truth import Sample, Truth

#: By (sample, mode, point): ``hit`` and ``area`` for each level, ``offset`` and ``variance`` for each axis.
#: They are NaN where the sample lacks the category or an axis.
Outcomes = dict[str, FloatArray]


@dataclass(frozen=True)
class Design:
    """A study's settings."""

    n: int
    modes: tuple[str, ...]
    levels: tuple[float, ...]
    axes: tuple[int, ...]
    critical: str
    resampling: str | None
    n_samples: int
    n_resamples: int
    seed: int


def run_trials(truth: Truth, design: Design, samples: list[tuple[IntArray, int]]) -> Outcomes:
    """``samples`` holds each sample's codes, and the seed of its bootstrap."""
    shape = (len(samples), len(design.modes), len(truth.burt))
    sizes = dict.fromkeys(["hit", "area"], len(design.levels))
    sizes |= dict.fromkeys(["offset", "variance"], len(design.axes))
    outcomes = {name: np.full((*shape, size), np.nan) for name, size in sizes.items()}
    with single_threaded_blas():
        for s, (codes, seed) in enumerate(samples):
            _trial(Sample(truth, codes), design, seed, {name: x[s] for name, x in outcomes.items()})
    return outcomes


def _trial(sample: Sample, design: Design, seed: int, out: Outcomes) -> None:
    model, last = sample.fit(), max(design.axes)
    if model is None or model.default_map.n_axes(model.values) < last:
        return
    plan = extended(make_plan(model, rng=seed, resampling=design.resampling, n_axes=last), design.n_resamples)
    evidence, truth = Evidence(plan, design.n_resamples, workers=1), sample.place_truth(plan)
    for m, mode in enumerate(MODES[name] for name in design.modes):
        view = evidence.view(mode, design.axes, "principal")
        spread, offsets = evidence.spread(mode, view), truth.offsets(mode, view)
        critical = spread.critical(design.levels, design.critical)
        no_target = np.isnan(offsets).any(axis=1, keepdims=True)
        out["hit"][m, sample.present] = np.where(no_target, np.nan, spread.holds(offsets, critical))
        shapes = [spread.ellipses(c) for c in critical.T]
        sizes = [shape["area"] if len(design.axes) == 2 else 2 * shape["semi_major"] for shape in shapes]
        out["area"][m, sample.present] = np.column_stack(sizes)
        out["offset"][m, sample.present] = offsets
        out["variance"][m, sample.present] = np.einsum("paa->pa", spread.covariance)
