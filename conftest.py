"""Settings shared by the tests and the docstring examples."""

import pytest
from hypothesis import settings

import caviz

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _caviz_in_examples(doctest_namespace):
    doctest_namespace["caviz"] = caviz
