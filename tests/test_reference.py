"""Agreement with other software, and with published figures."""

import numpy as np
import pytest

import caviz
from caviz.regions.delta import singular_value_covariance
from tests import references as ref


@pytest.mark.parametrize("name", ref.TABLES)
def test_ca_equals_factominer(name):
    fit, theirs = caviz.ca(ref.data(name)), ref.values(name, "fit")
    axes = list(range(1, len(theirs["principal"][0]) + 1))
    ours = fit.coordinates()[axes]
    ref.close(fit.inertias["inertia"][: len(theirs["inertia"])], theirs["inertia"])
    ref.close(ours * ref.signs(ours, theirs["principal"]), theirs["principal"])
    ref.close(fit.contributions[axes], theirs["contribution"])
    ref.close(fit.cos2[axes], theirs["cos2"])


@pytest.mark.parametrize("variant", ["adjusted", "burt", "indicator"])
@pytest.mark.parametrize("name", ref.SURVEYS)
def test_mca_equals_mjca(name, variant):
    fit, reference = caviz.mca(ref.data(name), variant=variant), ref.values(name, "fit")
    ours, theirs = ref.in_order(fit.coordinates(), reference)[[1, 2]], reference[variant]
    ref.close(fit.inertias["inertia"][:2], theirs["inertia"])
    ref.close(fit.total_inertia, theirs["total_inertia"])
    ref.close(ours * ref.signs(ours, theirs["principal"]), theirs["principal"])


def check_regions(ours, theirs):
    signs = ref.signs(ours[["x", "y"]], theirs["xy"])
    ref.close(ours[["x", "y"]] * signs, theirs["xy"])
    ref.close(ours[["var_x", "var_y"]], theirs["var"])
    ref.close(ours["cov_xy"] * signs.prod(), theirs["cov_xy"])


@pytest.mark.parametrize("name", ref.SURVEYS)
def test_barycentric_equals_factominer(name):
    reference = ref.values(name, "fit")
    ours = caviz.bootstrap(caviz.mca(ref.data(name)), 1).regions("barycentric")
    check_regions(ref.in_order(ours, reference), reference["barycentric"])


@pytest.mark.parametrize("name", ref.TABLES + ref.SURVEYS[:-1])
def test_replayed_resamples_give_the_regions_of_cabootcrs(name):
    fit = (caviz.ca if name in ref.TABLES else caviz.mca)(ref.data(name))
    boot, reference = caviz.bootstrap(fit, resampling=ref.draws(name)), ref.values(name, "replay")
    assert boot.n_resamples == 199
    for mode in set(reference) - {"points"}:
        for column, level in enumerate([0.90, 0.95, 0.99]):
            ours = ref.in_order(boot.regions(mode, level), reference)
            check_regions(ours, reference[mode])
            always = (ours["n_used"] == 199).to_numpy()
            assert always.any()
            ref.close(ours["critical"][always], np.array(reference[mode]["critical"], float)[always, column])


@pytest.mark.parametrize("name", ["tea", "wg93"])
def test_corrected_is_adjusted_with_larger_variances(name):
    data = ref.data(name)
    boot = caviz.bootstrap(caviz.mca(data), resampling=ref.draws(name))
    corrected, adjusted, p = boot.regions("corrected"), boot.regions("adjusted"), data.shape[1]
    spread = ["var_x", "var_y", "cov_xy"]
    ref.close(corrected[spread], adjusted[spread] * (p / (p - 1)) ** 2)
    ref.close(corrected[["x", "y", "critical"]], adjusted[["x", "y", "critical"]])


def test_nsca_gives_the_figures_of_lombardo_and_ringrose():
    fit = caviz.nsca(ref.data("attachment"), predictor="columns")
    assert fit.tau_numerator == pytest.approx(0.1259, abs=5e-5)
    assert fit.c_statistic == pytest.approx(326.51, abs=5e-3)


# Meulman (1984), tables 3 and 4: x and y; then, in thousandths, the printed variances, and the exact
# var x, cov and var y from numerical differentiation.
MEULMAN = np.array(
    [
        [-0.599, 0.397, 2.24, 5.93, 2.258, -0.8861, 5.962],
        [-0.660, 0.212, 0.619, 1.76, 0.6441, -0.1231, 1.768],
        [0.050, -0.588, 1.34, 0.542, 1.343, 0.07496, 0.6185],
        [1.052, 0.322, 0.726, 0.810, 0.7896, -0.3659, 0.8330],
        [-0.814, 0.417, 0.696, 0.848, 0.7338, 0.2758, 0.8861],
        [-0.349, 0.116, 6.41, 18.7, 6.419, -1.670, 18.73],
        [-0.063, -0.500, 1.00, 0.452, 1.001, -0.06226, 0.5077],
        [0.881, 0.250, 0.804, 1.37, 0.8484, -0.05186, 1.384],
        [1.639, 0.688, 12.3, 34.2, 12.41, 10.87, 34.31],
    ]
)


def test_delta_gives_the_figures_of_meulman():
    fit = caviz.ca(ref.data("caithness"))
    ours = caviz.bootstrap(fit, 1).regions("delta", scaling="canonical")
    signs = ref.signs(ours[["x", "y"]], MEULMAN[:, :2])
    np.testing.assert_allclose(ours[["x", "y"]] * signs, MEULMAN[:, :2], atol=0.0015)
    ref.close(1000 * ours[["var_x", "var_y"]], MEULMAN[:, 2:4], rtol=0.15)
    ref.close(1000 * ours[["var_x", "cov_xy", "var_y"]] * [1, signs.prod(), 1], MEULMAN[:, 4:], rtol=0.005)
    covariance = singular_value_covariance(fit._model, fit._model.design, fit._model.map, np.arange(2))
    ref.close(1000 * covariance, [[0.1364, 0.04309], [0.04309, 0.1814]], rtol=0.005)


@pytest.mark.parametrize(
    ("variant", "theirs"),
    [
        ("adjusted", [[0.13599591631862, -0.51847848901530], [-0.04760332818457, 0.02839430608482]]),  # mjca
        ("indicator", [[-0.17531134996629, 0.73311236365498], [0.06136510531224, -0.04014866053117]]),  # MCA
    ],
)
def test_a_supplementary_variable_lies_where_r_puts_it(variant, theirs):
    ours = caviz.mca(ref.data("wg93"), variant=variant, supplementary="D").coordinates()
    ours = ours.loc[[("D", "1"), ("D", "2")], [1, 2]]
    ref.close(ours * ref.signs(ours, theirs), theirs)


def test_individuals_lie_where_factominer_puts_them():
    theirs = [[-0.2103057031729, -0.4431020007872], [-0.3246877708374, -0.8074539484058]]
    ours = caviz.mca(ref.data("wg93"), variant="indicator").individuals(axes=(1, 2))[:2]
    ref.close(ours * ref.signs(ours, theirs), theirs)


@pytest.mark.parametrize(
    ("point", "coordinates", "cos2"),
    [
        (("staff", "SC"), [-0.2270291462573, -0.09867610703495], [0.8393667973773, 0.1585669120391]),
        (("smoking", "none"), [-0.291565411904, 0.1872960036771], [0.2266546114568, 0.0935297074307]),
    ],
)
def test_a_supplementary_row_or_column_lies_where_factominer_puts_it(point, coordinates, cos2):
    fit = caviz.ca(ref.data("smoke"), supplementary=point[1])
    ours = fit.coordinates().loc[[point], [1, 2]]
    ref.close(ours * ref.signs(ours, [coordinates]), [coordinates])
    ref.close(fit.cos2.loc[point, [1, 2]], cos2)
