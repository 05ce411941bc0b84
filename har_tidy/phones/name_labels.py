"""Read the subject, activity and split off the names of a recording's folders and file.

Only what a name states counts. ``Subject_3`` states a subject, but the 3 in ``walk_3`` or ``S3``
may number a trial or a session. Where names disagree, the answer is None.
"""

import re
import unicodedata
from collections.abc import Sequence
from typing import TypeVar

from har_tidy.catalog import published
from har_tidy.catalog.columns import split_named
from har_tidy.catalog.labels import activity_code

T = TypeVar("T")

_SUBJECT = re.compile(
    r"(?<![^\W\d_])(?:subject|subj|sub|participant|volunteer|person|user|student)"
    r"[ _.#=-]*(?:(?:id|no|nr|number)[ _.#=-]*)?([0-9]{1,9})"
    r"(?![0-9]|[^\W\d_](?![^\W\d_])|\.[0-9]|-[0-9]{2}-[0-9]{2})"  # not 1a, 1.5 or a date
)
_OTHER_ACTIVITIES = ("running", "jogging", "cycling", "jumping")
# In the same name as an activity's word or below it, these make another activity of it, as in
# sit_ups or WALKING/fast.
_QUALIFIERS = re.compile(
    "(up|down)(s|hill)?|stairs?|to|not|non|fast|slow(ly)?|brisk|backwards?|run|jog|jump"
)
_LONGEST_PHRASE = 3  # words, as in "walking up stairs"


def subject_in(names: Sequence[str]) -> int | None:
    numbers = {int(number) for name in names for number in _SUBJECT.findall(_spaced(name))}
    return _only(numbers)


def activity_in(names: Sequence[str]) -> str | None:
    """One of the study's labels, or a word such as ``running``."""
    found = set()
    for name in names:
        words, is_qualified = _words(name), False
        while words:
            activity, length = _activity_at_start(words)
            if activity:
                found.add(activity)
            elif _QUALIFIERS.fullmatch(words[0]):
                is_qualified = True
            words = words[length:]
        if found and is_qualified:
            return None
    return _only(found)


def split_in(folders: Sequence[str]) -> str | None:
    return _only({split for folder in folders if (split := split_named(folder))})


def is_only_a_label(name: str) -> bool:
    """Whether a name is a subject or an activity and nothing else, unlike ``walking_study``."""
    words = _words(name)
    activity, length = _activity_at_start(words)
    return bool(_SUBJECT.fullmatch(_spaced(name)) or (activity and length == len(words)))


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


def _words(name: str) -> list[str]:
    without_trials = re.sub(r"run[ _-]*[0-9]+", " ", _spaced(name))
    return re.findall(r"[^\W\d_]+|\d+", without_trials)


def _spaced(name: str) -> str:
    """In lower case, with a space where a capital began a word: ``Subject1Walk``."""
    return re.sub("(?<=[a-z0-9])(?=[A-Z][A-Za-z])", " ", unicodedata.normalize("NFC", name)).lower()


def _only(values: set[T]) -> T | None:
    return next(iter(values)) if len(values) == 1 else None
