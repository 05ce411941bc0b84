"""Slips that give columns of something other than one feature's averages."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from dataclasses import replace

import numpy as np
import pandas as pd

from har_tidy.catalog import PAIR, Feature
from har_tidy.checking.causes.known import Cause
from har_tidy.checking.causes.proof import Proof, Slip, can_prove_anything
from har_tidy.checking.comparison import Column, Comparison
from har_tidy.checking.reference import Reference
from har_tidy.errors import HarTidyError, counted
from har_tidy.inertial import inertial_signals
from har_tidy.options import CHOICES, PathLike
from har_tidy.support.arrays import Floats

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


def pooled_features(comparison: Comparison) -> Proof | None:
    """Every wrong column is the average of features whose names were not kept apart."""
    reference = comparison.reference
    wrong = [column for column in comparison.measured if not column.is_right]
    if not wrong or (comparison.reference_rows < 0).any():
        return None
    for what, name_left in _POOLINGS.items():
        for selection in CHOICES["features"]:
            pools = _pools(reference.selection(selection), name_left)
            positions = [list(map(reference.position_of, pool)) for pool in pools]
            averages = [reference.averages[:, pool].mean(axis=1) for pool in positions]
            matches = _matches(wrong, np.array(averages).T, comparison) if pools else None
            if matches is None:
                continue
            right = len(comparison.measured) - len(wrong)
            others = f" The other {right} are right." if right > 1 and reference.is_true else ""
            variables = counted(len(wrong), "variable")
            slip = Slip(Cause.POOLED_FEATURES, variables=variables, features=what, others=others)
            pooled = {feature for match in matches for feature in pools[match]}
            if pooled.issuperset(comparison.missing_features):
                return Proof([slip], explains=[*_WRONG_VALUES, "missing_features"])
            return Proof([slip], explains=_WRONG_VALUES)
    return None


def spread_of_some_columns(comparison: Comparison) -> Proof | None:
    """The mean was taken of the mean() features, but the standard deviation of the others."""
    reference = comparison.reference
    wrong = [column for column in comparison.measured if not column.is_right]
    if not wrong or not reference.is_true or (comparison.reference_rows < 0).any():
        return None
    positions = [reference.position_of(f) for f in reference.features if f.statistic == "std"]
    pairs = [reference.windows[key].to_numpy() for key in PAIR]
    spreads = pd.DataFrame(reference.window_values[:, positions]).groupby(pairs).std()
    if _matches(wrong, spreads.loc[reference.pairs].to_numpy(), comparison) is None:
        return None
    slip = Slip(Cause.SPREAD_OF_SOME_COLUMNS, variables=counted(len(wrong), "variable"))
    return Proof([slip], explains=_WRONG_VALUES)


def counts_of_windows(comparison: Comparison) -> Proof | None:
    table = comparison.table
    named = [column.position for column in comparison.columns if column.feature]
    counts = np.array([comparison.reference.window_count(pair) for pair in table.pairs])
    if not named or not counts.all() or (table.values[:, named] != counts[:, None]).any():
        return None
    return Proof([Slip(Cause.COUNTED)], explains=[*_WRONG_VALUES, "precision"])


def from_inertial_signals(comparison: Comparison) -> Proof | None:
    measured, reference = comparison.measured, comparison.reference
    if not measured or not reference.is_true or (comparison.reference_rows < 0).any():
        return None
    if reference.path is None or all(column.is_right for column in measured):
        return None
    try:
        averages = _averages_of_signals(reference.path, reference)
    except HarTidyError:  # this copy of the data set has no signals
        return None
    if _matches(measured, averages, comparison) is None:
        return None
    # Some of these averages are nearly those of a feature in physical units, which misleads.
    explains = [*_WRONG_VALUES, "missing_features", "extra_features", "misnamed", "unclear_names"]
    explains += ["physical_units", "precision"]
    return Proof([Slip(Cause.FROM_INERTIAL_SIGNALS)], explains=explains)


def _pools(
    features: list[Feature], name_left: Callable[[Feature], Hashable]
) -> list[list[Feature]]:
    by_name = defaultdict(list)
    for feature in features:
        by_name[name_left(feature)].append(feature)
    return [pool for pool in by_name.values() if len(pool) > 1]


def _matches(columns: list[Column], averages: Floats, comparison: Comparison) -> list[int] | None:
    """For each column, the column of `averages` that it equals. None if one equals none."""
    table, expected = comparison.table, averages[comparison.reference_rows]
    if not can_prove_anything(
        replace(table, values=table.values[:, [c.position for c in columns]])
    ):
        return None
    matches = []
    for column in columns:
        gaps = abs(table.values[:, [column.position]] - expected)
        fits = (gaps <= table.tolerances[:, [column.position]]).all(axis=0)
        if not fits.any():
            return None
        matches.append(int(fits.argmax()))
    return matches


def _averages_of_signals(path: PathLike, reference: Reference) -> Floats:
    """What people compute from each channel, with a row for each of the reference's pairs."""
    samples = inertial_signals(path).values[reference.windows.index]
    means, variances = samples.mean(axis=1), samples.var(axis=1)
    length = samples.shape[1]
    # A standard deviation may divide by n or by n - 1.
    per_window = [means, np.sqrt(variances), np.sqrt(variances * length / (length - 1))]
    rows_of = pd.DataFrame(reference.windows[PAIR].to_numpy()).groupby([0, 1]).indices
    results = []
    for pair in reference.pairs:
        rows = rows_of[pair]
        of_windows = [statistic[rows].mean(axis=0) for statistic in per_window]
        # The variance of all the samples is that within the windows plus that between them.
        variance, count = variances[rows].mean(axis=0) + means[rows].var(axis=0), len(rows) * length
        of_all_samples = [np.sqrt(variance), np.sqrt(variance * count / (count - 1))]
        of_each_sample = samples[rows].mean(axis=0).ravel()
        results.append(np.concatenate([*of_windows, *of_all_samples, of_each_sample]))
    return np.array(results)
