"""The steps on DataFrames that har_tidy did not make."""

import io
import random
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import har_tidy as har
from tests.copies import FORMS, SPELLINGS, WORDS, frame, tiny_frame, words
from tests.helpers import MEAN_STD, in_turn

PAIR = ["subject", "activity"]
STD_X = "time_body_acceleration_std_x"


def through_csv(table):
    return pd.read_csv(io.StringIO(table.to_csv(index=False)))


@pytest.fixture(scope="module")
def windows(demo):
    return har.windows(demo)


@pytest.mark.parametrize("form", FORMS)
def test_each_copy_gives_the_right_averages(form, tiny):
    table = through_csv(tiny_frame(tiny, form))
    assert har.select(table).shape == (37, 68)
    for features, places in (("mean-std", MEAN_STD), ("all", range(561))):
        result = har.aggregate(har.rename(har.select(table, features)))
        assert list(result.columns) == [*PAIR, *har.variables(features=features)["name"]]
        tiny.assert_right(result.assign(activity=WORDS[:3] * 3), places)


@pytest.mark.parametrize(
    ("form", "labels"),
    [("kaggle", WORDS[:3]), ("tutorial", [1, 2, 3]), ("samsung", ["walk", "walkup", "walkdown"])],
)
def test_labels_and_codes_keep_their_values_and_come_in_code_order(form, labels, narrow):
    result = har.aggregate(har.rename(through_csv(tiny_frame(narrow, form))))
    assert result.shape == (9, 14) and result["activity"].tolist() == labels * 3


def test_rename_names_the_keys_and_leaves_row_numbers_and_copies(tiny):
    names = har.rename(tiny_frame(tiny, "tutorial").reset_index()).columns
    assert [names[0], *names[-3:]] == ["index", "subject", "activity", "ActivityName"]


@pytest.mark.parametrize("dtype", [str, object, "category", "string"])
def test_text_is_sorted_by_code_and_number(dtype, windows):
    result = har.aggregate(
        windows.astype({"subject": str, "activity": str}).astype({"activity": dtype})
    )
    assert result["activity"].tolist() == WORDS * 30
    assert result["subject"].unique().tolist() == [str(number) for number in range(1, 31)]


def test_a_chosen_order_of_categories_is_kept(windows, tiny):
    backwards = windows.assign(activity=windows["activity"].cat.reorder_categories(WORDS[::-1]))
    assert har.aggregate(backwards)["activity"][:6].tolist() == WORDS[::-1]
    tiny.write("activity_labels.txt", "1 LAYING\n2 SITTING\n3 WALKING\n")
    assert har.averages(tiny.root)["activity"][:3].tolist() == ["LAYING", "SITTING", "WALKING"]


def test_copies_of_a_key_that_disagree_are_refused(tiny):
    table = tiny_frame(tiny, "merged with ids")
    with pytest.raises(har.HarTidyError, match=r"activity and activity_id .* disagree"):
        har.aggregate(table.assign(activity_id=np.roll(table["activity_id"], 1)))


def test_two_spellings_of_an_activity_are_pooled_with_a_warning(tiny, caplog):
    table = har.select(tiny_frame(tiny))
    both = pd.concat([table, table.assign(Activity=table["Activity"].str.lower())])
    tiny.assert_right(har.aggregate(both))
    assert "Pooled labels that spell one activity" in caplog.text
    assert "'WALKING' and 'walking'" in caplog.text


VALUES = np.random.default_rng(0).uniform(-1, 1, (24, 561))
SUBJECTS, CODES = [10, 2] * 12, [code for code in (6, 3, 1, 5, 2, 4) for _ in range(4)]


@pytest.mark.parametrize("features", ["mean-std", "all"])
@pytest.mark.parametrize(
    ("spelling", "subject", "activity", "in_index"),
    in_turn(
        [name for name in SPELLINGS if name != "published"],
        ["subject", "Subject", "subject_id", "Volunteer ID"],
        ["activity", "Activity", "ActivityName", "label"],
        [[0], [0, 1], [], [1], []],
    ),
)
def test_spelling_order_and_index_never_change_the_result(
    spelling, subject, activity, in_index, features
):
    table = frame(VALUES, SPELLINGS[spelling], **{subject: SUBJECTS, activity: words(CODES)})
    dice = random.Random(spelling + features)
    table = table.iloc[dice.sample(range(24), 24), dice.sample(range(563), 563)]
    if in_index:
        table = table.set_index([(subject, activity)[place] for place in in_index])

    result = har.aggregate(har.rename(har.select(table, features)))

    names = har.variables(features=features)["name"]
    places = MEAN_STD if features == "mean-std" else range(561)
    pairs = [(s, code) for s in (2, 10) for code in range(1, 7)]
    rows = [(np.array(SUBJECTS) == s) & (np.array(CODES) == code) for s, code in pairs]
    assert sorted(result.columns) == sorted([*PAIR, *names])
    assert result[PAIR].to_numpy().tolist() == [[s, WORDS[code - 1]] for s, code in pairs]
    expected = [VALUES[own][:, places].mean(axis=0) for own in rows]
    np.testing.assert_allclose(result[names], expected, rtol=0, atol=1e-15)


@pytest.mark.parametrize("features", ["mean-std", "all"])
@pytest.mark.parametrize("step", [har.select, har.rename, har.aggregate, har.to_physical])
def test_a_result_can_be_changed_with_no_warning_and_no_effect_on_the_input(step, features, tiny):
    table = through_csv(har.load(tiny.root, features=features))
    before = table.copy()
    result = step(table)
    result.iloc[0, 3] = 9.0
    result.loc[0, "subject"] = 99
    result["new"] = 1
    result.index.name = "row"
    pd.testing.assert_frame_equal(table, before)


