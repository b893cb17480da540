"""Files of any supported format as pandas frames."""

import io
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import IO, Any

import pandas as pd

from caviz._base import CavizError, Note, check_count, check_option
from caviz.data.guessing.layout import find_layout
from caviz.data.labels import as_list, label
from caviz.data.limits import MAX_ANSWERS, MAX_FILE_BYTES
from caviz.data.reading.cell_types import typed_frame
from caviz.data.reading.text import read_text
from caviz.data.reading.typed_files import read_labelled, read_parquet
from caviz.data.reading.workbook import read_workbook

_NOTES = "caviz_notes"
_SIGNATURES = {
    b"PK\x03\x04": "xlsx",
    b"PAR1": "parquet",
    b"$FL2": "sav",
    b"$FL3": "sav",
    b"<stata_dta>": "dta",
}
_UNSUPPORTED = {
    b"\xd0\xcf\x11\xe0": "it is an old or password-protected Excel file. Save it as plain xlsx or CSV.",
    b"\x1f\x8b": "it is compressed. Unpack it first.",
    b"%PDF": "it is a PDF document. Copy the table into a spreadsheet and save that.",
}


def read(
    source: str | os.PathLike[str] | IO[bytes] | IO[str],
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    header_line: int | None = None,
    na_values: str | Iterable[str] = (),
) -> pd.DataFrame:
    """Read a CSV, TSV, whitespace-separated, xlsx, Parquet, SPSS or Stata file.

    Every analysis takes a path directly. Call this to look at the data first, or to settle something
    that the file leaves open. What was left out or assumed travels with the frame, and is told by the
    analysis that you pass it to.

    Parameters
    ----------
    source : path or file object
        The format is recognised from the content.
    sheet : str or int, optional
        A worksheet's name, or its position from 0. By default, the first that holds a table.
    encoding : str, optional
        The encoding of text, such as ``"cp1250"``.
    sep : str, optional
        The character between cells. ``" "`` stands for any run of white space.
    decimal : {".", ","}, optional
        The decimal mark. The other one is then a thousands separator.
    header_line : int, optional
        The line that names the columns, counting from 1, or 0 if there is none.
    na_values : str or list of str, optional
        Texts that mark a missing value. By default only an empty cell does.

    Returns
    -------
    pandas.DataFrame
        A first column without a name becomes the index.

    Examples
    --------
    >>> import io
    >>> read(io.StringIO("Sales by town\\n;tea;coffee\\nBonn;1,5;2\\nGraz;3;4"))
          tea  coffee
    Bonn  1.5       2
    Graz  3.0       4
    """
    if decimal is not None:
        check_option("decimal", decimal, (".", ","))
    if header_line is not None:
        header_line = check_count("header_line", header_line, 0)
    gaps = frozenset(map(label, as_list(na_values)))
    return read_file(source, MAX_ANSWERS, sheet, encoding, sep, decimal, header_line, gaps)


def read_file(
    source: Any,
    most_cells: int,
    sheet: str | int | None = None,
    encoding: str | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    header_line: int | None = None,
    na_values: frozenset[str] = frozenset(),
) -> pd.DataFrame:
    """Read a file of at most ``most_cells`` cells, with options that are already checked."""
    if not is_file(source):
        raise CavizError(f"caviz.read takes a path or a file object, not {type(source).__name__}.")
    name = os.fspath(source) if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    name = name if isinstance(name, str) else ""
    notes: list[Note] = []
    with _naming_errors(name), _opened(source) as (file, known_encoding):
        kind = _kind(file, name)
        if sheet is not None and kind != "xlsx":
            raise CavizError("it is not a workbook, so it has no sheets. Leave out sheet=.")
        if kind in ("text", "xlsx"):
            if kind == "xlsx":
                grid = read_workbook(file, sheet)
            else:
                grid = read_text(file, known_encoding or encoding, sep, most_cells)
            layout = find_layout(grid, header_line)
            frame, assumed = typed_frame(grid, layout, decimal, na_values)
            notes = grid.notes + layout.notes + assumed
        elif kind == "parquet":
            frame = _blanked(read_parquet(file, most_cells), na_values)
        else:
            frame = _blanked(read_labelled(file, kind, encoding, most_cells), na_values)
    # Plain lists survive wherever pandas saves attrs as JSON.
    frame.attrs[_NOTES] = [[note.text, note.severity] for note in notes]
    return frame


