"""Checked answers of individuals."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from caviz._base import BoolArray, CavizError, Note, check_count, frozen, listing
from caviz.data.coding.categories import Coded, code_columns, settle_missing
from caviz.data.coding.frequencies import frequency_column, row_counts, uncounted
from caviz.data.coding.passive import passive_pairs, with_passive
from caviz.data.coding.patterns import find_patterns
from caviz.data.coding.recoding import CodedAnswers, recode
from caviz.data.coding.sampling import DesignKeywords, membership, read_design, row_totals
from caviz.data.guessing.choice import check_not_burt, looks_like_table
from caviz.data.guessing.indicator import looks_like_indicator
from caviz.data.guessing.margins import without_total_row
from caviz.data.guessing.screening import Screen
from caviz.data.labels import MISSING, as_list, check_keys, find, label, lookalikes
from caviz.data.limits import MAX_CATEGORIES
from caviz.data.model import Answers
from caviz.data.reading.files import file_notes
from caviz.data.reading.frames import as_frame, named_columns


def as_answers(
    data: Any,
    *,
    variables: Any = None,
    counts: Any = None,
    supplementary: Any = None,
    missing: str = "category",
    bins: Mapping[Any, Any] | None = None,
    max_categories: int | None = None,
    passive: Any = None,
    weights: Any = None,
    strata: Any = None,
    clusters: Any = None,
    replicate_weights: Any = None,
    replicate_scale: Any = None,
) -> Answers:
    """Code individuals' answers and reduce them to distinct response patterns.

    Parameters
    ----------
    data : frame, array, path or file object
        One row per individual or pattern, and one column per variable.
    variables : list, optional
        The columns to use. By default, all but ``counts``.
    counts : str or array, optional
        How many individuals each row stands for.
    supplementary : str, list or dict, optional
        Variables that do not shape the map, or ``{"variables": [...], "individuals": [...]}``.
        Individuals are given by their index labels or by a boolean mask.
    missing : {"category", "passive", "drop", "error"}
        What to do with missing answers.
    bins : dict, optional
        For numeric columns, a number of quantile classes or a list of edges.
    max_categories : int, optional
        Accept any column with up to this many values, even if it looks like an identifier or measurement.
    passive : list, optional
        Categories that do not shape the map: ``(variable, category)`` pairs, or labels in any variable.
    weights, strata, clusters : str or array, optional
        The sampling design. Strata and clusters may also be a list of names.
    replicate_weights : list of str or 2-d array, optional
        Published replicate weights, in place of strata and clusters.
    replicate_scale : float or array, optional
        The factor of each replicate in the variance. Required with ``replicate_weights``.

    Returns
    -------
    Answers

    Examples
    --------
    >>> answers = as_answers({"tea": ["green", "black", "green"], "sugar": ["no", "yes", "no"]})
    >>> answers.patterns.tolist(), answers.counts.tolist()
    ([[0, 1], [1, 0]], [1.0, 2.0])
    """
    if max_categories is not None:
        max_categories = check_count("max_categories", max_categories, 2)
    frame, total = without_total_row(as_frame(data))
    if isinstance(data, pd.Series) and data.index.nlevels > 1 and counts is None:
        counts = frame.columns[-1]
    columns, renamed = named_columns(frame)
    keywords = DesignKeywords(weights, strata, clusters, replicate_weights, replicate_scale)
    counted, counts_name, assumed = row_counts(counts, columns, frame.index, quiet=bool(keywords.given))
    design = read_design(keywords, columns, frame.index, counted)
    notes = file_notes(frame) + total + renamed + assumed + list(design.notes)
    if not isinstance(supplementary, Mapping):
        supplementary = {"variables": supplementary}
    check_keys(supplementary, ("variables", "individuals"))
    active, extra = _names(columns, variables, supplementary.get("variables"), counts_name)
    if variables is None:
        active = [name for name in active if name not in design.columns]
    totals = row_totals(counted, design.weights)
    if totals is None:
        chosen = [
            *extra,
            *design.columns,
            *map(label, as_list(bins)),
            *(active if variables is not None else ()),
        ]
        if variables is None:
            notes += _check_kind(frame, {name: columns[name] for name in columns if name not in chosen})
        notes += uncounted(columns, chosen)

    index, used = frame.index, {name: columns[name] for name in active + extra}
    held = _individuals(supplementary.get("individuals"), index)
    in_use = np.ones(len(frame), bool) if design.weights is None else design.weights > 0
    if held is not None:
        in_use &= ~held
    if not in_use.all():
        index, used = index[in_use], {name: column.iloc[in_use] for name, column in used.items()}
        totals = None if totals is None else totals[in_use]
    coded, remarks = code_columns(used, totals, bins, Screen(max_categories))
    keep = None if totals is None or totals.all() else totals > 0
    coded, keep, gaps = settle_missing(coded, len(active), missing, index, keep)
    if keep is not None:
        index, totals = index[keep], None if totals is None else totals[keep]
        in_use[np.flatnonzero(in_use)[~keep]] = False
    passives = passive_pairs(passive, [one.variable for one in coded])
    passives |= {(one.variable.name, MISSING) for one in coded if one.has_missing and missing == "passive"}
    coded, left_out = _varying(coded, active)
    notes += remarks + gaps + left_out
    notes += [replace(note, severity="remark") for note in lookalikes(used, "Variable names")]

    patterns, row_patterns = find_patterns(
        [c.codes for c in coded], [len(c.variable.categories) for c in coded]
    )
    sampling = None
    if keywords.given:
        members = membership(len(frame), np.flatnonzero(in_use), row_patterns, len(patterns))
        sampling = design.sampling(members, in_use)
        totals = row_totals(sampling.counts, sampling.weights)
        totals = None if totals is None else totals[in_use]
    answers = CodedAnswers(
        variables=tuple(
            with_passive(c.variable, passives) if c.variable.name in active else c.variable for c in coded
        ),
        n_active=sum(one.variable.name in active for one in coded),
        patterns=frozen(patterns),
        counts=frozen(np.bincount(row_patterns, totals).astype(float)),
        index=index.copy(),
        row_patterns=frozen(row_patterns),
        row_counts=None if totals is None else frozen(totals),
        notes=tuple(notes),
        sampling=sampling,
        rows_in_use=None if in_use.all() else frozen(np.flatnonzero(in_use)),
        missing=missing,
        classes={one.variable.name: one.classes for one in coded if one.classes},
        incomplete=frozenset(one.variable.name for one in coded if one.has_missing),
    )
    return answers if held is None else _with_held_out(answers, frame.iloc[held])


def _names(
    columns: Mapping[str, Any], variables: Any, extra: Any, counts: str | None
) -> tuple[list[str], list[str]]:
    """The active and the supplementary variables."""
    extras = dict.fromkeys(find(name, columns, "supplementary") for name in as_list(extra))
    listed = [find(name, columns, "variables") for name in as_list(variables)]
    if counts in listed or counts in extras:
        raise CavizError(
            f"Column {counts!r} holds the counts, so it cannot also be a variable. Name it once."
        )
    if len(set(listed)) < len(listed):
        twice = {name for name in listed if listed.count(name) > 1}
        raise CavizError(f"variables= names {listing(sorted(twice))} more than once. Name each column once.")
    candidates = columns if variables is None else listed
    return [name for name in candidates if name not in extras and name != counts], list(extras)


def _check_kind(frame: pd.DataFrame, columns: Mapping[str, pd.Series]) -> list[Note]:
    """Speak up if the rows are not individuals, or the columns not variables."""
    check_not_burt(frame)
    if looks_like_indicator(frame):
        raise CavizError(
            "This looks like an indicator matrix, with one 0/1 column per category. Convert it with "
            "caviz.codings.from_indicator, or list the columns in variables=[...] if each is a variable."
        )
    if looks_like_table(frame):
        return [
            Note(
                "Each row was read as an individual, but this looks like a table of counts. If so, use "
                "caviz.ca."
            )
        ]
    if name := frequency_column(columns, weights_too=True):
        raise CavizError(
            f"Column {name!r} looks like frequencies or weights. Pass counts={name!r} or weights={name!r}, "
            "or say which columns are variables with variables=[...]."
        )
    return []


def _individuals(given: Any, index: pd.Index) -> BoolArray | None:
    """Mark the supplementary individuals."""
    wanted = pd.Index(as_list(given), tupleize_cols=index.nlevels > 1)
    if wanted.empty:
        return None
    if wanted.inferred_type == "boolean":
        if len(wanted) != len(index) or wanted.hasnans:
            raise CavizError(
                f"A mask of individuals needs True or False for each of the {len(index):,} rows."
            )
        if isinstance(given, pd.Series) and not given.index.equals(index):
            raise CavizError(
                "The mask of individuals has other row labels than the data. Pass mask.to_numpy()."
            )
        held = wanted.to_numpy(bool)
    else:
        if not wanted.isin(index).all():
            wanted, index = wanted.map(label), index.map(label)
        if len(unknown := wanted[~wanted.isin(index)]):
            raise CavizError(
                f"supplementary= names the individuals {listing(unknown)}, who are not in the index. "
                "Give index labels or a boolean mask."
            )
        held = index.isin(wanted)
    if held.all():
        raise CavizError("Every individual is supplementary, so none is left to shape the map. Name fewer.")
    return np.asarray(held) if held.any() else None


def _varying(coded: list[Coded], active: list[str]) -> tuple[list[Coded], list[Note]]:
    """Leave out unused categories and constant variables, and check what remains."""
    kept, constant, notes = [], [], []
    for one, unused in (one.without_unused() for one in coded):
        if len(one.variable.categories) < 2:
            constant.append(one.variable.name)
            continue
        kept.append(one)
        if unused:
            notes.append(
                Note(f"Unused categories of {one.variable.name!r} were left out: {listing(unused)}.")
            )
    if constant:
        notes.append(Note(f"Variables with the same answer throughout were left out: {listing(constant)}."))
    if (n_active := len(set(active) - set(constant))) < 2:
        cause = f" Everyone gives the same answer to {listing(constant)}." if constant else ""
        raise CavizError(
            f"MCA needs at least two active variables whose answers vary, and has {n_active}.{cause}"
        )
    sizes = {one.variable.name: len(one.variable.categories) for one in kept}
    if sum(sizes.values()) > MAX_CATEGORIES:
        largest = sorted(sizes, key=sizes.__getitem__, reverse=True)[:3]
        raise CavizError(
            f"The variables have {sum(sizes.values()):,} categories, and the limit is {MAX_CATEGORIES:,}. "
            f"The largest are {listing(largest)}. Merge rare categories, or choose with variables=[...]."
        )
    return kept, notes


def _with_held_out(answers: CodedAnswers, frame: pd.DataFrame) -> CodedAnswers:
    try:
        held = recode(frame, answers)
    except CavizError as error:
        raise CavizError(f"Supplementary individuals: {error}") from None
    fresh = (
        replace(note, text=f"Supplementary individuals: {note.text}")
        for note in held.notes
        if note not in file_notes(frame)
    )
    return replace(answers, held_out=replace(held, notes=()), notes=(*answers.notes, *fresh))
