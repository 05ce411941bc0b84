"""Find the columns that give each row's subject and activity, by their values first.

A column that gives a key again, such as activity codes beside the labels, must agree with them.
"""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product

import numpy as np

from har_tidy.catalog import KEYS, PAIR
from har_tidy.checking.digits import Numbers
from har_tidy.checking.grid import MOST_LABELS, Coded, Grid, T
from har_tidy.checking.reference import Label, Pair, Reference
from har_tidy.checking.report import Finding
from har_tidy.errors import counted
from har_tidy.support.number_text import MISSING, is_word
from har_tidy.tables.cells import JOINED_CODES
from har_tidy.tables.columns import hints_at, role_of, split_named
from har_tidy.tables.labels import activity_code, plain_label, subject_numbers, whole_number
from har_tidy.tables.name_claims import claim_of

Mapping = list[tuple[Label, Label]]  # the label that a row should have, and the one that it has

_JOINERS = " _.:-"
_SPLIT = re.compile("(?i)(train|test)(ing)?")
_KEY_WORDS = re.compile("(?i)subject|activity")
_JOINED_KEYS = re.compile(r"(?P<before>\D*)(?P<number>[0-9]+)(?P<after>\D*)")
_MOST_OPTIONS = 400  # a table of whole numbers would offer every pair of columns


@dataclass(frozen=True)
class Keys:
    positions: tuple[int, ...]  # of the subject and the activity, or of fewer if it lacks them
    coded_pairs: Coded[Pair]
    names_are_swapped: bool = False

    @cached_property
    def pairs(self) -> list[Pair]:
        """The subject and the activity of each row."""
        return self.coded_pairs.tolist()


@dataclass
class SecondKeys:
    positions: list[int] = field(default_factory=list)
    mistakes: list[Finding] = field(default_factory=list)
    notes: list[Finding] = field(default_factory=list)


def subjects_in(cells: Coded[str], subjects: Collection[Label]) -> Coded[Label]:
    """Each cell's number, or else its text."""
    if not all(map(_is_number, subjects)):  # the data set itself has labels such as A1
        known = {plain_label(subject): subject for subject in subjects}
        return cells.map(lambda cell: known.get(plain_label(cell), cell))
    labels = {cell: _without_split(cell) for cell in cells.distinct if not MISSING.fullmatch(cell)}
    numbers = subject_numbers(labels.values()) or {}

    def subject(cell: str) -> Label:
        number = numbers.get(labels.get(cell, cell), whole_number(cell))
        return cell if number is None else number

    return cells.map(subject)


def activities_in(cells: Coded[str], activities: dict[int, str]) -> Coded[Label]:
    """Each cell's code, or else its text, which the values may yet translate."""

    def activity(cell: str) -> Label:
        for label in (cell, _without_split(cell)):
            if (code := activity_code(label, activities)) is not None:
                return code
        return cell

    return cells.map(activity)


def _without_split(cell: str) -> str:
    """A label such as ``Test Walking`` gives the split as well."""
    return _SPLIT.sub("", cell).strip(_JOINERS) or cell


def _keys_apart(cells: Coded[str]) -> tuple[Coded[str], Coded[str]] | None:
    """The subjects and activities of a column that joins them, as in ``Subject 1 WALKING``."""
    if all(map(JOINED_CODES.fullmatch, cells.distinct)):
        subjects = cells.map(lambda cell: JOINED_CODES.sub(r"\1", cell))
        return subjects, cells.map(lambda cell: JOINED_CODES.sub(r"\2", cell))
    parts = {cell: _JOINED_KEYS.fullmatch(_KEY_WORDS.sub("", cell)) for cell in cells.distinct}
    found = {cell: match for cell, match in parts.items() if match}
    if len(found) < len(parts):
        return None
    subjects = cells.map(lambda cell: found[cell]["number"])
    words = cells.map(lambda cell: (found[cell]["before"] + found[cell]["after"]).strip(_JOINERS))
    is_two_keys = 1 < len(words.distinct) < len(cells.distinct) > len(subjects.distinct)
    return (subjects, words) if is_two_keys else None


