"""The cells of the coverage studies: each is a population, and a way to sample and analyse it."""

import itertools
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit

import caviz

KINDS = ["none", "low", "medium", "high"]
SIZES, VARIABLES, CATEGORIES = [100, 250, 500], [4, 8, 16, 24], [5, 7, 10]
MCA_MODES = ["corrected", "adjusted", "partial", "barycentric", "calibrated"]
TABLE_MODES = ["complete", "partial", "calibrated"]
CLUSTER_SIZES, MEAN_CLUSTER_SIZE = (5, 25), 15


class Cell(NamedTuple):
    about: dict[str, Any]  # its columns in the results
    population: Callable[[int], Any]  # from a seed
    modes: list[str]
    options: dict[str, Any]  # of `caviz.coverage`

    @property
    def name(self) -> str:
        return "-".join(map(str, self.about.values())).replace(" ", "_")


def simple(kind: str, n: int, p: int, k: int, case: str = "MCA", shares: Any = None, **options: Any) -> Cell:
    about = {"case": case, "kind": kind, "n": n, "p": p, "categories": k}
    analysis = case.lower() if case in ("CA", "NSCA") else "mca"
    modes = MCA_MODES if analysis == "mca" else TABLE_MODES
    population = partial(_simulate, kind, p, k, shares=shares)
    return Cell(about, population, modes, {"n": n, "analysis": analysis, **options})


def _simulate(kind: str, p: int, k: int, seed: int, **options: Any) -> caviz.Population:
    return caviz.simulate(kind, p, k, rng=seed, **options)


def full() -> Iterator[Cell]:
    """Ringrose's 108 cells, and 36 of pure noise."""
    return itertools.starmap(simple, itertools.product(KINDS, SIZES, VARIABLES, CATEGORIES))


def reduced() -> Iterator[Cell]:
    """A quarter of them: each kind meets each pair of n and categories once, with p in rotation."""
    for (k, kind), (i, n), (j, categories) in itertools.product(*map(enumerate, [KINDS, SIZES, CATEGORIES])):
        yield simple(kind, n, VARIABLES[(k + 3 * i + j) % 4], categories)


def beyond() -> Iterator[Cell]:
    """What the paper's design leaves out."""
    for kind in KINDS:
        yield from (simple(kind, n, 2, k, "CA") for n, k in [(150, 4), (400, 6), (3000, 5)])
        yield from (simple(kind, n, p, 6, f"{p} variables") for n, p in [(300, 2), (200, 3)])
        yield from (simple(kind, 300, 6, 5, f"axes {a} and {b}", axes=(a, b)) for a, b in [(1, 3), (3, 4)])
        yield simple(kind, 300, 5, 5, "unequal frequencies", shares=(1, 2, 4, 8, 16))
        yield simple(kind, 300, 2, 5, "NSCA")
        yield simple(kind, 300, 5, 4, "axis 1 alone", axes=1)
        yield simple(kind, 60_000, 4, 5, "large", shares=(1, 30, 100, 300, 300), n_samples=100)


def real() -> Iterator[Cell]:
    """The bundled data sets as populations."""
    keywords = {"titanic": {"counts": "Freq"}, "nhanes": {"leave_out": ["weight", "stratum", "psu"]}}
    for name, n in itertools.product(caviz.datasets.names(), [150, 300, 1000]):
        modes = ["complete" if name in ("caithness", "smoke", "author") else "corrected", "calibrated"]
        population = partial(lambda name, seed: caviz.datasets.load(name), name)
        yield Cell({"case": name, "n": n}, population, modes, {"n": n, **keywords.get(name, {})})


def surveys() -> Iterator[Cell]:
    """Weighted cluster samples. Each analysis meets each kind at each number of clusters."""
    shapes = [("CA", 2, 5), ("MCA", 5, 4)]
    for i, (m, (case, p, k), kind) in enumerate(itertools.product([20, 50, 200], shapes, KINDS)):
        yield _survey(case, kind, p, k, m, [0.3, 0.1, 0.0][(i + i // 4) % 3], n_strata=[1, 4][i // 2 % 2])
    for i, kind in enumerate(KINDS):
        m, intraclass = [100, 30][i % 2], [0.1, 0.3][i // 2]
        yield _survey("NSCA", kind, 2, 4, m, intraclass)
        cell = _survey("passive", kind, 4, 5, 130 - m, intraclass, shares=(1, 6, 6, 6, 6))
        design = {"weights": "weight", "clusters": "cluster", "passive": ["1"]}
        population = partial(lambda make, seed: make(seed).sample(100_000, rng=seed), cell.population)
        yield cell._replace(population=population, options=cell.options | design)
        about = {"case": "ticks", "kind": kind, "clusters": m, "intraclass": 0.3}
        ticks = {"rows": "product", "columns": TERMS, "clusters": "subject", "n": m * 5 * len(TERMS) // 3}
        yield Cell(about, partial(_ticks, [0, 0.15, 0.4, 1][i]), ["complete", "simple", "calibrated"], ticks)


def _survey(case: str, kind: str, p: int, k: int, m: int, intraclass: float, **options: Any) -> Cell:
    analysis = case.lower() if case in ("CA", "NSCA") else "mca"
    design = {"cluster_size": CLUSTER_SIZES, "intraclass": intraclass, "weight_spread": 0.6, "size": 300_000}
    return Cell(
        {"case": case, "kind": kind, "clusters": m, "intraclass": intraclass},
        partial(_simulate, kind, p, k, **design, **options),
        ["corrected" if analysis == "mca" else "complete", "simple", "calibrated"],
        {"n": m * MEAN_CLUSTER_SIZE, "analysis": analysis},
    )


TERMS = [f"term {j}" for j in range(1, 9)]


def _ticks(association: float, seed: int) -> pd.DataFrame:
    """Each subject ticks about a third of the terms for five products, and has terms of their own liking."""
    rng, n_subjects, shape = np.random.default_rng(seed), 5000, (5, len(TERMS))
    odds = (
        -0.9 + association * rng.standard_normal(shape) + 1.2 * rng.standard_normal((n_subjects, 1, shape[1]))
    )
    frame = pd.DataFrame((rng.random(odds.shape) < expit(odds)).reshape(-1, shape[1]) * 1, columns=TERMS)
    return frame.assign(subject=np.arange(len(frame)) // 5, product=np.resize(list("ABCDE"), len(frame)))


#: By name: the cells, the samples in each, the replicates of each sample, and the seed.
DESIGNS = {
    "reduced": (reduced, 200, 199, 2),
    "beyond": (beyond, 400, 199, 2),
    "surveys": (surveys, 300, 199, 3),
    "real": (real, 500, 199, 4),
    "full": (full, 1000, 999, 2),
}
