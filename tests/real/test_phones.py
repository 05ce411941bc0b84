"""Real exports of the three apps, and the study's own recordings dressed as exports."""

import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import CubicSpline
from scipy.signal import resample_poly

import har_tidy as har
from tests import phone_exports as phones
from tests.helpers import dev_tool

ACTIVITIES = ["walking", "upstairs", "downstairs", "sitting", "standing", "laying"]


def test_each_export_has_the_outcome_in_the_index(real_data):
    index = pd.read_csv(real_data / "phones/INDEX.tsv", sep="\t")
    assert len(index) >= 16
    for folder, expected, rate in index[["folder", "expected", "rate"]].to_numpy():
        path = real_data / "phones" / folder
        if expected.startswith("refused: "):
            with pytest.raises(har.HarTidyError, match=f"{expected[9:]}.*Next time"):
                har.read_recording(path)
            continue
        recording = har.read_recording(path)
        features = recording.features()
        assert features.shape[1] == (348 if "gyroscope" in expected else 561), folder
        assert np.isfinite(features.to_numpy()).all()
        assert len(recording.runs) == (2 if "two runs" in expected else 1), folder
        if slow := re.search(r"too slow \((\d+ Hz)\)", expected):
            assert f"its {slow[1]} is too slow" in recording.warnings[0]
        else:
            assert recording.rate == pytest.approx(float(rate.split()[0]), abs=0.2), folder


HARD_REFUSALS = {
    "sl-json-folder": "Sensor Logger's JSON.*as CSV",
    "sl-watch": "a watch's recording",
    "pt-gforce-all-zero": "no gravity: the g-force meter never reported",
    "pt-second-header": "two recordings in one file.*line 689",
    "lone-gyroscope-counted": "too slow.*20 Hz",
}


@pytest.mark.parametrize("folder", HARD_REFUSALS)
def test_a_hard_case_is_refused_for_its_one_true_reason(folder, real_data):
    path = real_data / "phones-hard" / folder
    with pytest.raises(har.HarTidyError, match=HARD_REFUSALS[folder]):
        har.read_recording(path)
    with pytest.raises(har.HarTidyError, match=f"1 file cannot.*\n.*{HARD_REFUSALS[folder]}"):
        har.extract_dataset(path, out="set")


@pytest.mark.parametrize("folder", ["sign", "blank-first-time", "stale-first-time"])
def test_physics_toolbox_with_dated_stamps_is_negated(folder, real_data):
    recording = har.read_recording(real_data / f"phones-hard/pt-ios-{folder}")
    assert recording.samples["acc_z"].iloc[0] == pytest.approx(0.9, abs=0.05)
    assert "and from the linear acceleration" in recording.warnings[0]
    assert len(recording.runs) == 1 and "left out" not in " ".join(recording.warnings)


def test_the_other_hard_cases(real_data, cli):
    hard = real_data / "phones-hard"
    old = har.read_recording(hard / "sl-2021-no-seconds-elapsed")
    assert (round(old.rate), round(old.gyroscope_rate)) == (100, 100)
    assert old.samples["acc_z"].iloc[0] == pytest.approx((0.891 + 8.667) / 9.807, abs=0.03)

    multi = har.read_recording(hard / "pt-multi-gyro-advice")
    assert multi.gyroscope_rate is None and not multi.negated
    assert "too slow" in multi.warnings[0] and "fastest" not in multi.warnings[0]

    result = cli("extract", hard / "duplicate-recordings", "--out", "set")
    assert result.status == 0 and "same samples: Subject_1.csv and Subject_5.csv" in result.err

    result = cli("extract", hard / "pt-laying-advice", "--out", "lying")
    assert result.status == 0 and not re.search(r"\bup\b|\bsign\b", result.err)


@pytest.mark.parametrize("folder", ["phyphox-sprint", "phyphox-high-knees"])
def test_hard_movement_is_read_in_the_unit_that_its_file_states(folder, real_data):
    path = real_data / "phones-hard" / folder
    expected = pd.read_csv(path / "Accelerometer.csv").iloc[:, 1:].mean() / phones.G
    recording = har.read_recording(path)
    np.testing.assert_allclose(recording.samples.iloc[:, :3].mean(), expected, atol=0.03)
    assert recording.features().shape == (5, 561)


@pytest.mark.parametrize(
    ("folder", "first_choice"),
    [
        ("sensor-logger/android-walking", "TotalAcceleration.csv"),
        ("sensor-logger/ios-with-gravity", "Gravity.csv"),
    ],
)
def test_an_exports_other_way_to_acceleration_agrees(folder, first_choice, real_data):
    whole = real_data / "phones" / folder
    shutil.copytree(
        whole, "copy", ignore=shutil.ignore_patterns(first_choice), copy_function=shutil.copyfile
    )
    one, other = (har.read_recording(path).samples.mean() for path in (whole, "copy"))
    pd.testing.assert_series_equal(one, other, atol=0.02)