def find_keys(grid: Grid, reference: Reference) -> Keys | None:
    """The best two columns, if the table has both a subject and an activity."""
    subjects, activities = reference.subjects, reference.activities
    # Each column that can be read as subjects, as activity codes or as activity names.
    as_subjects, as_codes, as_words = {}, {}, {}
    joined = set()  # the columns that give both keys
    most_words = 2 * len(activities)  # words of the author's own, and some mistyped ones
    positions = _possible_keys(grid, len(subjects))
    if 0 not in positions and all(map(JOINED_CODES.fullmatch, grid.first_cells(0, MOST_LABELS))):
        positions.append(0)  # R's split() gives labels such as 12.3, which look like measurements
    for position in positions:
        cells = grid.coded(position)
        # A subject that is itself called A1 must not be taken apart.
        apart = None if cells.distinct[0] in subjects else _keys_apart(cells)
        for_subjects, for_activities = apart or (cells, cells)
        numbers = subjects_in(for_subjects, subjects)
        codes = activities_in(for_activities, activities)
        has_words = _mostly(for_activities, is_word)
        if _mostly(numbers, lambda label: _is_number(label) or label in subjects):
            as_subjects[position] = numbers
        if has_words and _mostly(codes, _is_number):
            as_words[position] = codes
        elif _mostly(codes, _is_number) or (has_words and 1 < len(codes.distinct) <= most_words):
            as_codes[position] = codes
        if apart:
            joined.add(position)
    # Words are what a reader goes by, so they are what is checked when codes stand beside them.
    as_activities = as_words or as_codes

    def merit(positions: tuple[int, int]) -> tuple[int, int]:
        """How many real pairs two columns give, then how well their headings fit."""
        pairs = as_subjects[positions[0]].beside(as_activities[positions[1]]).distinct
        fitting_names = _fitting_names(grid, *positions)
        if _are_counters(pairs, len(subjects), len(activities)) and fitting_names < 2:
            return 0, 0
        real = [s in subjects and (a in activities or is_word(str(a))) for s, a in pairs]
        return sum(real), fitting_names

    def promise(positions: tuple[int, int]) -> tuple[int, int]:
        """Quicker than `merit`: how well the headings fit, then how many labels there are."""
        labels = as_subjects[positions[0]].distinct + as_activities[positions[1]].distinct
        return _fitting_names(grid, *positions), len(labels)

    options = [(s, a) for s, a in product(as_subjects, as_activities) if s != a or s in joined]
    if len(options) > _MOST_OPTIONS:
        options = sorted(options, key=promise, reverse=True)[:_MOST_OPTIONS]
    best = max(options, key=merit, default=None)
    if best is None or merit(best)[0] == 0:
        return None
    subject, activity = best
    swapped = _fitting_names(grid, activity, subject) == 2 and not _fitting_names(grid, *best)
    return Keys(best, as_subjects[subject].beside(as_activities[activity]), swapped)


def find_lone_key(grid: Grid, reference: Reference) -> Keys:
    """For a table that lacks a subject or an activity: the one that it has, or neither."""
    subjects, activities = reference.subjects, reference.activities
    nothing: Coded[Label] = Coded([None], np.zeros(grid.row_count, np.int32))

    def plainness(position: int) -> tuple[bool, bool]:
        """Numbers may only count the rows, so words come first, and then a key's heading."""
        return _mostly(grid.coded(position), is_word), role_of(grid.names[position]) in PAIR

    for position in sorted(_possible_keys(grid, len(subjects)), key=plainness, reverse=True):
        cells, heading = grid.coded(position), grid.names[position]
        labels = activities_in(cells, activities)
        if not hints_at(heading, "subject") and _are_a_key(labels, activities, heading, "activity"):
            return Keys((position,), nothing.beside(labels))
        labels = subjects_in(cells, subjects)
        if _are_a_key(labels, subjects, heading, "subject"):
            return Keys((position,), labels.beside(nothing))
    return Keys((), nothing.beside(nothing))


def _are_a_key(labels: Coded[Label], known: Collection[Label], heading: str, key: str) -> bool:
    """All of a key's values make it that key. Some of them do so under the key's own heading."""
    found = set(labels.distinct)
    return found == set(known) or (found < set(known) and role_of(heading) == key)


def _possible_keys(grid: Grid, subject_count: int) -> list[int]:
    """The columns that are neither measurements nor row names."""
    positions = []
    for position, name in enumerate(grid.names):
        if not grid.may_be_labels(position):
            continue
        distinct = grid.coded(position).distinct
        # A rounded feature can be 0 in most rows, but its other values give it away.
        if not Numbers.parse("\n".join(distinct)).are_whole and claim_of(name).features:
            continue
        counts_rows = len(distinct) == grid.row_count and not any(map(is_word, distinct))
        if counts_rows and (len(distinct) > subject_count or role_of(name) == "row number"):
            continue
        positions.append(position)
    return positions


def _are_counters(pairs: list[Pair], subject_count: int, activity_count: int) -> bool:
    """Whether two columns only count rows or groups: they go one to one, or run far too high."""
    subjects = {subject for subject, _ in pairs}
    activities = {activity for _, activity in pairs}
    if len(subjects) == len(activities) == len(pairs):
        return True
    return len(subjects) > 2 * subject_count or len(activities) > 3 * activity_count


