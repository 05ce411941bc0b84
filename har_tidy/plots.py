"""Pictures of the data. They need matplotlib, which is imported only to draw."""

import logging
import sys
import textwrap
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from har_tidy.aggregator import average
from har_tidy.catalog import PAIR, glossary
from har_tidy.catalog.published import SAMPLE_RATE, WINDOW
from har_tidy.errors import HarTidyError, require, some
from har_tidy.inertial import InertialSignals, MissingSignalsError, inertial_signals
from har_tidy.options import CHOICES, PathLike, as_path, validate
from har_tidy.pipeline import averages
from har_tidy.reading.scale import record_of, scale_of
from har_tidy.selector import select
from har_tidy.standard import is_a_table, through_the_door
from har_tidy.support.atomic import staging
from har_tidy.tables.labels import code_order
from har_tidy.units import to_physical

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_COLOURS = ("#0072B2", "#E69F00", "#009E73")  # Okabe and Ito's, safe for colour-blind readers
_SIGNALS = {
    "total_acc": "Total acceleration (g)",
    "body_acc": "Body acceleration (g)",
    "body_gyro": "Angular velocity (rad/s)",
}
_DEFAULT_FEATURE = "tBodyAccMag-mean()"
_UNKNOWN_SCALE = "in the table's units; scale unknown"
_SIZES = {"heatmap": (14.0, 7.5), "feature": (9.0, 4.8), "signals": (12.0, 3.2)}
log = logging.getLogger(__name__)


def plot_heatmap(
    data: PathLike | pd.DataFrame | None = None,
    *,
    ax: "Axes | None" = None,
    scale: str | None = None,
) -> "Figure":
    """Draw activities against features, each feature standardised so that one scale fits all.

    Parameters
    ----------
    data : DataFrame or path, optional
        A table of averages or windows, which need not have subjects, or else the folder or zip of
        the data set. By default, a copy in the working directory or the cache, or else a download.
    ax : matplotlib Axes, optional
        Where to draw. By default, a new figure.
    scale : {"normalized", "physical"}, optional
        The scale that the data is on. This picture is the same on either.

    Examples
    --------
    >>> import har_tidy as har
    >>> demo = har.demo_dataset("synthetic")  # leave `demo` out for the real data
    >>> har.plot_heatmap(har.averages(demo)).savefig("heatmap.png")
    """
    validate(scale=scale)
    table = data if isinstance(data, pd.DataFrame) else averages(data, scale=scale)
    door = through_the_door(table)
    keys = PAIR if "subject" in door.keys else ["activity"]
    windows = door.with_labels(keys, door.measurements)
    if not door.measurements:
        raise HarTidyError("The table has no features to draw. har.windows() gives one that has.")
    door.warn_of_unidentified("Such a column is drawn under its own heading.")
    values = _by_activity(windows.groupby(keys, observed=True).mean())
    scores = ((values - values.mean()) / values.std()).fillna(0)
    grid = scores.groupby("activity", observed=True, sort=False).mean()

    ax = _axes(ax, "heatmap")
    reach = float(np.abs(grid.to_numpy()).max()) or 1.0
    image = ax.imshow(
        grid, cmap="RdBu_r", vmin=-reach, vmax=reach, aspect="auto", interpolation="nearest"
    )
    headings = [_plain(door.headings[name]) for name in door.measurements]
    step = len(headings) // 90 + 1  # more than 90 names would run into one another
    ax.set_xticks(range(0, len(headings), step), headings[::step], rotation=90, fontsize=8)
    ax.set_yticks(range(len(grid)), [_plain(label) for label in grid.index])
    ax.set(xlabel="Feature", ylabel="Activity")
    title = "Each feature by activity" + (", averaged over subjects" if "subject" in keys else "")
    ax.set_title(_titled(title, table))
    ax.figure.colorbar(
        image, ax=ax, pad=0.01, label="Standard deviations from\nthe feature's mean (unitless)"
    )
    return _figure(ax)


