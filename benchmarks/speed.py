"""Fit, 999 replicates and default regions, beside bare eigendecompositions and R's cabootcrs."""

import os
import shutil
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

import caviz
from benchmarks.report import figure, heading, skipped

R_TIMER = """
suppressMessages(library(cabootcrs))
args <- commandArgs(TRUE)
data <- read.csv(args[1])
cat(system.time(cabootcrs(data, catype = args[2], showresults = FALSE))[["elapsed"]])
"""


class Case(NamedTuple):
    name: str
    data: pd.DataFrame
    against_r: float
    against_eigh: float | None = None
    is_table: bool = False


def cases() -> Iterator[Case]:
    yield Case("Caithness", caviz.datasets.load("caithness"), 100, is_table=True)
    yield Case("wg93", caviz.datasets.load("wg93"), 80)
    yield Case("tea", caviz.datasets.load("tea"), 55, 1.0)
    if folder := os.environ.get("CAVIZ_EXTERNAL_REFERENCE"):
        yield Case("osteo", pd.read_csv(Path(folder) / "osteo.csv"), 60, 1.0)
    else:
        skipped("osteo", "set CAVIZ_EXTERNAL_REFERENCE to a folder with osteo.csv")
    noise = np.random.default_rng(0).integers(1, 11, size=(500, 24))
    yield Case("noise", pd.DataFrame(noise).add_prefix("V"), 25, 0.4)


def seconds(work: Callable[[], object], budget: float = 3.0) -> float:
    """The median of three runs or more, after one to warm up."""
    work()
    times: list[float] = []
    while len(times) < 3 or sum(times) < budget:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def caviz_seconds(case: Case) -> float:
    analyse = caviz.ca if case.is_table else caviz.mca
    return seconds(lambda: caviz.bootstrap(analyse(case.data), progress=False).regions())


def eigh_seconds(case: Case) -> float:
    """999 single-threaded calls, on the standardised Burt matrices of resamples."""
    indicator = pd.get_dummies(case.data.astype(str)).to_numpy(dtype=float)
    rng, total = np.random.default_rng(0), 0.0
    with threadpool_limits(1):
        for _ in range(9):
            matrices = []
            for _ in range(111):
                sample = indicator[rng.integers(len(indicator), size=len(indicator))]
                shares = sample.T @ sample / (len(sample) * case.data.shape[1] ** 2)
                masses = shares.sum(axis=1)
                expected = np.outer(masses, masses)
                matrices.append((shares - expected) / np.sqrt(np.where(expected > 0, expected, 1)))
            start = time.perf_counter()
            for matrix in matrices:
                np.linalg.eigh(matrix)
            total += time.perf_counter() - start
    return total


def r_seconds(case: Case) -> float | None:
    if shutil.which("Rscript") is None:
        return None
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data.csv"
        case.data.to_csv(path, index=False)
        command = ["Rscript", "-e", R_TIMER, str(path), "sca" if case.is_table else "mca"]
        done = subprocess.run(command, capture_output=True, text=True, cwd=folder)
    return float(done.stdout.split()[-1]) if done.returncode == 0 else None


def main() -> None:
    heading("Fit + 999 replicates + default regions")
    for case in cases():
        ours = caviz_seconds(case)
        figure(f"{case.name}: caviz", 1000 * ours, "ms")
        if case.against_eigh:
            figure(
                f"{case.name}: time over that of 999 bare eigh",
                ours / eigh_seconds(case),
                most=case.against_eigh,
            )
        if (theirs := r_seconds(case)) is None:
            skipped(f"{case.name}: against cabootcrs", "R with cabootcrs is not installed")
        else:
            figure(
                f"{case.name}: faster than cabootcrs ({theirs:.3g} s)",
                theirs / ours,
                "x",
                least=case.against_r,
            )
