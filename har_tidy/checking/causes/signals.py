"""The slip of averaging the Inertial Signals, where the features were asked for."""

import numpy as np
import pandas as pd

from har_tidy.catalog import PAIR
from har_tidy.checking.causes.repeat import Repeat, right_columns
from har_tidy.checking.comparison import Comparison
from har_tidy.checking.reference import Reference
from har_tidy.errors import HarTidyError
from har_tidy.inertial import inertial_signals
from har_tidy.support.arrays import Floats


def from_inertial_signals(comparison: Comparison) -> Repeat | None:
    table, measured = comparison.table, comparison.measured
    if right_columns(comparison) == len(measured) or (comparison.held < 0).any():
        return None
    if not comparison.reference.is_true:  # another slip accounts for the values
        return None
    try:
        results = _averages_of_signals(comparison.reference)[comparison.held]
    except HarTidyError:  # this copy of the data set has no signals
        return None
    for column in measured:
        values, tolerances = (
            table.values[:, [column.position]],
            table.tolerances[:, [column.position]],
        )
        if not (abs(values - results) <= tolerances).all(axis=0).any():
            return None
    return Repeat()


def _averages_of_signals(reference: Reference) -> Floats:
    """What people compute from each channel, with a row for each of the reference's pairs."""
    samples = inertial_signals(reference.path).values[reference.windows.index]
    per_window = [samples.mean(axis=1), samples.std(axis=1, ddof=1), samples.std(axis=1)]
    rows_of = pd.DataFrame(reference.windows[PAIR].to_numpy()).groupby([0, 1]).indices
    results = []
    for pair in reference.pairs:
        rows = rows_of[pair]
        of_windows = [statistic[rows].mean(axis=0) for statistic in per_window]
        of_all_samples = [samples[rows].std(axis=(0, 1), ddof=ddof) for ddof in (0, 1)]
        of_each_sample = samples[rows].mean(axis=0).ravel()
        results.append(np.concatenate([*of_windows, *of_all_samples, of_each_sample]))
    return np.array(results)
