"""Is it the published data? The stand-in has its labels, and its means for each of them."""

import numpy as np
import pytest

import har_tidy as har


@pytest.fixture
def windows(stand_in_windows):
    return stand_in_windows


def origin_of(table, **options):
    table = table.copy()
    table.attrs = {}
    return har.windows(table, **options).attrs["origin"]


def with_values(table, values):
    table = table.copy()
    table.iloc[:, 3:] = values
    return table


@pytest.mark.parametrize(
    "change",
    [
        lambda t: t.round(3),
        lambda t: t.sample(frac=1, random_state=0),
        lambda t: t.iloc[:, [0, 1, 9, 4]],
        lambda t: t.astype(dict.fromkeys(t.columns[3:], "float32")),
        har.to_physical,
    ],
)
def test_it_is_known_when_rounded_shuffled_cut_or_converted(change, windows):
    assert origin_of(change(windows)) == "published"


def test_one_split_is_known_alone(windows):
    assert origin_of(windows[windows["split"] == "test"], split="test") == "published"


def shuffled_within(table, key):
    values = table.iloc[:, 3:].to_numpy().copy()
    for rows in table.groupby([key, "split"], observed=True).indices.values():
        values[rows] = values[np.random.default_rng(0).permutation(rows)]
    return values


@pytest.mark.parametrize(
    "values",
    [
        lambda t: np.random.default_rng(0).uniform(-1, 1, (len(t), 66)),
        lambda t: shuffled_within(t, "activity"),
        lambda t: shuffled_within(t, "subject"),
        lambda t: t.iloc[:, [*range(3, 67), 68, 67]].to_numpy(),
    ],
)
def test_the_published_labels_over_other_values_are_not_the_published_data(values, windows, caplog):
    book = har.code_book(with_values(windows, values(windows)))
    assert "This is not the published data set" in book and "Subject 25" not in book
    assert "the published labels but not the published values" in caplog.text


@pytest.mark.parametrize(("edited", "other"), [("train", "test"), ("test", "train")])
def test_edited_labels_are_noticed_in_either_split(edited, other, windows, caplog):
    table = windows.copy()
    table.loc[(table["split"] == edited) & (table["activity"] == "SITTING"), "activity"] = "LAYING"
    har.averages(table)
    said = "split has the published number of windows but not the published labels"
    assert f"The {edited} {said}" in caplog.text and f"The {other} {said}" not in caplog.text
    assert "not the published values" not in caplog.text
