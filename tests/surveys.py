"""Replicate weights for tests, made by their textbook definitions."""

import numpy as np
from scipy.linalg import hadamard


def jackknife(frame, weight, stratum, cluster):
    """The keywords for the stratified jackknife, which leaves out one cluster at a time."""
    columns, scales = [], []
    for (s, c), _ in frame.groupby([stratum, cluster]):
        inside = (frame[stratum] == s).to_numpy()
        m = frame.loc[inside, cluster].nunique()
        columns.append(frame[weight] * np.where(inside, (frame[cluster] != c) * m / (m - 1), 1))
        scales.append((m - 1) / m)
    return {"replicate_weights": np.column_stack(columns), "replicate_scale": np.array(scales)}


def fay(frame, weight, stratum, cluster, rho):
    """The keywords for Fay's balanced half samples, with two clusters a stratum. ``rho=0`` gives BRR."""
    strata = np.unique(frame[stratum], return_inverse=True)[1]
    halves = np.where(frame[cluster] == frame.groupby(stratum)[cluster].transform("min"), 1, -1)
    signs = hadamard(1 << int(strata.max() + 1).bit_length())[1:][strata] * halves[:, None]
    weights = frame[[weight]].to_numpy() * (1 + (1 - rho) * signs)
    return {"replicate_weights": weights, "replicate_scale": 1 / (signs.shape[1] * (1 - rho) ** 2)}
