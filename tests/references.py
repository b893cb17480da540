"""Access to values from independent software. See reference/README.md."""

import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import caviz

HERE = Path(__file__).parent / "reference"
TABLES = ["caithness", "smoke", "author", "dream", "attachment", "suicide"]
SURVEYS = ["tea", "wg93", "nishisato", "osteo"]


def path(name, suffix):
    if name in caviz.datasets.names():
        return HERE / ("replay" if suffix in ("replay.json", "draws.npz") else "fits") / f"{name}.{suffix}"
    if not os.environ.get("CAVIZ_EXTERNAL_REFERENCE"):
        pytest.skip("CAVIZ_EXTERNAL_REFERENCE does not name a folder with the data that are not bundled")
    return Path(os.environ["CAVIZ_EXTERNAL_REFERENCE"]) / f"{name}.{suffix}"


def data(name):
    if name in caviz.datasets.names():
        return caviz.datasets.load(name)
    return pd.read_csv(path(name, "csv"), index_col=0 if name in TABLES else None)


def values(name, kind):
    return json.loads(path(name, f"{kind}.json").read_text(encoding="utf-8"))


def draws(name):
    with np.load(path(name, "draws.npz")) as file:
        return file["draws"]


def in_order(frame, reference):
    """The frame's rows in the order of the reference's points."""
    return frame.loc[[tuple(point) for point in reference["points"]]] if "points" in reference else frame


def signs(ours, theirs):
    return np.sign((np.asarray(ours) * np.asarray(theirs)).sum(axis=0))


def close(ours, theirs, rtol=1e-8):
    np.testing.assert_allclose(np.asarray(ours), theirs, rtol=rtol, atol=1e-12)
