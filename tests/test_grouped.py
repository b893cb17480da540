"""Very large samples are resampled in random groups."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import caviz
from caviz.designs import grouped, parts
from caviz.designs.catalogue import find_design
from tests.references import close

pytestmark = pytest.mark.filterwarnings("ignore::caviz.CavizWarning")
ANSWERS = ["V1", "V2", "V3", "V4"]


def survey(n, seed=0):
    """Related answers, in sorted rows. The last category of V1 has 12 members."""
    rng = np.random.default_rng(seed)
    trait = np.sort(rng.normal(size=n))
    codes = {name: np.digitize(trait + rng.normal(size=n), [-1, 0, 1]) for name in ANSWERS}
    codes["V1"][rng.choice(n, 12, replace=False)] = 4
    design = {
        "weight": rng.lognormal(0, 0.5, n),
        "stratum": np.digitize(trait, [-3.4, 0]),
        "home": np.arange(n) // 2,
    }
    return pd.DataFrame({name: pd.Categorical(column) for name, column in codes.items()} | design)


@pytest.fixture(scope="module")
def large():
    return survey(200_001)


def test_grouping_is_the_default_above_200_000_individuals_and_the_result_says_so(large):
    boot = caviz.bootstrap(caviz.mca(large[ANSWERS]), 20)
    assert (boot.resampling, "20 grouped replicates" in repr(boot)) == ("grouped", True)
    assert boot.fit.design.endswith("200,001 individuals. They are resampled in 4,096 random groups.")
    assert len(pickle.dumps(boot)) < len(pickle.dumps(caviz.mca(large[ANSWERS]))) + 200_000
    assert caviz.bootstrap(boot.fit, 2, resampling="multinomial").modes == boot.modes
    frequencies = large[ANSWERS].value_counts().loc[lambda counts: counts > 0].reset_index()
    for exact in (caviz.mca(large[ANSWERS][1:]), caviz.mca(frequencies, counts="count")):
        assert caviz.bootstrap(exact, 2).resampling == "multinomial"


def test_a_large_survey_is_grouped_unless_its_clusters_are_few(large):
    options = {"variables": ANSWERS, "weights": "weight", "guess": False}
    fit = caviz.mca(large, strata="stratum", clusters="home", **options)
    assert (caviz.bootstrap(fit, 2).resampling, "3 strata" in fit.design) == ("grouped", True)
    few = caviz.mca(large.assign(home=large["home"] // 100), clusters="home", **options)
    assert caviz.bootstrap(few, 2).resampling == "clusters"


@pytest.mark.parametrize(
    "design", [{}, {"weights": "weight"}, {"weights": "weight", "strata": "stratum", "clusters": "home"}]
)
def test_every_count_varies_as_in_the_exact_design_however_rare_it_is(design):
    model = caviz.mca(survey(40_000), variables=ANSWERS, guess=False, **design)._model
    drawn = find_design(model.totals, "grouped").draw(np.random.default_rng(0), 0, 4000)
    counts, members = np.einsum("bii->bi", drawn), model.members()
    exact = np.sqrt(model.design.covariance(members, members).diagonal())
    shares = model.totals.matrix.diagonal() / model.totals.counts.sum()
    assert np.abs(counts.mean(axis=0) / model.totals.counts.sum() - shares).max() < 0.1 * exact.max() / 40_000
    close(counts.std(axis=0), exact, rtol=0.06)


@pytest.mark.parametrize("variant", ["adjusted", "doubled"])
@pytest.mark.parametrize("most_bytes", [2**30, 2**19, 0])
def test_summed_groups_give_the_matrices_of_the_individuals_that_they_hold(monkeypatch, variant, most_bytes):
    monkeypatch.setattr(parts, "_MOST_BYTES", most_bytes)
    monkeypatch.setattr(grouped, "N_GROUPS", 1024)
    totals = caviz.mca(survey(20_000)[ANSWERS], variant=variant)._model.totals
    design = find_design(totals, "grouped")
    counts = design.draw_counts(np.random.default_rng(0), 0, 5)
    np.testing.assert_array_equal(design.draw(np.random.default_rng(0), 0, 5), totals.matrices(counts))
    close(design._groups.sum(axis=0), totals.counts)
    assert ("512 random groups" in design.describe()) == (most_bytes == 2**19 and variant == "adjusted")


@pytest.mark.parametrize(("a", "b"), [(0, 1), (2, 3), (1, 4)])
def test_swapping_groups_varies_as_swapping_individuals_does(a, b):
    model = caviz.mca(survey(40_000)[ANSWERS])._model
    pair = model.pair(a, b)
    lines = find_design(model.totals, "grouped").swapper(pair)(np.random.default_rng(0), 2000)
    n, k = pair.counts.sum(), pair.n_first
    shares = pair.counts @ sparse.csr_array(pair.members) / n
    deviations = np.sqrt(k * shares * (1 - shares) * (n - k) / (n - 1))  # hypergeometric
    assert np.abs((lines.mean(axis=0) - k * shares) / deviations).max() < 0.12
    close(lines.std(axis=0), deviations, rtol=0.08)
    close(lines.sum(axis=1), 3 * k)
