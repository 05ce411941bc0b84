"""A small synthetic data set: made-up movements, put through the real feature definitions."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from har_tidy.catalog import published
from har_tidy.catalog.bounds import normalize
from har_tidy.catalog.published import SAMPLE_RATE, WINDOW
from har_tidy.options import PathLike, as_path
from har_tidy.reading.files import File
from har_tidy.reading.origin import MANIFEST, Origin, stated_origin
from har_tidy.sensors.dataset_writer import Batch, write_dataset
from har_tidy.sensors.features import compute_features
from har_tidy.sensors.signals import Signals
from har_tidy.support.arrays import Floats

_SEED = 240
_SUBJECTS = range(1, 31)
# Per activity code: the direction of gravity, the swing in g, and the steps per second.
_MOVEMENTS = {
    1: ((1.0, -0.2, -0.05), 0.22, 1.8),
    2: ((0.95, -0.3, -0.15), 0.26, 1.6),
    3: ((1.0, -0.17, -0.05), 0.36, 2.0),
    4: ((0.95, 0.13, 0.16), 0.008, 0.5),
    5: ((1.0, -0.16, -0.02), 0.012, 0.4),
    6: ((0.07, 0.65, 0.55), 0.010, 0.3),
}


def demo_dataset(folder: PathLike) -> Path:
    """Write the synthetic data set into `folder`, and return that path.

    It has the UCI layout, with 30 subjects, 6 activities, 561 features and the nine signals,
    but only two to four windows per subject and activity. It is the same on every call, and
    never replaces a data set other than itself.

    Parameters
    ----------
    folder : path
        Where to write it. The folder is made if need be.

    Examples
    --------
    >>> import har_tidy as har
    >>> har.averages(har.demo_dataset("synthetic")).shape
    (180, 68)
    """
    folder = as_path(folder)
    origin, manifest = Origin("synthetic"), folder / MANIFEST
    is_demo = manifest.is_file() and stated_origin(File.on_disk(manifest)) == origin
    write_dataset(folder, _batches(), published.ACTIVITIES, origin, force=is_demo)
    return folder


def write_demo_features(folder: Path) -> Path:
    """The same data set without the Inertial Signals, which are most of the writing."""
    batches = (batch._replace(signals={}) for batch in _batches())
    write_dataset(folder, batches, published.ACTIVITIES, Origin("synthetic"), force=False)
    return folder


def _batches() -> Iterator[Batch]:
    random = np.random.RandomState(_SEED)  # unlike default_rng, its stream never changes
    by_split: dict[str, list[tuple[int, int, Signals]]] = {"train": [], "test": []}
    for subject in _SUBJECTS:
        codes = [code for code in _MOVEMENTS for _ in range(random.randint(2, 5))]
        posture, vigour = random.normal(0, 0.07, 3), random.uniform(0.8, 1.2)
        split = "test" if subject % 10 in (3, 6, 9) else "train"
        for code in codes:
            by_split[split].append((subject, code, _window(random, code, posture, vigour)))

    for split, rows in by_split.items():
        subjects, activities, windows = zip(*rows, strict=True)
        signals = Signals(*(np.stack(signal, axis=1) for signal in zip(*windows, strict=True)))
        features = normalize(compute_features(signals)).clip(-1, 1)
        yield Batch(split, subjects, activities, features, signals.channels())


def _window(random: np.random.RandomState, code: int, posture: Floats, vigour: float) -> Signals:
    direction, swing, cadence = _MOVEMENTS[code]
    seconds = np.arange(WINDOW + 1) / SAMPLE_RATE

    def waves(size: float, hertz: float, harmonics: int) -> Floats:
        order = np.arange(1, harmonics + 1)[:, None, None]
        phases = 2 * np.pi * (order * hertz * seconds + random.rand(harmonics, 3, 1))
        total: Floats = (
            size * random.uniform(0.6, 1.3, (harmonics, 3, 1)) / order * np.sin(phases)
        ).sum(axis=0)
        return total

    def movement(size: float) -> Floats:
        noise = random.normal(0, 0.003 + 0.1 * size, (3, len(seconds)))
        return (waves(size, cadence * random.uniform(0.9, 1.1), 5) + noise) * [[1], [0.75], [0.6]]

    down = direction + posture + random.normal(0, 0.02, 3)
    sway = waves(0.002 + 0.02 * swing, 0.3, 3) + waves(0.0004 * swing, 2 * cadence, 2)
    gravity = (down / np.linalg.norm(down))[:, None] + sway
    return Signals(movement(swing * vigour), gravity, movement(2 * swing * vigour))
