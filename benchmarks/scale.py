"""A million respondents, and growth with rows and replicates. Memory is measured in fresh processes."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

import caviz
from benchmarks.report import figure, heading, skipped

PRINCE = """
import time, numpy as np, pandas as pd, prince
codes = np.random.default_rng(0).integers(5, size=(10, 1_000_000))
data = pd.DataFrame({f"V{q}": pd.Categorical.from_codes(c, list("abcde")) for q, c in enumerate(codes)})
start = time.perf_counter()
prince.MCA(n_components=4).fit(data)
print(time.perf_counter() - start)
"""


def survey(n: int) -> pd.DataFrame:
    """Uniform noise, which has the most distinct patterns."""
    rng = np.random.default_rng(0)
    return pd.DataFrame(
        {f"V{q}": pd.Categorical.from_codes(rng.integers(5, size=n), list("abcde")) for q in range(10)}
    )


def peak_megabytes() -> float:
    if sys.platform == "linux":  # where getrusage would report the parent's peak, if that is higher
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 2**10
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def measure(n: int, n_resamples: int) -> dict[str, float]:
    caviz.bootstrap(caviz.mca(survey(500)), 99).regions()  # imports aside
    data = survey(n)
    start = time.perf_counter()
    fit = caviz.mca(data)
    fitted = time.perf_counter()
    caviz.bootstrap(fit, n_resamples, progress=False).regions()
    return {"fit": fitted - start, "all": time.perf_counter() - start, "peak": peak_megabytes()}


def in_fresh_process(n: int, n_resamples: int) -> dict[str, float]:
    code = f"import json, benchmarks.scale as s; print(json.dumps(s.measure({n}, {n_resamples})))"
    return json.loads(subprocess.check_output([sys.executable, "-c", code]))


def first_ellipses_seconds() -> float:
    data, explore = survey(1_000_000), caviz.explore
    start = time.perf_counter()
    widget = explore(data)
    while widget.n_done < 3:
        time.sleep(0.002)
    seconds = time.perf_counter() - start
    widget.close()
    return seconds


def snapshot_growth() -> float:
    """The median cost of a snapshot late in a long run, over that early in it."""
    from caviz.widget.snapshot import snapshot_of

    widget = caviz.explore(caviz.datasets.load("tea"), 50_000, pace="instant")
    widget.wait()
    run, costs = widget._runner.run, []
    run.cache.clear()
    for n in range(3000, 50_000, 1000):
        start = time.perf_counter()
        snapshot_of(run, n, widget._request())
        costs.append(time.perf_counter() - start)
    widget.close()
    return float(np.median(costs[-10:]) / np.median(costs[1:11]))


def main() -> None:
    heading("1,000,000 individuals, 10 variables of 5 categories")
    large, small = in_fresh_process(1_000_000, 999), in_fresh_process(100_000, 999)
    figure("fit", large["fit"], "s")
    python = os.environ.get("CAVIZ_PRINCE_PYTHON", sys.executable)
    prince = subprocess.run([python, "-c", PRINCE], capture_output=True, text=True)
    if prince.returncode:
        skipped("fit against prince", "install prince, or name a Python that has it in CAVIZ_PRINCE_PYTHON")
    else:
        figure(
            f"fit: faster than prince ({float(prince.stdout):.3g} s)",
            float(prince.stdout) / large["fit"],
            "x",
            least=20,
        )
    figure("first ellipses", first_ellipses_seconds(), "s", most=3)
    figure("fit, 999 replicates and regions", large["all"], "s")
    figure("peak memory of the process", large["peak"], "MB", most=1000)

    heading("Growth, where 10 is linear")
    figure("time, from 100,000 to 1,000,000 rows", large["all"] / small["all"], "x", most=10)
    figure("peak memory, likewise", large["peak"] / small["peak"], "x", most=10)
    longer = in_fresh_process(100_000, 9999)
    figure("time, from 999 to 9,999 replicates of 100,000 rows", longer["all"] / small["all"], "x", most=10)
    figure("peak memory, likewise", longer["peak"] / small["peak"], "x", most=10)
    figure("a snapshot at 45,000 replicates over one at 8,000", snapshot_growth(), "x", most=1.2)
