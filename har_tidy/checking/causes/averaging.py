"""Search the wrong ways to average the windows for one that gives a table's values.

A way to average is an arrangement of the windows, a grouping and a statistic. Each of the three
can have a slip of its own, so all their combinations are tried, those with the fewest slips first.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from har_tidy.checking.causes.arrangements import Arrangement, arrangements
from har_tidy.checking.causes.known import Cause
from har_tidy.checking.causes.proof import Proof, Slip, gives_the_table
from har_tidy.checking.comparison import Comparison, named_features, place_rows, sample_columns
from har_tidy.checking.reference import ACTIVITY, SUBJECT, Pair, Reference
from har_tidy.checking.table import Table
from har_tidy.support.arrays import Floats, Integers, Positions

# Each statistic by its name in pandas: its name in a sentence, and how to take it of some rows.
_STATISTICS: dict[str, tuple[str, Callable[[Floats], Floats]]] = {
    "mean": ("means", lambda rows: np.mean(rows, axis=0)),
    "median": ("medians", lambda rows: np.median(rows, axis=0)),
    "sum": ("sums", lambda rows: np.sum(rows, axis=0)),
    "std": ("standard deviations", lambda rows: np.std(rows, axis=0, ddof=1)),
    "var": ("variances", lambda rows: np.var(rows, axis=0, ddof=1)),
    "min": ("smallest values", lambda rows: np.min(rows, axis=0)),
    "max": ("largest values", lambda rows: np.max(rows, axis=0)),
}
_FEWEST_SHORT_CELLS = 12  # with few digits, a slip can put fewer cells than this right by chance
_MOST_IN_A_TRIAL = 0.75  # the share of the columns that a trial must find
_MOST_IN_A_FULL_TRIAL = 0.85  # the same, once it has looked at every group
_MOST_SLIPS = 4  # one split, and a slip each in the order, the grouping and the statistic


@dataclass(frozen=True, eq=False)
class Grouping:
    windows: Arrangement
    by_subject: bool = True
    by_activity: bool = True
    slip: Slip | None = None  # its sentence has a blank for the statistic
    is_of_averages: bool = False  # the "windows" are the right averages, averaged once more

    @cached_property
    def keys(self) -> Integers:
        """A number for each window's group."""
        subjects = self.windows.subjects * self.by_subject
        activities = self.windows.activities * self.by_activity
        return np.asarray(subjects * (activities.max() + 1) + activities)

    @cached_property
    def group_count(self) -> int:
        return len(pd.unique(self.keys))

    @cached_property
    def trial_groups(self) -> list[tuple[Pair, Positions]]:
        """The labels and the rows of three groups.

        Two are the smallest, as similar slips often differ only at the edges of the large ones.
        """
        distinct, sizes = np.unique(self.keys, return_counts=True)
        by_size = np.argsort(sizes, kind="stable")
        keys = distinct[by_size][sizes[by_size] > 1].tolist()
        groups = []
        for key in dict.fromkeys(keys[:2] + keys[-1:]):
            members = np.flatnonzero(self.keys == key)
            pair = int(self.windows.subjects[members[0]]), int(self.windows.activities[members[0]])
            groups.append((self.group_of(pair), self.windows.rows[members]))
        return groups

    def group_of(self, pair: Pair) -> Pair:
        return _kept(pair, self.by_subject, self.by_activity)

    @property
    def has_labels(self) -> bool:
        """False if subjects and activities share one column, which then cannot be read."""
        return self.slip is None or self.slip.cause is not Cause.BY_EACH_KEY_IN_TURN


@dataclass(frozen=True)
class Averaging:
    grouping: Grouping
    statistic: str

    @property
    def slips(self) -> list[Slip]:
        words, _ = _STATISTICS[self.statistic]
        if self.grouping.is_of_averages:
            words += " of the averages"
        slips = list(self.grouping.windows.slips)
        if slip := self.grouping.slip:
            slips.append(Slip(slip.cause, statistics=words, **slip.blanks))
        elif self.statistic != "mean":
            slips.append(Slip(Cause.OTHER_STATISTIC, statistics=words))
        return slips

    @property
    def slip_count(self) -> int:
        grouping = self.grouping
        others = [grouping.slip is not None, grouping.is_of_averages, self.statistic != "mean"]
        return len(grouping.windows.slips) + sum(others)


