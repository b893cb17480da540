"""One bootstrap in progress: its replicates, how many of them are on show, and its pace."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from caviz.regions.bootstrap import first_run
from caviz.regions.evidence import Evidence
from caviz.regions.precision import auto_target
from caviz.regions.result import Bootstrap
from caviz.resampling.drivers import fill
from caviz.resampling.engine import Store
from caviz.resampling.experiment import Experiment, Kind, Replicates
from caviz.resampling.planning import extended, make_plan, n_workers
from caviz.widget.subject import Subject

PACES = ("watch", "instant", "step")
_WATCH_SECONDS = 3.0
_LONGEST_FRAME = 0.15  # a slow machine takes longer, rather than skipping pictures
_FIRST_SHOWN = 5


@dataclass(frozen=True)
class Settings:
    """What stays when the data or the seed change."""

    n_resamples: int | str = 999
    tolerance: float = 0.01
    pace: str = "watch"
    workers: int | None = None


class Run:
    """Replicates are computed in whole blocks and shown one by one, so the pace cannot change them."""

    def __init__(
        self, subject: Subject, settings: Settings, seed: int, given: Evidence | None = None
    ) -> None:
        self.subject, self.settings = subject, settings
        if given is None:
            plan = make_plan(subject.fit._model, rng=seed, **subject.options)
            self.plan, self._tolerance = first_run(plan, settings.n_resamples, settings.tolerance)
        else:
            self.plan, self._tolerance = given.plan, None
        self._workers = n_workers(settings.workers, self.plan)
        self._stores = {kind: Store(done) for kind, done in given.done.items()} if given else {}
        self._experiments: dict[Kind, Experiment] = {}
        self.cache: dict[Any, Any] = {}  # what snapshots have worked out from these replicates
        self.n, self.target = 0, given.n if given else self.plan.n_resamples
        self.paused = self.stepping = settings.pace == "step"
        self.paced = settings.pace != "instant"
        self._step_to = self._paced_from = 0
        self._phase, self._clock = 0.0, time.monotonic()

    @property
    def limit(self) -> int:
        """Where the run will come to rest."""
        return self._step_to if self.paused else self.target

    def pause(self) -> None:
        self.paused, self._step_to = True, self.n

    def resume(self) -> None:
        self.paused = self.stepping = False

    def step(self, count: int) -> None:
        self._step_to = min(self.target, (self._step_to if self.paused else self.n) + count)
        self.paused = self.stepping = True

    def extend(self, count: int) -> None:
        beyond = self.target + count - self.plan.n_resamples
        if beyond > 0:
            self.plan, self._experiments = extended(self.plan, beyond), {}
        self.target += count
        self._paced_from, self._phase = self.n, 0.0

    def goal(self, *, watched: bool) -> int:
        """How many replicates to show now. The pace's clock stands still while nobody can see."""
        now, before = time.monotonic(), self._clock
        self._clock = now
        if self.paused or not self.paced:
            return self.limit
        self._phase = min(1.0, self._phase + watched * min(now - before, _LONGEST_FRAME) / _WATCH_SECONDS)
        more = max(_FIRST_SHOWN, round((self.target - self._paced_from) * self._phase**2.5))
        return min(self.target, max(self.n, self._paced_from + more))

    def work(self, kind: Kind, goal: int, seconds: float, stale: Callable[[], bool]) -> int:
        """Compute toward ``goal`` for about this long, and say how far the experiment has come."""
        store, experiments, plan = self._stores.setdefault(kind, Store()), self._experiments, self.plan
        deadline = time.monotonic() + seconds
        while store.n < goal and not stale():
            if kind not in experiments or experiments[kind].plan is not plan:
                experiments[kind] = kind(plan)
            size = experiments[kind].block_size
            blocks = min(store.n // size + self._workers, -(-goal // size))
            stop = min(blocks * size, plan.n_resamples)
            fill(store, experiments[kind], stop, workers=self._workers, expected=plan.n_resamples)
            if time.monotonic() > deadline:
                break
        return min(store.n, goal)

    def more_wanted(self, n: int) -> int:
        """With ``n_resamples="auto"``: how many to add, once ``n`` has reached the target."""
        if self._tolerance is None or n < self.target:
            return 0
        error = Bootstrap(self.subject.fit, self.evidence(n)).monte_carlo_error()
        return auto_target(n, error, self._tolerance) - n

    def available(self, kind: Kind) -> int:
        return self._stores[kind].n if kind in self._stores else 0

    def replicates(self, kind: Kind, start: int, stop: int) -> Replicates:
        first = self._stores[kind].first(stop) if stop else {}
        return {name: values[start:] for name, values in first.items()}

    def evidence(self, n: int) -> Evidence:
        done = {kind: store.first(n) for kind, store in list(self._stores.items())}
        return Evidence(self.plan, n, self.settings.workers, None, done)
