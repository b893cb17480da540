"""Running the engine's batches on threads."""

import os
import sys
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache

import numpy as np

from caviz.analysis.blas import single_threaded_blas
from caviz.resampling.engine import Store, batches
from caviz.resampling.experiment import Experiment, Replicates

HAS_THREADS = sys.platform not in ("emscripten", "wasi")


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _keep_heap() -> None:
    """Free one large untouched array, as any larger NumPy program would have by now.

    glibc takes that as a sign to keep freed memory, where it would otherwise hand every batch's
    temporaries back to the system and fault them in again, at a third of the whole run's time.
    """
    np.empty(30 * 2**20, dtype=np.uint8)


def fill(
    store: Store,
    experiment: Experiment,
    stop: int,
    *,
    workers: int,
    expected: int = 0,
    report: Callable[[int], None] = lambda n_done: None,
) -> None:
    """Bring the store up to ``stop`` replicates. If this is interrupted, it keeps those that are done."""

    def keep(batch: Replicates) -> None:
        store.add(batch, max(stop, expected))
        report(store.n)

    _keep_heap()
    jobs = batches(experiment, store.n, stop)
    with single_threaded_blas():
        if workers == 1 or not HAS_THREADS or stop - store.n <= experiment.block_size:
            for job in jobs:
                keep(job())
            return
        pool = ThreadPoolExecutor(workers, thread_name_prefix="caviz-batch")
        pending: deque[Future[Replicates]] = deque()
        try:
            for job in jobs:
                pending.append(pool.submit(job))
                if len(pending) > 2 * workers:
                    keep(pending.popleft().result())
            while pending:
                keep(pending.popleft().result())
        finally:
            pool.shutdown(cancel_futures=True)
