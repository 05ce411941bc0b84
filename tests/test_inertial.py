import re

import numpy as np
import pandas as pd
import pytest

import har_tidy as har
from tests.helpers import files_in, unpacked


def test_inertial_signals_are_row_for_row_with_the_windows(demo):
    signals, table = (
        har.inertial_signals(demo, split="test"),
        har.windows(demo, split="test", units="physical"),
    )
    assert signals.labels.equals(table.iloc[:, :3])
    spread = signals[:, :, signals.channels.index("body_gyro_y")].std(axis=1, ddof=1)
    np.testing.assert_allclose(spread, table["time_body_angular_velocity_std_y"], atol=1e-6)


def test_missing_or_short_inertial_signals_are_refused(tiny):
    with pytest.raises(har.HarTidyError, match="no Inertial Signals"):
        har.inertial_signals(tiny.root)
    tiny.write("train/Inertial Signals/total_acc_x_train.txt", ("0.5 " * 128 + "\n") * 5)
    with pytest.raises(har.HarTidyError, match="has 5 rows but the train split has 24"):
        har.inertial_signals(tiny.root)


def test_the_signals_need_neither_the_x_files_nor_features_txt(demo):
    files = {n: d for n, d in files_in(demo).items() if "/X_" not in n and n != "features.txt"}
    expected = har.inertial_signals(demo, split="test")
    for source in (unpacked("UCI HAR Dataset", files), None):
        signals = har.inertial_signals(source, split="test")
        assert np.array_equal(signals, expected) and signals.labels.equals(expected.labels)


def test_channels_come_in_the_order_asked_for_and_only_their_files_are_read(demo):
    kept = {n: d for n, d in files_in(demo).items() if not re.search("_(acc_[yz]|gyro_[xy])_", n)}
    signals = har.inertial_signals(unpacked("few", kept), channels=["body_gyro_z", "total_acc_x"])
    assert signals.channels == ("body_gyro_z", "total_acc_x")
    for position, channel in enumerate(signals.channels):
        files = [demo / f"{s}/Inertial Signals/{channel}_{s}.txt" for s in ("train", "test")]
        assert np.array_equal(signals[:, :, position], np.vstack(list(map(np.loadtxt, files))))
    assert har.inertial_signals("few", channels="body_acc_x").shape[2] == 1


@pytest.mark.parametrize("channels", [["total_acc_x", "gyro_x"], "body_acc", [], 3])
def test_a_wrong_channel_lists_the_right_ones(channels):
    with pytest.raises(har.HarTidyError, match=r"total_acc_x, total_acc_y.*body_gyro_z"):
        har.inertial_signals(channels=channels)


def test_a_run_ends_where_the_samples_or_the_subject_change():
    starts, subjects = [0, 64, 128, 500, 564, 628, 692], [1, 1, 1, 1, 1, 2, 2]
    values = np.stack([np.arange(start, start + 128.0) for start in starts])[:, :, None]
    values = np.concatenate([values, 0 * values], axis=2)
    labels = pd.DataFrame({"subject": subjects, "activity": "WALKING", "split": "train"})
    signals = har.InertialSignals(values, ("total_acc_x", "body_gyro_x"), labels)
    assert signals.runs.tolist() == [0, 0, 0, 1, 1, 2, 2]
