"""What every layer shares: array types, the error and warning classes, and option checks."""

import difflib
import numbers
import os
import sys
import warnings
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any, Literal, NoReturn, TypeVar

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.integer[Any]]
BoolArray = NDArray[np.bool_]

_Array = TypeVar("_Array", bound=NDArray[Any])
_PACKAGE = os.path.dirname(__file__) + os.sep


class CavizError(ValueError):
    """Data or an option that caviz cannot use. The message names the cause and the way out."""


class CavizWarning(UserWarning):
    """Something that caviz left out or assumed. The same text stays in ``fit.notes``."""


class Immutable:
    """Refuses assignment. Subclasses fill ``__dict__`` in their constructor."""

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"A {type(self).__name__} cannot be changed. Compute a new one instead.")

    def __delattr__(self, name: str) -> NoReturn:
        self.__setattr__(name, None)


@dataclass(frozen=True)
class Note:
    """Something to tell the user about a fit. Its text ends up in ``fit.notes``.

    A ``"warning"`` says that something was left out or assumed, and is raised as a `CavizWarning`. A
    ``"remark"`` is only worth reading. A ``"caption"`` is a remark that every figure must carry.
    """

    text: str
    severity: Literal["warning", "remark", "caption"] = "warning"
    settled_by_n: bool = False  # it no longer applies once the sample size is given with n=


def warn(notes: Iterable[Note]) -> None:
    """Raise the notes that are warnings, attributed to the caller's own line."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    for note in notes:
        if note.severity == "warning":
            warnings.warn(note.text, CavizWarning, stacklevel=level)


def listing(items: Iterable[object], most: int = 8) -> str:
    """Quote items for a message: ``'a', 'b' and 3 more``."""
    names = [repr(item) for item in items]
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def check_option(name: str, value: object, options: Collection[str]) -> str:
    """Return ``value`` if it is one of ``options``."""
    if isinstance(value, str) and value in options:
        return value
    close = difflib.get_close_matches(str(value), list(options), n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise CavizError(f"{name}={value!r} is not available. Use one of {listing(options, 20)}.{hint}")


def check_count(name: str, value: object, least: int = 1) -> int:
    """Return ``value`` as an int if it is a whole number of at least ``least``."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        number = float(value)
        if number.is_integer() and number >= least:
            return int(number)
    raise CavizError(f"{name}={value!r} is not usable. Give a whole number of at least {least}.")


def frozen(array: _Array) -> _Array:
    """Make an array that caviz owns read-only."""
    array.flags.writeable = False
    return array
