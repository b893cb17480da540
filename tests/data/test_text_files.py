import csv
import io

import pandas as pd
import pytest

from caviz._base import CavizError
from caviz.data import MISSING, as_answers, as_table, read


def as_r_writes(frame, sep):
    return frame.to_csv(sep=sep, index_label=False, quoting=csv.QUOTE_NONNUMERIC)


def at_b3(text):
    return ",,,,\n,,,,\n" + "".join(f",{line}\n" for line in text.splitlines())


SAVED = {
    "utf-8": lambda frame: frame.to_csv().encode(),
    "utf-8 with a mark": lambda frame: frame.to_csv().encode("utf-8-sig"),
    "utf-16": lambda frame: frame.to_csv(sep="\t").encode("utf-16"),
    "utf-16 without a mark": lambda frame: frame.to_csv().encode("utf-16-be"),
    "semicolons": lambda frame: frame.to_csv(sep=";"),
    "tabs": lambda frame: frame.to_csv(sep="\t"),
    "a declared separator": lambda frame: "sep=:\n" + frame.to_csv(sep=":"),
    "Windows line ends": lambda frame: frame.to_csv(lineterminator="\r\n"),
    "old Mac line ends": lambda frame: frame.to_csv(lineterminator="\r"),
    "a short header": lambda frame: as_r_writes(frame, ","),
    "a short header and spaces": lambda frame: as_r_writes(frame, " "),
    "aligned with spaces": lambda frame: as_r_writes(frame, "|").replace("|", "    "),
    "stray spaces": lambda frame: frame.to_csv().replace(",", " , ").replace("\n", " \n "),
    "blank rows": lambda frame: frame.to_csv().replace("\n", "\n,,,\n\n"),
    "blank columns": lambda frame: frame.to_csv().replace(",", ",,").replace("\n", ",\n"),
    "starting at B3": lambda frame: at_b3(frame.to_csv()),
}


@pytest.mark.parametrize("form", SAVED)
def test_a_table_and_answers_read_the_same_however_they_were_saved(form, table, people, upload, content):
    for convert, frame in ((as_table, table), (as_answers, people)):
        result = convert(upload(SAVED[form](frame)))
        assert content(result) == content(convert(frame))
        assert all(note.severity == "remark" for note in result.notes)


@pytest.mark.parametrize("sep", [",", ";", " "])
@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("Eyes and hair of all children\n", ""),
        ("Table 1\nCaithness\n\n", "\nSource: Fisher, 1940\n"),
        ("", "Counts\n"),
        ("Exported,today\n\n", "\n* Only those who were asked\nSee above\n"),
    ],
)
def test_titles_and_notes_are_left_out_and_quoted(above, below, sep, table, people, upload, content):
    for convert, frame in ((as_table, table), (as_answers, people)):
        result = convert(upload(above + as_r_writes(frame, sep) + below))
        assert content(result) == content(convert(frame))
        told = " ".join(note.text for note in result.notes)
        assert above[:4] in told
        assert below.strip()[:6] in told


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Köln", "Besançon"]),
        ("cp1250", ["Wrocław", "Elbląg"]),
        ("cp1251", ["Москва и область", "Новосибирск"]),
    ],
)
def test_a_windows_code_page_is_recognised_and_named(encoding, names, upload):
    saved = f";a;b\n{names[0]};1;2\n{names[1]};3;5\n".encode(encoding)
    result = as_table(upload(saved))
    assert list(result.rows.categories) == names
    assert encoding in result.notes[0].text
    assert as_table(read(upload(saved), encoding=encoding)).notes == ()


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("1,5;2\nb;3;4,25", [[1.5, 2], [3, 4.25]]),
        ("1.234,5;2\nb;3;4.000", [[1234.5, 2], [3, 4000]]),
        ("1,234.5;2\nb;3;4,000", [[1234.5, 2], [3, 4000]]),
        ("1\u00a0234;2\nb;3'000;4 000", [[1234, 2], [3000, 4000]]),
        ("1.234.567;2\nb;3;4.000", [[1234567, 2], [3, 4000]]),
        ("12,5%;87,5 %\nb;40%;60%", [[12.5, 87.5], [40, 60]]),
    ],
)
def test_decimal_commas_and_thousands_separators_give_the_numbers(cells, expected, upload):
    result = as_table(upload(";x;y\na;" + cells))
    assert (result.counts.tolist(), result.notes) == (expected, ())


def test_an_ambiguous_number_is_told_and_can_be_settled(upload):
    text = ";x;y\na;1.234;20\nb;30;40"
    guessed = as_table(upload(text))
    assert guessed.counts[0, 0] == 1234
    assert "'1.234'" in guessed.notes[0].text
    settled = as_table(read(upload(text), decimal="."))
    assert (settled.counts[0, 0], settled.notes) == (1.234, ())


def test_none_and_na_stay_answers_unless_declared_missing(upload):
    text = "a,b\nNone,x\nNA,y\n,x\nnone at all,y\n"
    assert as_answers(upload(text)).variables[0].categories == ("NA", "None", "none at all", MISSING)
    declared = as_answers(read(upload(text), na_values="NA"), missing="drop")
    assert declared.variables[0].categories == ("None", "none at all")


def test_dropping_missing_answers_warns_that_na_was_kept(upload):
    (note,) = as_answers(upload("a,b\nNA,x\n1,y\n"), missing="drop").notes
    assert "na_values=['NA']" in note.text
    assert note.severity == "warning"


