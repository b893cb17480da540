"""Fit, 999 replicates and default regions, beside bare eigendecompositions and R's cabootcrs."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from threadpoolctl import ThreadpoolController

import caviz
from benchmarks.report import figure, heading, skipped
from benchmarks.timing import in_turns

R_TIMER = """
suppressMessages(library(cabootcrs))
args <- commandArgs(TRUE)
data <- read.csv(args[1])
cat(system.time(cabootcrs(data, catype = args[2], showresults = FALSE))[["elapsed"]])
"""
R_PRODUCT = 'x <- matrix(runif(1e6), 1000); cat(min(replicate(3, system.time(x %*% x)[["elapsed"]])))'
OPTIMISED_BLAS = 4  # the reference BLAS takes over ten times as long as NumPy's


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
    yield Case("noise", pd.DataFrame(noise).add_prefix("V"), 25, 0.35)


def caviz_run(case: Case) -> Callable[[], object]:
    analyse = caviz.ca if case.is_table else caviz.mca
    return lambda: caviz.bootstrap(analyse(case.data), progress=False).regions()


def bare_eigh(case: Case) -> Callable[[], object]:
    """A third of 999 single-threaded calls, on the standardised Burt matrices of resamples."""
    indicator = pd.get_dummies(case.data.astype(str)).to_numpy(dtype=float)
    rng, matrices, blas = np.random.default_rng(0), [], ThreadpoolController()
    for _ in range(333):
        sample = indicator[rng.integers(len(indicator), size=len(indicator))]
        shares = sample.T @ sample / (len(sample) * case.data.shape[1] ** 2)
        expected = np.outer(*[shares.sum(axis=1)] * 2)
        matrices.append((shares - expected) / np.sqrt(np.where(expected > 0, expected, 1)))

    @blas.wrap(limits=1)
    def run() -> None:
        for matrix in matrices:
            np.linalg.eigh(matrix)

    return run


def r_slowness() -> float | None:
    """R's time for a matrix product over NumPy's, both on one thread; None without R."""
    if shutil.which("Rscript") is None:
        return None
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    theirs = float(subprocess.check_output(["Rscript", "-e", R_PRODUCT], env=one_thread))
    matrix = np.random.default_rng(0).random((1000, 1000))
    with ThreadpoolController().limit(limits=1):
        return theirs / in_turns(lambda: matrix @ matrix, budget=0)[0]


def r_seconds(case: Case) -> float | None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data.csv"
        case.data.to_csv(path, index=False)
        command = ["Rscript", "-e", R_TIMER, str(path), "sca" if case.is_table else "mca"]
        done = subprocess.run(command, capture_output=True, text=True, cwd=folder)
    return float(done.stdout.split()[-1]) if done.returncode == 0 else None


def main() -> None:
    heading("Fit + 999 replicates + default regions")
    slowness, why_not = r_slowness(), "R with cabootcrs is not installed"
    if slowness is not None:
        figure("R's BLAS: time of a matrix product over NumPy's", slowness, most=OPTIMISED_BLAS)
        if slowness > OPTIMISED_BLAS:
            why_not = "R has no optimised BLAS, which would flatter caviz; install OpenBLAS"
    for case in cases():
        ours, *eigh = in_turns(caviz_run(case), *([bare_eigh(case)] if case.against_eigh else []))
        figure(f"{case.name}: caviz", 1000 * ours, "ms")
        if eigh:
            figure(
                f"{case.name}: time over that of 999 bare eigh", ours / (3 * eigh[0]), most=case.against_eigh
            )
        if slowness is None or slowness > OPTIMISED_BLAS or (theirs := r_seconds(case)) is None:
            skipped(f"{case.name}: against cabootcrs", why_not)
        else:
            figure(
                f"{case.name}: faster than cabootcrs ({theirs:.3g} s)",
                theirs / ours,
                "x",
                least=case.against_r,
            )
