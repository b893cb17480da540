"""What an axis means: test values, eta2, correlations and the description."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import caviz
from tests import references
from tests.references import close

REFERENCE = references.values("tea", "described")
ACTIVE = caviz.datasets.load("tea")
TEA = ACTIVE.join(pd.read_csv(references.HERE / "tea-respondents.csv"))


def described_tea(**options):
    return caviz.mca(TEA, supplementary=["sex", "SPC", "age"], **options)


@pytest.mark.parametrize("variant", ["indicator", "adjusted", "burt"])
def test_test_values_eta2_and_correlations_are_factominers_in_every_variant(variant):
    fit, theirs, axes = described_tea(variant=variant), REFERENCE["supplementary"], [1, 2, 3]
    signs = references.signs(
        references.in_order(fit.coordinates(), REFERENCE)[axes], REFERENCE["coordinates"]
    )
    close(references.in_order(fit.test_values, theirs)[axes] * signs, theirs["test_value"])
    close(fit.eta2.loc[theirs["variables"], axes], theirs["eta2"])
    close(fit.correlations.loc[["age"], axes] * signs, REFERENCE["correlations"]["values"])


def test_the_mean_eta2_of_the_active_variables_is_the_indicator_inertia_with_weights_too():
    fit = caviz.mca(ACTIVE.assign(w=1 + np.arange(300) % 3), weights="w", variant="indicator")
    close(fit.eta2.mean(), fit.inertias["inertia"])


def test_a_tables_test_value_is_that_of_its_members_scores_on_the_other_side(smoke):
    for fit in (caviz.ca(smoke), caviz.nsca(smoke)):
        scores = np.repeat(np.tile(fit.coordinates().loc["smoking", 1], 5), smoke.to_numpy().ravel())
        is_first = np.arange(len(scores)) < smoke.iloc[0].sum()
        close(fit.test_values.iloc[0, 0], np.corrcoef(scores, is_first)[0, 1] * np.sqrt(len(scores) - 1))
    close(caviz.ca(smoke).eta2, np.tile(caviz.ca(smoke).inertias["inertia"], (2, 1)))


def test_a_correlation_is_weighted_and_uses_the_rows_that_have_the_measurement():
    data = TEA.assign(w=1.0 + np.arange(300) % 4, age=TEA["age"].mask(TEA.index % 7 == 0) + 1e9 + 0.5)
    data.loc[:9, "w"] = 0
    fit = caviz.mca(data, variables=list(ACTIVE), supplementary="age", weights="w")
    both = fit.individuals(axes=[2]).join(data[["age", "w"]]).dropna()
    covariance = np.cov(both[2], both["age"] - 1e9, aweights=both["w"])
    close(fit.correlations.loc["age", 2], covariance[0, 1] / np.sqrt(covariance.diagonal().prod()))


@pytest.mark.parametrize("given", ["clusters", "resampler"])
def test_copies_within_a_cluster_add_no_certainty(given):
    copies = TEA.loc[TEA.index.repeat(6)].rename_axis("person").reset_index()
    keywords = {"variables": list(ACTIVE), "supplementary": ["sex", "age"]}
    if given == "clusters":
        boot = caviz.bootstrap(caviz.mca(copies, clusters="person", **keywords), 299, n_axes=2)
    else:
        draws = np.random.default_rng(0).multinomial(300, [1 / 300] * 300, 299).repeat(6, axis=1)
        boot = caviz.bootstrap(caviz.mca(copies, **keywords), resampling=draws, n_axes=2)
    ours, single = boot.describe(2), caviz.bootstrap(caviz.mca(TEA, **keywords), 299, n_axes=2).describe(2)
    close(
        ours.supplementary["test_value"].sort_index(), single.supplementary["test_value"].sort_index(), 0.15
    )
    widths = [(each.correlations["high"] - each.correlations["low"]).item() for each in (ours, single)]
    assert widths[0] == pytest.approx(widths[1], rel=0.15)


def test_test_values_of_an_unrelated_variable_are_standard_normal_in_cluster_samples():
    population = caviz.simulate("medium", 3, 3, size=20_000, cluster_size=10, intraclass=0.5, rng=5)
    rng, values = np.random.default_rng(5), []
    for _ in range(150):
        sample = population.sample(300, rng=rng)
        sample["region"] = (sample["cluster"].factorize()[0] % 2).astype(str)
        fit = caviz.mca(sample, variables=["V1", "V2", "V3"], supplementary="region", clusters="cluster")
        values.append(fit.test_values.loc[("region", "0"), 1])
    assert np.std(values) == pytest.approx(1, abs=0.2)  # it is 2 if the clusters are ignored


def test_the_interval_of_a_correlation_is_about_fishers():
    found = caviz.bootstrap(described_tea()).describe(2).correlations.loc["age"]
    theirs = stats.pearsonr(TEA["age"], described_tea().individuals()[2]).confidence_interval()
    assert [found["low"], found["high"]] == pytest.approx(theirs, abs=0.025)


def test_the_poles_hold_the_categories_that_contribute_more_than_the_average():
    fit = described_tea()
    description, contributions = fit.describe(2), fit.contributions[2]
    poles = description.poles
    assert set(poles.index) == set(contributions.index[contributions > 1 / 45])
    assert ((poles["pole"] == "positive") == (fit.coordinates()[2][poles.index] > 0)).all()
    assert all(group.is_monotonic_decreasing for _, group in poles.groupby("pole")["contribution"])
    assert poles.loc[("where", "tea shop"), "count"] == (TEA["where"] == "tea shop").sum()
    assert description.supplementary["test_value"].abs().is_monotonic_decreasing
    assert "“tea shop” (where)" in str(description)


def test_the_sentence_names_only_categories_whose_side_is_certain():
    table = pd.DataFrame([[60, 20], [20, 60], [0, 4]], ["left", "right", "rare"], ["a", "b"])
    table.loc["middle"] = [40, 40]
    table.loc[["left", "right"]] = [[48, 32], [38, 42]]
    table.loc["far"] = [30, 5]
    boot = caviz.bootstrap(caviz.ca(table))
    assert "“rare”" in str(boot.fit.describe())
    assert "“rare”" not in str(boot.describe())
    assert "“far”" in str(boot.describe())
    interval = boot.regions("calibrated", axes=1).loc[boot.describe().poles.index]
    close(boot.describe().poles["high"], interval["x"] + interval["semi_major"])


def test_an_axis_of_noise_gets_no_story():
    noise = caviz.mca(caviz.simulate("none", 6, 4, size=5000).sample(300))
    sentence = str(caviz.bootstrap(noise, 199).describe())
    assert "cannot be told from noise" in sentence
    assert "“" not in sentence


def test_a_description_keeps_labels_as_text(smoke):
    page = caviz.ca(smoke.rename(columns={"none": "<b>x"})).describe()._repr_html_()
    assert "<b>" not in page
    assert page.count("&lt;b&gt;x") == 2


@pytest.mark.parametrize(("axis", "message"), [(9, "1 to 3"), ((1, 2), "one axis at a time"), (0, "1 to 3")])
def test_a_wrong_axis_is_refused(smoke, axis, message):
    for result in (caviz.ca(smoke), caviz.bootstrap(caviz.ca(smoke), 9)):
        with pytest.raises(caviz.CavizError, match=message):
            result.describe(axis)
