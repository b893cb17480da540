"""Very large data, and how soon data past a limit is refused. Each case has a fresh process."""

import gzip
import shutil
import subprocess
import sys
import tempfile
import time
import timeit
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
from scipy import sparse

import caviz
from benchmarks.report import figure, heading
from benchmarks.samples import survey
from benchmarks.timing import peak_megabytes
from caviz.data import Roles, choose, load, roles_of

Work = Callable[[], object]


def explored(data: pd.DataFrame) -> Work:
    """Until the widget has its first ellipses."""
    explore = caviz.explore

    def work() -> None:
        widget = explore(data, pace="step")
        widget.step(3)
        widget.wait()
        widget.close()

    return work


def codes(shape: tuple[int, int], most: int) -> pd.DataFrame:
    return pd.DataFrame(np.random.default_rng(0).integers(most, size=shape, dtype=np.int8)).add_prefix("V")


def text_file(folder: Path, n_rows: int, n_columns: int) -> Path:
    path, cells = folder / "data.csv", ",1,2" * (n_columns // 2)
    with path.open("w") as file:
        file.write("".join(f",c{j}" for j in range(n_columns)) + "\n")
        file.writelines(f"r{i}{cells}\n" for i in range(n_rows))
    return path


def workbook(folder: Path, n_rows: int, n_columns: int, declared: str) -> Path:
    """A sheet of random digits, which declares its size as a spreadsheet program would."""
    openpyxl.Workbook().save(folder / "empty.xlsx")
    rng, path, sheet = np.random.default_rng(0), folder / "data.xlsx", "xl/worksheets/sheet1.xml"
    cells = [f"<c><v>{digit}</v></c>" for digit in range(10)]
    with (
        zipfile.ZipFile(folder / "empty.xlsx") as empty,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for name in set(empty.namelist()) - {sheet}:
            archive.writestr(name, empty.read(name))
        with archive.open(sheet, "w") as file:
            file.write(b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">')
            file.write(f'<dimension ref="{declared}"/><sheetData>'.encode())
            for _ in range(n_rows):
                row = "".join(cells[digit] for digit in rng.integers(10, size=n_columns).tolist())
                file.write(f"<row>{row}</row>".encode())
            file.write(b"</sheetData></worksheet>")
    return path


def packed(path: Path) -> Path:
    target = path.with_suffix(".csv.gz")
    with path.open("rb") as plain, gzip.open(target, "wb", compresslevel=1) as file:
        shutil.copyfileobj(plain, file)
    return target


def packed_megabytes(folder: Path, line: bytes, n: int) -> Path:
    path, megabyte = folder / "data.csv.gz", line * (1_000_000 // len(line))
    with gzip.open(path, "wb", compresslevel=1) as file:
        file.writelines([megabyte] * n)
    return path


def call(function: Callable[..., object], *arguments: object) -> Work:
    return lambda: function(*arguments)


ACCEPTED: dict[str, Callable[[Path], Work]] = {
    "10,000,000 individuals": lambda _: explored(survey(10_000_000)),
    "2,000 categories": lambda _: explored(codes((5000, 200), 10).astype("category")),
    "a table of 20,000 x 500": lambda _: explored(caviz.ca(codes((20_000, 500), 20))),
}
REFUSED: dict[str, Callable[[Path], Work]] = {
    "a sparse table of 10^12 cells": lambda _: call(caviz.ca, sparse.coo_array((10**6, 10**6))),
    "3,000 categories of 100,000 rows": lambda _: call(caviz.mca, codes((100_000, 300), 10)),
    "a CSV file of 21,000,000 rows": lambda folder: call(caviz.mca, text_file(folder, 21_000_000, 2)),
    "a CSV table of 3,000 x 3,000": lambda folder: call(caviz.ca, text_file(folder, 3000, 3000)),
    "a CSV table of 60,000 x 500": lambda folder: call(caviz.ca, text_file(folder, 60_000, 500)),
    "those rows in a gzip file": lambda folder: call(caviz.mca, packed(text_file(folder, 21_000_000, 2))),
    "a gzip file that unpacks to 2.1 GB": lambda folder: call(
        caviz.mca, packed_megabytes(folder, b"x" * 997 + b",y\n", 2100)
    ),
    "a gzip file of 450,000,000 answers": lambda folder: call(
        caviz.mca, packed_megabytes(folder, b"1,2," * 49 + b"1,2\n", 900)
    ),
    "an xlsx file that unpacks to 640 MB": lambda folder: call(
        caviz.read, workbook(folder, 40_000, 1000, "A1:ALL40000")
    ),
    "an xlsx sheet of 26,000,000 cells": lambda folder: call(
        caviz.read, workbook(folder, 26_000, 1000, "A1:ALL26000")
    ),
    "10^9 replicates": lambda _: call(caviz.bootstrap, caviz.mca(caviz.datasets.load("tea")), 10**9),
}


def measure(name: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        work, refused = (ACCEPTED | REFUSED)[name](Path(folder)), False
        clock = time.process_time if name in REFUSED else time.perf_counter  # a refusal uses one thread
        start = clock()
        try:
            work()
        except caviz.CavizError as error:
            if name in ACCEPTED or not any(word in str(error) for word in ("limit", "memory")):
                raise
            refused = True
        if name in REFUSED and not refused:
            raise RuntimeError(f"{name} was not refused.")
        figure(name, clock() - start, "s", most=2 if refused else None)
        figure("    peak memory of the process", peak_megabytes(), "MB", most=1000 if refused else None)


def guessing() -> None:
    """The time of guessing, as a share of that of the same fit with every role given."""
    heading("What guessing adds to the fit of 1,000,000 rows")
    answers, rng = survey(1_000_000), np.random.default_rng(0)
    extras = {
        "id": np.arange(len(answers)),
        "date": pd.Timestamp("2026-01-01") + pd.to_timedelta(np.arange(len(answers)), "s"),
        "age": rng.integers(18, 90, len(answers)),
        "weight": rng.lognormal(0, 0.5, len(answers)),
    }
    for name, data in (
        ("categorical columns", answers),
        ("integer codes", answers.apply(lambda column: column.cat.codes)),
        ("text", answers.astype(str)),
        ("with an id, a date, an age and a weight", answers.assign(**extras)),
    ):

        def guess(data: pd.DataFrame = data) -> Roles:
            return roles_of(load(data), {}, is_table=False, is_crossed=False)

        fit = partial(caviz.mca, data, guess=False, **guess().assumed)
        guessing, choosing, fitting = (
            min(timeit.repeat(work, timer=time.process_time, number=1))
            for work in (guess, partial(choose, data), fit)
        )
        figure(name, 100 * guessing / fitting, "%", most=20)
        figure("    with explore's choice of analysis", 100 * (guessing + choosing) / fitting, "%", most=20)


def main() -> None:
    guessing()
    for title, cases in {"From the call to the first ellipses": ACCEPTED, "Refusals": REFUSED}.items():
        heading(title)
        for name in cases:
            code = f"import benchmarks.limits as limits; limits.measure({name!r})"
            subprocess.run([sys.executable, "-c", code], check=True)
