import pytest

import har_tidy as har
from har_tidy import catalog
from tests.feature_list import FEATURES


@pytest.fixture
def features():
    # Built again, because tools/mutate.py cannot change what ran when the package was imported.
    rebuilt = catalog._catalog()
    assert rebuilt == catalog.CATALOG
    return rebuilt


def test_the_features_have_the_published_names_and_numbers(features):
    assert [feature.number for feature in features] == list(range(1, 562))
    assert [feature.original for feature in features] == [one.original for one in FEATURES]
    assert [feature.published_name for feature in features] == [one.published for one in FEATURES]


@pytest.mark.parametrize(
    "fields",
    [
        ("tBodyAcc-mean()-X", 1, "time", "BodyAcc", "mean", "X", ()),
        ("tBodyAcc-sma()", 16, "time", "BodyAcc", "sma", "", ()),
        ("tBodyAcc-arCoeff()-Y,2", 31, "time", "BodyAcc", "arCoeff", "Y", (2,)),
        ("tBodyAcc-correlation()-X,Z", 39, "time", "BodyAcc", "correlation", "XZ", ()),
        ("tBodyAccMag-arCoeff()4", 213, "time", "BodyAccMag", "arCoeff", "", (4,)),
        ("fBodyAcc-maxInds-Z", 293, "frequency", "BodyAcc", "maxInds", "Z", ()),
        (
            "fBodyAcc-bandsEnergy()-25,48-Z",
            344,
            "frequency",
            "BodyAcc",
            "bandsEnergy",
            "Z",
            (25, 48),
        ),
        ("fBodyBodyGyroMag-mean()", 529, "frequency", "BodyGyroMag", "mean", "", ()),
        ("angle(tBodyAccJerkMean),gravityMean)", 556, "angle", "BodyAccJerk", "angle", "", ()),
        ("angle(Y,gravityMean)", 560, "angle", "", "angle", "Y", ()),
    ],
    ids=lambda fields: str(fields[1]),
)
def test_each_kind_of_feature_has_its_fields(fields):
    assert catalog.CATALOG[fields[1] - 1] == har.Feature(*fields)
