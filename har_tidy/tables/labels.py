"""Which labels are the same subject, or the same activity.

Two labels are the same only if they differ in letter case or spacing, if they are the same whole
number, or if `SYNONYMS` lists them. Nothing else is ever pooled: ``walk 1`` is not ``walk 2``, and
subject ``A1`` is not ``B1``.
"""

import logging
import re
import unicodedata
from collections.abc import Hashable, Iterable, Mapping
from functools import lru_cache
from typing import Any, TypeVar

import pandas as pd

from har_tidy.catalog import published
from har_tidy.errors import some
from har_tidy.support.number_text import natural_order, parse_number

Label = TypeVar("Label", bound=Hashable)

# docs/inputs.md has this list too.
SYNONYMS = {
    "WALKING": "walk, walk flat, walking flat, walking level, walking normal",
    "WALKING_UPSTAIRS": "upstairs, stairs up, walk up, walking up, walk upstairs, walking upstair",
    "WALKING_DOWNSTAIRS": (
        "downstairs, stairs down, walk down, walking down, walk downstairs, walking downstair"
    ),
    "SITTING": "sit",
    "STANDING": "stand",
    "LAYING": "lay, lie, lying",
}

# What stands for a space between two words. Between two digits it matters: 1_1 is not 11.
_SPACING = re.compile(r"(?<=[^\W\d_])[\s_.-]+(?=[^\W_])|(?<=\d)[\s_.-]+(?=[^\W\d_])")
_TEXT_AROUND_A_NUMBER = re.compile(r"(?P<before>\D*)(?P<number>[0-9]{1,15})(?P<after>\D*)")
log = logging.getLogger(__name__)


def plain_label(label: object) -> str:
    """A label without its letter case and spacing. 7, ``7.0`` and ``07`` all give ``7``."""
    text = unicodedata.normalize("NFC", str(label)).strip()
    number = whole_number(text)
    if number is not None:
        return str(number)
    return _SPACING.sub("", text.casefold())


def whole_number(cell: str) -> int | None:
    """7 from ``7``, ``07`` or ``7.0``, and None from anything that is not a whole number."""
    if re.fullmatch("[0-9]{1,30}", cell):  # a float would round a long one
        return int(cell)
    number = parse_number(cell)
    return int(number) if number is not None and number.is_integer() else None


def activity_code(
    label: object, activities: Mapping[int, str] = published.ACTIVITIES
) -> int | None:
    """The code that a label is or names, or None if it names none of `activities`.

    ``4``, ``Sitting``, ``sit`` and ``4 SITTING``, which is its line in activity_labels.txt, all
    give 4. A number is returned as it is, even if no activity has it.
    """
    exact, spellings, meanings = _codes_of_names(tuple(activities.items()))
    if isinstance(label, str) and label in exact:
        return exact[label]
    plain = plain_label(label)
    number = whole_number(plain)
    if number is not None:
        return number
    return spellings.get(plain, meanings.get(_MEANINGS.get(plain, plain)))


@lru_cache(maxsize=16)
def _codes_of_names(
    activities: tuple[tuple[int, str], ...],
) -> tuple[dict[str, int], dict[str, int], dict[str, int]]:
    """The code of each name as it is, without its case and spacing, and without its synonyms."""
    exact: dict[str, int] = {}
    spellings: dict[str, int] = {}
    meanings: dict[str, int] = {}
    for code, name in activities:
        if whole_number(name) is None:
            exact.setdefault(name, code)
        plain = plain_label(name)
        spellings.setdefault(plain, code)
        spellings.setdefault(plain_label(f"{code} {name}"), code)
        meanings.setdefault(_MEANINGS.get(plain, plain), code)
    return exact, spellings, meanings


def subject_numbers(labels: Iterable[str]) -> dict[str, int] | None:
    """The number of each subject, if the labels are numbers, or differ in nothing but a number.

    So ``Subject 01`` and ``Subject 02`` are 1 and 2, but ``A1`` and ``B1`` have no numbers.
    """
    numbers, texts = {}, set()
    for label in labels:
        parts = _TEXT_AROUND_A_NUMBER.fullmatch(plain_label(label))
        if parts is None or parts["before"] in ("-", "+"):
            return None
        numbers[label] = int(parts["number"])
        texts.add((parts["before"], parts["after"]))
    are_distinct = len(set(numbers.values())) == len(set(map(plain_label, numbers)))
    return numbers if len(texts) == 1 and are_distinct else None


def same_labels(labels: Iterable[Label], key: str) -> list[list[Label]]:
    """Sort the distinct labels of a key, subject or activity, into groups that mean the same.

    The first label of a group is the one to use for it, whatever order they came in.
    """
    groups: dict[object, list[Label]] = {}
    for label in labels:
        code = None
        if key == "activity":
            code = activity_code(label, published.ACTIVITIES_AND_TRANSITIONS)
        groups.setdefault(plain_label(label) if code is None else code, []).append(label)
    return [sorted(group, key=_preference) for group in groups.values()]


def spelling_for_each(groups: Iterable[list[Label]]) -> dict[Label, Label]:
    """For each label in the groups that `same_labels` gave, the one to use in its stead."""
    return {label: group[0] for group in groups for label in group}


def log_pooling(key: str, groups: Iterable[Iterable[object]]) -> None:
    """Tell the user of each group of several labels that is treated as one."""
    listed = [[repr(label) for label in group] for group in groups]
    pooled = [" and ".join(group) for group in listed if len(group) > 1]
    if pooled:
        log.warning(
            "Pooled labels that spell one %s: %s. If they are different ones, rename them.",
            key,
            some(pooled, most=12),
        )


def _preference(label: object) -> tuple[bool, bool, int, str]:
    """The published label comes first, then numbers, then the shortest text."""
    is_published = label in published.ACTIVITIES_AND_TRANSITIONS.values()
    return not is_published, isinstance(label, str), len(str(label)), str(label)


_MEANINGS = {
    plain_label(synonym): plain_label(name)
    for name, synonyms in SYNONYMS.items()
    for synonym in synonyms.split(", ")
}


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


def _first_spellings(labels: "pd.Series[Any]", key: str) -> "pd.Series[Any]":
    groups = same_labels(labels.unique().tolist(), key)
    return labels.map({label: str(first) for label, first in spelling_for_each(groups).items()})


def _code_of_a_word(label: str) -> int | None:
    if whole_number(label) is not None:
        return None
    return activity_code(label, published.ACTIVITIES_AND_TRANSITIONS)


def code_order(labels: pd.Index) -> pd.Index:
    """A key for sort_index: activities by their codes, and subjects by their numbers."""
    if has_chosen_categories(labels):
        return labels
    ordered = sorted(labels.unique(), key=rank)
    positions: pd.Index = pd.Index(
        pd.Index(ordered, dtype=object).get_indexer(labels.astype(object))
    )
    return positions


def rank(label: object) -> tuple[float, str]:
    """A sort key: activities by their codes, then other words, with S2 before S10."""
    code = activity_code(label, published.ACTIVITIES_AND_TRANSITIONS)
    return (float("inf") if code is None else code), natural_order(str(label))
