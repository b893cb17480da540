import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import caviz
from caviz import CavizError, CavizWarning, codings

quick = settings(derandomize=True, deadline=None, max_examples=30, database=None)
seeds = st.integers(0, 2**32 - 1)
AWKWARD = ["<b>&amp;</b>", "say \"a\", 'b'", "a.b[0]", "back\\slash", "\U0001f375", "שלום", "a;b"]


def grids(cells, most=5):
    return st.integers(2, most).flatmap(
        lambda width: st.lists(st.lists(cells, min_size=width, max_size=width), min_size=2, max_size=most)
    )


def quietly(function, *args, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", CavizWarning)
        return function(*args, **options)


def accepted(function, data):
    try:
        return quietly(function, data)
    except CavizError:
        assume(False)


def random_people(rng, n_variables):
    sizes = rng.integers(2, 5, n_variables)
    return pd.DataFrame({f"q{i}": rng.choice(list("abcd")[:size], 40) for i, size in enumerate(sizes)})


def shuffled(frame, rng):
    return frame.iloc[rng.permutation(len(frame)), rng.permutation(frame.shape[1])]


def assert_same_fit(fit, other, rename=None):
    """Scalar products between points are free of the signs of axes, and of rotations among tied ones."""
    ours, theirs = fit.coordinates(), other.coordinates().rename(index=rename or {}, level=1)
    theirs = theirs.loc[ours.index]
    np.testing.assert_allclose(ours @ ours.T, theirs @ theirs.T, atol=1e-7)
    np.testing.assert_allclose(fit.inertias["inertia"], other.inertias["inertia"], atol=1e-9)


@quick
@given(grids(st.integers(0, 30)), seeds)
def test_order_labels_and_coding_do_not_change_a_ca(cells, seed):
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame(cells).rename(index="r{}".format, columns="c{}".format)
    fit = accepted(caviz.ca, frame)
    assert_same_fit(fit, quietly(caviz.ca, shuffled(frame, rng)))
    names = dict(zip(frame.index, rng.permutation(AWKWARD).tolist(), strict=False))
    assert_same_fit(fit, quietly(caviz.ca, frame.rename(names)), {new: old for old, new in names.items()})
    people = shuffled(quietly(codings.from_crosstab, frame), rng)
    assert_same_fit(fit, quietly(caviz.ca, people, rows="rows", columns="columns"))


@quick
@given(seeds, st.integers(2, 5), st.sampled_from(["indicator", "burt", "adjusted"]))
def test_order_labels_and_coding_do_not_change_an_mca(seed, n_variables, variant):
    rng = np.random.default_rng(seed)
    people = random_people(rng, n_variables)
    fit = accepted(lambda data: caviz.mca(data, variant=variant), people)
    names = dict(zip("abcd", rng.permutation(AWKWARD).tolist(), strict=False))
    for data, options, rename in (
        (shuffled(people, rng), {}, None),
        (people.replace(names), {}, {new: old for old, new in names.items()}),
        (codings.to_patterns(people), {"counts": "count"}, None),
        (codings.from_indicator(codings.to_indicator(people)), {}, None),
    ):
        assert_same_fit(fit, quietly(caviz.mca, data, variant=variant, **options), rename)


def assert_finite_fit(fit):
    for frame in (fit.coordinates(), fit.coordinates("standard"), fit.inertias, fit.contributions, fit.cos2):
        assert np.isfinite(frame.to_numpy(float)).all()


def assert_finite_regions(fit):
    boot = quietly(caviz.bootstrap, fit, n_resamples=99, rng=0)
    regions = quietly(boot.regions)
    assert np.isfinite(regions[regions["reliable"]].select_dtypes("number").to_numpy(float)).all()
    return regions


@settings(quick, max_examples=100)
@given(grids(st.floats(min_value=0) | st.integers(0, 3)))
def test_no_accepted_table_gives_a_non_finite_fit(cells):
    assert_finite_fit(accepted(caviz.ca, cells))


@settings(quick, max_examples=60)
@given(grids(st.sampled_from([0, 0, 1, 2, 5, 40, 10_000])))
def test_no_accepted_table_gives_a_non_finite_region_without_a_flag(cells):
    fit = accepted(caviz.ca, cells)
    assume(len(fit.inertias))
    assert_finite_regions(fit)


@settings(quick, max_examples=60)
@given(grids(st.sampled_from(["a", "b", "c", None]), most=7))
def test_no_accepted_answers_give_a_non_finite_result_without_a_flag(cells):
    fit = accepted(caviz.mca, cells)
    assert_finite_fit(fit)
    assume(len(fit.inertias))
    assert_finite_regions(fit)


@pytest.mark.parametrize(
    ("analysis", "data"),
    [
        (caviz.ca, [[30, 10, 20], [10, 30, 25]]),
        (caviz.ca, 30 * np.eye(3)),
        (caviz.ca, 10 + 30 * np.eye(4)),
        (caviz.mca, {"a": list("xxyy") * 20, "b": list("uuuv") * 20}),
        (caviz.mca, {"a": list("xyz") * 20, "copy": list("xyz") * 20, "b": list("uuvv") * 15}),
    ],
    ids=["2 x k", "perfect association", "tied axes", "one real axis", "duplicate variables"],
)
def test_degenerate_data_gets_finite_regions(analysis, data):
    regions = assert_finite_regions(quietly(analysis, data))
    assert np.isfinite(regions[["x", "var_x", "semi_major"]].to_numpy()).all()


def test_exact_independence_is_stated():
    with pytest.raises((CavizError, CavizWarning), match="independen"):
        caviz.ca(np.outer([1, 2, 3], [10, 20, 30]))


def test_percentages_are_mapped_but_resampled_only_with_their_sample_size(table):
    shares = 100 * table / table.to_numpy().sum()
    fit = quietly(caviz.ca, shares)
    assert_same_fit(caviz.ca(table), fit)
    with pytest.raises(CavizError, match="n="):
        caviz.bootstrap(fit, n_resamples=99)
    assert assert_finite_regions(quietly(caviz.ca, shares, n=5000))["reliable"].all()


def test_awkward_labels_appear_as_typed(upload):
    frame = pd.DataFrame(np.arange(14).reshape(7, 2) + 1, AWKWARD, ["x", "y"])
    for data in (frame, upload(frame.to_csv()), upload(frame.to_csv(sep=";"))):
        assert caviz.ca(data).coordinates().loc["rows"].index.tolist() == AWKWARD


def test_a_note_from_reading_warns_once_and_stays_on_the_fit(table, upload):
    frame = caviz.read(upload("Eyes\n" + table.to_csv()))
    with pytest.warns(CavizWarning, match="'Eyes'") as caught:
        fit = caviz.ca(frame)
    assert tuple(str(warning.message) for warning in caught) == tuple(fit.notes)
    assert len(caught) == 1


def test_whole_numbered_weights_are_pointed_out_until_their_effective_size_is_given(tea):
    data = tea[["Tea", "how"]].assign(weight=np.resize([1000, 3000], 300))
    for analyse in (caviz.mca, caviz.ca):
        with pytest.warns(caviz.CavizWarning, match="600,000 individuals.*weights='weight'"):
            analyse(data, counts="weight")
        assert analyse(data, counts="weight", n=240).notes == ()
