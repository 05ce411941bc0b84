"""`describe` on the tables that other people published, against averages computed here."""

import csv
import re

import numpy as np
import pandas as pd
import pytest

from har_tidy.checking import describer
from har_tidy.checking.reference import Reference
from tests.checking.test_describe import features_in, keys_in, one_line
from tests.feature_list import FEATURES

# Each right table, and how many features it has.
RIGHT = {
    "right/66-long.txt": 66,
    "right/66-original-names.txt": 66,
    "right/66-renamed.csv": 66,
    "right/66-rounded.txt": 66,
    "right/79-camel.tsv": 79,
    "right/86-dotted.txt": 86,
    "more/garbled-angle-name.txt": 86,
    "more/copies-dropped.txt": 84,
    "more/code-beside-label.txt": 66,
    "hard/right-activities-as-columns.csv": 66,
    "hard/right-long-with-count.txt": 66,
}


@pytest.fixture(scope="module")
def reference(uci):
    return Reference.load(uci)


@pytest.fixture(scope="module")
def averages(published, index):
    named = published.set_axis([feature.original for feature in FEATURES], axis=1)
    return named.groupby([index["subject"], index["activity"]]).mean()


def test_no_right_table_is_left_out(real_data):
    tables = real_data / "tables"
    right = {f"right/{path.name}" for path in (tables / "right").iterdir()}
    for folder in ("more", "hard"):
        listed = pd.read_csv(tables / folder / "INDEX.tsv", sep="\t")
        right |= {f"{folder}/{name}" for name in listed["file"][listed["status"] == 0]}
    assert right == set(RIGHT)


@pytest.mark.parametrize("name", RIGHT)
def test_every_heading_is_listed_with_a_feature_that_has_its_range(
    name, real_data, reference, averages, monkeypatch
):
    monkeypatch.setattr(Reference, "load", lambda *_: reference)  # read once, to save time
    path = real_data / "tables" / name
    text = describer.describe(path)

    listed = set(", ".join(keys_in(text)).split(", "))
    for first_cell, (_, values, *_) in features_in(text).items():
        renamed = re.fullmatch(r"(.*?) \(((?:[tf][BG]|angle).*)\)", first_cell)
        heading, original = renamed.groups() if renamed else (first_cell, first_cell)
        listed.add(heading)
        true_range = [averages[original].min(), averages[original].max()]
        np.testing.assert_allclose(list(map(float, values.split(" to "))), true_range, rtol=1e-3)
    assert "The unit is the same for every feature: normalised, unitless." in text
    assert len(features_in(text)) == RIGHT[name]

    header = path.read_text(encoding="utf-8").partition("\n")[0]
    separator = max("\t, ", key=header.count)
    assert set(next(csv.reader([header], delimiter=separator))) <= listed
    assert "7,352 train and 2,947 test" in one_line(text) and "tidy_averages" not in text
