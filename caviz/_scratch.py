"""Work space that each thread reuses from one block of replicates to the next.

Fresh temporaries of a few megabytes go back to the system after every block, and faulting them in again
takes a third of a run's time.
"""

import contextlib
import math
import threading
from collections import deque

import numpy as np

from caviz._base import FloatArray

_MOST_KEPT = 2**19  # numbers in one buffer; larger work gets a fresh array
_own = threading.local()
_spare: deque[dict[str, FloatArray]] = deque(maxlen=8)  # the buffers of threads that have ended


class _Lease:
    """A thread's buffers, which pass to a later thread when it ends."""

    def __init__(self) -> None:
        self._spare, self.buffers = _spare, {}
        with contextlib.suppress(IndexError):
            self.buffers = _spare.pop()

    def __del__(self) -> None:
        self._spare.append(self.buffers)


def scratch(slot: str, *shape: int) -> FloatArray:
    """An array with arbitrary content, which is valid until this thread asks for the same slot again."""
    size = math.prod(shape)
    if size > _MOST_KEPT:
        return np.empty(shape)
    if not hasattr(_own, "lease"):
        _own.lease = _Lease()
    buffers = _own.lease.buffers
    if slot not in buffers or buffers[slot].size < size:
        buffers[slot] = np.empty(size)
    array: FloatArray = buffers[slot][:size].reshape(shape)
    return array
