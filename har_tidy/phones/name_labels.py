"""Read the subject, activity and split off the names of a recording's folders and file.

Only what a name states counts. ``Subject_3`` states a subject, but the 3 in ``walk_3`` or ``S3``
may number a trial or a session. Where names disagree, the answer is None.
"""

import re
import unicodedata
from collections.abc import Sequence
from typing import TypeVar

from har_tidy.catalog import published
from har_tidy.tables.columns import split_named
from har_tidy.tables.labels import activity_code

T = TypeVar("T")

_SUBJECT = re.compile(
    r"(?<![^\W\d_])"  # not in the middle of a word
    r"(?:subject|subj|sub|participant|volunteer|person|user|student)"
    r"[ _.#=-]*(?:(?:id|no|nr|number)[ _.#=-]*)?"
    r"([0-9]+)"
)
# What shows a number after such a word to be something other than the subject.
_NOT_A_SUBJECT = re.compile(
    r"""
    [0-9]{10}                                         # too long
    | (19|20)[0-9]{2}([01][0-9][0-3][0-9])?(?![0-9])  # a year, or a date as in 20240131
    | [0-9]+([.:][0-9]|-[0-9]{1,2}-[0-9]{2})          # 1.5, 10:30 or 31-1-2024
    | [0-9]+(?!sit|lay|lie)[a-z]{1,3}(?![a-z])        # 1a, 2nd or 70kg
    | [0-9]+[ ]hz
    """,
    re.VERBOSE,
)
_OTHER_ACTIVITIES = ("running", "jogging", "cycling", "jumping")
# Words that leave the activity as it is, as in walking_take2_accelerometer.csv.
_NEUTRAL = re.compile(
    "csv|tsv|txt|zip|gz|raw|data|copy|final|new|export|activity|take|trial|try|rep|session|sample"
    "|rec|recordings?|train|test|s|p|t|v|hz|sec|am|pm|phone|iphone|ios|android|waist|pocket|phyphox"
    "|sensors?|logger|g|force|total|linear|acc|accel|accelerometer|acceleration|gravity|gyroscope"
    "|uncalibrated"
)
# Words that make another activity of it, in its name or below it, as in sit_ups or WALKING/fast.
_QUALIFIERS = re.compile(
    "(up|down|asc|desc|climb|stair).*|to|from|no|not|non|fall|fast|slow(ly)?|brisk|backwards?"
    "|run|jog|jump"
)
_LONGEST_PHRASE = 3  # words, as in "walking up stairs"


def subject_in(names: Sequence[str]) -> int | None:
    numbers = set()
    for name in map(_spaced, names):
        for match in _SUBJECT.finditer(name):
            if not _NOT_A_SUBJECT.match(name, match.start(1)):
                numbers.add(int(match[1]))
    return _only(numbers)


def activity_in(names: Sequence[str]) -> str | None:
    """One of the study's labels, or a word such as ``running``.

    An unknown word beside it may change its meaning, as in ``nordic_walking`` or ``walking_dwn``.
    It is let pass only where no subject is stated, because it is then likely to be a person's name.
    """
    has_a_subject = subject_in(names) is not None
    found: set[str] = set()
    for name in names:
        activities, other_words = _activities_and_other_words(name)
        found |= activities
        if found and any(map(_QUALIFIERS.fullmatch, other_words)):
            return None
        if activities and other_words and has_a_subject:
            return None
    return _only(found)


def split_in(folders: Sequence[str]) -> str | None:
    return _only({split for folder in folders if (split := split_named(folder))})


def is_only_a_label(name: str) -> bool:
    """Whether a name is a subject or an activity and nothing else, unlike ``walking_study``."""
    if _SUBJECT.fullmatch(_spaced(name)):
        return True
    words = _words(_spaced(name))
    activity, length = _activity_at_start(words)
    return activity is not None and length == len(words)


def _activities_and_other_words(name: str) -> tuple[set[str], list[str]]:
    """The other words are those that are not numbers, neutral words or a part of the subject."""
    without_subject = _SUBJECT.sub(" ", _spaced(name))
    words = _words(re.sub(r"run[ _-]*[0-9]+", " ", without_subject))  # "run 2" numbers a trial
    activities, other_words = set(), []
    while words:
        activity, length = _activity_at_start(words)
        if activity:
            activities.add(activity)
        elif words[0].isalpha() and not _NEUTRAL.fullmatch(words[0]):
            other_words.append(words[0])
        words = words[length:]
    return activities, other_words


def _activity_at_start(words: list[str]) -> tuple[str | None, int]:
    """The activity that the first words name, and how many words that takes."""
    for length in range(min(len(words), _LONGEST_PHRASE), 0, -1):
        phrase = " ".join(words[:length])
        if phrase in _OTHER_ACTIVITIES:
            return phrase, length
        # A number in a name is no activity's code.
        if phrase.replace(" ", "").isalpha() and (code := activity_code(phrase)):
            return published.ACTIVITIES[code], length
    return None, 1


def _words(text: str) -> list[str]:
    """Each run of letters or of digits."""
    return re.findall(r"[^\W\d_]+|\d+", text)


def _spaced(name: str) -> str:
    """In lower case, with a space where a capital began a word: ``Subject1Walk``."""
    return re.sub("(?<=[a-z0-9])(?=[A-Z][A-Za-z])", " ", unicodedata.normalize("NFC", name)).lower()


def _only(values: set[T]) -> T | None:
    return next(iter(values)) if len(values) == 1 else None
