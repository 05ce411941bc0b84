"""Signals whose features are known without any data."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import signal, stats

import har_tidy as har
from har_tidy.sensors.features import STATISTICS, Sample, burg
from tests.helpers import examples_in

SECONDS = np.arange(4000) / 50
UPRIGHT, STILL = np.tile([1.0, 0, 0], (4000, 1)), np.zeros((4000, 3))


def settled(acceleration, angular_velocity=STILL):
    options = {"starts": [3834], "names": "original", "units": "physical"}
    return har.extract_features(acceleration, angular_velocity, **options).iloc[0]


def test_a_sine_has_its_known_statistics():
    hertz = 4 * 50 / 128  # bin 4
    wave = 0.5 * np.sin(2 * np.pi * hertz * SECONDS)
    found = settled(UPRIGHT, np.column_stack([wave, -wave, 2 * wave]))
    # The drift filter, a second-order low-pass, leaves 1 - H of the wave.
    s = 1j * hertz / 0.1
    amplitude = 0.5 * abs(1 - 1 / (s**2 + 2**0.5 * s + 1))
    expected = {
        "tBodyGyro-std()-X": amplitude / 2**0.5 * (128 / 127) ** 0.5,
        "tBodyGyro-mad()-X": 2 * amplitude / np.pi,
        "tBodyGyro-sma()": 4 * 2 * amplitude / np.pi,
        "tBodyGyro-energy()-X": amplitude**2 / 2,
        "tBodyGyro-correlation()-X,Y": -1,
        "tBodyGyro-correlation()-X,Z": 1,
        "tBodyGyroMag-energy()": 6 * amplitude**2 / 2,
        "tBodyGyroJerk-energy()-X": (2 * np.pi * hertz * amplitude) ** 2 / 2,
        "fBodyGyro-max()-X": amplitude,
        "fBodyGyro-maxInds-X": 4,
        "fBodyGyro-bandsEnergy()-1,8-X": amplitude**2 / 8,
    }
    assert found[list(expected)].to_dict() == pytest.approx(expected, rel=0.01)


def test_a_tilt_shows_in_gravity_and_the_angles():
    tilt = np.radians(30)
    found = settled(np.tile([np.cos(tilt), np.sin(tilt), 0], (4000, 1)))
    angles = [found[f"angle({axis},gravityMean)"] for axis in "XYZ"]
    assert angles == pytest.approx(np.radians([30, 60, 90]))
    assert found["tGravityAcc-mean()-Y"] == pytest.approx(0.5)


def test_burg_recovers_an_autoregressive_process():
    coefficients = [-0.9, 0.5, -0.2, 0.1]
    noise = np.random.default_rng(0).normal(size=200_000)
    assert burg(signal.lfilter([1], [1, *coefficients], noise)) == pytest.approx(
        coefficients, abs=0.01
    )


@pytest.mark.parametrize(
    ("name", "oracle"),
    [
        ("iqr", lambda x: stats.iqr(x, interpolation="midpoint")),
        ("iqr", lambda x: np.ptp(np.percentile(x, [25, 75], method="hazen"))),
        ("skewness", stats.skew),
        ("kurtosis", lambda x: stats.kurtosis(x, fisher=False)),
        ("meanFreq", lambda x: np.average(np.fft.rfftfreq(128, 1 / 50)[1:], weights=x)),
        (
            "entropy",
            lambda x: stats.entropy(np.bincount(np.uint8(np.rint(x.clip(0, 1) * 255))), base=2),
        ),
    ],
)
def test_statistics_agree_with_scipy_and_numpy(name, oracle):
    rows = np.random.default_rng(1).normal(0.5, 0.4, (5, 64))
    assert STATISTICS[name](Sample(rows)) == pytest.approx([oracle(row) for row in rows])


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("acceleration", [UPRIGHT, STILL])
def test_a_flat_signal_gives_the_documented_values(acceleration, caplog):
    assert np.isfinite(har.extract_features(acceleration, STILL).to_numpy()).all()
    found = settled(acceleration)
    zeros = found.filter(regex="correlation|skewness|kurtosis|meanFreq|entropy|Body.*arCoeff")
    assert (zeros == 0).all() and (found.filter(like="maxInds") == 1).all()
    assert found["angle(tBodyGyroMean,gravityMean)"] == np.pi / 2
    assert found["tGravityAcc-arCoeff()-X,1"] == -acceleration[0, 0]
    assert not caplog.records


def test_windows_are_indexed_by_their_first_sample():
    gyro = np.random.default_rng(2).normal(size=(4000, 3))
    table = har.extract_features(UPRIGHT, gyro)
    assert table.index.tolist() == list(range(250, 3872, 64))
    chosen = har.extract_features(UPRIGHT, gyro, starts=[314, 0, 3871] * 90)
    pd.testing.assert_series_equal(chosen.iloc[267], table.loc[314])


@pytest.mark.parametrize(("starts", "is_early"), [([0], True), ([300, 249], True), ([250], False)])
def test_a_window_before_the_filters_have_settled_gets_a_warning(starts, is_early, caplog):
    har.extract_features(UPRIGHT, starts=starts)
    assert ["steady_start=True" in text for text in caplog.messages] == ([True] if is_early else [])


def test_a_steady_start_makes_one_window_of_samples_enough(caplog):
    found = har.extract_features(
        UPRIGHT[:129], STILL[:129] + 1, units="physical", steady_start=True
    )
    assert found.index.tolist() == [0] and not caplog.records
    assert found["time_gravity_acceleration_mean_x"].item() == pytest.approx(1)
    assert found["time_body_angular_velocity_mean_x"].item() == pytest.approx(0)


def test_normalised_values_are_not_clipped_and_convert_back():
    gyro = np.random.default_rng(3).normal(0, 5, (4000, 3))
    table = har.extract_features(UPRIGHT, gyro)
    assert table["time_body_angular_velocity_std_x"].min() > 1
    physical = har.extract_features(UPRIGHT, gyro, units="physical")
    pd.testing.assert_frame_equal(har.to_physical(table), physical, atol=1e-9)
    with pytest.raises(har.HarTidyError, match="already in physical units"):
        har.to_physical(physical)


def test_named_axes_may_come_in_any_order():
    frame = pd.DataFrame(UPRIGHT, columns=["acc_x", "acc_y", "acc_z"])
    assert settled(frame.iloc[:, ::-1])["tGravityAcc-mean()-X"] == pytest.approx(1)


GAP = np.where(np.arange(4000)[:, None] == 7, np.nan, STILL)


@pytest.mark.parametrize(
    ("acceleration", "gyro", "starts", "message"),
    [
        (UPRIGHT.T, STILL, None, r"shape is \(3, 4000\)\. Transpose"),
        (UPRIGHT[:, 0], STILL, None, "must be n x 3"),
        ([["a", "b", "c"]], STILL, None, "numbers only"),
        (UPRIGHT, STILL[1:], None, "4,000 samples but the angular velocity has 3,999"),
        (UPRIGHT, GAP, None, "gap .* at sample 7"),
        (UPRIGHT[:378], STILL[:378], None, "has 378 samples and needs 379"),
        (UPRIGHT[:0], STILL[:0], [0], "too short"),
        (UPRIGHT, STILL, [3872], "3872 is out of range: expected 0 to 3871"),
        (UPRIGHT, STILL, [-1], "out of range"),
        (UPRIGHT, STILL, [1.5], "whole sample numbers"),
        (UPRIGHT * 9.81, STILL, None, "looks like m/s²"),
    ],
)
def test_a_bad_recording_gets_a_clear_error(acceleration, gyro, starts, message):
    with pytest.raises(har.HarTidyError, match=message):
        har.extract_features(acceleration, gyro, starts=starts)


def test_degrees_and_missing_gravity_get_a_warning(caplog):
    har.extract_features(UPRIGHT / 20, STILL + 90)
    assert "include gravity" in caplog.text and "degrees" in caplog.text


def test_hard_movement_without_gravity_gets_a_warning(caplog):
    turn = 2 * np.pi * 2 * SECONDS
    circling = np.column_stack([np.cos(turn), np.sin(turn), 0 * turn])  # each sample is 1 g long
    har.extract_features(circling + UPRIGHT)
    assert not caplog.records
    har.extract_features(circling)
    assert "include gravity" in caplog.text


@pytest.mark.parametrize(
    "heading",
    [
        "{A} (g)",
        "gF{a}",
        "acc{A} [g]",
        "Acceleration {a} (m/s^2)",
        "{a}-axis",
        "{a}Acc",
        "acc_{a}_g",
    ],
)
def test_an_axis_is_found_anywhere_in_a_heading(heading):
    columns = [heading.format(a=axis, A=axis.upper()) for axis in "zxy"]
    found = settled(pd.DataFrame(np.tile([0.48, 0.8, 0.36], (4000, 1)), columns=columns))
    assert found.filter(like="tGravityAcc-mean()").tolist() == pytest.approx([0.8, 0.36, 0.48])


def test_without_a_gyroscope_the_other_348_features_are_the_same():
    acceleration = np.random.default_rng(4).normal([1, 0, 0], 0.2, (4000, 3))
    whole = har.extract_features(acceleration, STILL, names="original")
    alone = har.extract_features(acceleration, names="original")
    assert alone.shape[1] == 348
    pd.testing.assert_frame_equal(alone, whole.loc[:, ~whole.columns.str.contains("Gyro")])


def swaying(rate, hertz=2):
    wave = 0.3 * np.sin(2 * np.pi * hertz * np.arange(round(20 * rate)) / rate)
    return np.outer(wave, [0, 1, 0]) + UPRIGHT[0]


@cache
def features_of_swaying(rate):
    samples = swaying(rate)
    return har.extract_features(samples, samples, rate=rate, names="original", units="physical")


@pytest.mark.parametrize("rate", [40, 55.9, 100, np.int64(128), 397.9])
def test_another_rate_gives_the_features_of_50_hz(rate):
    expected, found = features_of_swaying(50), features_of_swaying(rate)
    columns = ["tBodyAcc-std()-Y", "tBodyGyroJerk-std()-Y", "fBodyAcc-maxInds-Y"]
    pd.testing.assert_frame_equal(found[columns], expected[columns], rtol=0.005)


def test_a_fast_vibration_does_not_come_back_as_slow_movement():
    # Taking every eighth sample would turn 47 Hz into 3 Hz, with a deviation of 0.21 g.
    found = har.extract_features(swaying(400, hertz=47), rate=400, units="physical")
    assert found["time_body_acceleration_std_y"].max() < 0.002


@pytest.mark.parametrize(
    ("rate", "message"),
    [(20, "too slow"), (0, "too slow"), ("100", "a number"), (np.nan, "a number"), (2e3, "short")],
)
def test_a_bad_rate_gets_a_clear_error(rate, message):
    with pytest.raises(har.HarTidyError, match=message):
        har.extract_features(UPRIGHT, rate=rate)


def test_the_examples_of_the_docs_run_as_they_stand(caplog):
    variables = {}
    exec("".join(examples_in("docs/features.md", "python")), variables)
    assert (variables["features"].shape, variables["clip"].shape) == ((10, 348), (1, 348))
    assert not caplog.records
