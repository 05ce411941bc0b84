"""The 561 features as the tests expect them: written out here, and not taken from har_tidy.

A name is a signal followed by a statistic. The tables below give the two halves, and `FEATURES`
joins them in the order of features.txt. tests/real/test_feature_list.py compares the result with
the real features.txt.
"""

from typing import NamedTuple


class Expected(NamedTuple):
    published: str  # as in features.txt
    original: str  # the same, but that a band's name ends in its axis
    descriptive: str
    camel: str
    snake: str
    dashed: str
    dotted: str
    description: str
    unit: str  # the physical one


def _rows(text):
    return [[cell.strip() for cell in line.split("|")] for line in text.strip().splitlines()]


# original | descriptive | dotted | in words | unit | the unit squared
_SIGNALS = _rows("""
tBodyAcc | time_body_acceleration | time.body.acceleration | body acceleration | g | g²
tGravityAcc | time_gravity_acceleration | time.gravity.acceleration | gravity acceleration | g | g²
tBodyAccJerk | time_body_acceleration_jerk | time.body.acceleration.jerksignal \
    | body acceleration jerk | g/s | (g/s)²
tBodyGyro | time_body_angular_velocity | time.body.gyroscope | angular velocity | rad/s | (rad/s)²
tBodyGyroJerk | time_body_angular_velocity_jerk | time.body.gyroscope.jerksignal \
    | angular acceleration | rad/s² | (rad/s²)²
tBodyAccMag | time_body_acceleration_magnitude | time.body.acceleration.magnitude \
    | body acceleration magnitude | g | g²
tGravityAccMag | time_gravity_acceleration_magnitude | time.gravity.acceleration.magnitude \
    | body acceleration magnitude (not of gravity, despite the name) | g | g²
tBodyAccJerkMag | time_body_acceleration_jerk_magnitude \
    | time.body.acceleration.jerksignal.magnitude | body acceleration jerk magnitude | g/s | (g/s)²
tBodyGyroMag | time_body_angular_velocity_magnitude | time.body.gyroscope.magnitude \
    | angular velocity magnitude | rad/s | (rad/s)²
tBodyGyroJerkMag | time_body_angular_velocity_jerk_magnitude \
    | time.body.gyroscope.jerksignal.magnitude | angular acceleration magnitude | rad/s² | (rad/s²)²
fBodyAcc | frequency_body_acceleration | frequency.body.acceleration \
    | amplitude spectrum of the body acceleration | g | g²
fBodyAccJerk | frequency_body_acceleration_jerk | frequency.body.acceleration.jerksignal \
    | amplitude spectrum of the body acceleration jerk | g/s | (g/s)²
fBodyGyro | frequency_body_angular_velocity | frequency.body.gyroscope \
    | amplitude spectrum of the angular velocity | rad/s | (rad/s)²
fBodyAccMag | frequency_body_acceleration_magnitude | frequency.body.acceleration.magnitude \
    | amplitude spectrum of the body acceleration magnitude | g | g²
fBodyBodyAccJerkMag | frequency_body_acceleration_jerk_magnitude \
    | frequency.body.acceleration.jerksignal.magnitude \
    | amplitude spectrum of the body acceleration jerk magnitude | g/s | (g/s)²
fBodyBodyGyroMag | frequency_body_angular_velocity_magnitude | frequency.body.gyroscope.magnitude \
    | amplitude spectrum of the angular velocity magnitude | rad/s | (rad/s)²
fBodyBodyGyroJerkMag | frequency_body_angular_velocity_jerk_magnitude \
    | frequency.body.gyroscope.jerksignal.magnitude \
    | amplitude spectrum of the angular acceleration magnitude | rad/s² | (rad/s²)²
""")

