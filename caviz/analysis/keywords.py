"""The types of the keywords that the analyses share."""

from typing import Any, Literal, TypedDict

Missing = Literal["category", "drop", "error", "passive"]
Empty = Literal["error", "zero"]


class TableKeywords(TypedDict, total=False):
    """The keywords of `ca` that say how to read the data."""

    rows: Any
    columns: Any
    counts: Any
    weights: Any
    strata: Any
    clusters: Any
    replicate_weights: Any
    replicate_scale: Any
    supplementary: Any
    leave_out: Any
    missing: Missing
    empty: Empty
    bins: Any
    max_categories: int | None
    guess: bool
