"""The classroom cases beside an earlier release, whose source folder ``CAVIZ_RELEASED`` names."""

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.report import figure, heading, skipped
from benchmarks.speed import cases

TIMER = """
import sys, time, warnings, pandas as pd, caviz
warnings.simplefilter("ignore")
data, analyse = pd.read_pickle(sys.argv[1]), getattr(caviz, sys.argv[2])
for line in sys.stdin:
    start = time.perf_counter()
    caviz.bootstrap(analyse(data), progress=False).regions()
    print(time.perf_counter() - start, flush=True)
"""


def in_turns(trees: list[Path], *arguments: str) -> list[float]:
    """The median seconds of each source tree. Each has a process of its own, and they take turns."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    timers = [
        subprocess.Popen([sys.executable, "-c", TIMER, *arguments], cwd=tree, **pipes) for tree in trees
    ]

    def timed(timer: subprocess.Popen[str]) -> float:
        print(file=timer.stdin)
        return float(timer.stdout.readline())

    turns: list[list[float]] = []
    while len(turns) < 4 or sum(map(sum, turns[1:])) < 4:
        turns.append([timed(timer) for timer in timers])
    for timer in timers:
        timer.communicate()
    return [statistics.median(times[1:]) for times in zip(*turns, strict=True)]


def main() -> None:
    heading("Time over that of the release")
    if not (released := os.environ.get("CAVIZ_RELEASED")):
        skipped("all cases", "set CAVIZ_RELEASED to a folder with the release's source")
        return
    with tempfile.TemporaryDirectory() as folder:
        for case in cases():
            case.data.to_pickle(path := f"{folder}/data.pickle")
            ours, theirs = in_turns(
                [Path(__file__).parents[1], Path(released)], path, "ca" if case.is_table else "mca"
            )
            figure(f"{case.name}: {1000 * ours:.0f} ms over {1000 * theirs:.0f} ms", ours / theirs, most=1.1)
