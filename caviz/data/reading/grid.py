"""The cells of a text file or worksheet, before anything is known about their layout."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from caviz._base import IntArray, Note
from caviz.data.labels import label


@dataclass(frozen=True)
class Grid:
    """Cells as codes into their distinct values, so that each value is examined only once."""

    values: NDArray[np.object_]  # (value,): trimmed text, numbers and dates; the first is ""
    codes: IntArray  # (row, column): 0 in an empty cell
    lines: IntArray  # (row,): where each row is in the file, counting from 1
    sep: str | None = None  # " " for any run of white space, None for a worksheet
    notes: list[Note] = field(default_factory=list)
    encoding: str | None = None  # of a text file
    sheet: str | None = None
    sheets: tuple[str, ...] = ()  # all that the workbook has

    def cells(self, row: int) -> list[Any]:
        """The filled cells of a row."""
        codes = self.codes[row]
        return list(self.values[codes[codes > 0]])

    def text(self, row: int) -> str:
        """The start of a row, for a message."""
        text = " ".join(map(label, self.cells(row)))
        return text if len(text) <= 60 else text[:57] + "..."


class Vocabulary:
    """Gives each distinct cell value a code."""

    def __init__(self) -> None:
        self._codes: dict[Any, int] = {"": 0}

    def encode(self, cells: Sequence[Any]) -> NDArray[np.int32]:
        """Code some cells. Booleans become text, since ``True == 1``."""
        codes = self._codes
        trimmed = (label(cell) if cell is None or isinstance(cell, str | bool) else cell for cell in cells)
        return np.array([codes.setdefault(cell, len(codes)) for cell in trimmed], dtype=np.int32)

    @property
    def values(self) -> NDArray[np.object_]:
        """The values seen so far, by code."""
        return np.array(list(self._codes), dtype=object)
