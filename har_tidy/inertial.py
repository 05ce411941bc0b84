"""Read the windows' own samples, from the Inertial Signals folders."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from har_tidy.catalog import KEYS
from har_tidy.catalog.published import CHANNELS, WINDOW
from har_tidy.downloader import locate
from har_tidy.errors import HarTidyError, some
from har_tidy.finding.dataset import Dataset, signal_file
from har_tidy.finding.search import open_dataset
from har_tidy.loader import read_labels
from har_tidy.options import Options, PathLike, validate
from har_tidy.reading.origin import stated_origin
from har_tidy.reading.uci_files import NumberFile, expect_equal_lengths, read_activities
from har_tidy.support.arrays import Floats, Integers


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
    runs : ndarray
        For each window, the number (from 0) of the unbroken recording that it was cut from.

    Examples
    --------
    >>> import har_tidy as har
    >>> demo = har.demo_dataset("synthetic")  # leave `demo` out for the real data
    >>> signals = har.inertial_signals(demo)
    >>> signals[signals.labels["activity"] == "WALKING"].shape[1:]
    (128, 9)
    """

    values: Floats
    channels: tuple[str, ...]
    labels: pd.DataFrame

    @property
    def shape(self) -> tuple[int, ...]:
        return self.values.shape

    @cached_property
    def runs(self) -> Integers:
        """A window goes on with a run if its first half is the second half of the one before."""
        half = self.values.shape[1] // 2
        overlaps = (self.values[1:, :half] == self.values[:-1, half:]).all(axis=(1, 2))
        # A channel that stands still overlaps with itself, even between two people.
        labels = self.labels.to_numpy()
        goes_on = overlaps & (labels[1:] == labels[:-1]).all(axis=1)
        return np.concatenate([[0], np.cumsum(~goes_on)])[: len(self)]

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


def inertial_signals(
    source: PathLike | None = None, *, split: str = "all", channels: Iterable[str] | None = None
) -> InertialSignals:
    """The nine filtered channels of every window, at 50 Hz, row for row with `windows`.

    Parameters
    ----------
    source : path, optional
        A folder or zip that holds the data set. By default, a copy in the working directory or
        the cache, or else a download of about 60 MB.
    split : {"all", "train", "test"}
        All 30 subjects, the 21 of the training set or the 9 of the test set.
    channels : str or list of str, optional
        Only these channels, in this order. Their names are ``total_acc``, ``body_acc`` and
        ``body_gyro``, each followed by ``_x``, ``_y`` or ``_z``. Only their files are read.

    Returns
    -------
    InertialSignals
        The 10,299 x 128 x 9 array, in g and rad/s, with its channel names and row labels.

    Examples
    --------
    >>> import har_tidy as har
    >>> demo = har.demo_dataset("synthetic")  # leave `demo` out for the real data
    >>> signals = har.inertial_signals(demo, channels=["body_gyro_z", "total_acc_x"])
    >>> signals.shape[1:], signals.channels
    ((128, 2), ('body_gyro_z', 'total_acc_x'))
    """
    validate(split=split)
    wanted = None if channels is None else _checked(channels)
    with open_dataset(locate(source, split, needs_x=False).path, needs_x=False) as dataset:
        origin = stated_origin(dataset.manifest)
        splits = dataset.splits_for(split, origin)
        if not any(dataset.has(signal_file(channel, splits[0])) for channel in CHANNELS):
            raise MissingSignalsError(
                f"{dataset.title} has no Inertial Signals files. Use UCI's zip, which has them."
            )
        present = CHANNELS
        if origin and any(not export.gyroscope_rate for export in origin.phone_exports):
            present = tuple(channel for channel in CHANNELS if "gyro" not in channel)
        channels = wanted or present
        if missing := [channel for channel in channels if channel not in present]:
            raise HarTidyError(f"This data has no {some(missing)}, as it had no gyroscope.")
        labels = _labels(dataset, splits)
        values = np.empty((len(labels), WINDOW, len(channels)))
        for position, channel in enumerate(channels):
            parts = [_read(dataset, channel, name, labels) for name in splits]
            values[..., position] = np.concatenate(parts)
    labels.attrs = {"origin": origin.kind} if origin else {}
    return InertialSignals(values, channels, labels)


def _checked(channels: Iterable[str]) -> tuple[str, ...]:
    is_one = isinstance(channels, str) or not isinstance(channels, Iterable)
    names: list[Any] = [channels] if is_one else list(channels)
    for name in names or [names]:
        validate(channels=name)
    return tuple(names)


def _labels(dataset: Dataset, splits: Sequence[str]) -> pd.DataFrame:
    if dataset.tables:
        from har_tidy.tables.source import read_tables

        options = Options(features="all", split=splits[0] if len(splits) == 1 else "all")
        return read_tables(dataset, splits, options).windows[list(KEYS)].copy()
    activities = read_activities(dataset.file("activity_labels.txt"))
    parts = [read_labels(dataset, split, activities) for split in splits]
    return pd.concat(parts, ignore_index=True)


def _read(dataset: Dataset, channel: str, split: str, labels: pd.DataFrame) -> pd.DataFrame:
    file = dataset.file(signal_file(channel, split))
    samples = pd.DataFrame(NumberFile(file, WINDOW).values, copy=False)
    expect_equal_lengths({file: samples, f"the {split} split": labels[labels["split"] == split]})
    return samples