def is_file(data: object) -> bool:
    """Whether this is a path or a file object."""
    return isinstance(data, str | os.PathLike) or callable(getattr(data, "read", None))


def came_from_file(frame: pd.DataFrame) -> bool:
    """Whether `read` made this frame."""
    return _NOTES in frame.attrs


def file_notes(frame: pd.DataFrame) -> list[Note]:
    """What `read` left out or assumed when it made this frame."""
    return [Note(text, severity) for text, severity in frame.attrs.get(_NOTES, ())]


def _blanked(frame: pd.DataFrame, na_values: frozenset[str]) -> pd.DataFrame:
    for name, column in frame.items() if na_values else ():
        gaps = [value for value in column.dropna().unique() if label(value) in na_values]
        is_categorical = isinstance(column.dtype, pd.CategoricalDtype)
        frame[name] = column.cat.remove_categories(gaps) if is_categorical else column.mask(column.isin(gaps))
    return frame


@contextmanager
def _naming_errors(name: str) -> Iterator[None]:
    place = f"Cannot read {name[:200]!r}" if name else "Cannot read the file"
    try:
        yield
    except CavizError as error:
        raise CavizError(f"{place}: {str(error)[0].lower()}{str(error)[1:]}") from None
    except FileNotFoundError:
        raise CavizError(f"{place}: there is no such file. Paths start from {os.getcwd()!r}.") from None
    except (IsADirectoryError, PermissionError) as error:
        raise CavizError(f"{place}: {error.strerror}. Give the path of a file that you can open.") from None
    except MemoryError:
        raise
    except Exception as error:  # each format's library has its own errors for a damaged file
        raise CavizError(f"{place}: it seems damaged ({error}). Save it again, or as CSV.") from error


@contextmanager
def _opened(source: Any) -> Iterator[tuple[IO[bytes], str | None]]:
    """A seekable binary file, and its encoding if the source was already text."""
    if isinstance(source, str | os.PathLike):
        with open(os.path.expanduser(source), "rb") as file:
            yield (file if file.seekable() else io.BytesIO(file.read(MAX_FILE_BYTES + 1))), None
        return
    if getattr(source, "closed", False):
        raise CavizError("it is closed. Pass its path, or keep it open.")
    if getattr(source, "seekable", bool)():
        source.seek(0)
        if isinstance(source, io.BufferedIOBase):
            yield source, None  # type: ignore[misc]
            return
    try:
        content = source.read()
    except UnicodeError:
        raise CavizError(
            "it was opened with the wrong encoding. Pass its path, or open it with 'rb'."
        ) from None
    yield (io.BytesIO(content.encode()), "utf-8") if isinstance(content, str) else (io.BytesIO(content), None)


def _kind(file: IO[bytes], name: str) -> str:
    if file.seek(0, os.SEEK_END) > MAX_FILE_BYTES:
        raise CavizError(
            f"it is larger than {MAX_FILE_BYTES / 1e9:g} GB, which is the limit. "
            "Load the columns that you need with pandas or Polars, and pass the frame."
        )
    file.seek(0)
    head = file.read(16)
    file.seek(0)
    for signature, reason in _UNSUPPORTED.items():
        if head.startswith(signature):
            raise CavizError(reason)
    by_name = "dta" if name.lower().endswith(".dta") else "text"  # older Stata files have no signature
    return next((kind for signature, kind in _SIGNATURES.items() if head.startswith(signature)), by_name)
