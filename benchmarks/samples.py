"""Made-up data of any size."""

import numpy as np
import pandas as pd
from scipy import optimize, sparse


def survey(n: int, n_questions: int = 10, n_answers: int = 5, n_traits: int = 0) -> pd.DataFrame:
    """Without traits it is uniform noise, which has the most distinct patterns and the closest axes."""
    rng, labels = np.random.default_rng(0), [f"a{k:02}" for k in range(n_answers)]
    traits, columns = rng.integers(n_answers, size=(n_traits, n)), {}
    for q in range(n_questions):
        codes = rng.integers(n_answers, size=n)
        if n_traits:
            codes = np.where(rng.random(n) < 0.4, traits[q % n_traits], codes)
        columns[f"V{q}"] = pd.Categorical.from_codes(codes, labels)
    return pd.DataFrame(columns)


def word_counts(n_documents: int, n_words: int, filled: float, n_topics: int) -> sparse.csr_array:
    """Documents mix topics, whose words follow Zipf's law. Without topics, all cells have one mean."""
    rng, means = np.random.default_rng(0), np.ones((n_documents, n_words))
    if n_topics:
        topics = rng.gamma(0.5, size=(n_topics, n_words)) / (np.arange(n_words) + 20)
        means = rng.dirichlet(np.full(n_topics, 0.3), n_documents) @ topics
    scale = optimize.brentq(lambda scale: -np.expm1(-scale * means[::10]).mean() - filled, 0, 1e6)
    counts = rng.poisson(scale * means)
    return sparse.csr_array(counts[counts.any(axis=1)][:, counts.any(axis=0)])
