"""The analytic delta method, against numerical differentiation and against the bootstrap."""

import numpy as np
import pandas as pd
import pytest

import caviz
from tests.references import close


def numerical(refit, counts, scaling, samples=None):
    """``G (diag(P) - P P') G' / n`` by central differences; ``samples`` marks independent parts."""
    slopes = []
    for step in 1e-4 * np.eye(len(counts)):
        high, low = (refit(counts + sign * step).coordinates(scaling)[[1, 2]].to_numpy() for sign in (1, -1))
        slopes.append((high - low) / 2e-4)
    samples = np.zeros(len(counts)) if samples is None else samples
    together = samples[:, None] == samples
    covariance = np.diag(counts) - together * np.outer(counts, counts) / (together @ counts)
    return np.einsum("upa,uv,vpb->pab", slopes, covariance, slopes, optimize=True)


def analytic(fit, scaling):
    return (
        caviz.bootstrap(fit, 1)
        .covariances("delta", axes=(1, 2), scaling=scaling)
        .to_numpy()
        .reshape(-1, 2, 2)
    )


@pytest.mark.parametrize("scaling", ["principal", "row_principal", "canonical"])
@pytest.mark.parametrize("supplementary", [None, ["SC", "light"]])
@pytest.mark.parametrize("predictor", [None, "rows", "columns"])
def test_delta_for_a_table_is_the_numerical_derivative(smoke, predictor, supplementary, scaling):
    def refit(counts):
        table = pd.DataFrame(counts.reshape(5, 4), smoke.index, smoke.columns)
        if predictor is None:
            return caviz.ca(table, supplementary=supplementary)
        return caviz.nsca(table, supplementary=supplementary, predictor=predictor)

    counts = smoke.to_numpy(float).ravel()
    samples = (
        np.add.outer(smoke.index == "SC", 2 * (smoke.columns == "light")).ravel() if supplementary else None
    )
    close(analytic(refit(counts), scaling), numerical(refit, counts, scaling, samples), rtol=1e-4)


@pytest.mark.parametrize("scaling", ["principal", "standard"])
@pytest.mark.parametrize(
    ("variant", "supplementary"), [("adjusted", None), ("adjusted", "D"), ("doubled", "D")]
)
def test_delta_for_answers_is_the_numerical_derivative(wg93, variant, supplementary, scaling):
    patterns = (wg93.astype(int) // 2).value_counts().reset_index()

    def refit(counts):
        return caviz.mca(patterns[list("ABCD")], counts=counts, variant=variant, supplementary=supplementary)

    counts = patterns["count"].to_numpy(float)
    close(analytic(refit(counts), scaling), numerical(refit, counts, scaling), rtol=1e-4)


def test_delta_agrees_with_20000_total_replicates_on_caithness(caithness):
    boot = caviz.bootstrap(caviz.ca(caithness), 20_000, resampling="multinomial")
    for scaling in ("principal", "canonical"):
        total, delta = (
            boot.regions(mode, scaling=scaling)[["var_x", "var_y"]] for mode in ("total", "delta")
        )
        close(total, delta, rtol=0.05)
    close(boot.singular_values()["std_error"][:2], boot.singular_values("delta")["std_error"][:2], rtol=0.03)


def test_delta_agrees_with_total_on_replicated_tables(caithness):
    tables = caithness.to_numpy() * np.random.default_rng(0).uniform(0.8, 1.2, (30, 4, 5))
    boot = caviz.bootstrap(caviz.ca_replicated(tables), 10_000)
    close(boot.regions("total")[["var_x", "var_y"]], boot.regions("delta")[["var_x", "var_y"]], rtol=0.06)


def test_delta_says_when_close_singular_values_make_it_unreliable(wg93):
    with pytest.warns(caviz.CavizWarning, match="Axes 1 and 2 have nearly equal singular values"):
        assert not caviz.bootstrap(caviz.mca(wg93), 1).regions("delta")["reliable"].any()


def test_delta_flags_exactly_tied_axes():
    with pytest.warns(caviz.CavizWarning, match="equal"):
        regions = caviz.bootstrap(caviz.ca(10 + 30 * np.eye(3)), 1).regions("delta")
    assert not regions["reliable"].any()