def find_slips(comparison: Comparison) -> Proof | None:
    table = comparison.table
    if not comparison.reference.is_true:  # its rows are single windows
        return None
    if not all(isinstance(subject, int) for subject in comparison.reference.subjects):
        return None  # these are slips with the published files, which number their subjects
    if not comparison.measured or (table.shape == "windows" and not table.has_both_keys):
        return None
    # Whatever the slip, its averages may have been computed in float32.
    reference, rows = comparison.reference, comparison.reference_rows
    lenient = Comparison.of(table.in_single_precision(), reference, rows)
    if _leaves_nothing_to_find(lenient):
        return None
    trial = _Trial(lenient)
    best, proof = lenient, None
    for equally_many in _averagings_by_slip_count(comparison):
        better = []
        lacks_only_rows = _shortfall(best).wrong_cells == 0
        for averaging in equally_many:
            if lacks_only_rows and not _adds_only_a_split(averaging, proof):
                continue
            if not trial.is_passed_by(averaging):
                continue
            repeated = _repeated(averaging, lenient)
            if _is_better(repeated, best, averaging):
                better.append((averaging, repeated))
                if _leaves_nothing_to_find(repeated) and not table.has_few_digits:
                    break
        if better:
            best, proof = _common_proof(better)
            if _leaves_nothing_to_find(best):
                break
    return proof


def _adds_only_a_split(averaging: Averaging, so_far: Proof | None) -> bool:
    """Once every value is accounted for, only the use of one split can explain missing rows."""
    proved = [slip.cause for slip in so_far.slips] if so_far else []
    return [slip.cause for slip in averaging.slips] == [Cause.ONE_SPLIT, *proved]


def _common_proof(found: list[tuple[Averaging, Comparison]]) -> tuple[Comparison, Proof | None]:
    """If the digits cannot tell two ways apart, only the slips that both have are proved."""
    fewest = min(_shortfall(repeated) for _, repeated in found)
    equally_good = [item for item in found if _shortfall(item[1]) == fewest]
    averaging, repeated = equally_good[0]
    slips = averaging.slips
    for other, its_result in equally_good[1:]:
        if not _have_the_same_averages(repeated.reference, its_result.reference):
            causes = [slip.cause for slip in other.slips]
            slips = [slip for slip in slips if slip.cause in causes]
    if not slips:
        return repeated, None
    return repeated, Proof(slips, repeated, _row_mistakes_explained(averaging.grouping, repeated))


def _row_mistakes_explained(grouping: Grouping, repeated: Comparison) -> list[str]:
    if not grouping.has_labels:
        return ["missing_pairs", "repeated_pairs", "unknown_pairs", "mislabelled_rows"]
    # With one row for each group, a key that was not grouped by can have anything in its column.
    table, is_coarse = repeated.table, not (grouping.by_subject and grouping.by_activity)
    groups = {grouping.group_of(pair) for pair in table.pairs}
    if (
        is_coarse
        and table.has_both_keys
        and len(table.pairs) == len(groups) == grouping.group_count
    ):
        return ["missing_pairs", "unknown_pairs"]
    return []


def _have_the_same_averages(one: Reference, other: Reference) -> bool:
    """Two slips that come to the very same thing on this data set are both true of the table."""
    return one.pairs == other.pairs and np.allclose(
        one.averages, other.averages, atol=1e-12, rtol=0
    )


def _wrong_cells(comparison: Comparison) -> Integers:
    """For each column, how many of its cells are not accounted for."""
    unmatched_rows = np.count_nonzero(comparison.reference_rows < 0)
    counts = [
        len(column.wrong_rows) + unmatched_rows if column.feature else len(comparison.table.pairs)
        for column in comparison.columns
    ]
    return np.array(counts, np.int64)


def _has_every_row(comparison: Comparison) -> bool:
    return set(comparison.reference_rows.tolist()) == set(range(len(comparison.reference.pairs)))


class _Shortfall(NamedTuple):
    """What a comparison leaves unexplained. As tuples, the better of two is the smaller."""

    wrong_cells: int
    lacks_rows: bool


def _shortfall(comparison: Comparison) -> _Shortfall:
    measured = [column.position for column in comparison.measured]
    wrong_cells = int(_wrong_cells(comparison)[measured].sum())
    return _Shortfall(wrong_cells, not _has_every_row(comparison))


def _leaves_nothing_to_find(comparison: Comparison) -> bool:
    """A slip in the averaging touches nearly every column, unless the rounding hides it."""
    wrong_cells, lacks_rows = _shortfall(comparison)
    if lacks_rows or not gives_the_table(comparison):
        return False
    return not comparison.table.has_few_digits or wrong_cells < _FEWEST_SHORT_CELLS


def _is_better(repeated: Comparison, best: Comparison, averaging: Averaging) -> bool:
    """Whether some slips give the table, and account for more of it than fewer slips did."""
    if not gives_the_table(repeated):
        return False
    if not averaging.grouping.has_labels and not _has_every_row(repeated):
        return False  # some of its rows are just what grouping by one key gives
    columns = [column.position for column in repeated.measured if column.is_identified]
    wrong, wrong_before = (_wrong_cells(c)[columns].sum() for c in (repeated, best))
    if any(slip.cause is Cause.ONE_SPLIT for slip in averaging.slips):
        if not _has_every_row(repeated):  # a slip in choosing the rows must give just those
            return False
        if not _has_every_row(best) and wrong <= wrong_before:
            return True
    fewest = _FEWEST_SHORT_CELLS if best.table.has_few_digits else 1
    return bool(wrong_before >= fewest and wrong <= wrong_before / 10)