# For each original: descriptive | camel | snake | dashed | dotted | in words | unit.
_STATISTICS = {
    row[0]: row[1:]
    for row in _rows("""
mean() | mean | Mean | mean | Mean | mean() | Mean | {unit}
std() | std | Std | std | StandardDeviation | std() | Standard deviation | {unit}
mad() | mad | Mad | mad | Mad | mad() | Mean absolute deviation | {unit}
max() | max | Max | max | Max | max() | Maximum | {unit}
min() | min | Min | min | Min | min() | Minimum | {unit}
sma() | sma | Sma | sma | Sma | sma() | Signal magnitude area | {unit}
energy() | energy | Energy | energy | Energy | energy() | Energy | {squared}
iqr() | iqr | Iqr | iqr | Iqr | iqr() | Interquartile range | {unit}
entropy() | entropy | Entropy | entropy | Entropy | entropy() | Entropy | bits
arCoeff() | ar_coefficient | ArCoeff | arcoeff | ArCoeff | arCoeff() \
    | Autoregression coefficient | unitless
correlation() | correlation | Correlation | correlation | Correlation | correlation() \
    | Correlation | unitless
maxInds | peak_bin | MaxInds | maxinds | MaxInds | maxInds() | Peak bin | bin number
meanFreq() | mean_frequency | MeanFreq | meanfreq | MeanFrequency | meanFreq() | Mean frequency | Hz
skewness() | skewness | Skewness | skewness | Skewness | skewness() | Skewness | unitless
kurtosis() | kurtosis | Kurtosis | kurtosis | Kurtosis | kurtosis() | Kurtosis | unitless
bandsEnergy() | band_energy | BandsEnergy | bandsenergy | BandsEnergy | bandsEnergy() \
    | Energy | {squared}
""")
}

# first bin | last bin | their frequencies, at 50 / 128 Hz a bin
_BANDS = _rows("""
1 | 8 | 0.4 to 3.1
9 | 16 | 3.5 to 6.2
17 | 24 | 6.6 to 9.4
25 | 32 | 9.8 to 12.5
33 | 40 | 12.9 to 15.6
41 | 48 | 16.0 to 18.8
49 | 56 | 19.1 to 21.9
57 | 64 | 22.3 to 25.0
1 | 16 | 0.4 to 6.2
17 | 32 | 6.6 to 12.5
33 | 48 | 12.9 to 18.8
49 | 64 | 19.1 to 25.0
1 | 24 | 0.4 to 9.4
25 | 48 | 9.8 to 18.8
""")

# What follows the signal in each name, in order. The bands come after the frequency domain's axes.
_ALL_AXES = """
mean()-X mean()-Y mean()-Z std()-X std()-Y std()-Z mad()-X mad()-Y mad()-Z max()-X max()-Y max()-Z
min()-X min()-Y min()-Z sma() energy()-X energy()-Y energy()-Z iqr()-X iqr()-Y iqr()-Z
entropy()-X entropy()-Y entropy()-Z
"""
_TIME_AXES = """
arCoeff()-X,1 arCoeff()-X,2 arCoeff()-X,3 arCoeff()-X,4 arCoeff()-Y,1 arCoeff()-Y,2 arCoeff()-Y,3
arCoeff()-Y,4 arCoeff()-Z,1 arCoeff()-Z,2 arCoeff()-Z,3 arCoeff()-Z,4
correlation()-X,Y correlation()-X,Z correlation()-Y,Z
"""
_FREQUENCY_AXES = """
maxInds-X maxInds-Y maxInds-Z meanFreq()-X meanFreq()-Y meanFreq()-Z
skewness()-X kurtosis()-X skewness()-Y kurtosis()-Y skewness()-Z kurtosis()-Z
"""
_ALL_MAGNITUDES = "mean() std() mad() max() min() sma() energy() iqr() entropy() "
_TIME_MAGNITUDES = "arCoeff()1 arCoeff()2 arCoeff()3 arCoeff()4"
_FREQUENCY_MAGNITUDES = "maxInds meanFreq() skewness() kurtosis()"

