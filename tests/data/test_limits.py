import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import sparse

from caviz import codings
from caviz._base import CavizError
from caviz.data import as_answers, as_table, limits, read
from caviz.data.reading import xlsx


def test_two_thousand_categories_are_accepted_and_three_thousand_are_not():
    codes = (np.arange(100)[:, None] + np.arange(300)) % 10
    assert as_answers(codes[:, :200]).starts[-1] == 2000
    with pytest.raises(CavizError, match="3,000 categories"):
        as_answers(codes)


def test_a_huge_table_is_refused_from_its_shape():
    for data in (sparse.coo_array((10**6, 10**6)), np.broadcast_to(1.0, (60_000, 500))):
        with pytest.raises(CavizError, match="limit is 25,000,000 cells"):
            as_table(data)


def test_too_many_individuals_are_refused_before_they_exist():
    with pytest.raises(CavizError, match="20,000,000 rows"):
        as_answers(np.broadcast_to(1, (10**9, 3)))
    with pytest.raises(CavizError, match="20,000,000 rows"):
        codings.from_crosstab([[1e12, 1], [1, 1]])


def test_a_long_identifier_is_refused_from_its_first_rows():
    with pytest.raises(CavizError, match="'id' has over 2,500 different values"):
        as_answers(pd.DataFrame({"id": np.arange(200_000), "a": 1}), guess=False)


def test_a_long_file_is_refused_by_its_line_count(monkeypatch, upload):
    monkeypatch.setattr(limits, "MAX_INDIVIDUALS", 10)
    assert len(read(upload("a,b\n" + "x,y\n" * 10))) == 10
    with pytest.raises(CavizError, match=r"data\.csv.*more than 10 rows"):
        read(upload("a,b\n" + "x,y\n" * 11))


def test_a_table_that_is_long_both_ways_is_refused_unparsed(upload):
    header = ",".join(["", *map(str, range(2600))])
    with pytest.raises(CavizError, match=r"Cannot read.*2,700 x 2,600.*shorter side"):
        as_table(upload(header + "\n" + ("a" + ",1" * 2600 + "\n") * 2700))


def test_a_small_workbook_that_unpacks_hugely_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "small.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 10_000_000)
    with pytest.raises(CavizError, match="unpacks to 10 MB"):
        read(tmp_path / "small.xlsx")


def test_a_workbooks_cells_are_counted_before_any_sheet_is_parsed(monkeypatch, tmp_path):
    pd.DataFrame(np.ones((30, 4)), columns=list("abcd")).to_excel(tmp_path / "data.xlsx", index=False)
    monkeypatch.setattr(xlsx, "MAX_TABLE_CELLS", 124)
    assert read(tmp_path / "data.xlsx").shape == (30, 4)
    monkeypatch.setattr(xlsx, "MAX_TABLE_CELLS", 123)
    with pytest.raises(CavizError, match="over 123 cells"):
        read(tmp_path / "data.xlsx")


def test_a_sheet_with_far_flung_cells_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["XFD1"] = 1
    for row in range(2, 2000):
        book.active.cell(row, 1, 1)
    book.save(tmp_path / "wide.xlsx")
    with pytest.raises(CavizError, match="16,384 columns"):
        read(tmp_path / "wide.xlsx")
