"""The real data set, read without har_tidy."""

import zipfile

import numpy as np
import pandas as pd
import pytest

SPLITS = ("train", "test")


@pytest.fixture(scope="session")
def uci(real_data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("uci")
    with zipfile.ZipFile(real_data / "uci-har.zip") as archive:
        archive.extractall(folder)
    return folder / "UCI HAR Dataset"


@pytest.fixture(scope="session")
def published(uci):
    """The 10,299 x 561 values under their names in features.txt, by NumPy's parser."""
    values = np.vstack([np.loadtxt(uci / split / f"X_{split}.txt") for split in SPLITS])
    return pd.DataFrame(values, columns=(uci / "features.txt").read_text().split()[1::2])


@pytest.fixture(scope="session")
def samples(uci):
    """The nine Inertial Signals, each 10,299 x 128."""

    def read(channel):
        paths = (uci / split / "Inertial Signals" / f"{channel}_{split}.txt" for split in SPLITS)
        return np.vstack([np.loadtxt(path) for path in paths])

    names = (f"{s}_{axis}" for s in ("total_acc", "body_acc", "body_gyro") for axis in "xyz")
    return {name: read(name) for name in names}


@pytest.fixture(scope="session")
def index(real_data):
    """Each published window's subject, activity, recording and first sample (from 1)."""
    return pd.read_csv(real_data / "window_index.csv")


@pytest.fixture(scope="session")
def recording(real_data):
    def read(experiment, subject):
        with zipfile.ZipFile(real_data / "hapt-recordings.zip") as archive:
            names = (
                f"RawData/{s}_exp{experiment:02}_user{subject:02}.txt" for s in ("acc", "gyro")
            )
            return [np.loadtxt(archive.read(name).splitlines()) for name in names]

    return read
