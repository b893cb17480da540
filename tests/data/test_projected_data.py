import numpy as np
import pandas as pd
import pytest

from caviz._base import CavizError
from caviz.data import MISSING, align, as_answers, as_table, recode


@pytest.mark.parametrize("missing", ["category", "drop"])
def test_recoding_the_training_data_gives_its_codes(missing, people):
    people.loc[:2, "drink"] = [None, MISSING, MISSING]
    answers = as_answers(people, missing=missing, bins={"score": 2})
    new = recode(people.iloc[:, ::-1].assign(other=1), answers)
    assert new.index.equals(answers.index)
    np.testing.assert_array_equal(new.codes, answers.patterns[answers.row_patterns])


def test_one_individual_needs_no_frame_and_no_supplementary_variable(people):
    answers = as_answers(people, supplementary="drink")
    for one in ({"sugar": " yes", "score": "2"}, pd.Series({"score": 2.0, "sugar": "yes"}), [["yes", 2]]):
        assert recode(one, answers).codes.tolist() == [[1, 1]]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda frame: frame.assign(sugar="honey"), "'sugar'.*'honey'"),
        (lambda frame: frame.assign(sugar=None), r"'sugar'.*\(missing\)"),
        (lambda frame: frame.drop(columns="sugar"), "lacks the variables 'sugar'"),
    ],
)
def test_unseen_answers_are_named(change, message, people):
    with pytest.raises(CavizError, match=message):
        recode(change(people), as_answers(people))


def test_a_value_beyond_the_quantiles_joins_the_nearest_class(people):
    new = recode(people[:1].assign(score=99), as_answers(people, bins={"score": 2}))
    assert new.codes[0, 2] == 1
    assert "nearest class" in new.notes[0].text


def test_new_rows_and_columns_are_matched_by_label(table, upload):
    like = as_table(table, supplementary="red")
    for data in (table.iloc[:2, ::-1], upload(table[:2].to_csv())):
        rows = align(data, like)
        assert (rows.side, rows.labels) == ("rows", ("blue", "light green"))
        assert rows.counts.tolist() == [[1326, 241], [688, 2584]]
    for data in (
        table.red[::-1],
        table[["red"]].rename(columns={"red": "red "}),
        table[["red"]].reset_index(),
    ):
        column = align(data, like)
        assert (column.side, column.labels, column.counts.tolist()) == (
            "columns",
            ("red",),
            [[38, 116, 84, 48]],
        )


def test_absent_categories_count_as_zero_and_unseen_ones_are_named(table):
    assert align({"red": 2}, as_table(table)).counts.tolist() == [[0, 2, 0]]
    with pytest.raises(CavizError, match="no columns called 'grey'"):
        align({"red": 2, "grey": 1}, as_table(table))


def test_the_training_table_gives_its_rows_despite_totals_and_zeros(table):
    frame = table.assign(grey=0, Total=table.sum(axis=1)).reindex([*table.index, "pink"], fill_value=0)
    new = align(frame, as_table(frame))
    assert (new.side, new.counts.tolist()) == ("rows", table.to_numpy().tolist())
    assert "'pink'" in new.notes[0].text


def test_a_long_training_frame_gives_the_rows_of_its_table(people):
    pair = people[["drink", "sugar"]]
    np.testing.assert_array_equal(align(pair, as_table(pair)).counts, as_table(pair).counts)


def test_arrays_are_matched_by_shape(table):
    like = as_table(table)
    sides = [align(np.ones(shape), like).side for shape in [3, 4, (2, 3), (4, 2), (4, 3)]]
    assert sides == ["rows", "columns", "rows", "columns", "rows"]
    with pytest.raises(CavizError, match="its 3 columns"):
        align(np.ones(5), like)


def test_a_square_table_needs_the_side_of_a_single_point():
    frame = pd.DataFrame([[5, 1], [2, 7]], list("ab"), list("ab"))
    like = as_table(frame)
    assert align(frame, like).side == "rows"
    with pytest.raises(CavizError, match="side="):
        align([1, 2], like)
    assert align(frame, like, side="columns").counts.tolist() == [[5, 2], [1, 7]]


@pytest.mark.parametrize(
    ("cells", "message"), [([0, 0, 0], "all zero"), ([1, -1, 0], "negative"), ([1, None, 0], "empty")]
)
def test_a_new_point_without_a_profile_is_refused(cells, message, table):
    with pytest.raises(CavizError, match=message):
        align(cells, as_table(table))
