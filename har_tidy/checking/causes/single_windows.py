"""The slip of not averaging at all, so that the table's rows are windows."""

from dataclasses import replace

import numpy as np
import pandas as pd

from har_tidy.catalog import PAIR
from har_tidy.checking.causes.known import Cause
from har_tidy.checking.causes.proof import Proof, Slip, gives_the_table
from har_tidy.checking.comparison import Comparison, named_features, sample_columns
from har_tidy.checking.reference import Pair, Reference
from har_tidy.support.arrays import Positions


def every_window(comparison: Comparison) -> Proof | None:
    """A table with a row per window has been averaged here. Are those averages the windows'?"""
    table, reference = comparison.table, comparison.reference
    if not table.has_both_keys:  # it was averaged over all that it does not tell apart
        groups = _windows_by_label(table.pairs[0], reference)
        averages = [reference.window_values[rows].mean(axis=0) for rows in groups.values()]
        comparison = Comparison.of(table, reference.after_a_slip(list(groups), np.array(averages)))
    # A table that is only the first so many windows ends partway through its last pair.
    explains, last_row = ["not_averaged"], (len(table.pairs) - 1,)
    if len(table.pairs) > 1 and all(c.wrong_rows == last_row for c in comparison.measured):
        columns = [replace(column, wrong_rows=()) for column in comparison.columns]
        comparison, explains = replace(comparison, columns=columns), [*explains, "wrong_values"]
    if not gives_the_table(comparison):
        return None
    cause = Cause.AVERAGES_REPEATED if table.repeats_averages else Cause.NOT_AVERAGED
    return Proof([Slip(cause)], explains=explains)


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
    slip = Slip(Cause.SINGLE_WINDOWS, which=which)
    return Proof([slip], repeated, ["repeated_pairs"])


def _windows_by_label(example: Pair, reference: Reference) -> dict[Pair, Positions]:
    """The windows of each pair, or of each subject or activity if the example has only that."""
    labels = reference.windows[PAIR].to_numpy(object)
    labels[:, [label is None for label in example]] = None
    pairs = pd.Series(list(map(tuple, labels)))
    codes, distinct = pd.factorize(pairs)
    return {pair: np.flatnonzero(codes == code) for code, pair in enumerate(distinct)}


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
