"""The real data, rebuilt in each form that circulates, gives the published averages."""

import csv
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.csv
import pytest

import har_tidy as har
from tests.copies import FORMS, WORDS
from tests.helpers import unpacked

HEADERS = {
    "kaggle": "kaggle.csv",
    "merged": "merged-dot-repeats.csv",
    "merged with ids": "merged-underscore-repeats.csv",
}


@pytest.fixture(scope="module")
def expected(real_data):
    """The 180 x 66 averages that someone else computed in R, in our order of rows."""
    table = pd.read_csv(real_data / "tables/right/66-original-names.txt", sep=r"\s+")
    subject, activity = sorted(table.columns[:2], key=lambda name: name[0].lower() != "s")
    order = np.lexsort([table[activity].map(WORDS.index), table[subject]])
    return table.iloc[order, 2:].to_numpy()


def assert_published(table, expected):
    assert table.shape == (180, 68) and table["subject"].tolist() == sorted([*range(1, 31)] * 6)
    np.testing.assert_allclose(table.iloc[:, 2:], expected, rtol=0, atol=1e-12)


def save(table, path):
    """As to_csv, but several times as fast."""
    arrays = [pyarrow.array(column) for _, column in table.items()]
    pyarrow.csv.write_csv(pyarrow.table(arrays, names=list(table.columns)), path)


@pytest.mark.parametrize("form", FORMS)
def test_each_copy_as_a_source_and_as_a_frame(form, real_data, published, index, expected, caplog):
    table = FORMS[form](published.to_numpy(), index["subject"], index["activity"])
    if form in HEADERS:
        with (real_data / "headers" / HEADERS[form]).open(newline="") as stream:
            assert list(table.columns) == next(csv.reader(stream))
    if form in ("kaggle", "tutorial"):
        save(table[index["split"] == "train"], "train.csv")
        save(table[index["split"] == "test"], "test.csv")
        source, frame = "train.csv", pd.concat(map(pd.read_csv, ["train.csv", "test.csv"]))
    else:
        save(table, "har.csv")
        source, frame = "har.csv", pd.read_csv("har.csv")
    assert_published(har.averages(source), expected)
    assert_published(frame.pipe(har.select).pipe(har.rename).pipe(har.aggregate), expected)
    assert not caplog.records


@pytest.mark.parametrize("units", ["normalized", "physical"])
def test_our_own_windows_as_a_source(units, uci, expected):
    har.run(uci, units=units, windows=True, format=["txt", "parquet"])
    har.windows(uci, units=units).to_csv(
        "windows.csv.gz", compression={"method": "gzip", "compresslevel": 1}
    )
    for source in ("data/tidy_windows.txt", "data/tidy_windows.parquet", "windows.csv.gz"):
        assert_published(har.averages(source), expected)


def test_to_physical_knows_the_scale_of_single_rows(uci, caplog):
    normalised = har.averages(uci)
    physical = har.to_physical(normalised)
    for row in range(0, 180, 7):
        assert har.to_physical(normalised.iloc[[row]]).equals(physical.iloc[[row]])
        with pytest.raises(har.HarTidyError, match="already in physical units"):
            har.to_physical(physical.iloc[[row]])
    assert not caplog.records


def test_data_set_341s_own_names_and_labels_run(real_data):
    """Its X files are not at hand, so each window's values are made to equal its subject."""
    with zipfile.ZipFile(real_data / "hapt-recordings.zip") as archive:
        files = {name: archive.read(name) for name in archive.namelist() if "RawData" not in name}
    for split in ("train", "test"):
        subjects = files[f"{split.title()}/subject_id_{split}.txt"].split()
        rows = (b"0.%02d " % int(subject) * 561 + b"\n" for subject in subjects)
        files[f"{split.title()}/X_{split}.txt"] = b"".join(rows)
    har.run(unpacked("HAPT", files), features="all")
    table = pd.read_csv("data/tidy_averages.csv")
    assert table.shape == (349, 563) and har.averages("HAPT").shape == (349, 68)
    np.testing.assert_allclose(table.iloc[:, -1], table["subject"] / 100)
    assert Path("CodeBook.md").read_text(encoding="utf-8").count("Undescribed: ") == 561
