import pickle

import numpy as np
import pandas as pd
import pytest

import har_tidy as har
from tests.copies import WORDS
from tests.helpers import files_in


@pytest.fixture
def ax():
    from matplotlib.figure import Figure

    return Figure().subplots()


def test_the_heat_map_has_a_cell_per_activity_and_feature(demo, ax):
    assert har.plot_heatmap(har.averages(demo), ax=ax) is ax.figure
    cells = ax.images[0].get_array()
    assert cells.shape == (6, 66) and (cells[:3, 3] > 0).all() and (cells[3:, 3] < 0).all()
    assert "synthetic" in ax.get_title() and "unitless" in ax.figure.axes[1].get_ylabel()


@pytest.mark.parametrize(("units", "label"), [("physical", "(rad/s)"), ("normalized", "unitless)")])
def test_the_feature_plot_has_a_point_per_subject_and_a_true_unit(units, label, demo, ax):
    table = har.averages(demo, units=units)
    har.plot_feature(table, "tBodyGyro-std()-X", ax=ax)
    walking = table.loc[table["activity"] == "WALKING", "time_body_angular_velocity_std_x"]
    assert ax.collections[0].get_offsets()[:, 1].tolist() == walking.tolist()
    assert ax.get_ylabel().endswith(label)


def test_the_feature_plot_never_guesses_a_unit(demo, ax):
    table = har.averages(demo)
    with pytest.raises(har.HarTidyError, match="is in normalized units"):
        har.plot_feature(table, units="physical", ax=ax)
    table.attrs = {}
    har.plot_feature(table, ax=ax)
    assert "scale unknown" in ax.get_ylabel() and "unitless" not in ax.get_ylabel()


def test_the_signal_plot_draws_the_subjects_own_samples(demo, ax):
    signals = har.inertial_signals(demo)
    har.plot_signals(signals, signal="body_gyro", subject=3, ax=ax)
    rows = signals.labels.query("subject == 3 and activity == 'WALKING'").index
    assert len(ax.lines) == 18 and "rad/s" in ax.get_ylabel()
    assert any(np.array_equal(ax.lines[1].get_ydata(), signals[row, :, 7]) for row in rows)
    with pytest.raises(har.HarTidyError, match="no subject 31"):
        har.plot_signals(signals, subject=31)


@pytest.mark.parametrize("name", ["plot_heatmap", "plot_feature", "plot_signals"])
def test_a_plot_takes_a_source_and_makes_its_own_figure(name, demo):
    figure = pickle.loads(pickle.dumps(getattr(har, name)(demo)))
    assert figure.axes[0].get_xlabel() and figure.axes[0].get_ylabel()


def test_the_command_writes_pngs_and_does_without_missing_signals(demo, narrow, cli):
    result = cli("plot", demo)
    assert result.status == 0 and result.err.count("Source:") == 1
    pictures = files_in("plots")
    assert sorted(pictures) == ["feature.png", "heatmap.png", "signals.png"]
    assert all(data.startswith(b"\x89PNG") for data in pictures.values())
    assert "No signals.png" in cli("plot", narrow.root, "--out", "few").err
    assert len(files_in("few")) == 2


@pytest.mark.parametrize(
    ("units", "label", "shape"), [("physical", "(g)", "long"), ("normalized", "unitless)", "wide")]
)
def test_the_plots_take_a_table_from_a_file_and_label_its_true_unit(
    units, label, shape, stand_in, ax
):
    har.averages(stand_in, units=units, shape=shape, names="camel").to_csv("table.csv")
    table = pd.read_csv("table.csv").rename(columns={"activity": "Activity"}).set_index("subject")
    har.plot_feature(table, ax=ax)
    assert ax.get_ylabel().endswith(label)
    assert [tick.get_text() for tick in ax.get_xticklabels()][::5] == ["WALKING", "LAYING"]
    assert ax.get_ylabel().startswith("tBodyAccMagMean")
    har.plot_heatmap(table, ax=ax)
    assert ax.get_xticklabels()[3].get_text() == "tBodyAccStdX"
    assert ax.images[0].get_array().shape == (6, 66)
    assert [tick.get_text() for tick in ax.get_yticklabels()] == WORDS


@pytest.mark.parametrize(
    ("channels", "axes", "unit"),
    [
        (["total_acc_x"], ["X"], "(g)"),
        (["body_gyro_z"], ["Z"], "(rad/s)"),
        (["body_gyro_x", "body_acc_z", "body_acc_y"], ["Y", "Z"], "Body acceleration (g)"),
    ],
)
def test_the_signal_plot_draws_the_channels_that_there_are(channels, axes, unit, demo, ax):
    signals = har.inertial_signals(demo, channels=channels)
    har.plot_signals(signals, ax=ax)
    assert [text.get_text() for text in ax.get_legend().get_texts()] == axes
    assert len(ax.lines) == 6 * len(axes) and ax.get_ylabel().endswith(unit)
    assert (signals.values[:, :, -1] == ax.lines[0].get_ydata()).all(axis=1).any()


def test_a_signal_that_was_not_loaded_is_not_blamed_on_the_phone(demo, ax):
    signals = har.inertial_signals(demo, channels=["total_acc_x"])
    with pytest.raises(har.HarTidyError, match="no body_gyro, but only total_acc_x"):
        har.plot_signals(signals, signal="body_gyro", ax=ax)
