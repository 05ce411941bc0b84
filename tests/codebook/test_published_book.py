"""The whole code book of the published data, without that data.

The committed CodeBook.md is the pinned text. tests/real/test_code_book.py checks each of its
figures against the real files.
"""

import re
from pathlib import Path

import pandas as pd
import pytest

import har_tidy as har
from tests.helpers import ROOT
from tests.stand_in import TEST_SUBJECTS, committed_averages


def test_a_run_writes_the_committed_book_and_data_package(stand_in, caplog):
    har.run(stand_in)
    for name in ("CodeBook.md", "data/datapackage.json"):
        written, pinned = (path.read_bytes().decode() for path in (Path(name), ROOT / name))
        assert written.split("\n") == pinned.split("\n")
    table = pd.read_csv("data/tidy_averages.csv")
    pd.testing.assert_frame_equal(table, committed_averages(), rtol=0, atol=1e-8)
    assert not caplog.records


@pytest.mark.parametrize(
    ("split", "words"),
    [
        ("train", "7,352 windows of smartphone sensor data, from 21 subjects"),
        ("test", "2,947 windows of smartphone sensor data, from 9 subjects"),
    ],
)
def test_one_split_is_still_the_published_data(split, words, stand_in):
    text = " ".join(har.code_book(stand_in, split=split, features="tBodyAcc-std()-X").split())
    assert words in text and "not the published data set" not in text


def test_a_copy_in_one_table_is_split_and_recognised_as_published(stand_in_windows):
    table = stand_in_windows.drop(columns="split")
    table.to_parquet("copy.parquet")
    assert sorted(set(har.load("copy.parquet", split="test")["subject"])) == list(TEST_SUBJECTS)
    text = " ".join(har.code_book("copy.parquet").split())
    assert "7,352 train and 2,947 test" in text and "The data is the UCI" in text


def test_one_window_under_another_label_is_not_the_published_data(stand_in_windows):
    table = stand_in_windows.drop(columns="split")
    table.loc[(table["activity"] == "SITTING").idxmax(), "activity"] = "STANDING"
    table.to_parquet("copy.parquet")
    text = " ".join(har.code_book("copy.parquet").split())
    assert "not the published data set" in text and "Subject 25" not in text


def test_a_copy_of_the_published_data_gets_its_codes_and_its_own_warnings(stand_in_windows):
    table = stand_in_windows.assign(**{"pulse-mean()": 0.5})
    text = " ".join(har.code_book(table).split())
    assert "The data is the UCI" in text and "| 4 | `SITTING` | 1,777 |" in text
    assert re.search(r"\*\*Warning\.\*\* [^>]*pulse-mean", text)
