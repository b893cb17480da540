"""Files that carry their own column types: Parquet, SPSS and Stata."""

import importlib
import shutil
import tempfile
from collections import Counter
from pathlib import Path
from typing import IO, Any

import pandas as pd

from caviz._base import CavizError
from caviz.data.labels import label
from caviz.data.limits import check_size


def _library(name: str, extra: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise CavizError(f"this format needs an extra. Run: pip install 'caviz[{extra}]'") from None


def read_parquet(file: IO[bytes], most_cells: int) -> pd.DataFrame:
    """Read a Parquet file, after checking the size that it declares."""
    parquet = _library("pyarrow.parquet", "parquet").ParquetFile(file)
    check_size(parquet.metadata.num_rows, parquet.metadata.num_columns, most_cells)
    return parquet.read(use_pandas_metadata=True).to_pandas()


def read_labelled(file: IO[bytes], kind: str, encoding: str | None, most_cells: int) -> pd.DataFrame:
    """Read an SPSS (``kind="sav"``) or Stata (``"dta"``) file, with value labels in code order."""
    reader = getattr(_library("pyreadstat", "spss"), f"read_{kind}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"data.{kind}")  # older versions of pyreadstat take only paths
        with path.open("wb") as copy:
            shutil.copyfileobj(file, copy)
        _, meta = reader(str(path), metadataonly=True, encoding=encoding)
        check_size(meta.number_rows or 0, meta.number_columns, most_cells)
        frame, meta = reader(str(path), encoding=encoding)
    for name, labels in meta.variable_value_labels.items():
        frame[name] = _with_labels(frame[name], labels, meta.variable_measure.get(name) == "ordinal")
    return frame


def _with_labels(column: pd.Series, labels: dict[Any, str], ordered: bool) -> Any:
    coded = pd.Categorical(column, ordered=ordered)
    if not any(code in labels for code in coded.categories):
        return column
    names = [label(labels.get(code)) or label(code) for code in coded.categories]
    uses = Counter(names)
    return coded.rename_categories(
        [
            name if uses[name] == 1 else f"{name} ({label(code)})"
            for name, code in zip(names, coded.categories, strict=True)
        ]
    )
