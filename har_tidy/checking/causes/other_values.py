"""Slips that give something other than averages of features: single windows, or other values."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import replace
from itertools import product

import numpy as np

from har_tidy.catalog import Feature
from har_tidy.checking import remedies
from har_tidy.checking.causes import Proof, Slip, can_prove_anything, gives_the_table
from har_tidy.checking.comparison import Column, Comparison
from har_tidy.checking.placing import named_features, sample_columns
from har_tidy.checking.reference import ACTIVITY, SUBJECT, Pair, Reference, only
from har_tidy.errors import HarTidyError, counted
from har_tidy.inertial import inertial_signals
from har_tidy.options import CHOICES
from har_tidy.support.arrays import Floats, Positions

# What is pooled, and what is left of a feature's name when that happens.
_POOLINGS: dict[str, Callable[[Feature], Hashable]] = {
    "meanFreq() with mean()": lambda f: (f.domain, f.signal, f.statistic == "std", f.axis),
    "the X, Y and Z axes": lambda f: (f.domain, f.signal, f.statistic),
    "std() with mean()": lambda f: (f.domain, f.signal, f.axis),
    "the time and the frequency domain": lambda f: (f.signal, f.statistic, f.axis),
    "all the means, or all the standard deviations": lambda f: f.statistic == "std",
    "all the features": lambda f: None,
}
_WRONG_VALUES = ["wrong_values", "other_wrong_values", "extra_columns"]


def other_values(comparison: Comparison) -> Proof | None:
    """Every wrong column has the values of something else than one feature's averages."""
    wrong = [column for column in comparison.measured if not column.is_right]
    values = comparison.table.values[:, [column.position for column in wrong]]
    if not can_prove_anything(values) or (comparison.reference_rows < 0).any():
        return None
    return _pooled(wrong, comparison) or _other_statistic(wrong, comparison) or _signals(comparison)


def _pooled(wrong: list[Column], comparison: Comparison) -> Proof | None:
    """They are averages of features whose names were not kept apart."""
    reference = comparison.reference
    for (what, name_left), selection in product(_POOLINGS.items(), CHOICES["features"]):
        by_name = defaultdict(list)
        for feature in reference.selection(selection):
            by_name[name_left(feature)].append(reference.position_of(feature))
        pools = [pool for pool in by_name.values() if len(pool) > 1]
        averages = np.array([reference.averages[:, pool].mean(axis=1) for pool in pools]).T
        matches = _matches(wrong, averages, comparison) if pools else None
        if matches is None:
            continue
        variables, right = counted(len(wrong), "variable"), len(comparison.measured) - len(wrong)
        sentence = f"Features were averaged together in {variables}, pooling {what}."
        if right > 1 and reference.is_true:
            sentence += f" The other {right} are right."
        pooled = {reference.features[position] for match in matches for position in pools[match]}
        missing = ["missing_features"] if pooled.issuperset(comparison.missing_features) else []
        slip = Slip(sentence, remedies.GROUP_EACH_COLUMN, doubts=(2, 4))
        return Proof([slip], explains=[*_WRONG_VALUES, *missing])
    return None


def _other_statistic(wrong: list[Column], comparison: Comparison) -> Proof | None:
    """As when the mean is taken of the mean() features, and the spread of the std() features."""
    found = comparison.other_statistics(wrong, list(range(len(comparison.reference.features))))
    if sum(map(len, found.values())) < len(wrong):
        return None
    sentence = (
        f"The values of {counted(len(wrong), 'variable')} are the {' or '.join(found)} of each "
        "group's windows, not their means. A std() feature is to be averaged like any other."
    )
    return Proof([Slip(sentence, remedies.GROUP)], explains=_WRONG_VALUES)


def _signals(comparison: Comparison) -> Proof | None:
    reference = comparison.reference
    averages = reference.once("signals", lambda: _averages_of_signals(reference))
    if averages is None or _matches(comparison.measured, averages, comparison) is None:
        return None
    # Some of these averages are nearly those of a feature in physical units, which misleads.
    explains = [*_WRONG_VALUES, "missing_features", "extra_features", "misnamed", "unclear_names"]
    explains += ["physical_units", "precision"]
    sentence = (
        "The values were computed from the Inertial Signals, not from the features in the X files."
    )
    return Proof([Slip(sentence, remedies.READ_FEATURES, doubts=(2, 4, 5))], explains=explains)


def _matches(columns: list[Column], averages: Floats, comparison: Comparison) -> list[int] | None:
    """For each column, the column of `averages` that it equals. None if one equals none."""
    matches = []
    for column in columns:
        fits = comparison.fits(column, averages[comparison.reference_rows])
        if not fits.any():
            return None
        matches.append(int(fits.argmax()))
    return matches


def _averages_of_signals(reference: Reference) -> Floats | None:
    """What people compute from each channel, with a row for each of the reference's pairs."""
    if reference.path is None or not reference.is_true:
        return None
    try:
        samples = inertial_signals(reference.path).values
    except HarTidyError:  # this copy of the data set has no signals
        return None
    results = []
    for pair in reference.pairs:
        windows = samples[reference.windows_of[pair]]
        row = [windows.mean(axis=(0, 1)), windows.mean(axis=0).ravel()]
        for ddof in (0, 1):  # a standard deviation may divide by n or by n - 1
            row += [
                windows.std(axis=1, ddof=ddof).mean(axis=0),
                windows.std(axis=(0, 1), ddof=ddof),
            ]
        results.append(np.concatenate(row))
    return np.array(results)