def _fitting_names(grid: Grid, subject: int, activity: int) -> int:
    return hints_at(grid.names[subject], "subject") + hints_at(grid.names[activity], "activity")


def _is_number(label: Label) -> bool:
    return isinstance(label, int)


def _mostly(cells: Coded[T], test: Callable[[T], bool]) -> bool:
    return 2 * sum(count for cell, count in cells.counts().items() if test(cell)) > len(cells)


def check_second_keys(grid: Grid, keys: Keys, reference: Reference) -> SecondKeys:
    result = SecondKeys()
    for position, name in enumerate(grid.names):
        if position in keys.positions or not grid.may_be_labels(position):
            continue
        cells = grid.coded(position)
        if claim_of(cells.distinct[0]).features:  # the variables of a long table
            continue
        rows = keys.coded_pairs.beside(cells)
        mappings = {key: _mapping(key, rows, reference) for key in KEYS}
        key = _key_given(name, cells.distinct, mappings, reference)
        if key is None:
            continue
        # R's mean of a column of words is NA. Such a gap says nothing, so it does not disagree.
        disagrees = [
            expected not in (found, None) and not MISSING.fullmatch(cell)
            for (expected, found), (_, cell) in zip(mappings[key], rows.distinct, strict=True)
        ]
        is_own_numbering = _is_own_numbering(key, set(mappings[key]), reference)
        labels, found_labels = map(set, zip(*mappings[key], strict=True))
        if any(disagrees) and not is_own_numbering and labels.isdisjoint(found_labels):
            continue  # it holds none of the key's labels, so only its heading is like the key's
        result.positions.append(position)
        if not any(disagrees):
            continue
        column = f"`{name}`" if name.strip() else f"Column {position + 1}"
        if is_own_numbering:
            message = f"{column} goes with the {key} in every row, but has labels of its own."
            result.notes.append(Finding("unknown_label", message, (name,)))
            continue
        texts = rows.map(lambda row: f"{reference.describe(row[0])} has {row[1]}")
        details = [texts[row] for row in np.flatnonzero(np.array(disagrees)[rows.codes]).tolist()]
        message = (
            f"{column} disagrees with the other labels in {counted(len(details), 'row')}. "
            f"For example, {details[0]}."
        )
        result.mistakes.append(Finding("mislabelled_rows", message, tuple(details)))
    return result


def _mapping(key: str, rows: Coded[tuple[Pair, str]], reference: Reference) -> Mapping:
    """A column read as one of the keys, with an item for each of the distinct rows."""
    pairs = [pair for pair, _ in rows.distinct]
    cells = Coded.of(cell for _, cell in rows.distinct)
    found: Coded[Label]
    if key == "subject":
        expected, found = [subject for subject, _ in pairs], subjects_in(cells, reference.subjects)
    elif key == "activity":
        expected = [activity for _, activity in pairs]
        found = activities_in(cells, reference.activities)
    else:
        expected = [reference.splits.get(subject) for subject, _ in pairs]
        found = cells.map(lambda cell: split_named(cell) or cell)
    return list(zip(expected, found.tolist(), strict=True))


def _key_given(
    name: str, cells: list[str], mappings: dict[str, Mapping], reference: Reference
) -> str | None:
    """The key that a column gives again, going by its values and then by its heading."""
    if {found for _, found in mappings["split"]} == {"train", "test"}:
        return "split"
    for key, mapping in mappings.items():
        if name and all(expected == found for expected, found in mapping):
            # Under a feature's name, a key's values are a mistake for the column checks to find.
            return None if reference.claim_of(name).features else key
    activities = {found for _, found in mappings["activity"]}
    if activities <= set(reference.activities) and all(map(is_word, cells)):
        return "activity"
    return role_of(name) if role_of(name) in KEYS else None


def _is_own_numbering(key: str, mapping: set[tuple[Label, Label]], reference: Reference) -> bool:
    """Whether a column stands one to one for the key, and does not contradict it."""
    found = {label for _, label in mapping}
    if len(mapping) != len({expected for expected, _ in mapping}):
        return False
    if key == "split":
        return not found & {"train", "test"}
    if key == "subject" or not found & set(reference.activities):
        return len(mapping) == len(found) or key == "activity"
    # A factor numbers its levels in alphabetical order, and pandas counts from 0.
    alphabetical = sorted(reference.activities, key=reference.label)
    for order in (alphabetical, list(reference.activities)):
        for start in (0, 1):
            if mapping <= {(code, number) for number, code in enumerate(order, start)}:
                return True
    return False
