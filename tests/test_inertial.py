import numpy as np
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
