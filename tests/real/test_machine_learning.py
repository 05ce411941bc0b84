"""The examples of docs/machine-learning.md and of the tutorial, run as they stand."""

import shlex
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import har_tidy as har
from tests.copies import WORDS
from tests.helpers import dev_tool, examples_in, needs_r

PAGE = "docs/machine-learning.md"


@pytest.fixture(autouse=True)
def source(isolated, uci, monkeypatch):
    monkeypatch.setenv("HAR_TIDY_SOURCE", str(uci))


def test_the_python_examples_give_the_figures_beside_them(index, samples, recording):
    dev_tool("sklearn")
    names = {}
    exec("\n".join(examples_in(PAGE, "python")), names)

    train = index[index["split"] == "train"]
    assert round(names["accuracy"], 3) == 0.967  # the data set's paper has 96%
    assert names["counts"] == train.groupby("activity").size().tolist()
    assert str(names["counts"]) in examples_in(PAGE, "python")[1]
    supports = {row[0]: row[-1] for row in map(str.split, names["report"].splitlines()[2:8])}
    test_counts = index[index["split"] == "test"].groupby("activity").size()
    assert list(supports.items()) == list(zip(WORDS, map(str, test_counts), strict=True))
    assert names["model"].classes_.tolist() == sorted(WORDS)
    assert len(names["X_valid"]) == train["subject"].isin([1, 3, 5, 6]).sum()
    assert len(names["scores"]) == 3 and min(names["scores"]) > 0.85
    assert (names["classes"] + 1).tolist() == index["activity"].tolist()
    assert (names["samples"][:, :, 0] == samples["total_acc_x"].astype("float32")).all()

    # The first run is a stretch of the first raw recording, but for its noise.
    acceleration, _ = recording(1, 1)
    stretch = acceleration[index["first_sample"][0] :][: len(names["continuous"])]
    assert len(stretch) > 500 and np.abs(names["continuous"] - stretch).mean() < 0.005


def test_a_models_data_and_the_channels_are_what_numpy_reads(published, samples, index):
    X, y, subjects = har.model_data()
    assert np.array_equal(X, published) and subjects.equals(index["subject"])
    assert (y.cat.codes + 1).tolist() == index["activity"].tolist()
    signals = har.inertial_signals(channels=["body_gyro_z", "total_acc_y"])
    assert np.array_equal(signals, np.stack([samples[name] for name in signals.channels], axis=2))
    assert signals.channels == ("body_gyro_z", "total_acc_y")


@pytest.mark.parametrize("channels", [None, "body_gyro_y"])
def test_the_runs_are_those_of_the_recordings(channels, index):
    steps = index[["experiment", "first_sample", "subject", "activity"]].diff()
    breaks = (steps["experiment"] != 0) | (steps["first_sample"] != 64)
    assert har.inertial_signals(channels=channels).runs.tolist() == (breaks.cumsum() - 1).tolist()
    within_a_pair = breaks & (steps["subject"] == 0) & (steps["activity"] == 0)
    assert (breaks.sum(), within_a_pair.sum()) == (857, 457)


def test_the_tutorial_gives_the_published_table(uci):
    Path("UCI HAR Dataset").symlink_to(uci)
    names = {}
    exec("\n".join(examples_in("docs/tutorial.md", "python")), names)
    pd.testing.assert_frame_equal(names["tidy"], har.averages(), rtol=0, atol=1e-14)
    assert f"# {names['report']}" in examples_in("docs/tutorial.md", "python")[-2]


@needs_r
def test_r_reads_the_tables(cli):
    (command,) = examples_in(PAGE, "sh")
    assert cli(*shlex.split(command)[1:]).status == 0
    (example,) = examples_in(PAGE, "r")
    show = "cat(dim(averages), dim(windows), as.character(by_activity$activity[c(1, 6)]))"
    Path("example.R").write_text(example + show)
    shown = subprocess.check_output(["Rscript", "example.R"], text=True)
    assert shown == "180 68 10299 69 WALKING LAYING"