def _averagings_by_slip_count(comparison: Comparison) -> Iterator[list[Averaging]]:
    """The ways to average that have one slip, then those that have two, and so on."""
    table = comparison.table
    measured = table.values[:, [column.position for column in comparison.measured]]
    different_rows = len({row.tobytes() for row in measured})
    arrangements_by_slip_count = arrangements(comparison.reference)
    waiting = defaultdict(list)
    for count in range(_MOST_SLIPS + 1):
        for windows in next(arrangements_by_slip_count, []):
            for grouping in _groupings(windows, comparison, different_rows):
                for statistic in _statistics(grouping, table):
                    averaging = Averaging(grouping, statistic)
                    waiting[averaging.slip_count].append(averaging)
        if count > 0:
            yield waiting[count]


def _statistics(grouping: Grouping, table: Table) -> list[str]:
    """Those that are worth trying with this grouping."""
    if table.shape == "windows" and not table.repeats_averages:  # `check` averaged it itself
        return [] if grouping.slip else ["mean"]
    # With one decimal, too many of these would pass the quick trial to repeat them all.
    if grouping.windows.slips and table.has_one_decimal_at_most:
        return ["mean"]
    return ["mean"] if grouping.windows.has_two_slips_in_the_order else list(_STATISTICS)


def _groupings(windows: Arrangement, comparison: Comparison, row_count: int) -> list[Grouping]:
    """The groupings of these windows that give about as many rows as the table has."""
    reference = comparison.reference
    others: list[Grouping] = []
    if not windows.has_two_slips_in_the_order:
        if row_count <= len(reference.subjects) + len(reference.activities) + 2:
            others += _coarser_groupings(windows)
        others += _pooled_activities(windows, comparison)
    if not windows.slips:  # the right averages may have been averaged once more
        subjects, activities = np.array(reference.pairs, np.int64).T
        averages = Arrangement(subjects, activities, np.arange(len(subjects)), reference.averages)
        others += [replace(coarse, is_of_averages=True) for coarse in _coarser_groupings(averages)]
    return [
        grouping
        for grouping in (Grouping(windows), *others)
        if grouping.group_count / 2 <= row_count <= grouping.group_count + 2
        or not (grouping.slip or windows.slips)
    ]


def _coarser_groupings(windows: Arrangement) -> Iterator[Grouping]:
    yield Grouping(windows, False, True, Slip(Cause.BY_ACTIVITY_ONLY))
    yield Grouping(windows, True, False, Slip(Cause.BY_SUBJECT_ONLY))
    # Where there are no groups, slips in the labels make no difference.
    causes = {slip.cause for slip in windows.slips}
    if causes <= {Cause.ONE_SPLIT, Cause.FIRST_ROW_LOST, Cause.FILLED_BY_COLUMN}:
        yield Grouping(windows, False, False, Slip(Cause.NOT_GROUPED))
    if causes <= {Cause.ONE_SPLIT, Cause.SORTED_BY_ACTIVITY}:
        # Every window counts twice: for its subject, and for its activity as if that were one.
        groups = np.concatenate([windows.subjects, -1 - windows.activities])
        twice = replace(windows, subjects=groups, activities=groups, rows=np.tile(windows.rows, 2))
        yield Grouping(twice, True, False, Slip(Cause.BY_EACH_KEY_IN_TURN))


def _pooled_activities(windows: Arrangement, comparison: Comparison) -> Iterator[Grouping]:
    """The activities that the table lacks may all have been given one of the labels that it has."""
    table, reference = comparison.table, comparison.reference
    labels = dict.fromkeys(activity for _, activity in table.pairs)
    absent = [code for code in reference.activities if code not in labels]
    if not absent or not table.has_both_keys or len(labels) > len(reference.activities):
        return
    for label in labels:
        pooled = [code for code in reference.activities if code in absent or code == label]
        if 1 < len(pooled) < len(reference.activities):
            # A word of the author's own gets a code here, and is matched with it by its values.
            code = label if isinstance(label, int) else absent[0]
            activities = np.where(np.isin(windows.activities, pooled), code, windows.activities)
            *others, last = map(reference.label, pooled)
            names = f"{', '.join(others)} and {last}"
            slip = Slip(Cause.POOLED_ACTIVITIES, activities=names, label=reference.label(label))
            yield Grouping(replace(windows, activities=activities), slip=slip)


