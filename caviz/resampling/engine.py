"""The engine, a generator of batches, and the store that they are gathered in."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from caviz._base import frozen
from caviz.resampling.experiment import Experiment, Replicates


def batches(experiment: Experiment, start: int, stop: int) -> Iterator[Callable[[], Replicates]]:
    """The work of replicates ``start`` to ``stop``, in order: one call per batch, to be made anywhere."""
    while start < stop:
        end = min(stop, (start // experiment.block_size + 1) * experiment.block_size)
        yield partial(experiment.run, start, end)
        start = end


class Store:
    """Replicates in order. It only ever grows, so what `first` hands out stays valid."""

    def __init__(self, replicates: Replicates | None = None) -> None:
        self._arrays = dict(replicates or {})
        self.n = len(next(iter(self._arrays.values()), ()))

    def add(self, batch: Replicates, expected: int) -> None:
        """Append a batch. When room runs out, make room for ``expected`` replicates in all."""
        stop = self.n + len(next(iter(batch.values())))
        for name, values in batch.items():
            array = self._arrays.get(name, values[:0])
            if len(array) < stop:
                grown = np.empty((max(stop, expected), *values.shape[1:]))
                grown[: self.n] = array[: self.n]
                self._arrays[name] = array = grown
            array[self.n : stop] = values
        self.n = stop

    def first(self, count: int) -> Replicates:
        count = min(count, self.n)  # read first, and the arrays copied, as another thread may be adding
        return {name: frozen(array[:count]) for name, array in self._arrays.copy().items()}
