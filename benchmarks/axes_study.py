"""How often `test_axes` calls a missing axis real, and finds a real one: ``python -m benchmarks.axes_study``.

A population has k + 1 latent classes, and so k real axes. Each class favours an answer of its own. A real
axis is made about twice as strong as the noise level of a sample from the same design without any.
"""

import argparse
import itertools
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from loky import ProcessPoolExecutor

import caviz

N_SAMPLES, N_RESAMPLES, SEED = 300, 199, 2


class Shape(NamedTuple):
    analysis: str
    p: int
    categories: int
    n: int
    cluster_size: int = 1


SHAPES = [
    Shape("ca", 2, 5, 400),
    Shape("mca", 6, 4, 300),
    Shape("ca", 2, 4, 1200, 20),
    Shape("mca", 4, 4, 600, 15),
]


def sample(shape: Shape, n_real: int, strength: float, rng: np.random.Generator) -> caviz.Fit:
    """Each of the ``n_real`` axes has the singular value ``strength``, on the default map."""
    _, p, k, n, size = shape
    cluster, classes = np.arange(n) // size, n_real + 1

    def clustered(top: int, width: int) -> np.ndarray:
        shared = rng.integers(top, size=(n // size, width))[cluster]
        return np.where(rng.random((n, width)) < 0.4 * (size > 1), shared, rng.integers(top, size=(n, width)))

    # With the chance f of the favoured answer, the squared singular value of answer by class is the strength.
    f = np.roots([1, -strength * (1 - classes / k), -strength * classes / k]).max() if n_real else 0.0
    answers = np.where(rng.random((n, p)) < f, clustered(classes, 1), clustered(k, p))
    frame = pd.DataFrame(answers.astype(str)).add_prefix("V")
    design: dict[str, Any] = {"clusters": cluster, "weights": rng.lognormal(0, 0.4, n)} if size > 1 else {}
    if shape.analysis == "ca":
        return caviz.ca(frame, rows="V0", columns="V1", **design)
    return caviz.mca(frame, **design)


def tested(fit: caviz.Fit, rng: np.random.Generator) -> pd.DataFrame:
    frame = caviz.bootstrap(fit, N_RESAMPLES, rng=rng, n_axes=3, workers=1).test_axes()
    return frame.reindex([1, 2, 3])


def rates(shape: Shape, n_real: int) -> dict[str, object]:
    rng = np.random.default_rng([SEED, n_real, *shape[1:]])
    noise = np.mean([tested(sample(shape, 0, 0, rng), rng).loc[1, "noise"] for _ in range(20)])
    frames = [tested(sample(shape, n_real, 2 * noise, rng), rng) for _ in range(N_SAMPLES)]
    called = 100 * np.mean([frame["p_value"] <= 0.05 for frame in frames], axis=0)
    found = called[n_real - 1] if n_real else np.nan
    return shape._asdict() | {"real": n_real, "noise": noise, "false alarms": called[n_real], "found": found}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, help="the number of processes; one a core by default")
    with ProcessPoolExecutor(parser.parse_args().workers) as executor:
        rows = executor.map(rates, *zip(*itertools.product(SHAPES, range(3)), strict=True))
        print(pd.DataFrame(rows).round(2).to_string(index=False))


if __name__ == "__main__":
    main()