class _Trial:
    """A quick look at three groups, which spares repeating nearly all of the slips in full.

    The table may have another slip as well, in its names or in its labels. So it is enough for
    the groups to be found with the help of either.
    """

    def __init__(self, comparison: Comparison) -> None:
        self.table = comparison.table
        self.columns = sample_columns(self.table)
        self.named = named_features(self.columns, comparison.claims, comparison.reference)
        self.rows = {  # a row for each group that any grouping can have
            _kept(pair, *keys): row
            for keys in product((True, False), repeat=2)
            for row, pair in enumerate(self.table.pairs)
        }

    def is_passed_by(self, averaging: Averaging) -> bool:
        if self.named and self._fits_the_names(averaging):
            return self._fits_in_every_group(averaging)
        is_affordable = averaging.slip_count <= 2 and not self.table.has_one_decimal_at_most
        return is_affordable and self._fits_other_features(averaging)

    def _fits_the_names(self, averaging: Averaging) -> bool:
        """Whether the groups' values are in any row, under the names of their features."""
        grouping, (_, statistic) = averaging.grouping, _STATISTICS[averaging.statistic]
        columns, features = list(self.named), list(self.named.values())
        values, tolerances = self.table.values[:, columns], self.table.tolerances[:, columns]
        misses_allowed = int(len(self.table.pairs) < grouping.group_count)  # for a lost row
        for _, rows in grouping.trial_groups:
            expected = statistic(grouping.windows.values[rows[:, None], features])
            if (abs(values - expected) <= tolerances).mean(axis=1).max() <= _MOST_IN_A_TRIAL:
                misses_allowed -= 1
            if misses_allowed < 0:
                return False
        return bool(grouping.trial_groups)

    def _fits_in_every_group(self, averaging: Averaging) -> bool:
        """Whether the named columns have the values of all the groups, in whatever order."""
        grouping, columns = averaging.grouping, list(self.named)
        if grouping.group_count != len(self.table.pairs):
            # With one decimal, nearly any slip gets this far, and repeating them all takes long.
            return not (self.table.has_one_decimal_at_most and grouping.windows.slips)
        values = grouping.windows.values[grouping.windows.rows[:, None], list(self.named.values())]
        expected = pd.DataFrame(values).groupby(grouping.keys).agg(averaging.statistic)
        gaps = abs(np.sort(self.table.values[:, columns], axis=0) - np.sort(expected, axis=0))
        fits = (gaps <= self.table.tolerances[:, columns].max(axis=0)).all(axis=0)
        return bool(fits.mean() > _MOST_IN_A_FULL_TRIAL)

    def _fits_other_features(self, averaging: Averaging) -> bool:
        """Whether the rows with the groups' labels have their values, as those of any features."""
        grouping, (_, statistic) = averaging.grouping, _STATISTICS[averaging.statistic]
        fits = np.ones((len(self.columns), grouping.windows.values.shape[1]), bool)
        groups = [(self.rows[g], rows) for g, rows in grouping.trial_groups if g in self.rows]
        for row, rows in groups:
            gaps = self.table.values[row, self.columns, None] - statistic(
                grouping.windows.values[rows]
            )
            fits &= abs(gaps) <= self.table.tolerances[row, self.columns, None]
            if fits.any(axis=1).mean() <= _MOST_IN_A_TRIAL:
                return False
        return len(groups) == len(grouping.trial_groups) > 0


def _repeated(averaging: Averaging, comparison: Comparison) -> Comparison:
    """The table, compared with what this way to average gives."""
    grouping, windows, table = averaging.grouping, averaging.grouping.windows, comparison.table
    frame = pd.DataFrame(windows.values[windows.rows], copy=False)
    results = frame.groupby(grouping.keys).agg(averaging.statistic)

    # A table may have labels that were not grouped by. It then repeats each group's values.
    has_subject = grouping.by_subject or table.pairs[0][SUBJECT] is not None
    has_activity = grouping.by_activity or table.pairs[0][ACTIVITY] is not None
    if not grouping.has_labels:
        has_activity = False
        table = replace(table, pairs=[(None, None)] * len(table.pairs))
    labels = zip(windows.subjects.tolist(), windows.activities.tolist(), strict=True)
    keys = dict(zip(labels, grouping.keys.tolist(), strict=True))
    groups = {_kept(pair, has_subject, has_activity): key for pair, key in sorted(keys.items())}
    averages = results.loc[list(groups.values())].to_numpy()
    slipped = comparison.reference.after_a_slip(list(groups), averages)

    repeated = Comparison.of(table, slipped)
    if gives_the_table(repeated):
        return repeated
    table, reference_rows, _ = place_rows(table, comparison.claims, slipped)
    return Comparison.of(table, slipped, reference_rows)


def _kept(pair: Pair, subject: bool, activity: bool) -> Pair:
    """A pair with None in place of each key that is not kept."""
    return pair[SUBJECT] if subject else None, pair[ACTIVITY] if activity else None
