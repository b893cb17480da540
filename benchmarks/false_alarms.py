"""How often `compare` calls two categories different when they have the same profile.

Run it with ``python -m benchmarks.false_alarms``. One category of the first variable is split in two at
random, so the halves differ by chance alone.
"""

import itertools

import numpy as np
import pandas as pd
from loky import ProcessPoolExecutor

import caviz

N_SAMPLES, N_RESAMPLES = 1000, 199
#: The analysis, variables, categories and n. Replicated tables are ten equal parts of the sample.
SHAPES = [
    ("ca", 2, 5, 300),
    ("mca", 4, 5, 250),
    ("mca", 6, 3, 100),
    ("nsca", 2, 5, 300),
    ("replicated", 2, 5, 600),
]


def fitted(analysis: str, sample: pd.DataFrame) -> caviz.Fit:
    if analysis == "mca":
        return caviz.mca(sample)
    if analysis == "replicated":
        counts = pd.crosstab([np.arange(len(sample)) % 10, sample["V1"]], sample["V2"], dropna=False)
        return caviz.ca_replicated([counts.loc[part] for part in range(10)])
    return getattr(caviz, analysis)(sample, rows="V1", columns="V2")


def rates(kind: str, analysis: str, p: int, k: int, n: int) -> dict[str, object]:
    rng = np.random.default_rng([2, p, k, n, *kind.encode()])
    population, p_values = caviz.simulate(kind, p, k, rng=rng), []
    for _ in range(N_SAMPLES):
        sample = population.sample(n, rng=rng).astype(str)
        split = (sample["V1"] == str(rng.integers(k) + 1)).to_numpy()
        sample.loc[split, "V1"] = rng.permutation(np.resize(["a", "b"], split.sum()))
        boot = caviz.bootstrap(fitted(analysis, sample), N_RESAMPLES, rng=rng, n_axes=2, workers=1)
        modes = {"compare": None, "published": boot.modes[0], "partial": "partial"}
        modes |= {"calibrated": "calibrated"} if "calibrated" in boot.modes else {}
        p_values.append({name: boot.compare("a", "b", mode=mode).p_value for name, mode in modes.items()})
    alarms = 100 * (pd.DataFrame(p_values) <= 0.05).mean()
    return {"kind": kind, "analysis": analysis, "p": p, "categories": k, "n": n, **alarms}


def main() -> None:
    cells = [(kind, *shape) for shape, kind in itertools.product(SHAPES, ["none", "low", "medium", "high"])]
    with ProcessPoolExecutor() as executor:
        print(pd.DataFrame(executor.map(rates, *zip(*cells, strict=True))).round(1).to_string(index=False))


if __name__ == "__main__":
    main()