def plot_feature(
    data: PathLike | pd.DataFrame | None = None,
    feature: str = _DEFAULT_FEATURE,
    *,
    units: str | None = None,
    ax: "Axes | None" = None,
    scale: str | None = None,
) -> "Figure":
    """Draw one feature across the activities, with a point for each subject.

    Parameters
    ----------
    data : DataFrame or path, optional
        A table of averages or windows, or else the folder or zip of the data set. By default, a
        copy in the working directory or the cache, or else a download.
    feature : str
        Its name in any style.
    units : {"normalized", "physical"}, optional
        For a path, the units to draw (normalized by default). For a table, the same as `scale`.
    ax : matplotlib Axes, optional
        Where to draw. By default, a new figure.
    scale : {"normalized", "physical"}, optional
        The scale that the data is on. Without it, the axis has a unit only if the values are the
        published ones or as har_tidy made them.

    Examples
    --------
    >>> import har_tidy as har
    >>> demo = har.demo_dataset("synthetic")  # leave `demo` out for the real data
    >>> table = har.averages(demo, units="physical")
    >>> har.plot_feature(table, "tBodyGyro-std()-X").savefig("turning.png")
    """
    validate(units=units or "normalized", scale=scale)
    if not isinstance(feature, str):
        raise HarTidyError(f"Expected the name of one feature, found {type(feature).__name__}.")
    if not isinstance(data, pd.DataFrame):
        data = averages(data, features=[feature], units=units or "normalized", scale=scale)
        units = scale = None  # the table knows its own scale, if anyone does
    if units and scale and units != scale:
        raise HarTidyError(f"A table is drawn as it is, so units={units!r} and scale must agree.")

    door = through_the_door(select(data, [feature]))
    windows = door.with_labels(PAIR, list(door.features))
    ((name, entry),) = door.features.items()
    heading = _plain(door.headings[name])
    means = average(windows).sort_index(key=code_order)
    means.attrs = record_of(means, scale_of(windows))
    found = scale_of(means, scale or units)
    numbers = _by_activity(means)
    unit = _UNKNOWN_SCALE if found in ("other", "unknown") else glossary.unit(entry, found)

    ax = _axes(ax, "feature")
    groups = list(numbers[name].groupby("activity", observed=True, sort=False))
    for position, (_, values) in enumerate(groups):
        spread = position + np.linspace(-0.25, 0.25, len(values) + 2)[1:-1]
        points = ax.scatter(spread, values, s=18, color=_COLOURS[0], alpha=0.75)
        bar = ax.hlines(values.mean(), position - 0.33, position + 0.33, colors="black")
        if position == 0:  # one entry of each kind is enough for the legend
            points.set_label("One subject")
            bar.set_label("Mean")
    ax.set_xticks(range(len(groups)), [_stacked(label) for label, _ in groups], fontsize=9)
    ax.set(xlabel="Activity", ylabel=f"{heading}\n({unit})")
    title = glossary.describe(entry).rstrip(".") if entry.number else heading
    ax.set_title(textwrap.fill(_titled(title, data), 80))
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(frameon=False)
    return _figure(ax)


