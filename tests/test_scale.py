"""Which scale is a table on? Each answer, and what the steps, a source and the plots do with it."""

import numpy as np
import pytest

import har_tidy as har
from har_tidy.catalog.scale import detect_scale

PAIR = ["subject", "activity"]
STD_X = "time_body_acceleration_std_x"
RESCALINGS = {
    "z-scores": lambda x: (x - x.mean()) / x.std(),
    "0 to 1": lambda x: (x - x.min()) / (x.max() - x.min()),
    "0 to 1, fitted on a part": lambda x: (x - x[::9].min()) / (x[::9].max() - x[::9].min()),
    "plus 1": lambda x: x + 1,
    "halved and shifted": lambda x: (x + 1) / 2,
    "per cent": lambda x: 100 * x,
}


@pytest.fixture(scope="module")
def windows(demo):
    return har.windows(demo)


@pytest.fixture(params=RESCALINGS)
def rescaled(request, windows):
    table = windows.copy()
    table.iloc[:, 3:] = RESCALINGS[request.param](table.iloc[:, 3:])
    assert table.attrs["units"] == "normalized"  # pandas keeps them, although they are now false
    return table


@pytest.fixture
def ax():
    from matplotlib.figure import Figure

    return Figure().subplots()


def forgetful(table):
    table = table.copy()
    table.attrs = {}
    return table


def test_to_physical_refuses_a_rescaled_table_and_says_why(rescaled):
    averages = har.aggregate(rescaled)
    for table in (rescaled, averages, har.aggregate(rescaled, "long")):
        for given in (table, forgetful(table)):
            with pytest.raises(har.HarTidyError, match=r"fit neither.*z-scores"):
                har.to_physical(given)


def test_a_rescaled_source_is_averaged_as_it_is_and_claims_no_unit(rescaled, caplog):
    table = forgetful(rescaled)
    expected = table.drop(columns="split").groupby(PAIR, observed=True).mean()
    np.testing.assert_allclose(har.averages(table).iloc[:, 2:], expected)
    assert "fit neither" in caplog.text and "is in physical units" not in caplog.text
    book = har.code_book(table)
    assert "| unitless |" not in book and "| g |" not in book and "| unknown |" in book
    for features in ("mean-std", "tBodyAcc-mean()-Y"):
        with pytest.raises(har.HarTidyError, match="fit neither"):
            har.averages(table, units="physical", features=features)


def test_rescaled_files_in_ucis_layout_claim_no_unit_either(tiny):
    for split, rows in tiny.rows.items():
        lines = (" ".join(str(100 * value) for value in row[2]) + "\n" for row in rows)
        tiny.write(f"{split}/X_{split}.txt", "".join(lines))
    with pytest.raises(har.HarTidyError, match="fit neither"):
        har.averages(tiny.root, units="physical")


def test_a_plot_of_a_rescaled_table_says_that_the_scale_is_unknown(rescaled, ax):
    har.plot_feature(rescaled, STD_X, ax=ax)
    assert ax.get_ylabel().endswith("scale unknown)")
    with pytest.raises(har.HarTidyError, match="not in physical units"):
        har.plot_feature(rescaled, STD_X, units="physical", ax=ax)


@pytest.mark.parametrize("rescaling", ["z-scores", "0 to 1"])
def test_one_rescaled_column_is_enough(rescaling, windows):
    assert detect_scale(RESCALINGS[rescaling](forgetful(windows)[[STD_X]])) == "other"


def jogging(swing, units):
    seconds = np.arange(1500)[:, None] / 50
    noise = np.random.default_rng(0).normal(0, 0.15, (2, 1500, 3))
    waves = np.sin(2 * np.pi * 2.7 * seconds + [0, 1, 2]) * [1, 0.5, 0.5]
    acceleration = [1, 0, 0] + swing * (waves + noise[0])
    return har.extract_features(acceleration, 2 * swing * (waves + noise[1]), units=units)


@pytest.mark.parametrize("swing", [1.2, 2])
@pytest.mark.parametrize("features", ["mean-std", "all"])
def test_a_vigorous_recording_keeps_working_on_either_scale(swing, features, caplog):
    normalised, physical = (
        forgetful(har.select(jogging(swing, units), features))
        for units in ("normalized", "physical")
    )
    assert normalised[STD_X].min() > 1.3
    caplog.clear()
    np.testing.assert_allclose(har.to_physical(normalised), physical, atol=1e-9)
    assert detect_scale(physical) == "physical" and not caplog.records


def test_a_conversion_that_the_values_cannot_confirm_is_mentioned(demo, caplog):
    table = har.averages(demo, features="tBodyAcc-mean()-Y")
    har.to_physical(table)
    assert not caplog.records
    assert har.to_physical(forgetful(table)).equals(har.to_physical(table))
    assert "do not show whether they are normalised" in caplog.text


@pytest.mark.parametrize("moving", ["accelerometer", "gyroscope"])
@pytest.mark.parametrize("features", ["mean-std", "all"])
def test_a_recording_in_which_only_one_sensor_moves_is_physical(moving, features):
    noise = np.random.default_rng(0).normal(0, 0.5, (1500, 3))
    shaking, turning = (noise, 0 * noise) if moving == "accelerometer" else (0 * noise, 4 * noise)
    table = har.extract_features(shaking + np.array([1, 0, 0]), turning, units="physical")
    assert detect_scale(forgetful(har.select(table, features))) == "physical"
