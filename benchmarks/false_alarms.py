"""How often `compare` calls two categories different when they have the same profile.

Run it with ``python -m benchmarks.false_alarms [simple|surveys]``. One category of the first variable is
split in two at random, so the halves differ by chance alone.
"""

import argparse
import itertools
from collections.abc import Iterator

import numpy as np
import pandas as pd
from loky import ProcessPoolExecutor

import caviz
from benchmarks.cells import KINDS, TERMS, surveys

N_SAMPLES, N_SURVEYS, N_RESAMPLES = 1000, 300, 199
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


def alarms(boots: Iterator[caviz.Bootstrap], modes: dict[str, str | None]) -> pd.Series:
    """By name of a mode: the percentage of samples in which the halves were called different."""
    p_values = [
        {name: boot.compare("a", "b", mode=mode).p_value for name, mode in modes.items()} for boot in boots
    ]
    return 100 * (pd.DataFrame(p_values) <= 0.05).mean()


def in_simple_samples(kind: str, analysis: str, p: int, k: int, n: int) -> dict[str, object]:
    rng = np.random.default_rng([2, p, k, n, *kind.encode()])
    population = caviz.simulate(kind, p, k, rng=rng)

    def boot() -> caviz.Bootstrap:
        sample = population.sample(n, rng=rng).astype(str)
        split = (sample["V1"] == str(rng.integers(k) + 1)).to_numpy()
        sample.loc[split, "V1"] = rng.permutation(np.resize(["a", "b"], split.sum()))
        return caviz.bootstrap(fitted(analysis, sample), N_RESAMPLES, rng=rng, n_axes=2, workers=1)

    modes = {"compare": None, "partial": "partial"}
    modes["published"] = "corrected" if analysis == "mca" else "complete"
    found = alarms((boot() for _ in range(N_SAMPLES)), modes)
    return {"kind": kind, "analysis": analysis, "p": p, "categories": k, "n": n, **found}


def in_surveys(position: int) -> dict[str, object]:
    """A cell of the coverage study. Each cluster leans to one half, so that the split is clustered too."""
    cell, rng = list(surveys())[position], np.random.default_rng([2, position])
    population, (case, _, m, _) = cell.population(int(rng.integers(2**31))), cell.about.values()
    group, variable, category = ("subject", "product", "B") if case == "ticks" else ("cluster", "V1", "2")
    rows = population.groupby(group).indices if isinstance(population, pd.DataFrame) else {}

    def boot() -> caviz.Bootstrap:
        if rows:
            drawn = [rows[key] for key in rng.choice(list(rows), m, replace=False)]
            sample = population.iloc[np.concatenate(drawn)].reset_index(drop=True)
        else:
            sample = population.sample(cell.options["n"], rng=rng)
        clusters = sample[group].factorize()[0]
        halves = np.where(rng.random(len(sample)) < rng.beta(2, 2, clusters.max() + 1)[clusters], "a", "b")
        sample[variable] = np.where(sample[variable] == category, halves, sample[variable].astype(str))
        return caviz.bootstrap(fitted_survey(case, sample), 99, rng=rng, n_axes=2, workers=1)

    p_values = [boot().compare("a", "b").p_value for _ in range(N_SURVEYS)]
    return cell.about | {"compare": 100 * np.mean(np.array(p_values) <= 0.05)}


def fitted_survey(case: str, sample: pd.DataFrame) -> caviz.Fit:
    if case == "ticks":
        return caviz.ca(sample, rows="product", columns=TERMS, clusters="subject")
    design = {
        "weights": "weight",
        "clusters": "cluster",
        "strata": "stratum" if "stratum" in sample else None,
    }
    if case in ("CA", "NSCA"):
        return getattr(caviz, case.lower())(sample, rows="V1", columns="V2", **design)
    rare = [(name, "1") for name in sample if case == "passive" and "1" in sample[name].to_numpy()]
    return caviz.mca(sample, passive=rare or None, **design)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("samples", nargs="?", choices=["simple", "surveys"], default="simple")
    parser.add_argument("--workers", type=int, help="the number of processes; one a core by default")
    arguments = parser.parse_args()
    with ProcessPoolExecutor(arguments.workers) as executor:
        if arguments.samples == "simple":
            shapes = [(kind, *shape) for shape, kind in itertools.product(SHAPES, KINDS)]
            rows = executor.map(in_simple_samples, *zip(*shapes, strict=True))
        else:
            rows = executor.map(in_surveys, range(len(list(surveys()))))
        cells = pd.DataFrame(rows)
    print(cells.round(1).to_string(index=False))
    if arguments.samples == "surveys":
        print(cells.pivot_table("compare", "case", "clusters", margins=True).round(1))


if __name__ == "__main__":
    main()