def plot_signals(
    data: PathLike | InertialSignals | None = None,
    *,
    signal: str = "total_acc",
    subject: int | None = None,
    ax: "Axes | None" = None,
) -> "Figure":
    """Draw one window of each activity, side by side on one scale.

    Parameters
    ----------
    data : InertialSignals or path, optional
        From `inertial_signals`, or else the folder or zip of the data set. By default, a copy in
        the working directory or the cache, or else a download.
    signal : {"total_acc", "body_acc", "body_gyro"}
        The acceleration with or without gravity, or the angular velocity, along each axis that the
        data has. For signals that were loaded without ``total_acc``, the next one takes its place.
    subject : int, optional
        Whose windows; the lowest number by default. Each activity's middle window is drawn.
    ax : matplotlib Axes, optional
        Where to draw. By default, a new figure.

    Examples
    --------
    >>> import har_tidy as har
    >>> demo = har.demo_dataset("synthetic")  # leave `demo` out for the real data
    >>> har.plot_signals(demo, signal="body_gyro", subject=3).savefig("signals.png")
    """
    validate(signal=signal)
    if is_a_table(data):
        raise HarTidyError(
            "A table has no samples to draw. Pass har.inertial_signals(), or the data set's path."
        )
    signals = data if isinstance(data, InertialSignals) else inertial_signals(data)
    if signal == "total_acc":
        signal = _signals_in(signals)[0]
    channels = [channel for channel in signals.channels if channel.startswith(signal)]
    if not channels and isinstance(data, InertialSignals):
        raise HarTidyError(
            f"These signals have no {signal}, but only {some(signals.channels, 9)}. Choose another "
            "signal, or pass signals that have it."
        )
    if not channels:
        raise HarTidyError(f"This data has no {signal}, as it was recorded without a gyroscope.")
    subjects = sorted(set(signals.labels["subject"]))
    subject = subjects[0] if subject is None else subject
    if not isinstance(subject, Real) or subject not in subjects:
        raise HarTidyError(
            f"There is no subject {subject!r}. Expected one of {some(subjects, 30)}."
        )
    ax = _axes(ax, "signals")
    own = signals.labels[signals.labels["subject"] == subject]
    windows = {
        label: rows.index[len(rows) // 2] for label, rows in own.groupby("activity", observed=True)
    }
    seconds = np.arange(WINDOW) / SAMPLE_RATE
    starts = 3.0 * np.arange(len(windows))  # a window lasts 2.56 s
    for start, row in zip(starts, windows.values(), strict=True):
        for channel in sorted(channels):
            axis = channel[-1]
            colour = _COLOURS["xyz".index(axis)]
            samples = signals[row, :, signals.channels.index(channel)]
            (line,) = ax.plot(start + seconds, samples, color=colour, linewidth=1)
            if start == 0:
                line.set_label(axis.upper())
    ax.set_xticks(np.arange(3 * len(windows)), ["0", "1", "2"] * len(windows))
    above = ax.get_xaxis_transform()
    for middle, label in zip(starts + seconds[-1] / 2, windows, strict=True):
        ax.text(middle, 1.02, _stacked(label), transform=above, ha="center", va="bottom", size=9)
    ax.set_xlabel(_titled(f"Time in one window of subject {subject} (s)", signals.labels))
    ax.set_ylabel(_SIGNALS[signal])
    ax.margins(x=0.01)
    ax.legend(title="Axis", frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
    return _figure(ax)


def save_plots(
    source: PathLike | None = None, *, out: PathLike = "plots", scale: str | None = None
) -> None:
    """Do what ``har-tidy plot`` does."""
    require("matplotlib", "Plotting")
    from matplotlib.figure import Figure  # not pyplot, which may want a screen

    table = averages(source, scale=scale)
    features = list(through_the_door(table).features.values())
    figures = {name: Figure(size, layout="constrained") for name, size in _SIZES.items()}
    plot_heatmap(table, ax=figures["heatmap"].subplots())
    defaults = [feature for feature in features if feature.original == _DEFAULT_FEATURE]
    drawn = defaults[0] if defaults else features[0]
    one = select(table, [drawn.original])
    if drawn.number and table.attrs.get("units") == "normalized":
        one = to_physical(one)
    plot_feature(one, drawn.original, ax=figures["feature"].subplots())
    try:
        signals = inertial_signals(source)
        figures["signals"].set_figheight(8.5)
        present = _signals_in(signals)
        for signal, ax in zip(present, figures["signals"].subplots(len(present)), strict=True):
            plot_signals(signals, signal=signal, ax=ax)
    except MissingSignalsError as error:
        log.warning("No signals.png: %s", error)
        del figures["signals"]
    folder = as_path(out)
    with staging(folder) as scratch:
        for name, figure in figures.items():
            figure.savefig(scratch / f"{name}.png", dpi=110, metadata={"Software": None})
    log.info("Wrote:  %s", "\n        ".join(str(folder / f"{name}.png") for name in figures))


def _signals_in(signals: InertialSignals) -> list[str]:
    """The signals of which there is at least one axis."""
    present = {channel.rpartition("_")[0] for channel in signals.channels}
    return [signal for signal in CHOICES["signal"] if signal in present]


def _by_activity(means: pd.DataFrame) -> pd.DataFrame:
    """The means as plain floats, which matplotlib needs, with the activities alone as the index."""
    numbers = means.astype(float).set_axis(means.index.get_level_values("activity"))
    return numbers.sort_index(key=code_order, kind="stable")


def _axes(ax: "Axes | None", picture: str) -> "Axes":
    require("matplotlib", "Plotting")
    from matplotlib.axes import Axes

    if isinstance(ax, Axes):
        return ax
    if ax is not None:
        raise HarTidyError(f"Expected one matplotlib Axes as ax, found {type(ax).__name__}.")
    from matplotlib import pyplot

    return pyplot.figure(figsize=_SIZES[picture], layout="constrained").add_subplot()


def _figure(ax: "Axes") -> "Figure":
    from matplotlib import get_backend

    figure = ax.figure.figure  # the second step leaves a subfigure
    if "ipykernel" in sys.modules and "inline" in get_backend():
        vars(figure)["_repr_mimebundle_"] = partial(_show_once, figure)
    return figure


def _show_once(figure: "Figure", **_: object) -> dict[str, object]:
    """Jupyter calls this when it shows a cell's result, and then shows each open figure too."""
    from matplotlib import pyplot

    pyplot.close(figure)
    return {}


def _titled(title: str, table: pd.DataFrame) -> str:
    if table.attrs.get("origin") == "synthetic":
        return f"{title}, synthetic data"
    return title


def _plain(text: object) -> str:
    """Between dollar signs, matplotlib would read mathematics."""
    return str(text).replace("$", r"\$")


def _stacked(label: object) -> str:
    return _plain(label).replace("_", "\n")