@pytest.fixture
def six_clips(real_data):
    Path("clips").mkdir()
    for activity in ACTIVITIES:
        clip = real_data / f"phones/physics-toolbox/gforce-400hz-{activity}/recording.csv"
        shutil.copyfile(clip, f"clips/{activity}.csv")
    lines = [f"{activity}.csv,1,{activity}\n" for activity in ACTIVITIES]
    Path("clips/recordings.csv").write_text("".join(["file,subject,activity\n", *lines]))
    return har.extract_dataset("clips", out="set")


def test_the_six_clips_give_a_table_in_which_moving_stands_clear_of_still(six_clips, cli):
    assert cli("run", six_clips, "--units", "physical").status == 0
    table = pd.read_csv("data/tidy_averages.csv")
    assert table.shape == (6, 42)
    movement = table["time_body_acceleration_magnitude_mean"]
    assert movement[:3].min() > 3 * movement[3:].max()


def test_a_model_of_the_published_data_does_poorly_on_the_six_clips(six_clips, uci):
    """The figures of docs/phones.md."""
    own = har.windows(six_clips, features="all")
    study, columns = har.windows(uci, features="all"), own.columns[3:]
    train, test = (study[study["split"] == split] for split in ("train", "test"))
    model = dev_tool("sklearn.svm").LinearSVC(dual=False).fit(train[columns], train["activity"])
    right = model.predict(own[columns]) == own["activity"].astype(str)
    assert model.score(test[columns], test["activity"]) == pytest.approx(0.914, abs=0.002)
    assert (right.sum(), len(right)) == (35, 56)


COMMAS = {"separator": ";", "decimal": ","}
DRESSES = {
    "g-force": (400, lambda t, motion: phones.g_force(t, motion, form="{:.4f}", **COMMAS)),
    "multi": (200, lambda t, motion: phones.multi_record(t, t[::2], motion)),
    "phyphox": (400, lambda t, motion: phones.phyphox(t, t[::2], motion, **COMMAS)),
    "phyphox on iOS": (100, lambda t, motion: phones.phyphox(t, t, motion, ios=True)),
    "logger": (100, lambda t, motion: phones.sensor_logger(t, motion, has=["TotalAcceleration"])),
    "logger on iOS": (100, lambda t, motion: phones.sensor_logger(t, motion, "ios")),
}


@pytest.mark.parametrize("dress", DRESSES)
@pytest.mark.parametrize("code", [1, 3, 5, 6])
def test_a_dressed_clip_gives_its_published_features_back(dress, code, recording, index, published):
    # The published windows of one stretch of one activity, and the samples that they came from.
    rows = index[(index["experiment"] == 1) & (index["activity"] == code)].sort_values(
        "first_sample"
    )
    first = rows["first_sample"].iloc[0]
    rows = rows[rows["first_sample"] == first + 64 * np.arange(len(rows))].head(12)
    curves = [
        CubicSpline(
            (np.arange(8 * len(x)) / 8 - (first - 1)) / 50,
            resample_poly(x, 8, 1, window=("kaiser", 12)),
        )
        for x in recording(1, 1)
    ]

    rate, make = DRESSES[dress]
    t = phones.stamps(len(rows) * 1.28 + 1.5, rate, jitter=0.5)
    upright = phones.held(lambda times: [curve(times) for curve in curves], "y")
    t[0] = 0
    export = phones.saved(make(t, upright))
    platform = "android" if dress == "multi" else None  # a Multi Record does not show its own
    found = har.read_recording(export, up="y", platform=platform)
    assert not found.warnings

    features = found.features(names="original")
    kept = [not ("Gyro" in name and dress == "g-force") for name in published.columns]
    errors = np.abs(features.to_numpy() - published.loc[rows.index, kept].to_numpy())
    assert len(rows) >= 6 and np.median(errors) < 0.006 and np.median(errors[0]) < 0.02

    # Each axis follows the recorded one, so none is swapped or negated.
    recorded = np.hstack(recording(1, 1))[first - 1 :][
        : len(found.samples), : found.samples.shape[1]
    ]
    np.testing.assert_allclose(found.samples.mean(), recorded.mean(axis=0), atol=0.002)
    assert (
        found.samples.corrwith(
            pd.DataFrame(recorded, found.samples.index, found.samples.columns)
        ).min()
        > 0.9
    )
