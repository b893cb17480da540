"""Placing labels in a fixed figure so that none overlap. js/src/labels.ts does it for live panels."""

import unicodedata

import numpy as np

from caviz._base import FloatArray
from caviz.charts.style import FONT_SIZE

_GAP = 5.0
_SIDES = [(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)]


def text_width(text: str, font_size: float) -> float:
    """An upper estimate, as the font that will draw it is not at hand."""

    def ems(character: str) -> float:
        if character in "MWmw@%…" or not character.isascii():
            return 1.3 if unicodedata.east_asian_width(character) in "WF" else 1.0
        if character in "ijlft .,:;'!|I()[]/":
            return 0.3
        return 0.78 if character.isupper() or character == "&" else 0.58

    return font_size * sum(map(ems, text))


def place_labels(
    texts: list[str],
    anchors: FloatArray,
    order: list[int],
    minor: set[int],
    size: tuple[float, float],
    *,
    lanes: bool,
) -> dict[int, tuple[float, float]]:
    """Pixel offsets from anchors to their labels' centres. Taken in ``order``, until there is no room.

    A ``minor`` label is left out rather than drawn over another point. In ``lanes``, labels go above
    their intervals.
    """
    boxes, placed = np.empty((0, 4)), {}
    dots = np.column_stack([anchors, np.full((len(anchors), 2), 3.0)])
    for i in order:
        half = np.array([text_width(texts[i], FONT_SIZE) / 2 + 1, FONT_SIZE * 0.62])
        sides = np.array([side for side in _SIDES if side[1] < 0 or not lanes], dtype=float)
        offsets = sides * (half + _GAP / np.abs(sides).sum(axis=1, keepdims=True))
        centres = anchors[i] + offsets
        free = ((centres >= half) & (centres <= np.array(size) - half)).all(axis=1)
        free &= _overlaps(centres, half, boxes) == 0
        hidden = np.where(free, _overlaps(centres, half, np.delete(dots, i, axis=0)), np.inf)
        if hidden.min() < (1 if i in minor else np.inf):
            best = hidden.argmin()
            placed[i] = (float(offsets[best, 0]), float(offsets[best, 1]))
            boxes = np.vstack([boxes, [*centres[best], *half]])
    return placed


def _overlaps(centres: FloatArray, half: FloatArray, boxes: FloatArray) -> FloatArray:
    """How many (x, y, half width, half height) boxes each candidate touches."""
    touching = (np.abs(centres[:, None] - boxes[:, :2]) < half + boxes[:, 2:]).all(axis=2)
    return np.asarray(touching.sum(axis=1), dtype=float)
