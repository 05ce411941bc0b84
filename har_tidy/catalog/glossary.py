"""Each signal, statistic and feature in plain words, with its unit."""

from har_tidy.catalog import Feature
from har_tidy.catalog.published import BIN_WIDTH

NORMALISED = "normalised, unitless"

# abbreviation: (name, physical unit, meaning)
SIGNALS = {
    "BodyAcc": (
        "body acceleration",
        "g",
        "What the accelerometer measured, less gravity: the part due to movement.",
    ),
    "GravityAcc": (
        "gravity acceleration",
        "g",
        "The part of the acceleration below 0.3 Hz. It shows how the phone is tilted.",
    ),
    "BodyAccJerk": (
        "body acceleration jerk",
        "g/s",
        "How fast the body acceleration changes from one sample to the next.",
    ),
    "BodyGyro": (
        "angular velocity",
        "rad/s",
        "How fast the phone turns, from the gyroscope, less its drift below 0.1 Hz.",
    ),
    "BodyGyroJerk": (
        "angular acceleration",
        "rad/s²",
        "How fast the angular velocity changes. The data set calls this a jerk too.",
    ),
}

# abbreviation: (name, meaning)
STATISTICS = {
    "mean": ("mean", "The arithmetic mean."),
    "std": ("standard deviation", "The sample standard deviation, with n - 1."),
    "mad": ("mean absolute deviation", "The mean distance of the values from their mean."),
    "max": ("maximum", "The largest value."),
    "min": ("minimum", "The smallest value."),
    "sma": ("signal magnitude area", "The mean absolute value, summed over the axes."),
    "energy": ("energy", "The mean of the squared values."),
    "iqr": ("interquartile range", "The 75th percentile less the 25th, by Hazen's method."),
    "entropy": (
        "entropy",
        "Shannon entropy of the values, clipped to [0, 1] and put in 256 levels.",
    ),
    "arCoeff": ("autoregression coefficient", "From an order-4 model fitted by Burg's method."),
    "correlation": ("correlation", "Pearson's correlation between two axes."),
    "maxInds": ("peak bin", "The number, 1 to 64, of the spectrum's strongest bin."),
    "meanFreq": ("mean frequency", "The mean of the bins' frequencies, weighted by amplitude."),
    "skewness": ("skewness", "The standardised third moment of the 64 amplitudes."),
    "kurtosis": ("kurtosis", "The standardised fourth moment of the 64 amplitudes, not less 3."),
    "bandsEnergy": ("band energy", "The mean squared amplitude in a run of bins."),
    "angle": ("angle", "The angle between a direction and the window's mean gravity vector."),
}

# The power of the signal's unit that a statistic has, or else a unit of its own.
UNIT_POWERS = {
    **dict.fromkeys(("mean", "std", "mad", "max", "min", "sma", "iqr"), 1),
    **dict.fromkeys(("energy", "bandsEnergy"), 2),
}
_OWN_UNITS = {"entropy": "bits", "maxInds": "bin number", "meanFreq": "Hz", "angle": "rad"}


def vector_of(feature: Feature) -> str:
    """The three-axis signal that the feature is really computed from."""
    # The published gravity magnitude is a copy of the body's.
    return "BodyAcc" if feature.signal == "GravityAccMag" else feature.signal.removesuffix("Mag")


def quantity_of(feature: Feature) -> tuple[object, ...]:
    """What a feature measures. It is the same for features that are copies by their definitions."""
    if feature.number is None or not feature.signal.endswith("Mag"):
        return (feature,)
    # A magnitude is never negative, so its mean absolute value is its mean.
    statistic = "mean" if feature.statistic == "sma" else feature.statistic
    return feature.domain, vector_of(feature), statistic, feature.parameters


def unit(feature: Feature, units: str) -> str:
    """The feature's unit, where `units` is normalized, physical or unknown."""
    if feature.number is None or units == "unknown":
        return "unknown"
    if units == "normalized":
        return NORMALISED
    if feature.statistic not in UNIT_POWERS:
        return _OWN_UNITS.get(feature.statistic, "unitless")
    base = SIGNALS[vector_of(feature)][1]
    if UNIT_POWERS[feature.statistic] == 1:
        return base
    return f"({base})²" if "/" in base else f"{base}²"


def describe(feature: Feature) -> str:
    """One sentence on what the feature measures in one window."""
    if feature.number is None:
        return "Undescribed: this name is not one of the 561 published features."
    if feature.domain == "angle":
        direction = f"mean {_signal_name(feature)}" if feature.signal else f"{feature.axis} axis"
        return f"Angle between the {direction} and the mean gravity vector."

    statistic = STATISTICS[feature.statistic][0].capitalize()
    if feature.statistic == "arCoeff":
        statistic += f" {feature.parameters[0]} of 4"
    if feature.statistic == "bandsEnergy":
        first, last = feature.parameters
        hertz = f"{first * BIN_WIDTH:.1f} to {last * BIN_WIDTH:.1f} Hz"
        statistic = f"Energy in bins {first} to {last} ({hertz})"
    subject = _signal_name(feature)
    if feature.signal.endswith("Mag"):
        subject += " magnitude"
    elif len(feature.axis) == 1:
        subject += f" {'about' if 'Gyro' in feature.signal else 'along'} the {feature.axis} axis"
    elif feature.axis:
        statistic += f" between the {' and '.join(feature.axis)} components"
    else:
        subject += ", summed over the three axes"
    if feature.domain == "frequency":
        subject = f"amplitude spectrum of the {subject}"
    caution = " (not of gravity, despite the name)" if feature.signal == "GravityAccMag" else ""
    return f"{statistic} of the {subject}{caution}."


def _signal_name(feature: Feature) -> str:
    return SIGNALS[vector_of(feature)][0]
