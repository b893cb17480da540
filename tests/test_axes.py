"""Which axes are more than noise."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import caviz
from tests.references import close


def latent_classes(rng, n_classes, n, p=6):
    """Each class favours its own answer, so there are ``n_classes - 1`` real axes."""
    classes = rng.integers(n_classes, size=(n, 1))
    return pd.DataFrame(np.where(rng.random((n, p)) < 0.5, classes, rng.integers(4, size=(n, p)))).astype(str)


def test_with_two_columns_it_is_pearsons_test():
    table = np.array([[520, 480], [470, 530], [500, 500], [530, 470]])
    found = caviz.bootstrap(caviz.ca(table), 9999).test_axes().loc[1]
    assert found["p_value"] == pytest.approx(stats.chi2_contingency(table).pvalue, abs=0.005)
    assert found["noise"] == pytest.approx(np.sqrt(stats.chi2.ppf(0.95, 3) / table.sum()), rel=0.02)


def test_the_last_axis_of_a_table_is_tested_by_its_own_chi_squared():
    fit = caviz.ca(caviz.datasets.load("caithness"))
    expected = stats.chi2.sf(fit.n * fit.inertias.loc[3, "inertia"], 2)
    assert caviz.bootstrap(fit, 4999).test_axes().loc[3, "p_value"] == pytest.approx(expected, abs=0.07)


def test_two_variables_are_tested_as_their_table_is():
    answers = caviz.datasets.load("wg93")[["A", "B"]]
    fits = caviz.mca(answers), caviz.ca(answers, rows="A", columns="B")
    as_mca, as_table = (caviz.bootstrap(fit, 1999).test_axes() for fit in fits)
    close(as_mca["noise"][:3], as_table["noise"][:3], rtol=0.08)


@pytest.mark.parametrize("n_real", [0, 1, 2])
@pytest.mark.parametrize("options", [{}, {"passive": [("0", "3")]}, {"variant": "indicator"}])
def test_it_finds_the_real_axes_and_seldom_one_more(n_real, options):
    rng, found = np.random.default_rng(n_real), []
    for _ in range(20):
        fit = caviz.mca(latent_classes(rng, n_real + 1, 400), **options)
        frame = caviz.bootstrap(fit, 59, n_axes=3, rng=rng, workers=1).test_axes()
        assert frame["p_value"].is_monotonic_increasing
        assert (frame["p_value"][1] <= 0.05) == (frame["singular_value"][1] > frame["noise"][1])
        found.append((frame["p_value"] <= 0.05).sum())
    assert min(found) == n_real
    assert np.count_nonzero(np.array(found) > n_real) <= 3


def test_copies_within_a_cluster_do_not_make_noise_look_real():
    answers = latent_classes(np.random.default_rng(1), 1, 200)
    copies = answers.loc[answers.index.repeat(5)].rename_axis("person").reset_index()
    as_if_simple = caviz.bootstrap(caviz.mca(copies.drop(columns="person")), 99).test_axes()
    by_design = caviz.bootstrap(caviz.mca(copies, clusters="person"), 99).test_axes()
    assert as_if_simple.loc[1, "p_value"] == 0.01
    assert by_design.loc[1, "p_value"] > 0.1


def test_words_that_occur_once_do_not_make_noise_look_real():
    rng, p_values = np.random.default_rng(3), []
    for _ in range(30):
        words = np.append(np.arange(60), rng.integers(60, 70, 100))
        fit = caviz.ca(pd.crosstab(rng.permutation(np.arange(160) % 8), words).to_numpy())
        p_values.append(caviz.bootstrap(fit, 39, n_axes=1, rng=rng).test_axes().loc[1, "p_value"])
    assert np.mean(p_values) > 0.4
    assert np.mean(np.array(p_values) <= 0.05) <= 0.1
