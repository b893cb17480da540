"""Bundled example data. Each set keeps the credit of those who collected it: see `describe`."""

from importlib.resources import files
from typing import NamedTuple

import pandas as pd

from caviz._base import check_option

__all__ = ["describe", "load", "names"]


class _Example(NamedTuple):
    about: str
    source: str
    table_of: tuple[str, str] | None = None


_EXAMPLES = {
    "tea": _Example(
        "How 300 people drink their tea: 18 questions.",
        "The R package FactoMineR (Husson, Josse, Lê and Mazet).",
    ),
    "caithness": _Example(
        "Eye and hair colour of 5,387 people in Caithness, Scotland.",
        "Fisher (1940).",
        ("eyes", "hair"),
    ),
    "smoke": _Example(
        "Smoking habits of 193 employees by staff group (artificial data).",
        "The R package ca (Nenadić and Greenacre).",
        ("staff", "smoking"),
    ),
    "author": _Example(
        "Counts of the 26 letters in samples from 12 books.",
        "The R package ca (Nenadić and Greenacre).",
        ("book", "letter"),
    ),
    "wg93": _Example(
        "Agreement of 871 West Germans with four statements on science, from 1 (agree strongly) to 5.",
        "International Social Survey Programme 1993, from the R package ca.",
    ),
    "titanic": _Example(
        "Class, sex, age and survival of the 2,201 people aboard the Titanic, counted in 'Freq'.",
        "Dawson (1995).",
    ),
    "nhanes": _Example(
        "Race, age, sex and cholesterol of 8,591 Americans, sampled by 'stratum' and 'psu' with a 'weight'.",
        "NHANES 2009-2010, US National Center for Health Statistics, by way of the R package survey.",
    ),
}


def names() -> list[str]:
    """List the bundled data sets.

    Returns
    -------
    list of str

    Examples
    --------
    >>> caviz.datasets.names()
    ['tea', 'caithness', 'smoke', 'author', 'wg93', 'titanic', 'nhanes']
    """
    return list(_EXAMPLES)


def describe(name: str) -> str:
    """Say what a bundled data set holds and where it comes from.

    Parameters
    ----------
    name : str
        One of `names`.

    Returns
    -------
    str

    Examples
    --------
    >>> caviz.datasets.describe("caithness")
    'Eye and hair colour of 5,387 people in Caithness, Scotland. Source: Fisher (1940).'
    """
    example = _EXAMPLES[check_option("name", name, _EXAMPLES)]
    return f"{example.about} Source: {example.source}"


def load(name: str) -> pd.DataFrame:
    """Load a bundled data set: a table of counts, or answers with one row per individual or pattern.

    Parameters
    ----------
    name : str
        One of `names`.

    Returns
    -------
    DataFrame

    Examples
    --------
    >>> caviz.datasets.load("smoke").head(2)
    smoking  none  light  medium  heavy
    staff
    SM          4      2       3      2
    JM          4      3       7      4
    """
    table_of = _EXAMPLES[check_option("name", name, _EXAMPLES)].table_of
    with files(__name__).joinpath(f"{name}.csv").open(encoding="utf-8") as file:
        frame = pd.read_csv(file, index_col=0 if table_of else None)
    if table_of:
        return frame.rename_axis(index=table_of[0], columns=table_of[1])
    if name == "wg93":
        return frame.astype(str).astype(pd.CategoricalDtype(list("12345"), ordered=True))
    return frame
