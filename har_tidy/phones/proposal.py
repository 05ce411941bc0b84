"""Propose a list for a folder that has none, with the labels that the files' names state.

``Subject_3`` states a subject, but the 3 in ``walk_3`` or ``S3`` may number a trial or a session.
Where names disagree, the label is left blank.
"""

import logging
import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from har_tidy.catalog import published
from har_tidy.errors import HarTidyError, counted, some
from har_tidy.phones.exports import Export
from har_tidy.phones.recording_list import (
    LIST_NAME,
    NO_SUBJECT,
    Entry,
    MissingListError,
    list_text,
    read_list,
)
from har_tidy.reading.files import existing_file
from har_tidy.support.repeated_warnings import bullets
from har_tidy.tables.columns import split_named
from har_tidy.tables.labels import activity_code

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
T = TypeVar("T")
log = logging.getLogger(__name__)


def proposed_entry(line: int, export: Export, root: Path) -> Entry:
    parts = export.sensors[0].file.path.relative_to(root).parts
    root_name = root.resolve().name
    names = [root_name, *parts] if _is_only_a_label(root_name) else parts
    subject = subject_in(names)
    return Entry(
        line=line,
        file=export.path.relative_to(root).as_posix(),
        subject=NO_SUBJECT if subject is None else subject,
        subject_label="" if subject is None else str(subject),
        activity=activity_in(names) or "",
        split=_only({split for folder in parts[:-1] if (split := split_named(folder))}) or "",
    )


def missing_list(
    source: Path, root: Path, usable: list[Entry], reasons: set[str]
) -> MissingListError:
    """The error that gives the `reasons` of all unusable files, and carries the proposed list."""
    has_splits = _folders_state_the_splits(usable)
    rows = [row if has_splits and row.split else replace(row, split="train") for row in usable]
    _warn_of_numbers_in_several_folders(rows)
    lines = [f"{source} holds no usable recording."]
    if rows:
        lines = [f"{source} has no {LIST_NAME} with the labels yet, so nothing was extracted."]
    if reasons:
        lines += [f"{counted(len(reasons), 'file')} cannot be used:{bullets(reasons)}"]
    listed = _listed_in(root) if source != root else set()
    if rows:
        lines += _next_steps(source, root, rows, has_a_list=bool(listed))
    error = MissingListError("\n".join(lines), list_text(rows) if rows else "")
    if listed:
        error.to_append = list_text(r for r in rows if r.file not in listed).partition("\n")[2]
    return error


def _folders_state_the_splits(rows: list[Entry]) -> bool:
    """A lone folder called test may hold a try-out, and no subject can be in both splits."""
    if not any(row.split == "train" for row in rows):
        return False
    in_test = {row.subject for row in rows if row.split == "test"}
    elsewhere = {row.subject for row in rows if row.split != "test"}
    in_both = (in_test & elsewhere) - {NO_SUBJECT}
    if in_both:
        log.warning(
            "Subject %s is both in a folder for test and outside it, so every split is proposed "
            "as train. If those are different people, give each a number of their own.",
            some(sorted(in_both)),
        )
    return not in_both


def _warn_of_numbers_in_several_folders(rows: list[Entry]) -> None:
    """Two groups of a class may each have a Subject_1, whom the table would average as one."""
    folders = defaultdict(set)
    for row in rows:
        if row.subject != NO_SUBJECT and row.activity:
            folders[row.subject, row.activity].add(Path(row.file).parent.as_posix())
    repeated = {pair: names for pair, names in folders.items() if len(names) > 1}
    if repeated:
        log.warning(
            "Subject %s has the same activity in several folders, such as %s. If those are "
            "different people, give each a number of their own.",
            some(sorted({subject for subject, _ in repeated})),
            some(sorted(next(iter(repeated.values())))),
        )


def _next_steps(source: Path, root: Path, rows: list[Entry], *, has_a_list: bool) -> list[str]:
    """With `>`, a second run would erase the edited list. With `>>` it adds nothing."""
    lines = [f"The proposed list has {counted(len(rows), 'usable recording')}."]
    if not root.is_dir():
        root = source.with_suffix("")
        lines.append(f"{source} is a zip. Unpack it into {root}. Save the list there:")
        lines.append(f'  har-tidy extract "{root}" >> "{root / LIST_NAME}"')
    elif has_a_list:
        lines.append(f"Add its line to {root / LIST_NAME}, unless it is there already.")
    else:
        lines.append(f"Save it as {root / LIST_NAME}, which this does in PowerShell too:")
        lines.append(f'  har-tidy extract "{source}" >> "{root / LIST_NAME}"')
    blanks = sum(row.subject == NO_SUBJECT or not row.activity for row in rows)
    advice = "Read it, and correct what is wrong."
    if blanks:
        advice += (
            f" On {counted(blanks, 'line')}, fill in the subject's number or the activity, which "
            "the names do not state."
        )
    advice += " Under up, give the phone's axis that pointed up (y for an upright phone). Then run:"
    return [*lines, advice, f'  har-tidy extract "{root}" --out DIR']


def _listed_in(folder: Path) -> set[str]:
    try:
        return {entry.file for entry in read_list(existing_file(folder / LIST_NAME))[0]}
    except HarTidyError:  # there is no list yet, or none with a line
        return set()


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


def _is_only_a_label(name: str) -> bool:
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
