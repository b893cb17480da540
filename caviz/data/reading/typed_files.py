"""Files that carry their own column types: Parquet, SPSS and Stata."""

import importlib
import re
import shutil
import struct
import tempfile
from collections import Counter
from pathlib import Path
from typing import IO, Any

import pandas as pd

from caviz._base import CavizError, Note, listing
from caviz.data.labels import label
from caviz.data.limits import check_size
from caviz.data.reading.source import Source

_MOST_UNLABELLED = 12  # a scale from 0 to 10 may have labels only at its ends
_LIKE_A_GAP = re.compile(r"-\d+|9+[6-9]")


def _library(name: str, extra: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise CavizError(f"this format needs an extra. Run: pip install 'caviz[{extra}]'") from None


def read_parquet(file: IO[bytes], most_cells: int) -> Source:
    """Read a Parquet file, after checking the size that it declares."""
    parquet = _library("pyarrow.parquet", "parquet").ParquetFile(file)
    check_size(parquet.metadata.num_rows, parquet.metadata.num_columns, most_cells)
    return Source(parquet.read(use_pandas_metadata=True).to_pandas(), format="parquet")


def read_labelled(file: IO[bytes], kind: str, encoding: str | None, most_cells: int) -> Source:
    """Read an SPSS (``kind="sav"``) or Stata (``"dta"``) file, with value labels in code order."""
    reader = getattr(_library("pyreadstat", "spss"), f"read_{kind}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"data.{kind}")  # older versions of pyreadstat take only paths
        with path.open("wb") as copy:
            shutil.copyfileobj(file, copy)
        _, meta = reader(str(path), metadataonly=True, encoding=encoding)
        check_size(meta.number_rows or 0, meta.number_columns, most_cells)
        frame, meta = reader(str(path), encoding=encoding, user_missing=True)
    notes, declared = [], {}
    for name in frame.columns:
        labels = meta.variable_value_labels.get(name, {})
        if not (labels or name in meta.missing_ranges or name in meta.missing_user_values):
            continue
        column = frame[name]
        codes = column.dropna().unique().tolist()
        gaps = [code for code in codes if _is_declared_missing(code, name, meta)]
        answers = [code for code in codes if code not in gaps] if gaps else codes
        labelled = [code for code in answers if code in labels]
        n_unlabelled = len(answers) - len(labelled)
        is_measurement = n_unlabelled > max(_MOST_UNLABELLED, len(labelled)) and not isinstance(
            answers[0], str
        )
        if is_measurement or not any(code in labels for code in codes):
            frame[name] = column.mask(column.isin(gaps)).infer_objects()
            notes += _numbers_note(name, {code: labels[code] for code in labelled})
            continue
        kept_gaps = sorted(code for code in gaps if code in labels)
        order = sorted(answers) + kept_gaps
        names = _distinct_names(order, labels)
        positions = pd.Index(order, dtype=object).get_indexer(column.astype(object))
        frame[name] = pd.Categorical.from_codes(
            positions, names, meta.variable_measure.get(name) == "ordinal"
        )
        if kept_gaps:
            declared[label(name)] = tuple(names[len(answers) :])
    weight = _weight_position(file) if kind == "sav" else None
    name = None if weight is None else _column_at(weight, meta)
    return Source(
        frame, tuple(notes), kind, encoding=meta.file_encoding, weight=name, declared_missing=declared
    )


def _is_declared_missing(code: Any, name: str, meta: Any) -> bool:
    ranges = meta.missing_ranges.get(name, ())
    return code in meta.missing_user_values.get(name, ()) or any(r["lo"] <= code <= r["hi"] for r in ranges)


def _numbers_note(name: str, labels: dict[Any, str]) -> list[Note]:
    """Tell of a measurement's value labels, with a warning if they sit on codes such as -1 or 999."""
    if not labels:
        return []
    text = f"{name!r} is read as numbers, also those labelled {listing(labels.values(), 4)}."
    if gaps := [label(code) for code in labels if _LIKE_A_GAP.fullmatch(label(code))]:
        return [Note(f"{text} If they mark gaps, use caviz.read(..., na_values={gaps!r}).")]
    return [Note(text, "remark")]


def _distinct_names(codes: list[Any], labels: dict[Any, str]) -> list[str]:
    names = [label(labels.get(code)) or label(code) for code in codes]
    uses = Counter(names)
    return [
        name if uses[name] == 1 else f"{name} ({label(code)})"
        for name, code in zip(names, codes, strict=True)
    ]


def _weight_position(file: IO[bytes]) -> int | None:
    """Where an SPSS file's weight is within a case, in slots of eight bytes from 0."""
    file.seek(64)
    header = file.read(16)
    order = "<" if struct.unpack("<i", header[:4])[0] in (2, 3) else ">"
    position: int = struct.unpack(f"{order}i", header[12:])[0]
    return position - 1 if position > 0 else None


def _column_at(slot: int, meta: Any) -> str | None:
    """The column that starts at a slot. A number takes one slot, and text as many as its width needs."""
    start = 0
    for name in meta.column_names:
        if start == slot:
            return label(name)
        text = re.fullmatch(r"A(\d+)", meta.original_variable_types.get(name) or "")
        width = int(text[1]) if text else 8
        # Text over 255 bytes is stored in segments of 32 slots, each of which counts for 252 bytes.
        full = 0 if width <= 255 else (width - 1) // 252
        start += 32 * full + -(-(width - 252 * full) // 8)
    return None
