"""Advances a run and publishes its snapshots, from a thread or when the page asks."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Protocol

from caviz._base import CavizError
from caviz.analysis.blas import single_threaded_blas
from caviz.resampling.drivers import HAS_THREADS
from caviz.resampling.experiment import Main
from caviz.widget.run import Run
from caviz.widget.snapshot import Request, scene_of, snapshot_of

_FRAME = 0.05  # at most 20 snapshots a second
_LOADING = 2.0  # how long the pace waits for a page to draw the widget
UNSEEN_AFTER_CLOSING = 2.0  # how long a run goes on once its last view is gone
UNSEEN_FROM_THE_START = 20.0  # and how long if it is neither displayed nor waited for


def threads_reach_the_page() -> bool:
    in_marimo = "marimo" in sys.modules and sys.modules["marimo"].running_in_notebook()
    return HAS_THREADS and not in_marimo and "google.colab" not in sys.modules


class Host(Protocol):
    """The widget, as the runner sees it. Every call is made with the runner's lock held."""

    def _request(self) -> Request: ...

    def _adopt(self, run: Run, old: Run | None) -> None: ...

    def _publish(self, snapshot: dict[str, Any], scene: dict[str, Any] | None) -> None: ...


class Runner:
    """Commands hold the lock only briefly. Computing happens outside it, and is dropped if overtaken."""

    def __init__(self, host: Host, *, threaded: bool) -> None:
        self.lock = threading.Condition(threading.RLock())
        self.run: Run | None = None
        self._host, self._threaded = host, threaded
        self._thread: threading.Thread | None = None
        self._ticking = threading.RLock()
        self._job: Callable[[], Run] | None = None
        self._error: Exception | None = None
        self._problem = ""
        self._regions: dict[str, Any] = {}
        self._state: dict[str, Any] = {}
        self._revision = self._serial = self._waiting = 0
        self._dirty = self._behind = self._closed = self._suspended = self.displayed = False
        self._snapshot_seconds = 0.0
        self._watched_from = time.monotonic() + _LOADING
        self._unseen_from: float | None = time.monotonic() + UNSEEN_FROM_THE_START

    @property
    def status(self) -> str:
        run = self.run
        if self._closed or self._error or run is None:
            return "closed" if self._closed else "error" if self._error else "empty"
        if run.n >= run.target and not self._behind:
            return "done"
        return "paused" if run.paused or self._suspended else "running"

    @property
    def _busy(self) -> bool:
        if self._closed or self._error or self._suspended:
            return False
        run = self.run
        return self._job is not None or (
            run is not None and (self._dirty or self._behind or run.n < run.limit)
        )

    def begin(self, run: Run) -> None:
        """Show a run's bare map at once."""
        with self.command():
            self._switch(run)
            request = self._host._request().bare()
            self._regions = snapshot_of(run, 0, request)
            self._publish(scene_of(run, request)[1], always=True)

    @contextmanager
    def command(self) -> Iterator[None]:
        """Change the run or the options inside this. It also retries after an error."""
        with self.lock:
            if self._closed:
                raise CavizError(
                    "This widget is closed. Its result is still there; explore() makes a new one."
                )
            yield
            self._revision += 1
            self._dirty, self._error, self._suspended = self.run is not None, None, False
            if self._unseen_from is not None:
                self._unseen_from = time.monotonic() + UNSEEN_FROM_THE_START
            self._wake()

    def replace_run(self, job: Callable[[], Run]) -> None:
        """Make another run off the kernel's thread. If that fails, say why and keep the present one."""
        with self.command():
            self._job, self._problem = job, ""

    def report(self, problem: str) -> None:
        with self.lock:
            self._problem = problem
            self._publish()

    def seen(self, *, drawn: bool) -> None:
        """The widget has been sent to a page, or a page has ``drawn`` it."""
        with self.lock:
            self.displayed, self._unseen_from, self._suspended = True, None, False
            self._watched_from = min(self._watched_from, time.monotonic()) if drawn else self._watched_from
            self._wake()

    def unseen(self) -> None:
        with self.lock:
            self.displayed, self._unseen_from = False, time.monotonic() + UNSEEN_AFTER_CLOSING

    def wait(self, timeout: float | None = None) -> None:
        """Until the run is at rest. With nobody to watch it, it does not keep to its pace."""
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        with self.lock:
            self._waiting += 1
            self._suspended = False
            self._wake()
        try:
            while self._busy and threading.current_thread() is not self._thread:
                if time.monotonic() > deadline:
                    raise TimeoutError(f"The run did not finish within {timeout:g} s. It goes on.")
                if self._threaded:
                    with self.lock:
                        self.lock.wait_for(lambda: not self._busy, _FRAME)
                else:
                    time.sleep(self.tick())
        finally:
            with self.lock:
                self._waiting -= 1
        if self._error is not None:
            raise self._error

    def close(self) -> None:
        with self.lock:
            self._closed, thread = True, self._thread
            self._revision += 1
            self._wake()
            if thread is not None and thread is not threading.current_thread():
                self.lock.wait_for(lambda: self._thread is None, 0.15)  # a long batch ends by itself

    def tick(self) -> float:
        """Do about one picture's worth of work. Returns how long to rest before the next."""
        started = time.monotonic()
        with self._ticking, single_threaded_blas():
            try:
                self._start_job()
                self._advance()
            except Exception as error:
                with self.lock:
                    self._error = error
        with self.lock:
            hurried = self._waiting and not self.displayed
            if self._unseen_from is not None and started > self._unseen_from and not self._waiting:
                self._suspended = True
            self._publish(always=not self._threaded)  # the page asks again when it hears back
            self.lock.notify_all()
        return 0.0 if hurried else max(0.0, started + _FRAME - time.monotonic())

    def _start_job(self) -> None:
        job, run, problem = self._job, None, ""
        if job is None:
            return
        try:
            run = job()
        except Exception as error:
            problem = _describe(error)
        with self.lock:
            if self._job is job and not self._closed:
                self._problem = problem
                if run is not None:
                    self._switch(run)
                self._job = None

    def _switch(self, run: Run) -> None:
        old, self.run, self._dirty = self.run, run, True
        self._host._adopt(run, old)

    def _advance(self) -> None:
        with self.lock:
            run, revision = self.run, self._revision
            if run is None or not self._busy:
                return
            request = self._host._request()
            hurried = self._waiting and not self.displayed
            goal = run.limit if hurried else run.goal(watched=time.monotonic() >= self._watched_from)
            if goal == run.n and not (self._dirty or self._behind):
                return

        def stale() -> bool:
            return revision != self._revision

        seconds = min(1.0, max(0.8 * _FRAME, 4 * self._snapshot_seconds))
        n = min(goal, run.work(Main, max(goal, 1), seconds, stale))  # even step pace needs ranges at once
        reached = [run.work(kind, n, seconds, stale) for kind in request.experiments(run)]
        if stale():
            return
        started, more = time.monotonic(), run.more_wanted(n)
        regions = snapshot_of(run, n, request)
        self._snapshot_seconds = time.monotonic() - started
        with self.lock:
            if not stale():
                run.n, self._regions, self._behind = n, regions, min(reached, default=n) < n
                if more:
                    run.extend(more)
                self._publish(scene_of(run, request)[1], always=True, clean=True)

    def _publish(
        self, scene: dict[str, Any] | None = None, *, always: bool = False, clean: bool = False
    ) -> None:
        run, failure = self.run, self._error
        self._dirty = self._dirty and not clean
        state = {
            "status": self.status,
            "n": run.n if run else 0,
            "target": run.target if run else 0,
            "seed": str(run.plan.seed) if run else "",
            "asks": self._busy and not self._threaded,
            "loading": self._job is not None,
            "problem": self._problem if failure is None else _describe(failure),
        }
        if always or state != self._state:
            self._state, self._serial = state, self._serial + 1
            self._host._publish(self._regions | state | {"serial": self._serial}, scene)

    def _wake(self) -> None:
        self._publish()
        self.lock.notify_all()
        if self._threaded and self._thread is None and self._busy:
            self._thread = threading.Thread(target=self._work, name="caviz-runner", daemon=True)
            self._thread.start()

    def _work(self) -> None:
        """The thread lives only while there is something to do."""
        try:
            while True:
                rest = self.tick()
                with self.lock:
                    self.lock.wait_for(lambda: not self._busy, rest)
                    if not self._busy:
                        self._thread = None
                        self.lock.notify_all()
                        return
        except Exception as error:  # from an observer of the widget's traits
            with self.lock:
                self._error, self._thread = error, None
                self.lock.notify_all()


def _describe(error: Exception) -> str:
    return str(error) if isinstance(error, CavizError) else f"{type(error).__name__}: {error}"
