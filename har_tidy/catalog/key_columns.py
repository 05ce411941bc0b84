"""The values of a key: whether its columns agree, and which of its labels are the same."""

import logging
from typing import Any

import pandas as pd

from har_tidy.catalog import published
from har_tidy.tables.labels import (
    activity_code,
    log_pooling,
    same_labels,
    spelling_for_each,
    whole_number,
)

log = logging.getLogger(__name__)


def pooled(labels: "pd.Series[Any]", key: str) -> "pd.Series[Any]":
    """A key's column, with one spelling for each subject or activity. A pooling is logged."""
    groups = same_labels(labels.unique().tolist(), key)
    if all(len(group) == 1 for group in groups):
        return labels
    if has_chosen_categories(labels):
        # Whoever listed the categories, as activity_labels.txt does, meant each as its own.
        for first, *others in groups:
            if others:
                log.warning(
                    "%r and %r are two categories, so they were averaged apart. If they are one "
                    "%s, spell them alike.",
                    *(first, others[0], key),
                )
        return labels
    log_pooling(key, groups)
    return labels.astype(object).map(spelling_for_each(groups))


def has_chosen_categories(labels: "pd.Series[Any] | pd.Index") -> bool:
    """Alphabetical categories do not count, as they are only what ``astype("category")`` gives."""
    dtype = labels.dtype
    if not isinstance(dtype, pd.CategoricalDtype):
        return False
    return bool(dtype.ordered) or not dtype.categories.is_monotonic_increasing


def first_disagreement(key: str, column: "pd.Series[Any]", copy: "pd.Series[Any]") -> int | None:
    """The first row in which two columns that could both be a key disagree, if there is one.

    Rows that are alike in `column` must be alike in `copy`. So codes beside labels agree, in
    whatever order an encoder gave them out. But two words that name different activities do not.
    """
    pairs = pd.DataFrame({"own": column.to_numpy(), "other": copy.to_numpy()})
    only_in_the_copy = pairs["own"].isna() & pairs["other"].notna()
    if only_in_the_copy.any():  # as with subject_train beside subject_test
        return int(only_in_the_copy.argmax())
    pairs = pairs.dropna().drop_duplicates().astype(object)
    first_of_its_kind = pairs.apply(_first_spellings, key=key).drop_duplicates()
    differs = first_of_its_kind["own"].duplicated()
    if key == "activity":
        codes = first_of_its_kind.map(_code_of_a_word).astype(float)
        differs |= (codes["own"] - codes["other"]).abs() > 0
    return int(differs.index[differs][0]) if differs.any() else None


def disagreement(key: str, name: object, other_name: object) -> str:
    return (
        f"{name} and {other_name} could both be the {key}, but they disagree. "
        f"Drop the one that is not the {key}, or combine them if each has a part of it."
    )


def _first_spellings(labels: "pd.Series[Any]", key: str) -> "pd.Series[Any]":
    groups = same_labels(labels.unique().tolist(), key)
    return labels.map({label: str(first) for label, first in spelling_for_each(groups).items()})


def _code_of_a_word(label: str) -> int | None:
    if whole_number(label) is not None:
        return None
    return activity_code(label, published.ACTIVITIES_AND_TRANSITIONS)
