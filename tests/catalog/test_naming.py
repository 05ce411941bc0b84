import re

import pytest

import har_tidy as har
from har_tidy.options import CHOICES
from har_tidy.renamer import names_of
from har_tidy.tables.spellings import features_spelled, squash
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


@pytest.mark.parametrize(
    ("original", "name"),
    [
        ("heartRate-mean()-X", "heart_rate_mean_x"),
        ("HRV_SDNN", "hrv_sdnn"),
        ("3rd moment", "feature_3rd_moment"),
        ("x2 squared", "x2_squared"),
        ("peak 2", "peak_2"),
        ("%%", "feature"),
        ("Größe", "größe"),
        ("a" * 80, "a" * 55),
        ("angle x to gravity", "angle_x_to_gravity_other"),
    ],
)
def test_a_feature_outside_the_catalogue_gets_a_plain_identifier(original, name):
    assert names_of([har.Feature(original)], "descriptive") == [name]
    assert names_of([har.Feature(original)], "dotted") == [name]
    assert names_of([har.Feature(original)], "original") == [original]


def test_names_that_repeat_are_numbered_without_taking_another_features_name():
    features = [har.Feature(name) for name in ("a", "a", "a_3", "a", "subject", "b")]
    assert names_of(features, "original") == ["a", "a_2", "a_3", "a_4", "subject_2", "b"]


def test_a_function_names_each_feature():
    table = har.variables(names=lambda feature: f"v{feature.number}")
    assert table["name"][:8].tolist() == ["v1", "v2", "v3", "v4", "v5", "v6", "v41", "v42"]


@pytest.mark.parametrize("name", ["", None, 7, "split", "tBodyAcc-mean()-Y"])
def test_a_function_must_give_each_feature_a_string_of_its_own(name):
    def names(feature):
        return name if feature.number == 1 else feature.original

    message = rf"gave {re.escape(repr(name))} for tBodyAcc-mean\(\)-X.*subject, activity, split"
    with pytest.raises(har.HarTidyError, match=message):
        har.variables(names=names)


def test_squashing_keeps_only_letters_and_digits():
    assert squash("tBody_Acc-mean() \N{FULLWIDTH LATIN CAPITAL LETTER X},1") == "tbodyaccmeanx1"


@pytest.mark.parametrize(
    ("name", "numbers"),
    [
        ("TBODYACC.STD...X", [4]),
        ("fBodyGyroMag-mean()", [529]),
        ("time body acceleration std x", [4]),
        ("time.body.gyroscope.std().Y", [125]),
        ("fBodyAcc-bandsEnergy()-1,8", [303, 317, 331]),
        ("pulse", []),
    ],
)
def test_a_name_is_known_in_any_style_whatever_its_punctuation(name, numbers):
    assert [feature.number for feature in features_spelled(name)] == numbers
