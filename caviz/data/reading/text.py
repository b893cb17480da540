"""Delimited text as a grid of cells."""

import csv
import io
import re
from collections import Counter
from dataclasses import replace
from typing import IO

import numpy as np
import pandas as pd

from caviz._base import CavizError, Note
from caviz.data.limits import MAX_CATEGORIES, MAX_FILE_COLUMNS, MAX_TABLE_CELLS, check_size, check_table_size
from caviz.data.reading.encoding import detect_encoding
from caviz.data.reading.grid import Grid, Vocabulary

_SEPARATORS = "\t;,|"  # a tie goes to the first, as commas also occur inside numbers and labels
_SAMPLE = 1 << 19
_CHUNK_CELLS = 2_000_000
_SURROUNDINGS = 10  # lines or columns that may be titles, notes, labels or totals


def read_text(file: IO[bytes], encoding: str | None, sep: str | None, most_cells: int) -> Grid:
    """Split a text file into cells."""
    if sep is not None and (not isinstance(sep, str) or len(sep) != 1):
        raise CavizError(f"sep={sep!r} is not usable. Give one character, or ' ' for any white space.")
    encoding, notes = (encoding, []) if encoding else detect_encoding(file)
    file.seek(0)
    try:
        stream = io.TextIOWrapper(file, encoding)
    except LookupError:
        raise CavizError(f"encoding={encoding!r} is unknown. Try 'utf-8', 'cp1252' or 'cp1250'.") from None
    try:
        return replace(_split(stream, sep, most_cells, notes), encoding=encoding)
    except UnicodeError:
        raise CavizError(
            f"it is not {encoding} text throughout. Name its encoding with caviz.read(..., encoding=...)."
        ) from None
    except (pd.errors.ParserError, csv.Error) as error:
        raise CavizError(_explain(error)) from None
    finally:
        stream.detach()


def _split(stream: IO[str], sep: str | None, most_cells: int, notes: list[Note]) -> Grid:
    sample = (stream.read(_SAMPLE) + stream.readline(4 * _SAMPLE)).removeprefix("\ufeff").split("\n")[:200]
    declared = re.fullmatch(r'"?sep=(.)"?', sample[0])  # Excel's own convention
    skipped = int(declared is not None)
    sep = sep or (declared[1] if declared else _separator(sample))
    if re.match(r"\s*<(!doctype|html|\?xml|table)", "".join(sample[:5]), re.IGNORECASE):
        raise CavizError(
            "it is a web page or XML. Open it in a spreadsheet program, and save it as xlsx or CSV."
        )
    width = max(map(len, _rows(sample[skipped:], sep)), default=0)
    if width == 0:
        raise CavizError("it is empty. Check that it was saved with its data.")
    if width > MAX_FILE_COLUMNS:
        raise CavizError(f"it has over {MAX_FILE_COLUMNS:,} columns, which is the limit. Transpose it.")
    _check_length(stream, width, most_cells)
    # Spare columns hold whatever a later line has beyond the header, such as the words of a note.
    width += 10 if sep == " " else 3
    stream.seek(0)
    vocabulary, blocks = Vocabulary(), []
    with pd.read_csv(
        stream,
        sep=r"\s+" if sep == " " else sep,
        header=None,
        names=range(width),
        index_col=False,
        skiprows=skipped,
        dtype=object,
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=True,
        low_memory=False,
        chunksize=max(1, _CHUNK_CELLS // width),
    ) as chunks:
        for chunk in chunks:
            positions, cells = pd.factorize(chunk.to_numpy().T.ravel(), use_na_sentinel=False)
            codes = vocabulary.encode(cells.tolist())
            blocks.append(codes.astype(np.min_scalar_type(codes.max()))[positions].reshape(width, -1))
    codes = np.concatenate(blocks, axis=1).T
    return Grid(vocabulary.values, codes, np.arange(len(codes)) + 1 + skipped, sep, notes)


def _check_length(stream: IO[str], width: int, most_cells: int) -> None:
    stream.seek(0)
    n_lines = -1  # the header is no row
    while block := stream.read(1 << 22):
        n_lines += block.count("\n")
        check_size(n_lines, width, most_cells)
        if "\0" in block:
            raise CavizError("it holds null characters, so it is damaged or not text. Save it again as CSV.")
    if most_cells == MAX_TABLE_CELLS and min(n_lines, width) > MAX_CATEGORIES + _SURROUNDINGS:
        check_table_size(n_lines, width - 1)


def _rows(lines: list[str], sep: str) -> list[list[str]]:
    if sep == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    filled = (f"{line}\n" for line in lines if line.strip())
    return list(csv.reader(filled, delimiter=sep, skipinitialspace=True))


def _regularity(lines: list[str], sep: str) -> float:
    """How many lines split into the same number of cells, with half a mark for a header one cell short."""
    try:
        rows = [row for row in _rows(lines, sep) if len(row) > 1]
    except csv.Error:
        return 0
    widths = Counter(map(len, rows))
    for row in [row for row in rows if widths[len(row)] > 1]:  # a quoted cell may run over many lines
        widths[len(row)] += sum(cell.count("\n") for cell in row)
    return max((n + min(widths[width - 1], 1) / 2 for width, n in widths.items()), default=0)


def _separator(lines: list[str]) -> str:
    scores = {sep: _regularity(lines, sep) for sep in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    # Spaces split titles and labels too, so they need a clear lead unless the commas are decimal marks.
    in_numbers = best == "," and not any(re.search(r"(?<!\d),|,(?!\d)", line) for line in lines)
    return " " if _regularity(lines, " ") > scores[best] * (1 if in_numbers else 2) else best


def _explain(error: Exception) -> str:
    if found := re.search(r"in line (\d+), saw", str(error)):
        return f"line {found[1]} has more cells than the header. Quote labels that hold the separator."
    if found := re.search(r"inside string starting at row (\d+)", str(error)):
        return f"a quotation mark on line {int(found[1]) + 1} is never closed. Close or remove it."
    return f"it cannot be split into cells ({error}). Check its quotation marks, or give sep=."
