import pytest

import har_tidy as har
from har_tidy.catalog import CATALOG, glossary
from tests.feature_list import FEATURES


@pytest.mark.parametrize(
    ("name", "unit", "words"),
    [
        ("tBodyAccJerk-energy()-X", "(g/s)²", "Energy of the body acceleration jerk along the X"),
        ("fBodyAcc-bandsEnergy()-9,16-Y", "g²", "bins 9 to 16 (3.5 to 6.2 Hz)"),
        ("fBodyGyro-meanFreq()-Z", "Hz", "spectrum of the angular velocity about the Z axis"),
        ("tBodyAcc-entropy()-X", "bits", "Entropy"),
        ("tBodyAcc-mad()-X", "g", "Mean absolute deviation"),
        ("tGravityAccMag-std()", "g", "body acceleration magnitude (not of gravity"),
        ("tBodyGyro-correlation()-X,Z", "unitless", "between the X and Z"),
        ("angle(Y,gravityMean)", "rad", "the Y axis and the mean gravity"),
    ],
)
def test_variables_describes_each_kind_of_feature(name, unit, words):
    row = har.variables(features=[name], units="physical").iloc[0]
    assert row["unit"] == unit and words in row["description"]


def test_every_feature_has_the_expected_description_and_physical_unit():
    table = har.variables(features="all", units="physical")
    assert table["description"].tolist() == [feature.description for feature in FEATURES]
    assert table["unit"].tolist() == [feature.unit for feature in FEATURES]


def test_no_normalised_feature_has_a_unit():
    assert set(har.variables(features="all")["unit"]) == {"normalised, unitless"}


@pytest.mark.parametrize("units", ["normalized", "physical"])
def test_nothing_is_claimed_of_a_feature_outside_the_catalogue(units):
    feature = har.Feature("tBodyAcc-median()-X")
    assert glossary.unit(feature, units) == "unknown"
    assert glossary.describe(feature) == (
        "Undescribed: this name is not one of the 561 published features."
    )


def test_no_unit_is_claimed_on_an_unknown_scale():
    assert {glossary.unit(feature, "unknown") for feature in CATALOG} == {"unknown"}


def test_the_features_that_measure_one_quantity_are_the_published_copies():
    alike = {}
    for feature in CATALOG:
        alike.setdefault(glossary.quantity_of(feature), []).append(feature.number)
    assert len(alike) == 540 and [201, 206, 214, 219] in alike.values()
    assert [503, 508] in alike.values() and [210, 223] in alike.values()
    assert glossary.quantity_of(har.Feature("a")) != glossary.quantity_of(har.Feature("b"))
