"""Peeled convex hulls: regions that assume no shape."""

import numpy as np

from caviz._base import FloatArray, IntArray


def peeled_hull(cloud: FloatArray, level: float) -> FloatArray:
    """The (vertex, 2) outline of what is left after peeling hulls while ``level`` of the cloud remains."""
    cloud = cloud[np.isfinite(cloud).all(axis=1)]
    needed = max(1, np.ceil(level * len(cloud) - 1e-9))
    while len(cloud):
        outline = _outline(cloud)
        on_outline = (cloud[:, None, :] == cloud[outline]).all(axis=2).any(axis=1)  # with their duplicates
        if len(cloud) - np.count_nonzero(on_outline) < needed:
            return cloud[outline]
        cloud = cloud[~on_outline]
    return cloud


def _outline(cloud: FloatArray) -> IntArray:
    from scipy.spatial import ConvexHull, QhullError

    try:
        return np.asarray(ConvexHull(cloud).vertices)
    except QhullError:  # the points lie on a line, so its ends are the hull
        along = cloud[:, np.argmax(np.ptp(cloud, axis=0))]
        return np.unique([along.argmin(), along.argmax()])
