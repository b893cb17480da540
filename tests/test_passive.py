"""Passive categories: specific MCA."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import caviz
from tests import references
from tests.references import close, signs

PASSIVE = [("A", "3"), ("C", "5"), ("C", "1")]


@pytest.mark.parametrize("case", ["plain", "weighted"])
@pytest.mark.parametrize("given_as", ["label", "missing"])
def test_a_specific_mca_of_music_matches_factominer(case, given_as):
    music = pd.read_csv(references.path("music", "csv"), keep_default_na=given_as == "missing").iloc[:, :5]
    expected, weights = references.values("music", "passive")[case], 1 + np.arange(1, len(music) + 1) % 3
    keywords = {"passive": ["NA"]} if given_as == "label" else {"missing": "passive"}
    fit = caviz.mca(music, variant="indicator", weights=weights if case == "weighted" else None, **keywords)
    coordinates = references.in_order(fit.coordinates(), expected)[[1, 2, 3]]
    close(fit.inertias["inertia"][:3], expected["inertia"])
    close(coordinates * signs(coordinates, expected["coordinates"]), expected["coordinates"])
    close(references.in_order(fit.contributions, expected)[[1, 2, 3]], expected["contributions"])
    assert (fit.n, fit.passive.sum(), fit.supplementary.sum()) == (500, 5, 0)


@given(st.integers(0, 2**32))
def test_every_variant_follows_from_the_svd_of_the_active_indicator_columns(seed):
    answers = caviz.datasets.load("wg93").sample(400, random_state=seed % 1000)
    z = pd.get_dummies(answers).to_numpy(float)
    fits = {
        v: caviz.mca(answers, passive=PASSIVE, variant=v)
        for v in ("indicator", "burt", "adjusted", "benzecri")
    }
    active, masses = ~fits["burt"].passive.to_numpy(), z.mean(axis=0) / 4
    residuals = ((z / 4 - masses) / np.sqrt(400 * masses))[:, active]
    left, singular, _ = np.linalg.svd(residuals, full_matrices=False)
    mu = singular[singular > 1e-7] ** 2
    adjusted = (4 / 3 * (mu[mu > 0.25] - 0.25)) ** 2
    variable = np.repeat(np.arange(4), 5)[active]
    between = (residuals.T @ residuals)[variable[:, None] != variable]
    totals = {"indicator": mu.sum(), "burt": mu @ mu, "adjusted": 4 / 3 * between @ between}
    inertias = {"indicator": mu, "burt": mu**2}
    for variant, fit in fits.items():
        close(fit.inertias["inertia"], inertias.get(variant, adjusted))
        close(fit.total_inertia, totals.get(variant, adjusted.sum()))
        close(fit.contributions.sum(), 1)
        close(fit.masses, masses)
    individuals = fits["indicator"].individuals("standard", axes=(1, 2)).to_numpy()
    close(individuals * signs(individuals, left[:, :2]), 20 * left[:, :2], rtol=1e-6)
    # Every category, passive or not, lies at the mean of its individuals.
    close(fits["indicator"].coordinates()[[1, 2]], z.T @ individuals / z.sum(axis=0)[:, None], rtol=1e-6)
    close(fits["indicator"].project(answers), fits["indicator"].individuals())


def test_doubled_scales_refuse_passive_answers(wg93):
    with pytest.raises(caviz.CavizError, match=r"'A' has passive answers \('3'\)"):
        caviz.mca(wg93, passive=PASSIVE, variant="doubled")


@pytest.mark.filterwarnings("ignore:Missing answers")
def test_a_note_says_when_rare_or_missing_answers_make_an_axis_and_its_call_mends_that(tea):
    assert not any("passive" in note for note in caviz.mca(tea).notes)
    gaps = tea.copy()
    gaps.loc[:9, ["Tea", "where", "price", "sugar", "how"]] = None
    (note,) = (note for note in caviz.mca(gaps).notes if "xis 1" in note)
    assert "missing='passive'" in note
    assert not any("xis 1" in note for note in caviz.mca(gaps, missing="passive").notes)

    rare = gaps.fillna("refused")
    (note,) = (note for note in caviz.mca(rare).notes if "xis 1" in note)
    mended = eval(
        f"caviz.mca(rare, {note[note.index('passive=') :].rstrip('.')})", {"caviz": caviz, "rare": rare}
    )
    close(mended.inertias, caviz.mca(gaps, missing="passive").inertias)
