"""Running tasks here, on local cores or on a cluster."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import ExitStack
from typing import Any

from caviz._base import CavizError
from caviz.resampling.machine import HAS_THREADS, usable_cores


def dispatch(
    function: Callable[..., Any],
    tasks: Iterable[tuple[int, tuple[Any, ...]]],
    executor: Any,
    *,
    small: bool,
    window: int,
) -> Iterator[tuple[int, Any]]:
    """Each ``(key, arguments)`` task's key and result, as they finish, with at most ``window`` under way.

    Without an executor, work too ``small`` to repay starting processes is done on the spot.
    """
    if executor is None and (small or not HAS_THREADS or usable_cores() == 1):
        yield from ((key, function(*arguments)) for key, arguments in tasks)
        return
    with ExitStack() as stack:
        if executor is None:
            from loky import ProcessPoolExecutor  # unlike the standard one, it needs no __main__ guard

            executor = ProcessPoolExecutor(usable_cores(), timeout=30)
            stack.callback(executor.shutdown, kill_workers=True)
        elif hasattr(executor, "get_executor"):
            executor = executor.get_executor(pure=False)
        if not isinstance(executor, Executor):
            raise CavizError(
                f"executor= got a {type(executor).__name__}. "
                "Give a concurrent.futures.Executor or a distributed.Client."
            )
        pending: dict[Future[Any], int] = {}

        def finished() -> Iterator[tuple[int, Any]]:
            for future in wait(pending, return_when=FIRST_COMPLETED).done:
                yield pending.pop(future), future.result()

        try:
            for key, arguments in tasks:
                pending[executor.submit(function, *arguments)] = key
                if len(pending) >= window:
                    yield from finished()
            while pending:
                yield from finished()
        finally:
            for future in pending:
                future.cancel()
