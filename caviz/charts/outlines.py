"""An ellipse as a chart needs it: its vertices, and the room that it takes."""

from typing import Any

import numpy as np

from caviz._base import FloatArray
from caviz.charts import style
from caviz.regions.spread import Spread

#: The room for a region comes from this many first replicates, so that a live map's ranges stay calm.
REACH_FROM = 64


def reach_of(spread: Spread) -> FloatArray:
    """(point, 2): the room that a region needs at the usual levels."""
    return np.asarray(2.8 * np.sqrt(np.nan_to_num(np.einsum("paa->pa", spread.in_plane()[1]))))


def outline(shape: dict[str, Any], point: int) -> FloatArray:
    """Offsets from the centre to the outline, for `Spread.ellipses`; none if it cannot be drawn."""
    major, minor, degrees = (shape[name][point] for name in ("semi_major", "semi_minor", "angle"))
    turn = np.linspace(0, 2 * np.pi, style.VERTICES if np.isfinite(major) else 0, endpoint=False)
    vertices = (major * np.cos(turn) + 1j * minor * np.sin(turn)) * np.exp(1j * np.radians(degrees))
    return np.column_stack([vertices.real, vertices.imag])
