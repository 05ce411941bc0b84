"""A unit is claimed only where it is established. Anywhere else, the user is told."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import har_tidy as har
from tests.copies import doubts

PAIR = ["subject", "activity"]
STD_X = "time_body_acceleration_std_x"
MEANS = [f"tBodyAcc-mean()-{axis}" for axis in "XYZ"]
ASSUMED = "do not show whether they are normalised"
RULED_OUT = {
    "z-scores": lambda x: (x - x.mean()) / x.std(),
    "scikit-learn's z-scores": lambda x: (x - x.mean()) / x.std(ddof=0),
    "0 to 1": lambda x: (x - x.min()) / (x.max() - x.min()),
}
NOT_RULED_OUT = {
    "halved": lambda x: x / 2,
    "negated": lambda x: -x,
    "shrunk about the mean": lambda x: (x + x.mean()) / 2,
}


@pytest.fixture(scope="module")
def tables(demo):
    features = [STD_X, *MEANS]
    return {u: har.windows(demo, features=features, units=u) for u in ("normalized", "physical")}


def changed(windows, change):
    table = windows.copy()
    table.iloc[:, 3:] = change(table.iloc[:, 3:])
    assert table.attrs["units"] == windows.attrs["units"]  # pandas keeps what is now false
    return table


def through_csv(table):
    table.to_csv("t.csv", index=False)
    return pd.read_csv("t.csv")


def through_parquet(table):
    table.to_parquet("t.parquet")
    return pd.read_parquet("t.parquet")


def label_of(table, **options):
    return har.plot_feature(table, STD_X, ax=Figure().subplots(), **options).axes[0].get_ylabel()


KEEPS = {
    "whole": lambda t: t,
    "one feature": lambda t: t[[*PAIR, STD_X]],
    "one activity": lambda t: t[t["activity"] == "WALKING"],
    "one row": lambda t: t.iloc[[5]],
    "shuffled and renamed": lambda t: har.rename(t.sample(frac=1, random_state=0), "camel"),
    "averages of some rows": lambda t: har.aggregate(t.head(40)),
    "some long averages": lambda t: har.aggregate(t, "long").head(12),
    "Parquet": lambda t: through_parquet(t.sort_values(STD_X)),
    "pickle": lambda t: pickle.loads(pickle.dumps(t)),
}


@pytest.mark.parametrize("keep", KEEPS)
def test_our_own_table_stays_known(keep, tables, caplog):
    normalised, physical = (KEEPS[keep](table) for table in tables.values())
    assert label_of(normalised).endswith("unitless)") and label_of(physical).endswith("(g)")
    found, expected = har.to_physical(normalised).iloc[:, -1], physical.iloc[:, -1]
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-12)
    with pytest.raises(har.HarTidyError, match="already in physical units"):
        har.to_physical(physical)
    assert not caplog.records


@pytest.mark.parametrize("change", NOT_RULED_OUT)
def test_a_changed_table_gets_no_unit_and_is_converted_with_one_warning(change, tables, caplog):
    table = changed(tables["normalized"], NOT_RULED_OUT[change])
    for given in (table, har.aggregate(table, "long")):
        assert label_of(given).endswith("scale unknown)")
        caplog.clear()
        converted = har.to_physical(given)
        (warning,) = caplog.messages
        assert ASSUMED in warning and 'scale="normalized"' in warning
        assert har.to_physical(given, scale="normalized").equals(converted)
        assert caplog.messages == [warning]


def test_another_statistic_of_the_windows_gets_no_unit(tables, caplog):
    spreads = tables["normalized"].groupby(PAIR, observed=True)[[STD_X]].std().reset_index()
    spreads.attrs = tables["normalized"].attrs  # as pandas 3 leaves them
    assert label_of(spreads).endswith("scale unknown)")
    assert har.to_physical(spreads).shape == (180, 3) and ASSUMED in caplog.text

    spreads.attrs = {}  # as pandas 2.2 does
    assert label_of(spreads).endswith("scale unknown)")
    with pytest.raises(har.HarTidyError, match="already in physical units"):
        har.to_physical(spreads)


def test_one_changed_column_leaves_the_others_known(tables, caplog):
    table = tables["normalized"].assign(time_body_acceleration_mean_x=0.5)
    assert label_of(table).endswith("unitless)")
    har.to_physical(table)
    assert ASSUMED in caplog.text


def test_attrs_that_a_user_set_establish_nothing(tables):
    table = through_csv(tables["normalized"])
    table.attrs = {"units": "physical", "scale": "physical"}
    assert label_of(table).endswith("scale unknown)")


@pytest.mark.parametrize("change", RULED_OUT)
def test_z_scores_and_values_from_0_to_1_are_averaged_but_not_converted(change, tables, caplog):
    table = changed(tables["normalized"], RULED_OUT[change])
    for given in (table, through_csv(table.round(4)), har.aggregate(table), table[[*PAIR, STD_X]]):
        with pytest.raises(har.HarTidyError, match=r"fit neither.*z-scores"):
            har.to_physical(given)
        assert label_of(given).endswith("scale unknown)")
    with pytest.raises(har.HarTidyError, match="not in physical units"):
        label_of(table, units="physical")

    expected = table.drop(columns="split").groupby(PAIR, observed=True).mean()
    np.testing.assert_allclose(har.averages(table).iloc[:, 2:], expected)
    assert "fit neither" in caplog.text and "is in physical units" not in caplog.text
    with pytest.raises(har.HarTidyError, match="fit neither"):
        har.averages(table, units="physical")


@pytest.mark.parametrize(("units", "label"), [("normalized", "unitless)"), ("physical", "(g)")])
def test_the_published_data_is_known_without_attrs_or_keys(units, label, stand_in, caplog):
    windows = har.windows(stand_in, features=STD_X, units=units)
    averages = through_csv(har.aggregate(windows))
    for table in (through_csv(windows), averages, through_csv(windows.query("split == 'test'"))):
        assert label_of(table).endswith(label)
    assert label_of(averages.assign(**{STD_X: averages[STD_X] / 2})).endswith("scale unknown)")
    if units == "normalized":
        har.to_physical(through_csv(windows[[STD_X]]))
    assert not caplog.records


def test_the_user_may_state_the_scale_but_not_against_what_is_known(tables, caplog):
    physical = through_csv(tables["physical"])
    assert label_of(physical, scale="physical").endswith("(g)")
    assert label_of("t.csv", scale="physical", units="physical").endswith("(g)")
    with pytest.raises(har.HarTidyError, match="already in physical units"):
        har.to_physical(physical, scale="physical")
    found = har.windows(physical, scale="physical")
    np.testing.assert_allclose(found.iloc[:, 3:], tables["normalized"].iloc[:, 3:], atol=1e-12)
    assert not caplog.records
    for function in (har.to_physical, har.averages, label_of):
        with pytest.raises(har.HarTidyError, match="is in physical units, and not in normalized"):
            function(tables["physical"], scale="normalized")
        with pytest.raises(har.HarTidyError, match="Did you mean 'physical'"):
            function(physical, scale="physcal")


def test_a_source_on_an_unknown_scale_is_averaged_with_no_claim(tiny, cli, caplog):
    book = har.code_book(tiny.root)
    assert "scale of the features is unknown" in book and "unitless" not in book
    assert not caplog.records
    assert cli("run", tiny.root, "--units", "physical").err.count(ASSUMED) == 1
    assert ASSUMED not in cli("run", tiny.root, "--units", "physical", "--scale", "normalized").err


def test_a_source_that_cannot_be_normalised_is_told_how_to_say_what_it_is(tables, caplog):
    har.averages(changed(tables["normalized"], lambda x: 100 * x))
    (warning,) = doubts(caplog)
    assert "outside [-1, 1]" in warning and 'scale="physical"' in warning


def test_a_parquet_file_of_three_physical_means_is_not_converted_twice(demo, caplog):
    har.write(har.windows(demo, features=MEANS, units="physical"), "t.parquet")
    expected = har.averages(demo, features=MEANS, units="physical")
    pd.testing.assert_frame_equal(har.averages("t.parquet", units="physical"), expected, atol=1e-12)
    assert ASSUMED not in caplog.text


def test_our_data_package_states_the_scale_until_the_table_is_rewritten(demo, caplog):
    har.run(demo, features=STD_X, windows=True, format="csv")
    path, package = Path("data/tidy_windows.csv"), Path("data/datapackage.json")
    har.averages(path, units="physical")
    assert not caplog.records

    text = package.read_text(encoding="utf-8")
    earlier = json.loads(text)
    del earlier["resources"][1]["bytes"]  # as earlier releases wrote it
    package.write_text(json.dumps(earlier), encoding="utf-8")
    har.averages(path, units="physical")
    assert not caplog.records

    package.write_text(text, encoding="utf-8")
    table = pd.read_csv(path)
    table.assign(**{STD_X: table[STD_X] / 3}).to_csv(path, index=False)
    har.averages(path, units="physical")
    assert ASSUMED in caplog.text


def test_a_vigorous_recording_is_known_on_either_scale(caplog):
    seconds = np.arange(1500)[:, None] / 50
    waves = np.sin(2 * np.pi * 2.7 * seconds + [0, 1, 2]) * [1, 0.5, 0.5]
    waves += np.random.default_rng(0).normal(0, 0.15, waves.shape)
    normalised, physical = (
        har.select(har.extract_features([1, 0, 0] + 2 * waves, 4 * waves, units=units))
        for units in ("normalized", "physical")
    )
    assert normalised[STD_X].min() > 1.3
    caplog.clear()
    np.testing.assert_allclose(har.to_physical(normalised), physical, atol=1e-9)
    with pytest.raises(har.HarTidyError, match="already in physical units"):
        har.to_physical(physical)
    assert not caplog.records
