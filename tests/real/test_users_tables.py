"""Students' own headings, and the real values rescaled, rounded and put out of order."""

import csv

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import har_tidy as har
from har_tidy.catalog.fingerprints import FINGERPRINTS_FILE
from har_tidy.reading.scale import scale_of
from tests.copies import WORDS
from tests.feature_list import FEATURES
from tests.helpers import MEAN_STD
from tools import compute_fingerprints

NUMBERS = {feature.descriptive: number for number, feature in enumerate(FEATURES, start=1)}


def test_students_headings_are_understood_or_named_in_a_warning(real_data, caplog):
    headers = pd.read_csv(real_data / "headers/students.tsv", sep="\t", quoting=csv.QUOTE_NONE)
    understood = 0
    for _, header in headers[headers["features"] != "-"].groupby("repository"):
        # A column's one value is its position, so that it can be followed through the steps.
        table = pd.DataFrame([np.arange(len(header)) + 0.5], columns=header["heading"])
        true = [set(map(int, numbers.split())) for numbers in header["features"]]
        caplog.clear()
        renamed, kept = har.rename(table), set(har.select(table).iloc[0] - 0.5)
        for position, name in enumerate(renamed.columns):
            if name in NUMBERS:
                assert NUMBERS[name] in true[position], header["heading"].iloc[position]
                assert (position in kept) == (NUMBERS[name] - 1 in MEAN_STD)
            else:
                assert repr(header["heading"].iloc[position]) in caplog.text
        understood += set(renamed.columns) <= set(NUMBERS)
    assert headers["repository"].nunique() == 45 and understood >= 44


@pytest.fixture(scope="module")
def values(published):
    return published.iloc[:, MEAN_STD]


def labelled(values, index):
    labels = pd.DataFrame({"subject": index["subject"], "activity": index["activity"]})
    return pd.concat([labels, values.reset_index(drop=True)], axis=1)


def scale_shown(table, name):
    """The unit that a plot gives a feature, or None if it says that the scale is unknown."""
    label = har.plot_feature(table, name, ax=Figure().subplots()).axes[0].get_ylabel()
    return None if "scale unknown" in label else label.partition("\n")[2]


@pytest.mark.parametrize(("units", "label"), [("normalized", "unitless"), ("physical", "(g)")])
@pytest.mark.parametrize("split", ["all", "train", "test"])
def test_the_published_data_is_known_after_a_trip_through_a_file(units, label, split, uci):
    name = "tBodyAcc-std()-X"
    for make in (har.windows, har.averages):
        make(uci, features=name, units=units, split=split).round(4).to_csv("t.csv")
        assert label in scale_shown(pd.read_csv("t.csv"), name)


RESCALINGS = [
    lambda x: x / 2,
    lambda x: -x,
    lambda x: x - x.mean(),
    lambda x: x**3,
    lambda x: x * 9.81,
    lambda x: (x + 1) / 2,
    lambda x: (x - x.mean()) / x.std(),
    lambda x: (x - x.min()) / (x.max() - x.min()),
]


@pytest.mark.parametrize("make", [har.windows, har.averages])
@pytest.mark.parametrize("units", ["normalized", "physical"])
def test_no_single_rescaled_column_is_taken_for_one_on_a_known_scale(make, units, uci):
    table = make(uci, names="original", units=units).filter(like="()")
    for rescale in RESCALINGS:
        rescaled = rescale(table)
        assert {scale_of(rescaled[[name]]) for name in table} <= {"unknown", "other"}


def to_digits(values, digits):
    power = 10.0 ** (digits - 1 - np.floor(np.log10(values.abs().clip(lower=1e-300))))
    return (values * power).round() / power


@pytest.mark.parametrize(
    ("change", "origin"),
    [
        (lambda x: x.round(1), "published"),
        (lambda x: x.round(4), "published"),
        (lambda x: to_digits(x, 3), "published"),
        (lambda x: to_digits(har.to_physical(x), 4), "published"),
        (lambda x: har.to_physical(x).round(4), "published"),
        (lambda x: x.iloc[:, [1]], "published"),
        (lambda x: x.iloc[::-1], "other"),
        (lambda x: x.iloc[::-1, [1]], "other"),
        (lambda x: x.iloc[np.roll(np.arange(len(x)), 1)], "other"),
        (lambda x: x * 0 + np.random.default_rng(0).uniform(-1, 1, x.shape), "other"),
    ],
)
def test_only_the_published_values_are_called_published(change, origin, values, index):
    table = labelled(change(values), index).sample(frac=1, random_state=0)
    table.attrs = {}
    assert har.windows(table).attrs["origin"] == origin


def test_the_stored_fingerprints_are_fresh_and_right(uci, published, index):
    fresh = compute_fingerprints.fingerprints_table(har.load(uci))
    assert fresh == FINGERPRINTS_FILE.read_text(encoding="utf-8")
    test = (index["split"] == "test").to_numpy()
    expected = np.average(published[test], axis=0, weights=index["subject"][test])
    stored = pd.read_csv(FINGERPRINTS_FILE, comment="#")["test_by_subject"]
    np.testing.assert_allclose(stored, expected, rtol=0, atol=1e-7)


def test_the_real_files_with_no_names_at_all_give_the_published_table(uci, published, index):
    table = labelled(published.set_axis(range(561), axis=1), index)
    result = har.aggregate(har.rename(har.select(table)))
    assert result.iloc[:, 2:].equals(har.averages(uci).iloc[:, 2:])
    assert har.averages(table)["activity"].tolist() == WORDS * 30
