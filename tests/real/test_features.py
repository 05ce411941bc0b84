"""From the raw recordings to the published values, and back to physical units."""

import io
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd

import har_tidy as har
from har_tidy.catalog.bounds import BOUNDS_FILE
from tools import compute_bounds


def test_every_published_value_is_reproduced(published, index, recording):
    parts = [
        har.extract_features(*recording(*key), starts=rows["first_sample"] - 1).set_axis(rows.index)
        for key, rows in index.groupby(["experiment", "subject"])
    ]
    ours = pd.concat(parts).sort_index().to_numpy()
    assert ours.shape == (10_299, 561) and np.abs(ours - published.to_numpy()).max() < 1e-7


def test_the_tool_finds_each_window_and_the_bounds_are_fresh(real_data, uci, index, samples):
    located = list(compute_bounds.locate_windows(uci, real_data / "hapt-recordings.zip"))
    assert sum(len(part.rows) for part in located) == 10_299
    for experiment, rows, starts, windows in located:
        assert (index["experiment"][rows] == experiment).all()
        assert (index["first_sample"][rows] == starts + 1).all()
        expected = np.stack([channel[rows] for channel in samples.values()])
        np.testing.assert_allclose(
            [*windows.channels().values()], expected, rtol=5.01e-7, atol=1e-12
        )

    fresh = pd.read_csv(io.StringIO(compute_bounds.bounds_table(located)), comment="#")
    pd.testing.assert_frame_equal(
        fresh, pd.read_csv(BOUNDS_FILE, comment="#"), rtol=1e-8, atol=1e-12
    )


def test_inertial_signals_are_the_files_values(uci, samples):
    signals = har.inertial_signals(uci)
    assert signals.channels == tuple(samples)
    assert np.array_equal(signals, np.stack(list(samples.values()), axis=-1))


def test_physical_averages_equal_those_of_the_inertial_signals(uci, samples, index):
    total, body, gyro = np.split(np.stack(list(samples.values())), 3)
    series = {}
    for name, vector in {"BodyAcc": body, "GravityAcc": total - body, "BodyGyro": gyro}.items():
        length = np.linalg.norm(body if name == "GravityAcc" else vector, axis=0)
        series[f"t{name}Mag-{{}}()"] = length
        series |= {f"t{name}-{{}}()-{axis}": x for axis, x in zip("XYZ", vector, strict=True)}
    for name in [name for name in series if "Body" in name]:
        spectrum_name = "f" + name[1:].replace("BodyGyroMag", "BodyBodyGyroMag")
        series[spectrum_name] = np.abs(np.fft.fft(series[name]))[:, 1:65] / 64
    direct = {name.format("mean"): x.mean(axis=1) for name, x in series.items()}
    direct |= {name.format("std"): x.std(axis=1, ddof=1) for name, x in series.items()}
    expected = pd.DataFrame(direct).groupby([index["subject"], index["activity"]]).mean()
    assert expected.shape == (180, 40)
    ours = har.averages(uci, names="original", units="physical")
    np.testing.assert_allclose(ours[expected.columns], expected, rtol=0, atol=1e-6)


def test_subject_1_walking_has_the_known_physical_values(uci):
    expected = {
        "tBodyAcc-mean()-X": -0.0000504910,
        "tBodyAcc-std()-X": 0.234133,
        "tGravityAcc-mean()-X": 0.997112,
        "tBodyAccJerk-std()-X": 6.72532,
        "tBodyGyro-std()-X": 0.460148,
        "fBodyAcc-meanFreq()-X": 6.31328,
        "angle(X,gravityMean)": 0.269473,
    }
    row = har.averages(uci, features=expected, names="original", units="physical").iloc[0, 2:]
    assert {name: float(f"{value:.6g}") for name, value in row.items()} == expected


def test_extract_gives_data_set_341s_own_rows(real_data, cli):
    result = cli("extract", real_data / "hapt-recordings.zip", "--out", "set")
    assert result.status == 0 and "warning" not in result.err
    with zipfile.ZipFile(real_data / "hapt-recordings.zip") as archive:
        for split, count in {"train": 7767, "test": 3162}.items():
            for ours, theirs in (("y", "y"), ("subject", "subject_id")):
                expected = archive.read(f"{split.title()}/{theirs}_{split}.txt").split()
                assert len(expected) == count
                assert Path(f"set/{split}/{ours}_{split}.txt").read_bytes().split() == expected
    assert cli("run", "set").status == 0
    assert pd.read_csv("data/tidy_averages.csv")["activity"].nunique() == 12