@pytest.mark.parametrize("in_index", [[], [*PAIR, "variable"]])
def test_the_steps_work_on_the_long_shape(in_index, narrow):
    long = through_csv(har.averages(narrow.root, features="all", names="original", shape="long"))
    long = long.set_index(in_index) if in_index else long
    result = long.pipe(har.select).pipe(har.to_physical).pipe(har.rename)
    expected = har.averages(narrow.root, units="physical", shape="long").astype({"activity": str})
    flat = result.reset_index(drop=not in_index)
    pd.testing.assert_frame_equal(flat, expected, check_dtype=False, rtol=1e-12)
    assert list(har.aggregate(result).columns) == [*PAIR, *har.variables()["name"][:6]]


def test_long_windows_are_not_pooled_in_silence(windows):
    with pytest.raises(har.HarTidyError, match="more than once"):
        har.aggregate(windows.drop(columns="split").melt(PAIR))


def test_features_takes_one_name(tiny):
    tiny.assert_right(har.averages(tiny.root, features="tBodyAccStdX"), [3])
    assert "the listed features" in har.code_book(tiny.root, features=STD_X)
    table = tiny_frame(tiny, "samsung")
    assert har.select(table, "tBodyAcc-std()-X").columns[2] == "tBodyAcc.std...X"
    assert har.select(table, "fBodyAcc.bandsEnergy...1.8").shape[1] == 3
    with pytest.raises(har.HarTidyError, match="names three features"):
        har.averages(tiny.root, features="fBodyAcc-bandsEnergy()-1,8")
    with pytest.raises(har.HarTidyError, match=r"Did you mean 'tBodyAcc-mean\(\)-X'"):
        har.averages(tiny.root, features="tBodyAcc-maen()-X")


def test_a_normalised_table_with_no_negative_value_is_not_refused():
    table = pd.DataFrame({"tBodyAcc-std()-X": [0.1, 0.3], "tBodyAccJerk-std()-X": [0.2, 1.4]})
    assert har.to_physical(table).shape == (2, 2)


def test_write_writes_the_keys_of_the_index(windows, caplog):
    means = windows.groupby(PAIR, observed=True).mean(numeric_only=True)
    for suffix, read in (("csv", pd.read_csv), ("parquet", pd.read_parquet)):
        written = read(har.write(means, f"means.{suffix}"))
        assert written.shape == (180, 68) and written["activity"].tolist() == WORDS * 30
    assert pd.read_csv(har.write(windows.set_index("subject", drop=False), "t.csv")).shape[1] == 69
    har.write(windows.sample(5, random_state=0), "rows.csv")
    assert not caplog.records


def test_write_warns_of_any_other_index(windows, caplog):
    assert pd.read_csv(har.write(windows.describe(), "summary.csv")).shape == (8, 67)
    assert "The index was not written" in caplog.text


@pytest.mark.parametrize(
    ("suffix", "expected"),
    [
        ("csv", "x,flag\n-0.0173,True\n-2,False\n'-text,True\nNA,False\nTrue,True\n"),
        ("txt", '"x" "flag"\n-0.0173 TRUE\n-2 FALSE\n"-text" TRUE\nNA FALSE\nTRUE TRUE\n'),
    ],
)
def test_in_a_mixed_column_only_text_is_escaped(suffix, expected):
    table = pd.DataFrame({"x": [-0.0173, -2, "-text", None, True], "flag": np.arange(5) % 2 == 0})
    assert har.write(table, f"t.{suffix}").read_bytes().decode() == expected
    with pytest.raises(har.HarTidyError, match="one type of value"):
        har.write(table, "t.parquet")
    assert not Path("t.parquet").exists()


def test_write_spells_a_one_level_multiindex_and_infinity_as_r_does():
    table = pd.DataFrame([[1, np.inf, -np.inf]], columns=[["subject", "a", "b"]])
    assert har.write(table, "t.txt").read_text() == '"subject" "a" "b"\n1 Inf -Inf\n'
    assert har.write(table.astype(object), "t.csv").read_text() == "subject,a,b\n1,Inf,-Inf\n"
    assert list(pd.read_parquet(har.write(table, "t.parquet"))) == ["subject", "a", "b"]


def test_a_melted_table_keeps_its_numbers(windows):
    text = har.write(har.aggregate(windows).melt("subject"), "t.csv").read_text()
    assert "'" not in text and ",-0." in text


@pytest.mark.parametrize(
    "call",
    [
        lambda t: har.select("train.csv"),
        lambda t: har.select(t, 5),
        lambda t: har.select(t, None),
        lambda t: har.rename(t.to_numpy()),
        lambda t: har.rename(t, {"a": "b"}),
        lambda t: har.aggregate(t[STD_X]),
        lambda t: har.aggregate(t.groupby("subject")),
        lambda t: har.to_physical(None),
        lambda t: har.to_physical(t.assign(**{STD_X: "text"})),
        lambda t: har.write("t.csv", t),
        lambda t: har.write(t, io.StringIO()),
        lambda t: har.averages(t[STD_X]),
        lambda t: har.run(format=5),
        lambda t: har.check([1, 2]),
        lambda t: har.plot_feature(t, [STD_X]),
        lambda t: har.plot_heatmap(t, ax="left"),
        lambda t: har.plot_signals(t),
    ],
)
def test_a_wrong_type_of_argument_gets_our_error(call, windows):
    with pytest.raises(har.HarTidyError):
        call(windows)
