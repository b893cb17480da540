import numpy as np
import pandas as pd
import pytest

from caviz import codings
from caviz._base import CavizError, CavizWarning
from caviz.data import as_answers, as_table


def test_patterns_and_the_indicator_matrix_give_back_the_individuals(people, content):
    expected = content(as_answers(people))
    patterns = codings.to_patterns(people)
    assert content(as_answers(codings.from_patterns(patterns))) == expected
    assert (
        content(as_answers(codings.from_indicator(codings.to_indicator(patterns, counts="count"))))
        == expected
    )
    back = codings.from_indicator(codings.to_indicator(people))
    pd.testing.assert_frame_equal(back.astype(str), people.astype(str))


def test_missing_answers_survive_the_indicator_matrix_and_are_told_once(people):
    people.loc[3, "sugar"] = None
    with pytest.warns(CavizWarning, match="'sugar'") as caught:
        indicator = codings.to_indicator(people)
    assert len(caught) == 1
    assert codings.from_indicator(indicator).isna().equals(people.isna())


def test_a_cross_table_gives_back_its_individuals(table, content):
    individuals = codings.from_crosstab(table)
    assert len(individuals) == table.to_numpy().sum()
    assert content(as_table(codings.to_crosstab(individuals))) == content(as_table(table))


def test_the_burt_table_is_the_indicator_matrix_times_itself(people):
    indicator = codings.to_indicator(people).astype(np.int64)
    pd.testing.assert_frame_equal(codings.to_burt(people), indicator.T @ indicator)


def test_dummy_columns_are_grouped_by_their_runs_or_by_a_separator(people):
    people = people.astype(str)
    dummies = pd.get_dummies(people)
    shuffled = dummies.sample(frac=1, axis=1, random_state=0)
    for back in (codings.from_indicator(dummies), codings.from_indicator(shuffled, sep="_")):
        pd.testing.assert_frame_equal(back.astype(str)[list(people)], people)
    with pytest.raises(CavizError, match="sep="):
        codings.from_indicator(shuffled)


@pytest.mark.parametrize(("column", "message"), [([1, 1], "more than one 1"), ([0, 2], "other than 0 and 1")])
def test_a_faulty_indicator_matrix_is_refused(column, message):
    with pytest.raises(CavizError, match=message):
        codings.from_indicator({"a_x": [1, 0], "a_y": column}, sep="_")


def test_fractions_of_individuals_are_refused(table):
    with pytest.raises(CavizError, match="whole counts"):
        codings.from_crosstab(table / 7)
