"""A user's rows and columns stay theirs."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import har_tidy as har
from tests.copies import WORDS, doubts

PAIR = ["subject", "activity"]
STD_X = "time_body_acceleration_std_x"


@pytest.fixture(scope="module")
def all_windows(demo):
    return har.windows(demo, features=["tBodyAcc-mean()-X", STD_X])


@pytest.fixture
def windows(all_windows):
    return all_windows.copy()


@pytest.fixture
def mine(windows):
    return windows.assign(
        age=20 + windows["subject"],
        sex=np.where(windows["subject"] % 2, "f", "m"),
        predicted=np.resize(WORDS, len(windows)),
        flag=windows.index % 3 == 0,
    )


def per_pair(table, name, how="mean"):
    return table.groupby(PAIR, observed=True)[name].agg(how).tolist()


@pytest.mark.parametrize("split", ["all", "test"])
@pytest.mark.parametrize(
    "reorder",
    [
        lambda t: t.sample(frac=1, random_state=0),
        lambda t: t.sort_values(STD_X).reset_index(drop=True),
        lambda t: t.sample(frac=1, random_state=0).set_axis([7] * len(t)),
        lambda t: t.sample(frac=1, random_state=0).set_index(PAIR),
    ],
)
def test_a_models_data_has_the_order_and_the_index_of_its_frame(reorder, split, windows):
    frame = reorder(windows)
    X, y, subjects = har.model_data(frame, split=split)
    frame = frame if split == "all" else frame[frame["split"] == split]
    assert X.index.equals(frame.index) and y.index.equals(frame.index)
    rows = frame.reset_index()
    assert X[STD_X].tolist() == rows[STD_X].tolist() and y.tolist() == rows["activity"].tolist()
    assert subjects.tolist() == rows["subject"].tolist()


def test_load_and_windows_put_a_frames_train_rows_first(windows):
    frame = windows.iloc[::-1]
    for result in (har.load(frame), har.windows(frame)):
        assert result["split"].is_monotonic_increasing
        assert result.index.tolist() == list(range(len(frame)))


@pytest.mark.parametrize("heading", ["id", "index", "Unnamed: 0", "x"])
def test_only_true_row_numbers_are_dropped(heading, windows, caplog):
    counted_in_each_split = windows.groupby("split", observed=True).cumcount()
    for numbers in (windows.index, counted_in_each_split, windows["subject"]):
        assert heading not in har.aggregate(windows.assign(**{heading: numbers}))
    assert not caplog.records

    table = windows.assign(**{heading: windows.index % 7})
    assert har.aggregate(table)[heading].tolist() == pytest.approx(per_pair(table, heading))


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("activity_type", lambda t: (t["activity"].cat.codes < 3).astype(int)),
        ("activity_type", lambda t: np.where(t["activity"].cat.codes < 3, "moving", "still")),
        ("subject_code", lambda t: t["subject"] % 2),
        ("group", lambda t: np.where(t["subject"] < 16, "train", "test")),
    ],
)
def test_a_column_that_only_follows_from_a_key_is_no_copy_of_it(heading, values, windows):
    table = windows.assign(**{heading: values})
    assert har.aggregate(table)[heading].tolist() == per_pair(table, heading, "first")


def test_a_true_copy_of_a_key_is_dropped_without_a_word(windows, caplog):
    table = windows.assign(activity_type=5 - windows["activity"].cat.codes)
    assert har.aggregate(table).equals(har.aggregate(windows)) and not caplog.records


def test_aggregate_averages_numbers_keeps_what_is_constant_and_names_the_rest(mine, caplog):
    averages = har.aggregate(mine)
    assert list(averages.columns[4:]) == ["age", "sex", "flag"]
    assert averages["age"].tolist() == (20 + averages["subject"]).tolist()
    assert averages["sex"].tolist() == ["f" if n % 2 else "m" for n in averages["subject"]]
    assert averages["flag"].tolist() == pytest.approx(per_pair(mine, "flag"))
    (warning,) = caplog.messages
    assert "'predicted'" in warning and "sex" not in warning


def test_an_age_that_one_subject_did_not_give_stays_missing(mine):
    averages = har.aggregate(mine.assign(age=mine["age"].where(mine["subject"] != 2)))
    assert averages["age"].isna().tolist() == (averages["subject"] == 2).tolist()


def test_a_kept_column_labels_the_rows_of_the_long_shape_and_comes_back_from_it(mine):
    long = har.aggregate(mine.drop(columns=["age", "flag"]), "long")
    assert list(long) == [*PAIR, "sex", "variable", "average"] and len(long) == 360
    assert har.aggregate(long).equals(har.aggregate(mine.drop(columns=["age", "flag"])))


def test_to_physical_leaves_them_as_they_are(mine, windows, caplog):
    converted = har.to_physical(mine)
    assert converted[windows.columns].equals(har.to_physical(windows))
    assert converted.iloc[:, 5:].equals(mine.iloc[:, 5:]) and not caplog.records


@pytest.mark.parametrize("heading", ["tBodyAcc-wobble()-X", "score"])
def test_what_looks_like_a_feature_is_not_passed_on_unconverted(heading, windows):
    with pytest.raises(har.HarTidyError, match="Cannot give"):
        har.to_physical(windows.assign(**{heading: np.resize([-0.5, 0.25], len(windows))}))


def test_the_plots_ignore_them(mine, windows, caplog):
    mine["weight"] = np.resize([70.5, np.nan], len(mine))
    drawn = [har.plot_heatmap(t, ax=Figure().subplots()).axes[0] for t in (mine, windows)]
    assert np.array_equal(*(ax.images[0].get_array() for ax in drawn))
    har.plot_feature(mine, STD_X, ax=Figure().subplots())
    assert not caplog.records


@pytest.mark.parametrize("as_a_file", [False, True])
def test_a_source_keeps_those_of_numbers_and_does_not_check_their_range(as_a_file, mine, caplog):
    source = mine = mine.drop(columns="flag")
    if as_a_file:
        source = "mine.csv"
        mine.to_csv(source, index=False)
    X, _, _ = har.model_data(source, units="physical", scale="normalized")
    assert list(X.columns[2:]) == ["age"] and X["age"].tolist() == mine["age"].tolist()
    left_out, kept = doubts(caplog)
    assert "'sex', 'predicted'" in left_out and "Kept" in kept and "'age'" in kept
    with pytest.raises(har.HarTidyError, match="expected a finite number"):
        har.model_data(source, features=["sex"])


def test_the_heat_map_needs_no_subject(windows):
    X, y, _ = har.model_data(windows)
    means = X.groupby(y, observed=True).mean()
    expected = (means - means.mean()) / means.std()
    for table in (X.assign(activity=y), means, means.reset_index().iloc[::-1]):
        ax = har.plot_heatmap(table, ax=Figure().subplots()).axes[0]
        np.testing.assert_allclose(ax.images[0].get_array(), expected)
        assert "subjects" not in ax.get_title()
    with pytest.raises(har.HarTidyError, match="no column activity"):
        har.plot_heatmap(X)


def test_a_table_of_nothing_but_ones_own_columns_is_still_drawn_and_never_converted(windows):
    table = pd.concat([windows[PAIR], (60 + windows[STD_X]).rename("pulse")], axis="columns")
    assert har.plot_heatmap(table, ax=Figure().subplots()).axes[0].images[0].get_size() == (6, 1)
    with pytest.raises(har.HarTidyError, match="Cannot give pulse"):
        har.to_physical(table)
