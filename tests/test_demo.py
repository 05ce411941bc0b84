from pathlib import Path

import pytest

import har_tidy as har
from tests.helpers import files_in


def test_the_demo_is_seeded_and_plausible(demo):
    assert files_in(har.demo_dataset("again")) == files_in(demo)
    table = har.averages(demo, features="all")
    assert table.iloc[:, 2:].abs().max().max() <= 1 and table.iloc[:, 2:].nunique().min() > 1
    spread = table.groupby("activity", observed=True)["time_body_acceleration_std_x"].mean()
    assert spread["SITTING"] < -0.9 < spread["WALKING"]


def test_the_demo_replaces_itself_but_no_other_data_set(tiny, short_demo):
    assert har.demo_dataset(har.demo_dataset("twice")) == Path("twice")
    with pytest.raises(har.HarTidyError, match="already holds a data set"):
        har.demo_dataset(tiny.root)
