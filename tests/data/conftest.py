import io

import numpy as np
import pandas as pd
import pytest

from caviz.data import Table


@pytest.fixture
def table():
    return pd.DataFrame(
        [[1326, 38, 241], [688, 116, 2584], [343, 84, 909], [98, 48, 403]],
        index=["blue", "light green", "médium", "dark"],
        columns=["fair", "red", "café"],
    )


@pytest.fixture
def people():
    rng = np.random.default_rng(0)
    return pd.DataFrame(
        {
            "drink": rng.choice(["thé", "black tea", "None"], 40),
            "sugar": rng.choice(["yes", "no"], 40),
            "score": rng.integers(1, 5, 40),
        }
    )


@pytest.fixture
def upload():
    """Makes a file object as a browser's upload arrives."""

    def make(content, name="data.csv"):
        file = io.BytesIO(content.encode() if isinstance(content, str) else content)
        file.name = name
        return file

    return make


@pytest.fixture
def content():
    """Reduces a table or answers to what a fit depends on, for comparing with ==."""

    def reduce(result):
        if isinstance(result, Table):
            return result.rows.categories, result.columns.categories, result.counts.tolist()
        variables = [(variable.name, variable.categories) for variable in result.variables]
        return variables, result.n_active, result.patterns.tolist(), result.counts.tolist()

    return reduce
