"""Checking the axes that a user asks for."""

import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np

from caviz._base import CavizError, IntArray

#: Axes as the public functions take them. They count from 1.
AxisNumbers = int | Sequence[int] | IntArray

INDEPENDENT = "The variables are exactly independent, so there is no axis and no map to draw."


def check_axes(axes: Any, available: int, *, plane: bool = True, kept: int | None = None) -> IntArray:
    """Axis numbers as positions. The first plane of a one-axis solution is that axis."""
    if available == 0:
        raise CavizError(INDEPENDENT)
    chosen = list(axes) if isinstance(axes, tuple | list | range | np.ndarray) else [axes]
    whole = all(isinstance(axis, numbers.Integral) and not isinstance(axis, bool) for axis in chosen)
    if not whole or not chosen or len(set(chosen)) < len(chosen) or (plane and len(chosen) > 2):
        raise CavizError(f"axes={axes!r} is not usable. Give different axis numbers, such as axes=(1, 2).")
    if 1 in (available, kept) and chosen == [1, 2]:
        chosen = [1]
    if min(chosen) < 1 or max(chosen) > available:
        raise CavizError(f"axes={axes!r} is out of range: this map has the axes 1 to {available}.")
    if kept is not None and max(chosen) > kept:
        raise CavizError(
            f"axes={axes!r} is out of range: the bootstrap kept the first {kept}. "
            f"Run it with n_axes={max(chosen)}, on a fit whose variant has that axis."
        )
    return np.array([axis - 1 for axis in chosen])
