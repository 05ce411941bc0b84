"""Find the columns that give each row's subject and activity, by their values first."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from itertools import product

from har_tidy.catalog.columns import activity_code, hints_at, role_of, whole_number
from har_tidy.checking.grid import Grid
from har_tidy.support.number_text import is_word

Label = int | str | None  # a number or code, else the cell's text; None if there is no such column
Pair = tuple[Label, Label]  # subject and activity

_MOST_OPTIONS = 400  # a table of whole numbers would offer every pair of columns


@dataclass(frozen=True)
class Keys:
    positions: tuple[int, ...]  # of the subject and the activity, or of fewer if it lacks them
    pairs: list[Pair]
    names_are_swapped: bool = False


def find_keys(grid: Grid, subjects: Collection[int], activities: dict[int, str]) -> Keys | None:
    """The best two columns, if the table has both a subject and an activity."""
    as_subjects, as_codes, as_words = {}, {}, {}
    most_words = 2 * len(activities)  # words of the author's own, and some mistyped ones
    for position in _possible_keys(grid, len(subjects)):
        cells = grid.cells(position)
        sample = cells[:: max(1, len(cells) // 50)]
        has_numbers = _mostly(sample, lambda cell: whole_number(cell) is not None)
        if has_numbers:
            as_subjects[position] = subjects_in(cells)
        if _mostly(sample, lambda cell: is_word(cell) and bool(activity_code(cell, activities))):
            as_words[position] = activities_in(cells, activities)
        elif has_numbers or (_mostly(sample, is_word) and 1 < len(set(cells)) <= most_words):
            as_codes[position] = activities_in(cells, activities)
    # Words are what a reader goes by, so they are what is checked when codes stand beside them.
    as_activities = as_words or as_codes

    def merit(positions: tuple[int, int]) -> tuple[int, int]:
        """How many real pairs two columns give, then how well their headings fit."""
        pairs = set(zip(as_subjects[positions[0]], as_activities[positions[1]], strict=True))
        fitting_names = _fitting_names(grid, *positions)
        if _are_counters(pairs, len(subjects), len(activities)) and fitting_names < 2:
            return 0, 0
        real = [s in subjects and (a in activities or isinstance(a, str)) for s, a in pairs]
        return sum(real), fitting_names

    # One column can give both, as in "1.WALKING".
    options = [(s, a) for s, a in product(as_subjects, as_activities) if s != a or as_words]
    best = max(options[:_MOST_OPTIONS], key=merit, default=None)
    if best is None or merit(best)[0] == 0:
        return None
    subject, activity = best
    swapped = _fitting_names(grid, activity, subject) == 2 and not _fitting_names(grid, *best)
    return Keys(best, _pairs(as_subjects[subject], as_activities[activity]), swapped)


def find_lone_key(grid: Grid, subjects: Collection[int], activities: dict[int, str]) -> Keys:
    """For a table that lacks a subject or an activity: the one that it has, or neither."""
    for position in _possible_keys(grid, len(subjects)):
        cells = grid.cells(position)
        nothing = [None] * len(cells)
        if not hints_at(grid.names[position], "subject"):
            labels = activities_in(cells, activities)
            if set(labels) == set(activities):
                return Keys((position,), _pairs(nothing, labels))
        if set(subjects_in(cells)) == set(subjects):
            return Keys((position,), _pairs(subjects_in(cells), nothing))
    return Keys((), [(None, None)] * grid.row_count)


def subjects_in(cells: list[str]) -> list[Label]:
    return _labels(cells, whole_number)


def activities_in(cells: list[str], activities: dict[int, str]) -> list[Label]:
    return _labels(cells, lambda cell: activity_code(cell, activities))


def _labels(cells: list[str], read: Callable[[str], int | None]) -> list[Label]:
    labels: dict[str, Label] = {}
    for cell in set(cells):
        number = read(cell)
        labels[cell] = cell if number is None else number
    return [labels[cell] for cell in cells]


def _pairs(subjects: Collection[Label], activities: Collection[Label]) -> list[Pair]:
    """Rows with the same pair share one tuple, which saves memory in a long table."""
    shared: dict[Pair, Pair] = {}
    return [shared.setdefault(pair, pair) for pair in zip(subjects, activities, strict=True)]


def _possible_keys(grid: Grid, subject_count: int) -> list[int]:
    """The columns that are neither measurements nor row names."""
    positions = []
    for position, name in enumerate(grid.names):
        if grid.has_measurements(position):
            continue
        cells = grid.cells(position)
        counts_rows = len(set(cells)) == len(cells) and not any(map(is_word, cells))
        if counts_rows and len(cells) > subject_count:
            continue
        if not (counts_rows and role_of(name) == "row number"):
            positions.append(position)
    return positions


def _are_counters(pairs: set[Pair], subject_count: int, activity_count: int) -> bool:
    """Whether one of two columns only numbers the groups of the other, or of the table."""
    subjects = {subject for subject, _ in pairs}
    activities = {activity for _, activity in pairs}
    if len(subjects) == len(activities) == len(pairs):
        return True
    return len(subjects) > 2 * subject_count or len(activities) > 3 * activity_count


def _fitting_names(grid: Grid, subject: int, activity: int) -> int:
    return hints_at(grid.names[subject], "subject") + hints_at(grid.names[activity], "activity")


def _mostly(cells: list[str], test: Callable[[str], bool]) -> bool:
    return 2 * sum(map(test, cells)) > len(cells)
