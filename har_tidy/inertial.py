"""Read the windows' own samples, from the Inertial Signals folders."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from har_tidy.catalog import KEYS
from har_tidy.catalog.published import CHANNELS, WINDOW
from har_tidy.downloader import locate
from har_tidy.errors import HarTidyError
from har_tidy.finding.dataset import Dataset, signal_file
from har_tidy.finding.search import open_dataset
from har_tidy.loader import read_labels
from har_tidy.options import Options, PathLike, validate
from har_tidy.reading.name_lists import read_activities
from har_tidy.reading.number_files import NumberFile
from har_tidy.reading.origin import stated_origin
from har_tidy.support.arrays import Floats


@dataclass(frozen=True, eq=False, repr=False)
class InertialSignals:
    """An array of windows x samples x channels. Index it, or hand it to NumPy, as it is.

    Attributes
    ----------
    values : ndarray
    channels : tuple of str
        ``total_acc_x`` to ``body_acc_z`` in g, then ``body_gyro_x`` to ``body_gyro_z`` in rad/s.
        Phone recordings without a gyroscope have only the first six.
    labels : DataFrame
        Each window's ``subject``, ``activity`` and ``split``.
    """

    values: Floats
    channels: tuple[str, ...]
    labels: pd.DataFrame

    @property
    def shape(self) -> tuple[int, ...]:
        return self.values.shape

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.values, dtype) if copy else np.asarray(self.values, dtype)

    def __getitem__(self, index: Any) -> Any:
        return self.values[index]

    def __len__(self) -> int:
        return len(self.values)

    def __repr__(self) -> str:
        return f"InertialSignals(shape={self.shape}, channels={self.channels})"


class MissingSignalsError(HarTidyError):
    """The data set has features but no Inertial Signals."""


def inertial_signals(source: PathLike | None = None, *, split: str = "all") -> InertialSignals:
    """The nine filtered channels of every window, at 50 Hz, row for row with `windows`.

    Parameters
    ----------
    source, split
        As for `averages`.

    Returns
    -------
    InertialSignals
        The 10,299 x 128 x 9 array, in g and rad/s, with its channel names and row labels.

    Examples
    --------
    >>> signals = har.inertial_signals(demo)
    >>> signals.shape[1:], signals.channels[0]
    ((128, 9), 'total_acc_x')
    """
    validate(split=split)
    with open_dataset(locate(source, split, needs_x=False).path, needs_x=False) as dataset:
        origin = stated_origin(dataset.manifest)
        splits = dataset.splits_for(split, origin)
        if not any(dataset.has(signal_file(channel, splits[0])) for channel in CHANNELS):
            raise MissingSignalsError(
                f"{dataset.title} has no Inertial Signals files. Use UCI's zip, which has them."
            )
        channels = CHANNELS
        if origin and any(not export.gyroscope_rate for export in origin.phone_exports):
            channels = tuple(channel for channel in CHANNELS if "gyro" not in channel)
        labels = _labels(dataset, splits)
        counts = labels["split"].value_counts()
        values = np.empty((len(labels), WINDOW, len(channels)))
        for position, channel in enumerate(channels):
            parts = [_read(dataset, channel, name, counts[name]) for name in splits]
            values[..., position] = np.concatenate(parts)
    labels.attrs = {"origin": origin.kind} if origin else {}
    return InertialSignals(values, channels, labels)


def _labels(dataset: Dataset, splits: Sequence[str]) -> pd.DataFrame:
    if dataset.tables:
        from har_tidy.tables.source import read_tables

        options = Options(features="all", split=splits[0] if len(splits) == 1 else "all")
        return read_tables(dataset, splits, options).windows[list(KEYS)].copy()
    activities = read_activities(dataset.file("activity_labels.txt"))
    parts = [read_labels(dataset, split, activities) for split in splits]
    return pd.concat(parts, ignore_index=True)


def _read(dataset: Dataset, channel: str, split: str, window_count: int) -> Floats:
    signal = NumberFile(dataset.file(signal_file(channel, split)), WINDOW)
    signal.expect_rows(window_count, f"the {split} split")
    return signal.values
