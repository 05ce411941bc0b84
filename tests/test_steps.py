"""load, select, rename and aggregate."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import har_tidy as har
from har_tidy.options import CHOICES
from tests.helpers import LABELS


def test_load_stacks_train_on_test_and_loses_no_column(tiny):
    table = har.load(tiny.root)
    expected = [
        [s, LABELS[code], split, *x] for split, rows in tiny.rows.items() for s, code, x in rows
    ]
    assert table.to_numpy().tolist() == expected
    assert table.columns.is_unique and table["subject"].dtype == "int64"
    assert table["activity"].cat.categories.tolist() == list(LABELS.values())


def test_the_piped_steps_are_the_pipeline(tiny):
    piped = har.load(tiny.root).pipe(har.select).pipe(har.rename).pipe(har.aggregate)
    tiny.assert_right(piped)
    pd.testing.assert_frame_equal(piped, har.averages(tiny.root))


def test_the_steps_work_in_another_order_and_leave_their_input_alone(tiny):
    loaded = har.load(tiny.root)
    before = loaded.copy()
    table = loaded.pipe(har.rename, "dotted").pipe(har.aggregate).pipe(har.to_physical)
    table = table.pipe(har.select).pipe(har.rename)
    pd.testing.assert_frame_equal(table, har.averages(tiny.root, units="physical"))
    pd.testing.assert_frame_equal(loaded, before)


@pytest.mark.parametrize(
    ("features", "count"), list(zip(CHOICES["features"], (66, 79, 86, 561), strict=True))
)
def test_each_selection_has_its_size(features, count, tiny):
    assert har.windows(tiny.root, features=features).shape == (18, count + 3)
    assert len(har.variables(features=features)) == count


def test_features_may_be_listed_in_any_style(tiny):
    listed = iter(["angle_z_to_gravity", "tBodyAccStdX", "fBodyAcc-bandsEnergy()-1,8-Y"])
    tiny.assert_right(har.averages(tiny.root, features=listed), [3, 316, 560])


@pytest.mark.parametrize("style", CHOICES["names"])
def test_every_style_gives_561_distinct_names(style):
    assert har.variables(features="all", names=style)["name"].nunique() == 561


def test_descriptive_names_are_short_identifiers():
    names = har.variables(features="all")["name"]
    assert (
        names.str.fullmatch("[a-z0-9_]{1,63}").all() and not names.str.contains("body_body").any()
    )
    assert set(names) >= {
        "frequency_body_angular_velocity_band_energy_1_8_z",
        "time_gravity_acceleration_correlation_xy",
        "time_body_acceleration_ar_coefficient_1_x",
        "frequency_body_acceleration_peak_bin_x",
    }


def test_a_function_can_name_the_features_but_not_two_alike(tiny):
    assert har.averages(tiny.root, names=lambda feature: f"v{feature.number}").columns[8] == "v41"
    with pytest.raises(har.HarTidyError, match="gave 'mean' for"):
        har.averages(tiny.root, names=lambda feature: feature.statistic)


def test_the_long_shape_holds_the_same_values(tiny):
    long = har.averages(tiny.root, shape="long")
    assert long.columns.tolist() == ["subject", "activity", "variable", "average"]
    wide = long.pivot(index=["subject", "activity"], columns="variable", values="average")
    tiny.assert_right(wide[har.variables()["name"]].reset_index())


@pytest.mark.parametrize(
    ("options", "nearest"),
    [
        ({"features": "mean_std"}, "mean-std"),
        ({"features": ["tBodyAcc-maen()-X"]}, "tBodyAcc-mean()-X"),
        ({"names": "camelCase"}, "camel"),
        ({"units": "normalised"}, "normalized"),
        ({"shape": "Long"}, "long"),
        ({"split": "training"}, "train"),
    ],
)
def test_a_misspelling_gets_the_nearest_choice(options, nearest, tiny):
    with pytest.raises(har.HarTidyError) as error:
        har.averages(tiny.root, **options)
    assert f"Did you mean {nearest!r}?" in str(error.value)


@pytest.fixture(scope="module")
def windows(demo):
    return har.windows(demo)


@settings(max_examples=25)
@given(st.integers(0, 2**32 - 1))
def test_shuffling_the_windows_changes_the_averages_by_rounding_at_most(windows, seed):
    shuffled = har.aggregate(windows.sample(frac=1, random_state=seed))
    pd.testing.assert_frame_equal(shuffled, har.aggregate(windows), rtol=0, atol=1e-15)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.drop(columns="subject"), "no column subject"),
        (lambda t: t.assign(note="text"), "Cannot average note"),
        (lambda t: t.assign(gap=np.nan), "missing values in gap"),
        (lambda t: t.assign(subject=t["subject"].where(t.index > 0)), "missing values in subject"),
    ],
)
def test_aggregate_skips_nothing_silently(change, message, windows):
    with pytest.raises(har.HarTidyError, match=message):
        har.aggregate(change(windows))


def test_results_pickle(demo, windows):
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(windows)), windows)
    report = har.check(har.aggregate(windows).head(9), demo)
    assert pickle.loads(pickle.dumps(report)) == report
    signals = har.inertial_signals(demo)
    assert np.array_equal(pickle.loads(pickle.dumps(signals)), signals)


def test_inertial_signals_are_row_for_row_with_the_windows(demo):
    signals, table = (
        har.inertial_signals(demo, split="test"),
        har.windows(demo, split="test", units="physical"),
    )
    assert signals.labels.equals(table.iloc[:, :3])
    spread = signals[:, :, signals.channels.index("body_gyro_y")].std(axis=1, ddof=1)
    np.testing.assert_allclose(spread, table["time_body_angular_velocity_std_y"], atol=1e-6)


def test_missing_or_short_inertial_signals_are_refused(tiny):
    with pytest.raises(har.HarTidyError, match="no Inertial Signals"):
        har.inertial_signals(tiny.root)
    tiny.write("train/Inertial Signals/total_acc_x_train.txt", ("0.5 " * 128 + "\n") * 5)
    with pytest.raises(har.HarTidyError, match="has 5 rows but the train split has 12"):
        har.inertial_signals(tiny.root)
