"""Search the wrong ways to average the windows for one that gives a table's values.

A way to average is an arrangement of the windows, a grouping and a statistic. Each of the three
can have a slip of its own, so all their combinations are tried, those with the fewest slips first.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
import pandas as pd

from har_tidy.checking import remedies
from har_tidy.checking.causes import Proof, Slip, gives_the_table
from har_tidy.checking.causes.arrangements import Arrangement, arrangements
from har_tidy.checking.comparison import Column, Comparison
from har_tidy.checking.placing import named_features, place_rows, sample_columns
from har_tidy.checking.reference import ACTIVITY, STATISTICS, SUBJECT, Pair, only
from har_tidy.checking.table import Table
from har_tidy.support.arrays import Integers, Positions

_USUAL_STATISTICS = ("mean", "median", "sum", "std", "var", "min", "max")
_FEWEST_SHORT_CELLS = 12  # with few digits, a slip can put fewer cells than this right by chance
_MOST_IN_A_TRIAL = 0.75  # the share of the columns that a trial must find
_MOST_SLIPS = 4  # one split, and a slip each in the order, the grouping and the statistic

_NOT_GROUPED = Slip(
    "The windows were never grouped: the values are {statistics} over all of them.",
    remedies.GROUP,
    doubts=(1, 3),
)
_BY_ACTIVITY_ONLY = Slip(
    "The windows were grouped by activity only: the values are {statistics} over all subjects.",
    remedies.GROUP,
    doubts=(1,),
)
_BY_SUBJECT_ONLY = Slip(
    "The windows were grouped by subject only: the values are {statistics} over all activities. "
    "The activity was left out of the grouping, or was the same in all of a subject's rows, as "
    "when it is all NA.",
    remedies.GROUP,
    doubts=(1, 3),
)
_SUBJECTS_ARE_CODES = Slip(
    "The subjects equal the activity codes, as when they are read from the y files: the values are "
    "{statistics} over all subjects.",
    remedies.READ_SUBJECTS,
    doubts=(5,),
)
_CODES_ARE_SUBJECTS = Slip(
    "The activity codes equal the subjects, as when they are read from the subject files: the "
    "values are {statistics} over all activities.",
    remedies.READ_CODES,
    doubts=(3, 5),
)
_BY_EACH_KEY_IN_TURN = Slip(
    "The table has {statistics} for each subject and, separately, for each activity. It should "
    "have a row for each combination of the two.",
    remedies.GROUP,
    doubts=(1, 3),
)


@dataclass(frozen=True, eq=False)
class Grouping:
    windows: Arrangement
    by_subject: bool = True
    by_activity: bool = True
    slip: Slip | None = None  # its sentence has {statistics} where the statistic is to be named
    has_labels: bool = True  # False if subjects and activities share a column, which cannot be read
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
        return only(pair, self.by_subject, self.by_activity)


@dataclass(frozen=True)
class Averaging:
    grouping: Grouping
    statistic: str

    @property
    def slips(self) -> list[Slip]:
        words, _ = STATISTICS[self.statistic]
        if self.grouping.is_of_averages:
            words += " of the averages"
        slips = list(self.grouping.windows.slips)
        if slip := self.grouping.slip:
            slips.append(replace(slip, sentence=slip.sentence.replace("{statistics}", words)))
        elif self.statistic != "mean":
            sentence = f"The values are the {words} of each group's windows, not their means."
            slips.append(Slip(sentence, remedies.GROUP))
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
        lacks_only_rows = _wrong_cells(best, best.measured) == 0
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
    proved = so_far.slips if so_far else []
    return averaging.grouping.windows.is_one_split and averaging.slips[1:] == proved


def _common_proof(found: list[tuple[Averaging, Comparison]]) -> tuple[Comparison, Proof | None]:
    """If the digits cannot tell two ways apart, only the slips that both have are proved."""
    fewest = min(_shortfall(repeated) for _, repeated in found)
    equally_good = [item for item in found if _shortfall(item[1]) == fewest]
    averaging, repeated = equally_good[0]
    slips = averaging.slips
    for other, its_result in equally_good[1:]:
        # Two slips that come to the very same thing on this data set are both true of the table.
        ours, its = repeated.reference, its_result.reference
        if ours.pairs != its.pairs or (abs(ours.averages - its.averages) > 1e-12).any():
            slips = [slip for slip in slips if slip in other.slips]
    if len(slips) < len(averaging.slips):  # the slip that is not named may be in any of these steps
        slips = [replace(slip, doubts=(1, 3, 5)) for slip in slips]
    if not slips:
        return repeated, None
    return repeated, Proof(slips, repeated, _row_mistakes_explained(averaging.grouping, repeated))


def _row_mistakes_explained(grouping: Grouping, repeated: Comparison) -> list[str]:
    if not grouping.has_labels:
        return ["missing_pairs", "repeated_pairs", "unknown_pairs", "mislabelled_rows"]
    # With one row for each group, a key that was not grouped by can have anything in its column.
    table = repeated.table
    if (grouping.by_subject and grouping.by_activity) or not table.has_both_keys:
        return []
    groups = {grouping.group_of(pair) for pair in table.pairs}
    has_each_once = len(table.pairs) == len(groups) == grouping.group_count
    return ["missing_pairs", "unknown_pairs"] if has_each_once else []


def _wrong_cells(comparison: Comparison, among: list[Column]) -> int:
    """How many cells are not accounted for in some columns, which may be another comparison's."""
    rows, columns = comparison.reference_rows, [comparison.columns[c.position] for c in among]
    unmatched = int(np.count_nonzero(rows < 0))
    return sum(len(c.wrong_rows) + unmatched if c.feature else len(rows) for c in columns)


