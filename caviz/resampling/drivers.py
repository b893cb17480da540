"""Running the engine's batches on threads."""

import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

from caviz.resampling.engine import Store, batches
from caviz.resampling.experiment import Experiment, Replicates

HAS_THREADS = sys.platform not in ("emscripten", "wasi")


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _SingleThreadedBlas:
    """Holds BLAS to one thread for as long as any run needs it, then restores the user's setting."""

    def __init__(self) -> None:
        self._lock, self._users, self._limits = threading.Lock(), 0, ExitStack()

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if self._users == 0:
                self._limits.enter_context(_controller().limit(limits=1, user_api="blas"))
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if self._users == 0:
                    self._limits.close()


@cache
def _controller() -> Any:
    import scipy.linalg  # noqa: F401  SciPy has a BLAS of its own, which must be loaded to be found

    return ThreadpoolController()


single_threaded_blas = _SingleThreadedBlas()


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
