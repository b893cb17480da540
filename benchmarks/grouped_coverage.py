"""The coverage of grouped resampling beside the exact design's, on the same samples of 250,000.

Run it with ``python -m benchmarks.grouped_coverage``. Each variable has one rare category.
"""

import argparse

import numpy as np
import pandas as pd

import caviz
from benchmarks.samples import survey

N, POPULATION = 250_000, 500_000
RARE = {"V0": 10, "V1": 10, "V2": 30, "V3": 30, "V4": 100, "V5": 100}  # members expected in a sample


def population(*, weighted: bool) -> pd.DataFrame:
    answers, rng = survey(POPULATION, len(RARE), 3, n_traits=1).astype(str), np.random.default_rng(1)
    answers.loc[answers["V0"].eq("a00") & (rng.random(POPULATION) < 0.5), "V1"] = "a00"  # parts the two axes
    for name, members in RARE.items():
        answers.loc[rng.choice(POPULATION, members * POPULATION // N, replace=False), name] = "rare"
    return answers.assign(weight=rng.lognormal(0, 0.5, POPULATION)) if weighted else answers


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=400)
    parser.add_argument("--weighted", action="store_true")
    arguments = parser.parse_args()
    data, columns = population(weighted=arguments.weighted), {}
    options = {"weights": "weight"} if arguments.weighted else {}
    for resampling in ("grouped", "individuals" if arguments.weighted else "multinomial"):
        study = caviz.coverage(
            data,
            N,
            modes=["corrected", "calibrated"],
            n_samples=arguments.samples,
            n_resamples=199,
            resampling=resampling,
            guess=False,
            **options,
        )
        rates = study.rates
        kinds = [
            f"{RARE[name]} members" if category == "rare" else "common" for name, category in rates.index
        ]
        columns[resampling] = rates.groupby(kinds, sort=False).mean()
    print(pd.concat(columns, axis=1).round(3))


if __name__ == "__main__":
    main()