def _has_every_row(comparison: Comparison) -> bool:
    return set(comparison.reference_rows.tolist()) == set(range(len(comparison.reference.pairs)))


def _shortfall(comparison: Comparison) -> tuple[int, bool]:
    """How many cells are wrong, and whether rows are lacking. The better of two is the smaller."""
    return _wrong_cells(comparison, comparison.measured), not _has_every_row(comparison)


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
    columns = [column for column in repeated.measured if column.is_identified]
    wrong, wrong_before = _wrong_cells(repeated, columns), _wrong_cells(best, columns)
    if averaging.grouping.windows.is_one_split:
        if not _has_every_row(repeated):  # a slip in choosing the rows must give just those
            return False
        if not _has_every_row(best) and wrong <= wrong_before:
            return True
    fewest = _FEWEST_SHORT_CELLS if best.table.has_few_digits else 1
    return wrong_before >= fewest and wrong <= wrong_before / 10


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
    return ["mean"] if grouping.windows.has_two_slips_in_the_order else list(_USUAL_STATISTICS)


def _groupings(windows: Arrangement, comparison: Comparison, row_count: int) -> list[Grouping]:
    """The groupings of these windows that give about as many rows as the table has."""
    reference = comparison.reference
    others: list[Grouping] = []
    if not windows.has_two_slips_in_the_order:
        if row_count <= len(reference.subjects) + len(reference.activities) + 2:
            others += _coarser_groupings(windows, comparison.table)
        others += _pooled_activities(windows, comparison)
    if not windows.slips:  # the right averages may have been averaged once more
        subjects, activities = np.array(reference.pairs, np.int64).T
        averages = Arrangement(subjects, activities, np.arange(len(subjects)), reference.averages)
        for coarse in _coarser_groupings(averages, comparison.table):
            others.append(replace(coarse, is_of_averages=True))
    return [
        grouping
        for grouping in (Grouping(windows), *others)
        if grouping.group_count / 2 <= row_count <= grouping.group_count + 2
        or not (grouping.slip or windows.slips)
    ]


def _coarser_groupings(windows: Arrangement, table: Table) -> Iterator[Grouping]:
    # If one file was read for both keys, a right grouping gives what grouping by one key does.
    keys_are_alike = table.has_both_keys and all(one == other for one, other in table.pairs)
    if keys_are_alike and len(table.pairs) > 1:
        yield Grouping(windows, False, True, _SUBJECTS_ARE_CODES)
        yield Grouping(
            replace(windows, activities=windows.subjects), True, False, _CODES_ARE_SUBJECTS
        )
    else:
        yield Grouping(windows, False, True, _BY_ACTIVITY_ONLY)
        yield Grouping(windows, True, False, _BY_SUBJECT_ONLY)
    if not windows.is_mislabelled:  # where there are no groups, the labels make no difference
        yield Grouping(windows, False, False, _NOT_GROUPED)
    if all(slip.remedy in (remedies.STACK, remedies.LOOK_UP) for slip in windows.slips):
        # Every window counts twice: for its subject, and for its activity as if that were one.
        groups = np.concatenate([windows.subjects, -1 - windows.activities])
        twice = replace(windows, subjects=groups, activities=groups, rows=np.tile(windows.rows, 2))
        yield Grouping(twice, True, False, _BY_EACH_KEY_IN_TURN, has_labels=False)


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
            sentence = (
                f"{', '.join(others)} and {last} were given one label and averaged together: the "
                f"rows for {reference.label(label)} hold {{statistics}} over the windows of them "
                "all."
            )
            slip = Slip(sentence, remedies.LOOK_UP, doubts=(1, 5))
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
            only(pair, *keys): row
            for keys in product((True, False), repeat=2)
            for row, pair in enumerate(self.table.pairs)
        }

    def is_passed_by(self, averaging: Averaging) -> bool:
        if self.named and self._fits_the_names(averaging):
            return True
        is_affordable = averaging.slip_count <= 2 and not self.table.has_one_decimal_at_most
        return is_affordable and self._fits_other_features(averaging)

    def _fits_the_names(self, averaging: Averaging) -> bool:
        """Whether the groups' values are in any row, under the names of their features."""
        grouping, (_, statistic) = averaging.grouping, STATISTICS[averaging.statistic]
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

    def _fits_other_features(self, averaging: Averaging) -> bool:
        """Whether the rows with the groups' labels have their values, as those of any features."""
        grouping, (_, statistic) = averaging.grouping, STATISTICS[averaging.statistic]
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
    groups = {only(pair, has_subject, has_activity): key for pair, key in sorted(keys.items())}
    averages = results.loc[list(groups.values())].to_numpy()
    slipped = comparison.reference.after_a_slip(list(groups), averages)

    repeated = Comparison.of(table, slipped)
    if gives_the_table(repeated):
        return repeated
    table, reference_rows, _ = place_rows(table, comparison.claims, slipped)
    return Comparison.of(table, slipped, reference_rows)
