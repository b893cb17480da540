"""The coverage studies of docs/coverage.md: ``python -m benchmarks.coverage_study [design] --out FOLDER``.

A study saves as it goes, so the same command resumes it.
"""

import argparse
import zlib
from pathlib import Path
from typing import Any

import altair as alt
import pandas as pd
from loky import ProcessPoolExecutor

import caviz
from benchmarks.cells import DESIGNS, KINDS, Cell
from caviz.charts.style import COLOURS

LEVELS = [0.95, 0.90, 0.99]
FIGURES = ["mode", "level", "rate", "error", "area", "worst", "all_at_once"]


def study(cell: Cell, folder: Path, seed: int, modes: list[str] | None, **options: Any) -> pd.DataFrame:
    own_seed = zlib.crc32(f"{seed}-{cell.name}".encode())
    result = caviz.coverage(
        cell.population(own_seed),
        modes=modes or cell.modes,
        levels=LEVELS,
        rng=own_seed,
        checkpoint=folder / cell.name,
        progress=False,
        **options | cell.options,
    )
    return result.summary().reset_index().assign(**cell.about)[[*cell.about, *FIGURES]]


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
                "worst point": 100 * group["worst"].min(),
                "lowest all at once": 100 * group["all_at_once"].min(),
            }
        )

    keys = [*cells.columns.difference(FIGURES), "level"]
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
    parser.add_argument("--modes", nargs="+", help="study only these; a mode's figures stay the same")
    parser.add_argument("--workers", type=int, help="the number of local processes; one a core by default")
    parser.add_argument("--scheduler", help="the address of a Dask scheduler, to use instead")
    parser.add_argument("--seed", type=int, help="by default, that of the documented results")
    arguments = parser.parse_args()
    design, n_samples, n_resamples, seed = DESIGNS[arguments.design]
    seed = seed if arguments.seed is None else arguments.seed
    if arguments.scheduler:
        from distributed import Client
    parts, folder = [], arguments.out / arguments.design
    with (
        Client(arguments.scheduler) if arguments.scheduler else ProcessPoolExecutor(arguments.workers) as pool
    ):
        options = {"n_samples": n_samples, "n_resamples": n_resamples, "executor": pool}
        for cell in design():
            parts.append(study(cell, folder, seed, arguments.modes, **options))
            shown = parts[-1].query("level == 0.95").set_index("mode")[["rate", "worst", "all_at_once"]]
            print(cell.name, (100 * shown).round(1).T.to_dict("list"), flush=True)
    cells = pd.concat(parts, ignore_index=True)
    cells.to_csv(folder.with_suffix(".csv"), index=False, float_format="%.4g")
    if "kind" in cells:
        chart(cells).save(folder.with_suffix(".svg"))
    print(overview(cells).to_string())


if __name__ == "__main__":
    main()
