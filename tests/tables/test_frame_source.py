"""A DataFrame is a source, wherever the path of a table is."""

import numpy as np
import pandas as pd
import pytest

import har_tidy as har
from tests.copies import FORMS, tiny_frame
from tests.helpers import dev_tool, files_in


@pytest.mark.parametrize("form", FORMS)
def test_a_frame_gives_what_its_file_gives_and_is_left_alone(form, narrow):
    table = tiny_frame(narrow, form)
    before = table.copy()
    table.to_csv("t.csv", index=False)
    narrow.assert_right(har.averages(table, features="all"), range(12))
    pd.testing.assert_frame_equal(har.windows(table), har.windows("t.csv"))
    pd.testing.assert_frame_equal(har.load(table, split="test"), har.load("t.csv", split="test"))
    har.run(table, out="frame", units="physical")
    har.run("t.csv", out="file", units="physical")
    assert files_in("frame/data") == files_in("file/data")
    assert har.code_book(table, units="physical").encode() == files_in("frame")["CodeBook.md"]
    pd.testing.assert_frame_equal(table, before)


@pytest.mark.parametrize("form", FORMS)
def test_a_frame_of_all_561_features_gives_their_averages(form, tiny):
    tiny.assert_right(har.averages(tiny_frame(tiny, form), features="all"), range(561))


def test_the_keys_may_be_in_the_index(narrow):
    narrow.assert_right(
        har.averages(tiny_frame(narrow, "merged").set_index(["Activity", "subject"]))
    )


def test_a_frame_in_physical_units_is_put_back_without_changing_it(demo):
    physical = har.windows(demo, units="physical")
    before = physical.copy()
    pd.testing.assert_frame_equal(har.averages(physical), har.averages(demo), atol=1e-12)
    pd.testing.assert_frame_equal(physical, before)


@pytest.mark.parametrize(
    ("column", "message"),
    [(1, "column 2: expected a finite number"), (561, "column 562: expected a whole subject")],
)
def test_a_gap_is_located(column, message, tiny):
    table = tiny_frame(tiny, "merged").astype({"subject": "Int64"})
    table.iloc[4, column] = np.nan
    with pytest.raises(har.HarTidyError, match=f"The DataFrame, row 5, {message}"):
        har.averages(table)


def test_averages_and_an_empty_frame_are_no_source(tiny):
    with pytest.raises(har.HarTidyError, match=r"table of averages.*har\.check"):
        har.averages(har.averages(tiny.root))
    with pytest.raises(har.HarTidyError, match="is empty"):
        har.averages(tiny_frame(tiny).iloc[:0])


@pytest.mark.parametrize(
    "function", [har.averages, har.run, har.select, har.plot_heatmap, har.plot_feature]
)
def test_a_polars_frame_is_told_to_become_a_pandas_one(function):
    with pytest.raises(har.HarTidyError, match=r"to_pandas\(\)"):
        function(dev_tool("polars").DataFrame({"subject": [1]}))


@pytest.mark.parametrize("backend", ["numpy_nullable", "pyarrow"])
def test_every_step_plot_and_write_takes_nullable_and_arrow_types(backend, demo):
    from matplotlib.figure import Figure

    har.write(har.windows(demo).iloc[:, :36], "t.csv")
    plain, typed = pd.read_csv("t.csv"), pd.read_csv("t.csv", dtype_backend=backend)
    for step in (har.select, har.rename, har.aggregate, har.to_physical, har.averages):
        written = [pd.read_csv(har.write(step(table), "o.csv")) for table in (plain, typed)]
        pd.testing.assert_frame_equal(*written)
    images, points = [], []
    for table in (plain, typed):
        images.append(har.plot_heatmap(table, ax=Figure().subplots()).axes[0].images[0].get_array())
        ax = har.plot_feature(table, ax=Figure().subplots()).axes[0]
        points.append(ax.collections[0].get_offsets())
    np.testing.assert_allclose(*images, atol=1e-12)
    np.testing.assert_allclose(*points)
