"""What every analysis, under every design, does in every mode."""

import functools
import pickle
import typing

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import caviz
from caviz.analysis.catalogue import ANALYSES, FUNCTIONS, AnalysisName
from caviz.designs.catalogue import DESIGNS, DesignName, designs_of
from caviz.regions.modes import MODES, ModeName
from tests.references import close
from tests.surveys import jackknife

PEOPLE = caviz.simulate(
    "medium", 3, 4, rng=3, size=9000, cluster_size=(4, 8), intraclass=0.2, n_strata=2, weight_spread=0.4
).sample(360)
TABLE = {"rows": "V1", "columns": "V2"}
ANSWERS = {"variables": ["V1", "V2", "V3"]}
FITS = {
    "ca": (caviz.ca, TABLE),
    "ca with a supplementary row": (caviz.ca, TABLE | {"supplementary": {"rows": ["3"]}}),
    "nsca": (caviz.nsca, TABLE),
    "mca": (caviz.mca, ANSWERS),
    "mca with a supplementary variable": (caviz.mca, {"variables": ["V1", "V2"], "supplementary": "V3"}),
    "specific mca": (caviz.mca, ANSWERS | {"passive": [("V2", "3")], "variant": "indicator"}),
    "doubled": (caviz.mca, ANSWERS | {"variant": "doubled"}),
}
SAMPLINGS = {
    "simple": {},
    "weights": {"weights": "weight"},
    "strata": {"strata": "stratum"},
    "clusters": {"weights": "weight", "strata": "stratum", "clusters": "cluster"},
    "jackknife": {"weights": "weight", **jackknife(PEOPLE, "weight", "stratum", "cluster")},
}


@functools.cache
def fit_of(analysis, sampling):
    if analysis == "replicated":
        tables = pd.crosstab([np.arange(len(PEOPLE)) % 12, PEOPLE["V1"]], PEOPLE["V2"], dropna=False)
        return caviz.ca_replicated([tables.loc[part] for part in range(12)])
    function, keywords = FITS[analysis]
    unused = {"weight", "stratum", "cluster"} - {
        x for x in SAMPLINGS[sampling].values() if isinstance(x, str)
    }
    return function(PEOPLE.drop(columns=list(unused)), **keywords, **SAMPLINGS[sampling])


def poisson_resampler(fit):
    counts = fit.table.to_numpy() if isinstance(fit, caviz.TableFit) else np.ones(len(PEOPLE))
    return functools.partial(np.random.Generator.poisson, lam=counts)


CASES = [
    (analysis, sampling, name)
    for analysis, sampling in [*((a, s) for a in FITS for s in SAMPLINGS), ("replicated", "simple")]
    for name in [*designs_of(fit_of(analysis, sampling)._model.totals), *["custom"] * (sampling == "simple")]
    if name != "grouped" or sampling in ("simple", "clusters")
]


def run(case, n_resamples, **options):
    fit = fit_of(*case[:2])
    resampling = poisson_resampler(fit) if case[2] == "custom" else case[2]
    return caviz.bootstrap(fit, n_resamples, resampling=resampling, n_axes=2, rng=1, **options)


def test_the_cases_reach_every_analysis_design_and_mode_and_the_types_name_them_all():
    boots = [run(case, 1) for case in CASES]
    assert {boot.fit._origin.function for boot in boots} == FUNCTIONS.keys()
    assert {type(boot._replicates.design) for boot in boots} > set(DESIGNS)
    assert {mode for boot in boots for mode in boot.modes} == MODES.keys() == set(typing.get_args(ModeName))
    assert {boot.resampling for boot in boots} == {*typing.get_args(DesignName), "custom"}
    assert set(typing.get_args(AnalysisName)) == ANALYSES.keys()


