"""Resampling, runs, the start of the filters, and which way is up."""

import pickle

import numpy as np
import pandas as pd
import pytest

import har_tidy as har
from tests import phone_exports as phones
from tests.phone_exports import g_force, held, multi_record, phyphox, saved, stamps, walk


def read(export, **options):
    return har.read_recording(saved(export), **options)


def physical(recording):
    return recording.features(names="original", units="physical")


def error_of(recording, start=0.0):
    samples = recording.samples.iloc[15:-15, :3]
    return np.abs(samples.to_numpy() - walk(start + samples.index.to_numpy())[0]).max()


def test_ten_seconds_give_six_windows_and_the_first_is_as_good_as_the_rest():
    recording = read(phyphox(stamps()))
    assert list(recording.samples) == ["acc_x", "acc_y", "acc_z", "gyro_x", "gyro_y", "gyro_z"]
    assert np.diff(recording.samples.index) == pytest.approx(0.02)
    table = physical(recording)
    assert table.shape == (6, 561) and table.index.tolist() == [0, 64, 128, 192, 256, 320]
    # Started from rest, gravity would average 0.57 g in the first window.
    assert table["tGravityAcc-mean()-X"].tolist() == pytest.approx([0.94] * 6, abs=0.02)
    assert table["tBodyAcc-std()-X"].tolist() == pytest.approx([0.3 / 2**0.5] * 6, rel=0.04)


def test_once_settled_the_features_are_those_of_extract_features():
    recording = read(phyphox(stamps(90, rate=50)))
    samples, table = recording.samples, recording.features()
    expected = har.extract_features(
        samples.iloc[:, :3], samples.iloc[:, 3:], starts=table.index[-1:]
    )
    pd.testing.assert_frame_equal(table.iloc[-1:], expected, atol=1e-4)


def test_without_a_gyroscope_there_are_348_features():
    recording = read(g_force(stamps()))
    table = physical(recording)
    assert table.shape == (6, 348) and not table.columns.str.contains("Gyro").any()
    assert har.select(table).shape == (6, 40)
    pd.testing.assert_frame_equal(har.to_physical(recording.features(names="original")), table)
    assert repr(pickle.loads(pickle.dumps(recording))) == (
        "Recording(Physics Toolbox, 10.0 s in 1 run, recorded at 100 Hz, no gyroscope, up='x')"
    )


@pytest.mark.parametrize("make", [phyphox, multi_record])
def test_a_slow_gyroscope_is_left_out_with_a_warning(make, caplog):
    assert read(make(stamps(), stamps(rate=15))).features().shape == (6, 348)
    assert "gyroscope is left out, because its 15 Hz" in caplog.text
    assert ("phyphox or Sensor Logger" in caplog.text) == (make is multi_record)
    assert "fastest" not in caplog.text


@pytest.mark.parametrize("make", [phyphox, multi_record])
def test_a_gyroscope_that_never_reported_is_not_taken_for_a_still_one(make):
    recording = read(make(stamps(), stamps(0)))
    assert recording.features().shape == (6, 348) and "no samples" in recording.warnings[0]


@pytest.mark.parametrize("rate", [40, 50, 56, 100, 422])
@pytest.mark.parametrize("jitter", [0, 0.9])
def test_any_rate_and_uneven_stamps_give_the_same_samples(rate, jitter):
    t = stamps(rate=rate, jitter=jitter)
    assert error_of(read(g_force(t)), t[0]) < 0.002


@pytest.mark.parametrize("burst", [4, 16])
def test_samples_that_were_stamped_on_arrival_are_spread_out_again(burst):
    t = stamps(rate=200)
    positions = np.arange(len(t)) % burst
    arrivals = (
        t + (burst - 1 - positions) * 0.0049
    )  # each burst arrives within a millisecond or two
    recording = read(g_force(arrivals, lambda _: walk(t)))
    # The first stamp is late by nearly a burst, and the usual one by half of that.
    assert error_of(recording, start=(burst - 1) * 0.0049 / 2) < 0.01


