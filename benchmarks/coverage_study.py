"""The coverage study of docs/coverage.md: ``python -m benchmarks.coverage_study [design] --out FOLDER``.

It saves as it goes, so the same command resumes it.
"""

import argparse
import itertools
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import altair as alt
import pandas as pd
from loky import ProcessPoolExecutor

import caviz
from caviz.charts.style import COLOURS

KINDS = ["none", "low", "medium", "high"]
SIZES, VARIABLES, CATEGORIES = [100, 250, 500], [4, 8, 16, 24], [5, 7, 10]
MCA_MODES = ["corrected", "adjusted", "partial", "barycentric", "calibrated"]
LEVELS = [0.95, 0.90, 0.99]


class Cell(NamedTuple):
    kind: str
    n: int
    p: int
    categories: int
    case: str = "MCA"
    axes: tuple[int, int] = (1, 2)
    shares: tuple[int, ...] | None = None

    @property
    def name(self) -> str:
        return f"{self.case}-{self.kind}-{self.n}-{self.p}-{self.categories}".replace(" ", "_")


def full() -> Iterator[Cell]:
    """Ringrose's 108 cells, and 36 of pure noise."""
    return itertools.starmap(Cell, itertools.product(KINDS, SIZES, VARIABLES, CATEGORIES))


def reduced() -> Iterator[Cell]:
    """A quarter of them: each kind meets each pair of n and categories once, with p in rotation."""
    for (k, kind), (i, n), (j, categories) in itertools.product(*map(enumerate, [KINDS, SIZES, CATEGORIES])):
        yield Cell(kind, n, VARIABLES[(k + 3 * i + j) % 4], categories)


def beyond() -> Iterator[Cell]:
    """What the paper's design leaves out."""
    for kind in KINDS:
        yield from (Cell(kind, n, 2, k, "CA") for n, k in [(150, 4), (400, 6), (3000, 5)])
        yield from (Cell(kind, n, p, 6, f"{p} variables") for n, p in [(300, 2), (200, 3)])
        yield from (Cell(kind, 300, 6, 5, f"axes {a} and {b}", axes=(a, b)) for a, b in [(1, 3), (3, 4)])
        yield Cell(kind, 300, 5, 5, "unequal frequencies", shares=(1, 2, 4, 8, 16))


DESIGNS = {"reduced": (reduced, 200, 199), "beyond": (beyond, 400, 199), "full": (full, 1000, 999)}


def study(cell: Cell, folder: Path, seed: int, **options: Any) -> pd.DataFrame:
    own_seed = zlib.crc32(f"{seed}-{cell.name}".encode())
    population = caviz.simulate(cell.kind, cell.p, cell.categories, rng=own_seed, shares=cell.shares)
    is_table = cell.case == "CA"
    result = caviz.coverage(
        population,
        cell.n,
        analysis="ca" if is_table else "mca",
        modes=["complete", "partial", "calibrated"] if is_table else MCA_MODES,
        levels=LEVELS,
        axes=cell.axes,
        rng=own_seed,
        checkpoint=folder / cell.name,
        progress=False,
        **options,
    )
    about = {name: getattr(cell, name) for name in ("case", "kind", "n", "p", "categories")}
    return result.summary().reset_index().assign(**about)[[*about, "mode", "level", "rate", "error", "area"]]


def overview(cells: pd.DataFrame) -> pd.DataFrame:
    def figures(group: pd.DataFrame) -> pd.Series:
        rates, distance = 100 * group["rate"], 100 * (group["rate"] - group.name[1]).abs()
        return pd.Series(
            {
                "cells": len(group),
                "lowest": rates.min(),
                "mean": rates.mean(),
                "highest": rates.max(),
                "mean distance": distance.mean(),
                "within 2 points": (distance <= 2).sum(),
                "median area ratio": group["ratio"].median(),
            }
        )

    keys = ["case", "kind", "n", "p", "categories", "level"]
    cells = cells.assign(ratio=cells["area"] / cells.groupby(keys)["area"].transform("first"))
    return cells.groupby(["case", "level", "mode"], sort=False).apply(figures).round(2)


def chart(cells: pd.DataFrame) -> Any:
    x = alt.X("rate:Q").scale(zero=False).axis(format="%", title="95% regions that held the truth")
    dots = alt.Chart(cells[cells["level"] == 0.95]).mark_point(filled=True, opacity=0.8, size=45)
    dots = dots.encode(
        x,
        alt.Y("mode:N", sort=None, title=None),
        alt.YOffset("kind:N").scale(domain=KINDS),
        alt.Color("kind:N", title="Association").scale(domain=KINDS, range=COLOURS),
        alt.Shape("kind:N", title="Association").scale(domain=KINDS),
    )
    promise = alt.Chart(pd.DataFrame({"rate": [0.95]})).mark_rule(strokeDash=[4, 3]).encode(x)
    return (dots + promise).properties(width=560, height=260)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("design", nargs="?", choices=DESIGNS, default="reduced")
    parser.add_argument("--out", type=Path, required=True, help="a folder for checkpoints and results")
    parser.add_argument("--scheduler", help="the address of a Dask scheduler; local cores by default")
    parser.add_argument("--seed", type=int, default=2)
    arguments = parser.parse_args()
    design, n_samples, n_resamples = DESIGNS[arguments.design]
    if arguments.scheduler:
        from distributed import Client
    parts = []
    with Client(arguments.scheduler) if arguments.scheduler else ProcessPoolExecutor() as executor:
        options = {"n_samples": n_samples, "n_resamples": n_resamples, "executor": executor}
        for cell in design():
            parts.append(study(cell, arguments.out / arguments.design, arguments.seed, **options))
            rates = parts[-1].query("level == 0.95").set_index("mode")["rate"]
            print(cell.name, (100 * rates).round(1).to_dict(), flush=True)
    cells = pd.concat(parts, ignore_index=True)
    cells.to_csv(arguments.out / f"{arguments.design}.csv", index=False, float_format="%.4g")
    chart(cells).save(arguments.out / f"{arguments.design}.svg")
    print(overview(cells).to_string())


if __name__ == "__main__":
    main()
