import pytest

import har_tidy as har
from har_tidy.options import CHOICES
from tests.feature_list import FEATURES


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


@pytest.mark.parametrize("style", CHOICES["names"])
def test_every_feature_has_the_expected_name_in_each_style(style):
    names = har.variables(features="all", names=style)["name"]
    assert names.tolist() == [getattr(feature, style) for feature in FEATURES]