def test_a_fast_vibration_is_filtered_out():
    def vibrating(t):
        acc, gyro = walk(t)
        return acc + 0.3 * np.sin(2 * np.pi * 47 * t)[:, None], gyro

    assert error_of(read(g_force(stamps(rate=400), vibrating))) < 0.002


def test_a_short_hole_in_noisy_samples_does_not_swing():
    t = stamps(rate=400)
    t = t[(t < 5) | (t > 5.15)]
    noise = 0.02 * (-1.0) ** np.arange(len(t))[:, None]
    recording = read(g_force(t, lambda _: (noise + np.array([1, 0, 0]), None)))
    assert np.abs(recording.samples["acc_x"] - 1).max() < 0.03 and len(recording.runs) == 1


def two_postures(change):
    def motion(t):
        acc = np.where((t < change)[:, None], [1.0, 0, 0], [0, 0.6, 0.8])
        return acc, walk(t)[1]

    return motion


def assert_no_window_has_both_postures(recording):
    table = physical(recording)
    assert table["tGravityAcc-mean()-X"].round(6).tolist() == [1] * 6 + [0] * 6
    assert table["tBodyAcc-std()-X"].max() < 1e-6
    assert table.index[6] == recording.runs[1].start == recording.runs[0].stop


def test_no_window_spans_a_pause(caplog):
    events = '"event";"experiment time"\n"START";0\n"PAUSE";1,0E1\n"START";1,0E1\n"PAUSE";2,0E1\n'
    # The first sample after a pause may be stamped just before it.
    files = phyphox(stamps(20), motion=two_postures(9.985)) | {"meta/time.csv": events.encode()}
    assert_no_window_has_both_postures(read(files))
    assert_no_window_has_both_postures(har.read_recording("export/Accelerometer.csv"))
    assert not caplog.records


@pytest.mark.parametrize(
    "between",
    [[], stamps(1, start=11.5), stamps(3, rate=10, start=10.1)],
    ids=["gap", "bit", "slow"],
)
def test_no_window_spans_a_gap_in_either_sensor(between, caplog):
    broken = np.concatenate([stamps(), between, stamps(start=13.1)])
    for times in [(broken, stamps(23.1)), (stamps(23.1), broken)]:
        caplog.clear()
        recording = read(phyphox(*times, motion=two_postures(11)))
        assert_no_window_has_both_postures(recording)
        assert recording.samples.index[recording.runs[1].start] == pytest.approx(13.1, abs=0.03)
        assert "3.1 of its 23.1 s are left out" in caplog.text


def test_only_the_time_that_both_sensors_cover_is_used():
    recording = read(phyphox(stamps(12), stamps(11, rate=200, start=1.5)))
    assert len(recording.samples) == 525 and error_of(recording, start=1.5) < 0.002


@pytest.mark.parametrize("up", ["x", "-x", "y", "-y"])
def test_up_turns_both_sensors_and_a_wrong_one_gets_a_suggestion(up, caplog):
    t = stamps(3, rate=50)
    export = saved(phyphox(t, t, motion=held(walk, up)))
    np.testing.assert_allclose(
        har.read_recording(export, up=up).samples, np.hstack(walk(t)), atol=1e-6
    )
    assert not caplog.records
    for wrong in {"x", "-x", "y", "-y"} - {up}:
        (warning,) = har.read_recording(export, up=wrong).warnings
        assert f'Try up="{up}"' in warning and warning in caplog.text


def test_a_phone_held_flat_is_named_and_lying_still_is_no_cause_for_doubt():
    flat = read(g_force(stamps(), lambda t: (walk(t)[0][:, ::-1], None)))
    assert "held flat" in flat.warnings[0]
    assert not read(g_force(stamps(), two_postures(1))).warnings


def test_a_wrong_option_gets_the_choices():
    with pytest.raises(har.HarTidyError, match="choices are x, -x, y, -y"):
        read(phones.g_force(stamps()), up="z")
    with pytest.raises(har.HarTidyError, match="Did you mean 'physical'"):
        read(phones.g_force(stamps())).features(units="physic")