def test_codes_that_would_change_as_numbers_stay_as_typed(upload):
    answers = as_answers(upload("zip,section\n007,1.1\n7,1.10\n007,1.10\n"))
    assert [variable.categories for variable in answers.variables] == [("007", "7"), ("1.1", "1.10")]


def test_a_frame_from_read_gives_what_its_path_gives(table, tmp_path, content):
    path = tmp_path / "eyes.csv"
    path.write_bytes(("Eyes\n" + table.to_csv(sep=";").replace("\ndark", "\n\ndark")).encode("cp1252"))
    direct, via_read = as_table(path), as_table(read(str(path)))
    assert content(direct) == content(via_read) == content(as_table(table))
    assert direct.notes == via_read.notes
    assert [note.severity == "remark" for note in via_read.notes] == [False, False, True]


def test_file_objects_stay_open_and_can_be_read_twice(table, upload):
    for file in (upload(table.to_csv()), io.StringIO(table.to_csv())):
        pd.testing.assert_frame_equal(read(file), table)
        pd.testing.assert_frame_equal(read(file), table)


def test_numbers_without_a_header_are_all_data(upload):
    result = as_table(upload("4 2 3\n4 3 7\n25 10 12\n"))
    assert result.counts.tolist() == [[4, 2, 3], [4, 3, 7], [25, 10, 12]]
    assert "header_line" in result.notes[0].text
    assert read(upload("4 2 3\n4 3 7\n25 10 12\n"), header_line=1).columns.tolist() == ["4", "2", "3"]


def test_a_header_that_looks_like_data_is_pointed_out(table, upload):
    text = table.to_csv(header=False)
    assert "header_line=0" in as_table(upload(text)).notes[0].text
    assert as_table(read(upload(text), header_line=0)).counts.tolist() == table.to_numpy().tolist()


def test_years_in_the_first_column_label_the_rows(upload):
    result = as_table(upload("year,a,b\n2001,5,6\n2002,7,1\n2003,2,9\n"))
    assert result.rows.categories == ("2001", "2002", "2003")
    assert "row labels" in result.notes[0].text


def test_a_first_column_of_other_numbers_is_counted_with_a_note(upload):
    result = as_table(upload("first,a,b\n17,5,6\n4,7,1\n"))
    assert result.counts.shape == (2, 3)
    assert "rows='first'" in result.notes[0].text


@pytest.mark.parametrize(
    ("edit", "told"),
    [
        (lambda lines: [lines[0], ",,(points)", *lines[1:]], "units"),
        (lambda lines: [*lines[:20], lines[0], *lines[20:]], "repeat the header"),
    ],
)
def test_further_header_lines_are_left_out(edit, told, people, upload, content):
    result = as_answers(upload("\n".join(edit(people.to_csv(index=False).splitlines()))))
    assert content(result) == content(as_answers(people))
    assert told in result.notes[0].text


def test_a_line_of_question_texts_is_left_out_unless_the_header_is_given(people, upload):
    text = people.to_csv(index=False).replace("\n", "\nWhich?,Sweet?,How good?\n", 1)
    assert len(read(upload(text))) == 40
    assert "second header" in as_answers(read(upload(text), header_line=1)).notes[0].text


@pytest.mark.parametrize("line", ["12:00,1,,3", "pale green,,,4"])
def test_a_last_row_with_empty_cells_is_not_taken_for_a_note(line, table, upload):
    with pytest.raises(CavizError, match="is empty"):
        as_table(upload(table.to_csv() + line))


def test_a_mark_in_a_percentage_is_never_a_thousands_separator(upload):
    assert as_table(upload(";x;y\na;1.234%;20%\nb;30%;40%")).counts[0, 0] == 1.234


def test_a_last_individual_with_one_answer_is_not_taken_for_a_note(people, upload):
    assert as_answers(upload(people.to_csv(index=False) + "None,,\n")).counts.sum() == 41


@pytest.mark.parametrize(
    ("saved", "message"),
    [
        ("", "empty"),
        ("a,b\n", "header and a row of data"),
        ("a,b\nx,y\nx,y,z\nx,w\n", "line 3 has more cells"),
        ("a,b\n" + "x,y\n" * 300 + "x,y,z,z,z,z,z\n", "line 302 has more cells"),
        ('a,b\nx,y\n"x,y\nx,w\n', "line 3 is never closed"),
        ("a b c\nx 1 2\ny 3\nz 4 5\n", "line 3 has 2 cells"),
        ("a,b\nx,\0y\nx,w\n", "null characters"),
        (bytes(range(256)), "not text"),
        ("a,b\néé,ü\nö,".encode() + b"\xe9t\n", "broken character"),
        (b"\xd0\xcf\x11\xe0 and so on", "protected by a password"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
)
def test_an_unusable_file_is_refused_with_its_name_and_the_cause(saved, message, upload):
    with pytest.raises(CavizError, match=f"'data.csv'.*{message}"):
        read(upload(saved))


@pytest.mark.parametrize(
    "option", [{"encoding": "klingon"}, {"sep": ";;"}, {"decimal": ";"}, {"header_line": 9}, {"sheet": "A"}]
)
def test_an_unusable_option_is_named(option, table, upload):
    with pytest.raises(CavizError, match=f"{next(iter(option))}="):
        read(upload(table.to_csv()), **option)


def test_a_wrong_path_is_named(tmp_path):
    with pytest.raises(CavizError, match=r"nothing\.csv.*no such file"):
        as_table(tmp_path / "nothing.csv")
