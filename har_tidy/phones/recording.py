"""A recording from a phone app, brought to the study's rate, units and axes."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np
import pandas as pd

from har_tidy.catalog import CATALOG
from har_tidy.catalog.published import SAMPLE_RATE, STANDARD_GRAVITY, STEP, WINDOW
from har_tidy.errors import HarTidyError, counted, require, wrong_choice
from har_tidy.options import Names, PathLike, as_path, validate
from har_tidy.phones.apps import PHYSICS_TOOLBOX, Sensor
from har_tidy.phones.exports import Export, open_contents
from har_tidy.phones.motion import Motion, different_runs, read_motion
from har_tidy.phones.orientation import doubt_about_up, platform_named, turned
from har_tidy.phones.tracks import Span, Track, find_runs, samples_in
from har_tidy.reading.origin import PLATFORMS
from har_tidy.sensors.extraction import (
    doubt_about_gravity,
    doubt_about_radians,
    feature_table,
    gravity_in,
)
from har_tidy.sensors.features import features_at
from har_tidy.sensors.signals import (
    LOWEST_RATE,
    WITHOUT_GYROSCOPE,
    Signals,
    filter_recording,
    samples_between,
)
from har_tidy.support.arrays import Floats, Integers

ACCELERATION = ["acc_x", "acc_y", "acc_z"]
ANGULAR_VELOCITY = ["gyro_x", "gyro_y", "gyro_z"]

_LEAST_SHARED = 2 / 3  # of the longest sensor's time, for sensors that were recorded together
_SLACK = 2  # seconds by which such sensors may start or stop apart
log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False, repr=False)
class Recording:
    """The samples of a phone app's export, as `read_recording` returns them.

    Attributes
    ----------
    samples : DataFrame
        At 50 Hz, indexed by the seconds since the first. ``acc_x``, ``acc_y`` and ``acc_z`` are in
        g, with gravity. With a gyroscope, ``gyro_x``, ``gyro_y`` and ``gyro_z`` are in rad/s.
        The axes are turned so that `up` is +X.
    runs : tuple of range
        The rows of `samples` in each stretch that has no pause or long gap.
    app : {"Physics Toolbox", "phyphox", "Sensor Logger"}
    rate, gyroscope_rate : float
        The samples per second in the export. The second is None if no gyroscope is used.
    up : str
        The phone's axis that was taken to point up when the wearer stands.
    warnings : tuple of str
        What was left out, and what looks wrong.
    platform : {"android", "ios"} or None
        None if the app has the same sign on both.
    negated : bool
        Whether the acceleration was negated, to give it Android's sign.
    sign_source : {"stated", "file", "inferred", "app"}
        How the sign is known: you stated the platform, the export names it, it was inferred, or
        the app has only one sign. These last three are None in a pickle of release 1.1.0.

    Examples
    --------
    >>> import har_tidy as har
    >>> import pandas as pd
    >>> rows = {"time": [n / 100 for n in range(1000)], "gFx": 1, "gFy": 0, "gFz": 0, "TgF": 1}
    >>> pd.DataFrame(rows).to_csv("example_export.csv", index=False)  # as Physics Toolbox does
    >>> recording = har.read_recording("example_export.csv")
    >>> list(recording.samples), recording.runs
    (['acc_x', 'acc_y', 'acc_z'], (range(0, 500),))
    """

    samples: pd.DataFrame
    runs: tuple[range, ...]
    app: str
    rate: float
    gyroscope_rate: float | None
    up: str
    warnings: tuple[str, ...]
    # An old pickle lacks these, and then gets the class's defaults.
    platform: str | None = None
    negated: bool | None = None
    sign_source: str | None = None

    def features(self, *, names: Names = "descriptive", units: str = "normalized") -> pd.DataFrame:
        """A row for each window, with the 561 features, or 348 without a gyroscope.

        Windows are 128 samples long. They begin at each run's first sample and step by 64. The
        index gives each window's first row in `samples`.

        Parameters
        ----------
        names : {"descriptive", "original", "camel", "snake", "dashed", "dotted"} or function
            The style of the headings: ``time_body_acceleration_std_x`` by default, or the study's
            ``tBodyAcc-std()-X`` with "original". A function gets a `Feature` and returns its name.
        units : {"normalized", "physical"}
            The published data set's scale, on which its own values lie in [-1, 1] and yours are
            not clipped, or g, rad/s and the like.

        Examples
        --------
        >>> import har_tidy as har
        >>> import pandas as pd
        >>> rows = {"time": [n / 100 for n in range(1000)], "gFx": 1, "gFy": 0, "gFz": 0, "TgF": 1}
        >>> pd.DataFrame(rows).to_csv("example_export.csv", index=False)  # as Physics Toolbox does
        >>> har.read_recording("example_export.csv").features(units="physical").shape
        (6, 348)
        """
        validate(names=names, units=units)
        values, first_samples = [], []
        for run, signals, starts in filtered_runs(self):
            values.append(features_at(starts, signals))
            first_samples.append(run.start + starts)
        features = CATALOG if self.gyroscope_rate else WITHOUT_GYROSCOPE
        return feature_table(
            np.concatenate(values), features, np.concatenate(first_samples), names, units
        )

    def __repr__(self) -> str:
        gyroscope = "no gyroscope"
        if self.gyroscope_rate:
            gyroscope = f"gyroscope at {self.gyroscope_rate:.0f} Hz"
        return (
            f"Recording({self.app}, {len(self.samples) / SAMPLE_RATE:.1f} s in "
            f"{counted(len(self.runs), 'run')}, recorded at {self.rate:.0f} Hz, {gyroscope}, "
            f"up={self.up!r})"
        )


def read_recording(path: PathLike, *, up: str = "x", platform: str | None = None) -> Recording:
    """Read what Physics Toolbox, phyphox or Sensor Logger exported. Needs SciPy.

    Parameters
    ----------
    path : path
        The export's file, folder or zip. One file of an export brings the others beside it.
    up : {"x", "-x", "y", "-y"}
        The phone's axis that points up when the wearer stands. It was x in the study, with the
        phone on its side. For an upright phone it is y, and upside down it is -y.
    platform : {"android", "ios"}, optional
        The phone's system, as the two give acceleration opposite signs. Physics Toolbox does not
        record it, so without this it is inferred. Sensor Logger's Metadata.csv names it, and
        phyphox has one sign on both.

    Returns
    -------
    Recording
        Its ``samples`` are at 50 Hz in g and rad/s, and ``features()`` gives a row per window.

    Examples
    --------
    >>> import har_tidy as har
    >>> import pandas as pd
    >>> rows = {"time": [n / 100 for n in range(1000)], "gFx": 1, "gFy": 0, "gFz": 0, "TgF": 1}
    >>> pd.DataFrame(rows).to_csv("example_export.csv", index=False)  # as Physics Toolbox does
    >>> har.read_recording("example_export.csv", up="x")
    Recording(Physics Toolbox, 10.0 s in 1 run, recorded at 100 Hz, no gyroscope, up='x')
    """
    validate(up=up)
    stated = platform_named(platform)
    if platform is not None and not stated:
        raise HarTidyError(wrong_choice(platform, "platform", PLATFORMS))
    require("scipy", "Reading a recording")
    source = as_path(path)
    with open_contents(source) as contents:
        export = contents.export_at(source)
        recording = recording_of(export, read_motion(export, stated), up)
    for warning in recording.warnings:
        log.warning("%s: %s", source, warning)
    return recording


def recording_of(export: Export, motion: Motion, up: str, activity: str = "") -> Recording:
    """`activity` is what the wearer was doing, if a list or a name states that."""
    rate = min(track.rate for track in motion.acceleration)
    if round(rate) < LOWEST_RATE:
        raise HarTidyError(
            f"{export.path} is too slow: it was recorded at {rate:.2g} Hz, and the features need "
            f"{LOWEST_RATE} Hz or more. Next time, in {export.app.name}, {export.app.for_speed}."
        )
    no_gyroscope = _why_no_gyroscope(export, motion.gyroscope)
    gyroscope = None if no_gyroscope else motion.gyroscope
    warnings = [no_gyroscope, motion.sign.warning]

    tracks = [*motion.acceleration, gyroscope] if gyroscope else motion.acceleration
    _expect_one_recording(export, tracks)
    spans = _long_enough(export, find_runs(tracks, motion.pauses))
    warnings.append(_time_left_out(tracks, spans, motion.pauses))

    parts = [_run_at_50_hz(span, motion.acceleration, gyroscope) for span in spans]
    samples = pd.concat(parts)
    samples.index = pd.Index((samples.index - samples.index[0]).to_numpy().round(6), name="seconds")

    acceleration = samples[ACCELERATION].to_numpy()
    warnings.append(_checked_gravity(export, motion, acceleration))
    doubt = doubt_about_radians(samples[ANGULAR_VELOCITY].to_numpy()) if gyroscope else None
    if doubt and Sensor.GYROSCOPE in motion.without_unit:
        doubt = f"The gyroscope is left out. {doubt}"
        samples, gyroscope = samples.drop(columns=ANGULAR_VELOCITY), None
    warnings += [doubt, _assumed_units(motion.without_unit, uses_gyroscope=gyroscope is not None)]

    warnings.append(doubt_about_up(acceleration, up, motion.sign, activity))
    samples[ACCELERATION] = turned(acceleration, up)
    if gyroscope:
        samples[ANGULAR_VELOCITY] = turned(samples[ANGULAR_VELOCITY].to_numpy(), up)

    edges = [0, *accumulate(len(part) for part in parts)]
    return Recording(
        samples=samples,
        runs=tuple(range(start, end) for start, end in pairwise(edges)),
        app=export.app.name,
        rate=rate,
        gyroscope_rate=gyroscope.rate if gyroscope else None,
        up=up,
        warnings=tuple(warning for warning in warnings if warning),
        platform=motion.sign.platform,
        negated=motion.sign.negated,
        sign_source=motion.sign.source,
    )


def filtered_runs(recording: Recording) -> Iterator[tuple[range, Signals, Integers]]:
    """Each run, with its filtered signals and the first sample of each of its windows."""
    for run in recording.runs:
        samples = recording.samples.iloc[run.start : run.stop]
        gyro = samples[ANGULAR_VELOCITY].to_numpy() if recording.gyroscope_rate else None
        signals = filter_recording(samples[ACCELERATION].to_numpy(), gyro, steady=True)
        yield run, signals, np.arange(0, len(run) - WINDOW, STEP)


def _why_no_gyroscope(export: Export, gyroscope: Track | None) -> str | None:
    """A warning, if the export has a gyroscope that cannot be used."""
    if gyroscope and round(gyroscope.rate) < LOWEST_RATE:
        advice = f"Next time, in {export.app.name}, {export.app.for_speed}."
        if export.app is PHYSICS_TOOLBOX:  # its gyroscope was slow even at the fastest setting
            advice = "For a gyroscope, record with phyphox or Sensor Logger instead."
        return (
            f"The gyroscope is left out, because its {gyroscope.rate:.2g} Hz is too slow. The "
            f"features need {LOWEST_RATE} Hz or more. {advice}"
        )
    if gyroscope:
        return None
    if any(Sensor.GYROSCOPE in one.columns for one in export.sensors):
        return "The gyroscope is left out, because it has no samples."
    unused = [one.file for one in export.sensors if one.header.has_angular_velocity]
    unused += [one.file for one in export.beside if one.has_angular_velocity]
    if any(map(export.is_named_like, unused)):
        return (
            f"The gyroscope is left out, because its file is not as {export.app.name} writes it "
            "for calibrated values in rad/s. To use it, convert the samples yourself and pass them "
            "to har.extract_features."
        )
    if unused:
        return (
            "A gyroscope's file in the same folder is left out, because its name does not match. "
            "If it is of this recording, name the two alike, as in walk_Accelerometer.csv and "
            "walk_Gyroscope.csv."
        )
    return None


def _run_at_50_hz(span: Span, acceleration: list[Track], gyroscope: Track | None) -> pd.DataFrame:
    total = np.sum([samples_in(span, track) for track in acceleration], axis=0)
    run = pd.DataFrame(total, span[0] + np.arange(len(total)) / SAMPLE_RATE, ACCELERATION)
    if gyroscope:
        run[ANGULAR_VELOCITY] = samples_in(span, gyroscope)
    return run


def _expect_one_recording(export: Export, tracks: list[Track]) -> None:
    starts, ends = [track.times[0] for track in tracks], [track.times[-1] for track in tracks]
    shared, whole = min(ends) - max(starts), max(ends) - min(starts)
    if shared < _LEAST_SHARED * whole and whole - shared > _SLACK:
        spans = [f"{start:.1f} to {end:.1f} s" for start, end in zip(starts, ends, strict=True)]
        raise different_runs(export, f"they cover {' and '.join(spans)}")


def _long_enough(export: Export, spans: list[Span]) -> list[Span]:
    if kept := [span for span in spans if samples_between(*span) > WINDOW]:
        return kept
    longest = max((end - start for start, end in spans), default=0)
    lasts = "its longest stretch without a pause or gap lasts" if len(spans) != 1 else "it lasts"
    raise HarTidyError(
        f"{export.path} is too short: {lasts} {longest:.2f} s, and a window takes "
        f"{(WINDOW + 1) / SAMPLE_RATE} s. Record for 10 s or more, with the screen on and "
        f"{export.app.name} in front."
    )


def _time_left_out(tracks: list[Track], spans: list[Span], pauses: list[float]) -> str | None:
    """A warning, unless all that is lost is the moments around the start, the end and pauses."""
    whole = max(track.times[-1] for track in tracks) - min(track.times[0] for track in tracks)
    lost = whole - sum(end - start for start, end in spans)
    has_gaps = False
    for (_, stopped), (went_on, _) in pairwise(spans):
        if not any(stopped <= pause <= went_on for pause in pauses):
            has_gaps = True
    if lost <= _SLACK and not has_gaps:
        return None
    return (
        f"{lost:.1f} of its {whole:.1f} s are left out, because a sensor was silent or slow then, "
        "or too little time was left for a window. The rest is read in "
        f"{counted(len(spans), 'run')}."
    )


def _checked_gravity(export: Export, motion: Motion, acceleration: Floats) -> str | None:
    """A warning if gravity is not about 1 g. That never overrules a unit that the file states."""
    app, doubt = export.app, doubt_about_gravity(acceleration)
    if doubt is None:
        return None
    gravity = gravity_in(acceleration)
    if set(motion.without_unit) - {Sensor.GYROSCOPE} and not 0.5 <= gravity <= 1.5:
        raise HarTidyError(
            f"{export.path} has no gravity, or is not in the units that {app.name} exports. Its "
            f"headings state no unit, so it was converted from m/s². {doubt} For another app, "
            "load the samples yourself and pass them to har.extract_features, with their rate=."
        )
    if gravity < 0.5:  # a file without gravity can have the same headings, and be renamed
        raise HarTidyError(
            f"{export.path} has no gravity: {doubt[0].lower()}{doubt[1:]} Next time, in "
            f"{app.name}, {app.for_gravity}."
        )
    other_unit = (
        f"is not in the units that {app.name} exports. Use the files as the app wrote them."
    )
    # Without a unit in its heading, a g-force of 9.8 has been converted. Sprints average under 6.
    is_bare_g_force = app is PHYSICS_TOOLBOX and not export.sensors[0].states_unit(Sensor.TOTAL)
    if is_bare_g_force and gravity > 0.75 * STANDARD_GRAVITY:
        raise HarTidyError(f"{export.path} {other_unit} {doubt}")
    return f"{doubt} Very hard movement can do that. If there was none, it {other_unit}"


def _assumed_units(sensors: list[Sensor], *, uses_gyroscope: bool) -> str | None:
    """Gravity confirms the acceleration's unit, but not its sign, nor the gyroscope's unit."""
    assumed = []
    if set(sensors) - {Sensor.GYROSCOPE}:
        assumed.append("the acceleration is taken to have Android's sign")
    if Sensor.GYROSCOPE in sensors and uses_gyroscope:
        assumed.append("the gyroscope is taken to be in rad/s, not in degrees per second")
    if not assumed:
        return None
    return (
        f"The headings state no unit, so {', and '.join(assumed)}. That is right for phyphox. If "
        "another app wrote them, convert the samples yourself and use har.extract_features."
    )
