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
from typing import TypeVar

from har_tidy.catalog import published
from har_tidy.errors import some
from har_tidy.support.number_text import parse_number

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
    return spellings.get(plain, meanings.get(_without_synonyms(plain)))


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
        spellings.setdefault(plain_label(name), code)
        spellings.setdefault(plain_label(f"{code} {name}"), code)
        meanings.setdefault(_without_synonyms(plain_label(name)), code)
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


def _without_synonyms(plain: str) -> str:
    return _MEANINGS.get(plain, plain)


_MEANINGS = {
    plain_label(synonym): plain_label(name)
    for name, synonyms in SYNONYMS.items()
    for synonym in synonyms.split(", ")
}
