"""Burt matrices over many shapes of survey, to show that the choice of product leaves no cliff."""

import itertools
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.report import figure, heading
from caviz.burt.counter import BurtCounter
from caviz.burt.indicators import IndicatorProduct
from caviz.burt.pairs import PairProduct

ROWS, QUESTIONS, ANSWERS = (500, 5000, 50_000), (5, 10, 20, 40, 80, 160), (2, 5, 12)
_MOST_PAIRS = 50_000_000  # beyond this, the sparse product is too slow to be worth timing


def cpu_seconds(work: Callable[[], object]) -> float:
    """The best of three turns, or of one that is long, after one to warm up."""
    times = []
    while len(times) < 2 or (len(times) < 4 and sum(times) < 0.3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times[1:])


def one_shape(n: int, n_questions: int, n_answers: int) -> tuple[float, float, float]:
    """Seconds for one resample: by the chosen product, by the best one, and by a plain ``Z' Z``."""
    rng, sizes = np.random.default_rng(0), np.full(n_questions, n_answers)
    codes = rng.integers(n_answers, size=(n, n_questions), dtype=np.uint8)
    patterns, counts = np.unique(codes, axis=0, return_counts=True)
    block = 1 << min(6, max(0, (2**18 // max(int(sizes.sum()) ** 2, 2 * len(patterns))).bit_length() - 1))
    weights, dense = rng.multinomial(n, counts / n, block).astype(float), IndicatorProduct(patterns, sizes)

    chosen = cpu_seconds(partial(BurtCounter(patterns, sizes), weights))
    best = cpu_seconds(lambda: [dense(np.flatnonzero(row), row[row > 0]) for row in weights])
    if len(patterns) * n_questions**2 / 2 < _MOST_PAIRS:
        best = min(best, cpu_seconds(partial(PairProduct(patterns, sizes), weights)))
    indicator = np.eye(n_answers, dtype=np.float32)[codes].reshape(n, -1)

    def plain() -> object:
        drawn = indicator[rng.integers(n, size=n)]
        return (drawn.T @ drawn).astype(float)

    return chosen / block, min(best, chosen) / block, cpu_seconds(plain)


def main() -> None:
    shapes = [shape for shape in itertools.product(ROWS, QUESTIONS, ANSWERS) if shape[1] * shape[2] <= 1000]
    heading(f"A Burt matrix for {len(shapes)} shapes of rows x questions x answers")
    with threadpool_limits(1):
        chosen, best, plain = np.array([one_shape(*shape) for shape in shapes]).T
    for name, ratios, most in [
        ("the better product", chosen / best, 2),
        ("a plain product", chosen / plain, None),
    ]:
        figure(f"time over {name}: median", float(np.median(ratios)))
        figure(f"    at worst, for {shapes[ratios.argmax()]}", ratios.max(), most=most)