# original | descriptive | camel | snake | dashed | dotted | what gravity is compared with
_ANGLES = _rows("""
angle(tBodyAccMean,gravity) | angle_body_acceleration_to_gravity | angletBodyAccMeangravity \
    | angle_tbodyaccmean_gravity | angle-tBodyAccMean-gravity | angle.body.acceleration.gravity \
    | mean body acceleration
angle(tBodyAccJerkMean),gravityMean) | angle_body_acceleration_jerk_to_gravity \
    | angletBodyAccJerkMeangravityMean | angle_tbodyaccjerkmean_gravitymean \
    | angle-tBodyAccJerkMean-gravityMean | angle.body.acceleration.jerksignal.gravity \
    | mean body acceleration jerk
angle(tBodyGyroMean,gravityMean) | angle_body_angular_velocity_to_gravity \
    | angletBodyGyroMeangravityMean | angle_tbodygyromean_gravitymean \
    | angle-tBodyGyroMean-gravityMean | angle.body.gyroscope.gravity | mean angular velocity
angle(tBodyGyroJerkMean,gravityMean) | angle_body_angular_velocity_jerk_to_gravity \
    | angletBodyGyroJerkMeangravityMean | angle_tbodygyrojerkmean_gravitymean \
    | angle-tBodyGyroJerkMean-gravityMean | angle.body.gyroscope.jerksignal.gravity \
    | mean angular acceleration
angle(X,gravityMean) | angle_x_to_gravity | angleXgravityMean | angle_x_gravitymean \
    | angle-X-gravityMean | angle.X.gravity | X axis
angle(Y,gravityMean) | angle_y_to_gravity | angleYgravityMean | angle_y_gravitymean \
    | angle-Y-gravityMean | angle.Y.gravity | Y axis
angle(Z,gravityMean) | angle_z_to_gravity | angleZgravityMean | angle_z_gravitymean \
    | angle-Z-gravityMean | angle.Z.gravity | Z axis
""")


def _endings(signal):
    if signal.endswith("Mag"):
        more = _TIME_MAGNITUDES if signal.startswith("t") else _FREQUENCY_MAGNITUDES
        return (_ALL_MAGNITUDES + more).split()
    if signal.startswith("t"):
        return (_ALL_AXES + _TIME_AXES).split()
    bands = [f"bandsEnergy()-{first},{last}-{axis}" for axis in "XYZ" for first, last, _ in _BANDS]
    return (_ALL_AXES + _FREQUENCY_AXES).split() + bands


def _in_words(statistic, words, signal, signal_words, axes, numbers):
    if statistic == "arCoeff()":
        words += f" {numbers[0]} of 4"
    if statistic == "bandsEnergy()":
        hertz = next(band[2] for band in _BANDS if band[:2] == numbers)
        words += f" in bins {numbers[0]} to {numbers[1]} ({hertz} Hz)"
    if len(axes) == 2:
        return f"{words} between the {axes[0]} and {axes[1]} components of the {signal_words}."
    if axes:
        along = "about" if "Gyro" in signal else "along"
        return f"{words} of the {signal_words} {along} the {axes[0]} axis."
    if signal.endswith("Mag"):
        return f"{words} of the {signal_words}."
    return f"{words} of the {signal_words}, summed over the three axes."


def _joined(signal_row, ending):
    signal, signal_descriptive, signal_dotted, signal_words, unit, squared = signal_row
    statistic = next(name for name in _STATISTICS if ending.startswith(name))
    descriptive, camel, snake, dashed, dotted, words, unit_rule = _STATISTICS[statistic]
    rest = ending.removeprefix(statistic).replace("-", " ").replace(",", " ").split()
    axes = [part for part in rest if part.isalpha()]
    numbers = [part for part in rest if part.isdigit()]
    is_band = statistic == "bandsEnergy()"
    original = f"{signal}-{ending}"
    last_words = [*numbers, "".join(axes).lower()] if axes else numbers
    return Expected(
        published=original[:-2] if is_band else original,
        original=original,
        descriptive="_".join([signal_descriptive, descriptive, *last_words]),
        camel=signal + camel + ("{}to{}{}".format(*rest) if is_band else "".join(rest)),
        snake="_".join([signal, snake, *rest]).lower(),
        dashed="-".join([signal, dashed, *rest]),
        dotted=".".join([signal_dotted, dotted, *rest]),
        description=_in_words(statistic, words, signal, signal_words, axes, numbers),
        unit=unit_rule.format(unit=unit, squared=squared),
    )


FEATURES = [_joined(row, ending) for row in _SIGNALS for ending in _endings(row[0])] + [
    Expected(names[0], *names, f"Angle between the {what} and the mean gravity vector.", "rad")
    for *names, what in _ANGLES
]
