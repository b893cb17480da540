"""A progress bar that stays out of the way of short runs."""

import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_QUIET_SECONDS = 1.5


@contextmanager
def progress_bar(total: int, unit: str, show: bool | None) -> Iterator[Callable[[int], None]]:
    """Gives a function to report the number done. With ``show=None`` the bar waits for a run to be long."""
    due = time.monotonic() + (0 if show else _QUIET_SECONDS)
    bar: Any = None

    def report(n_done: int) -> None:
        nonlocal bar
        if bar is not None:
            bar.update(n_done - bar.n)
        elif show is not False and time.monotonic() >= due:
            with warnings.catch_warnings(action="ignore"):  # tqdm complains of hosts without widgets
                from tqdm.auto import tqdm
            bar = tqdm(total=total, initial=n_done, unit=f" {unit}", leave=False)

    try:
        yield report
    finally:
        if bar is not None:
            bar.close()