def counts_of_windows(comparison: Comparison) -> Proof | None:
    table = comparison.table
    named = [column.position for column in comparison.columns if column.feature]
    counts = np.array([comparison.reference.window_count(pair) for pair in table.pairs])
    if not named or not counts.all() or (table.values[:, named] != counts[:, None]).any():
        return None
    sentence = (
        "The values are the numbers of windows in each group, not their means, as dcast() gives "
        "in R when it is not told which function to use."
    )
    return Proof([Slip(sentence, remedies.GROUP)], explains=[*_WRONG_VALUES, "precision"])


def every_window(comparison: Comparison) -> Proof | None:
    """A table with a row per window has been averaged here. Are those averages the windows'?"""
    table, reference = comparison.table, comparison.reference
    if not table.has_both_keys:  # it was averaged over all that it does not tell apart
        groups = _windows_by_label(table.pairs[0], reference)
        averages = [reference.window_values[rows].mean(axis=0) for rows in groups.values()]
        comparison = Comparison.of(table, reference.after_a_slip(list(groups), np.array(averages)))
    # A table that is only the first so many windows ends partway through its last pair.
    explains, last_row = ["not_averaged"], (len(table.pairs) - 1,)
    doubts: tuple[int, ...] = () if table.has_both_keys else (1, 3)
    if len(table.pairs) > 1 and all(c.wrong_rows == last_row for c in comparison.measured):
        columns, doubts = [replace(c, wrong_rows=()) for c in comparison.columns], (1, 3)
        comparison, explains = replace(comparison, columns=columns), [*explains, "wrong_values"]
    if not gives_the_table(comparison):
        return None
    sentence = "The table still has a row for each window, not one for each subject and activity."
    if table.repeats_averages:
        sentence = "The averages were computed, but each stands in many rows where one is enough."
    return Proof([Slip(sentence, remedies.GROUP, doubts)], explains=explains)


def some_windows(comparison: Comparison) -> Proof | None:
    """Each row is one of the windows that have its labels."""
    table, reference = comparison.table, comparison.reference
    if table.shape == "windows" or not reference.is_true or not comparison.measured:
        return None
    candidates = _windows_by_label(table.pairs[0], reference)
    if not set(table.pairs) <= set(candidates):
        return None
    named = named_features(sample_columns(table), comparison.claims, reference)
    windows = _matching_windows(comparison, named, candidates)
    if windows is None:
        by_values = _features_of_first_row(comparison, candidates[table.pairs[0]])
        windows = _matching_windows(comparison, by_values, candidates)
    if windows is None:
        return None

    # Each row is compared with its own window, so no pair counts as missing.
    rows = np.arange(len(windows))
    slipped = reference.after_a_slip(table.pairs, reference.window_values[windows])
    repeated = Comparison.of(table.in_single_precision(), slipped, rows)
    if not gives_the_table(repeated):
        return None
    which = ""
    if np.array_equal(np.sort(windows), rows):
        which = f": they are the first {len(rows):,} of the data set"
    for end, name in ((0, "first"), (-1, "last")):
        if windows.tolist() == [candidates[pair][end] for pair in table.pairs]:
            which = f": each is the {name} of its group"
    slip = Slip(f"The rows are single windows, never averaged{which}.", remedies.GROUP, doubts=(1,))
    return Proof([slip], repeated, ["repeated_pairs"])


def _windows_by_label(example: Pair, reference: Reference) -> dict[Pair, Positions]:
    """The windows of each pair, or of each subject or activity if the example has only that."""
    groups = defaultdict(list)
    for pair, rows in reference.windows_of.items():
        groups[only(pair, example[SUBJECT] is not None, example[ACTIVITY] is not None)].append(rows)
    return {pair: np.sort(np.concatenate(parts)) for pair, parts in groups.items()}


def _matching_windows(
    comparison: Comparison, features: dict[int, int], candidates: dict[Pair, Positions]
) -> Positions | None:
    """For each row, the window that has its values as these features. None if a row has none."""
    table, columns = comparison.table.in_single_precision(), list(features)
    if not columns:
        return None
    values = comparison.reference.window_values[:, list(features.values())]
    found = []
    for row, pair in enumerate(table.pairs):
        gaps = abs(values[candidates[pair]] - table.values[row, columns])
        shares = (gaps <= table.tolerances[row, columns]).mean(axis=1)
        if shares.max() < 0.75:
            return None
        found.append(candidates[pair][shares.argmax()])
    return np.array(found)


def _features_of_first_row(comparison: Comparison, candidates: Positions) -> dict[int, int]:
    """The feature of each of some columns, going by the window that is most like the first row."""
    table, columns = comparison.table, sample_columns(comparison.table)
    windows = comparison.reference.window_values[candidates[:200], None, :]
    fits = abs(windows - table.values[0, columns, None]) <= table.tolerances[0, columns, None]
    best = fits[fits.any(axis=2).sum(axis=1).argmax()]
    return dict(zip(columns, best.argmax(axis=1).tolist(), strict=True))
