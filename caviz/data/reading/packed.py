"""Files packed with gzip."""

import gzip
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from caviz._base import CavizError
from caviz.data.limits import MAX_FILE_BYTES, check_size

_SIGNATURE = b"\x1f\x8b"
_BLOCK = 1 << 22


@contextmanager
def unpacked(file: IO[bytes], most_cells: int) -> Iterator[IO[bytes]]:
    """The content of a gzip file, or any other file as it is. Nothing is stored before its size is known."""
    file.seek(0)
    if file.read(2) != _SIGNATURE:
        yield file
        return
    _check_unpacked_size(file, most_cells)
    file.seek(0)
    with gzip.GzipFile(fileobj=file, mode="rb") as stream, tempfile.TemporaryFile() as copy:
        shutil.copyfileobj(stream, copy, _BLOCK)
        yield copy


def _check_unpacked_size(file: IO[bytes], most_cells: int) -> None:
    packed = file.seek(-4, os.SEEK_END)
    declared = int.from_bytes(file.read(4), "little")  # it may be too small, and is noise in a file cut short
    _check_bytes(declared if declared < 1032 * packed else 0)  # no more can be packed into a byte
    file.seek(0)
    with gzip.GzipFile(fileobj=file, mode="rb") as stream:
        block = stream.read(_BLOCK)
        lines = block[:_BLOCK].split(b"\n", 20)[:-1]
        width = 1 + max(min((line.count(sep) for line in lines), default=0) for sep in (b",", b";", b"\t"))
        n_bytes, n_rows = 0, -1
        while block:
            n_bytes, n_rows = n_bytes + len(block), n_rows + block.count(b"\n")
            _check_bytes(n_bytes)
            check_size(n_rows, width, most_cells)
            block = stream.read(_BLOCK)


def _check_bytes(n_bytes: int) -> None:
    if n_bytes > MAX_FILE_BYTES:
        raise CavizError(
            f"it unpacks to more than {MAX_FILE_BYTES / 1e9:g} GB, which is the limit. "
            "Load the columns that you need with pandas or Polars, and pass the frame."
        )
