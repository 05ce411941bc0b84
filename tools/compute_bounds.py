"""Compute each feature's bounds in physical units, from UCI data sets 240 and 341.

    python tools/compute_bounds.py "UCI HAR Dataset.zip" recordings.zip

The published features are scaled to [-1, 1] and the scale was not published. This finds each of
the 10,299 windows in the raw recordings, recomputes its features and keeps their extremes.
"""

import argparse
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.spatial import KDTree

import har_tidy as har
from har_tidy.catalog import CATALOG
from har_tidy.catalog.bounds import BOUNDS_FILE
from har_tidy.catalog.published import WINDOW
from har_tidy.finding.listing import list_files
from har_tidy.finding.search import only_recordings
from har_tidy.sensors.experiments import find_recordings
from har_tidy.sensors.features import compute_features
from har_tidy.sensors.signals import Signals, cut_windows
from har_tidy.support.arrays import Floats
from har_tidy.support.atomic import staging, write_text

KEY_SAMPLES = 4  # enough to propose a position; the whole window then has to agree
ROUNDING = 1e-6  # of the Inertial Signals files
CREDIT = (
    "# Written by tools/compute_bounds.py from UCI data sets 240 and 341\n"
    "# (Anguita, Ghio, Oneto, Parra, Reyes-Ortiz and Sama).\n"
)


class Located(NamedTuple):
    """The published windows that lie in one recording."""

    experiment: int
    rows: NDArray[np.int64]
    starts: NDArray[np.int64]
    windows: Signals


def locate_windows(dataset: Path, recordings: Path) -> Iterator[Located]:
    published = har.inertial_signals(dataset)
    total_acc = published.values[..., :3].transpose(0, 2, 1)
    subjects = published.labels["subject"].to_numpy()
    times_found = np.zeros(len(subjects), int)
    with list_files(recordings) as listing:
        files = only_recordings(recordings, listing)
        for recording in find_recordings(files).values():
            signals = recording.signals(files)
            total = (signals.body_acc + signals.gravity)[:, :-1]
            every_window = sliding_window_view(total, WINDOW, axis=1).transpose(1, 0, 2)
            rows = np.flatnonzero(subjects == recording.subject)
            nearest = KDTree(_key(every_window)).query(_key(total_acc[rows]))[1]
            starts = np.asarray(nearest, np.int64)
            same = np.abs(every_window[starts] - total_acc[rows]).max(axis=(1, 2)) < ROUNDING
            times_found[rows[same]] += 1
            if same.any():
                windows = cut_windows(signals, starts[same])
                yield Located(recording.experiment, rows[same], starts[same], windows)
    if lost := np.count_nonzero(times_found != 1):
        raise SystemExit(f"{lost} windows were not found exactly once in {recordings}.")


def _key(windows: Floats) -> Floats:
    return windows[..., :: WINDOW // KEY_SAMPLES].reshape(len(windows), -1)


def bounds_table(located: Iterable[Located]) -> str:
    values = np.concatenate([compute_features(part.windows) for part in located])
    names = [feature.original for feature in CATALOG]
    table = pd.DataFrame({"feature": names, "low": values.min(axis=0), "high": values.max(axis=0)})
    return CREDIT + table.to_csv(index=False, float_format="%.12g", lineterminator="\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dataset", type=Path)
    parser.add_argument("recordings", type=Path)
    parser.add_argument("--out", type=Path, default=BOUNDS_FILE)
    options = parser.parse_args()

    table = bounds_table(locate_windows(options.dataset, options.recordings))
    with staging(options.out.parent) as scratch:
        write_text(scratch / options.out.name, table)


if __name__ == "__main__":
    main()