@pytest.mark.filterwarnings("ignore:Axes . and . have nearly equal")
@pytest.mark.parametrize("case", CASES, ids=" - ".join)
def test_every_mode_gives_sound_repeatable_regions_or_is_refused_by_name(case):
    boot = run(case, 40, workers=2)
    again = pickle.loads(pickle.dumps(run(case, 40, workers=1)))
    in_parts = run(case, 13).extend(27)
    for mode in MODES:
        if mode not in boot.modes:
            with pytest.raises(caviz.CavizError, match=f"mode='{mode}'.*Use one of"):
                boot.regions(mode)
            continue
        regions = boot.regions(mode)
        assert regions.index.equals(boot.fit.coordinates().index)
        close(regions[["x", "y"]], boot.summary(mode)[["coordinate_1", "coordinate_2"]])
        assert (np.isfinite(regions["area"]) & (regions["semi_major"] > 0)).all()
        assert (boot.regions(mode, level=0.6)["semi_major"] < regions["semi_major"]).all()
        pd.testing.assert_frame_equal(again.regions(mode), regions, check_exact=True)
        if mode != "matched" and case[2] != "balanced":
            pd.testing.assert_frame_equal(in_parts.regions(mode), regions, check_exact=True)
    first, second = boot.fit.coordinates().index[:2]
    assert 1 / 41 <= boot.compare(first, second).p_value == boot.compare(second, first).p_value <= 1


@pytest.mark.parametrize("case", [case for case in CASES if "fixed" not in case[2]], ids=" - ".join)
def test_a_designs_resamples_centre_on_the_sample_and_vary_as_its_formula_says(case):
    replicates = run(case, 1500 if case[2] == "balanced" else 1)._replicates
    design, totals = replicates.design, replicates.model.totals
    drawn = design.draw(np.random.default_rng(0), 0, 1500)
    errors = (drawn.mean(axis=0) - totals.matrix) / (drawn.std(axis=0) / np.sqrt(1500) + 1e-9)
    assert np.abs(errors).max() < 4.5

    # A contrast whose mean is zero, so that it does not matter whether the total is fixed.
    first, second = np.zeros((2, *totals.matrix.shape))
    first[0, -1], second[1, -2] = (
        1 / totals.matrix[0, -1] if totals.matrix[0, -1] else 0,
        1 / totals.matrix[1, -2],
    )
    contrast = (first - second).ravel()
    by_unit = totals.matrices(np.eye(len(totals.counts))).reshape(len(totals.counts), -1) @ contrast
    formula = design.covariance(*[sparse.csr_array(by_unit[:, None])] * 2).item()
    assert (drawn.reshape(1500, -1) @ contrast).var() == pytest.approx(formula, rel=0.15)


@pytest.mark.parametrize("analysis", FITS)
@pytest.mark.parametrize("sampling", ["simple", "clusters", "jackknife"])
def test_delta_is_the_derivative_of_the_fit_times_the_designs_covariance(analysis, sampling):
    model = fit_of(analysis, sampling)._model
    counts, step, geometry = model.totals.counts, 1e-5, model.solution.geometry

    def coordinates(changed):
        solution = type(model.solution)(geometry, model.totals.matrices(changed[None])[0], None, None)
        values, vectors = (part[0][..., :2] for part in geometry.decompose(solution.matrix[None], None))
        vectors = vectors * np.sign(np.sum(vectors * model.solution.vectors[:, :2], axis=0))
        positions = type(solution)(geometry, solution.matrix, values, vectors).positions()
        return (positions * model.default_map.stretch(values, model.active, model.exponent("principal")))[
            :, 0
        ]

    nudges = step * np.eye(len(counts)) * (counts > 0)
    slopes = sparse.csr_array(
        [(coordinates(counts + d) - coordinates(counts - d)) / (2 * step) for d in nudges]
    )
    found = caviz.bootstrap(fit_of(analysis, sampling), 1).summary("delta")["sd_1"] ** 2
    close(found, model.design.covariance(slopes, slopes).diagonal(), rtol=1e-4)
