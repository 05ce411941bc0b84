"""Which features each erratum touches. tests/real/test_errata.py shows that they are true."""

from har_tidy.catalog import CATALOG
from har_tidy.catalog.errata import ERRATA
from har_tidy.codebook.template import passage
from tests.helpers import NAMES

# The erratum's title, what the touched names contain, and how many they are.
TOUCHED = {
    "Some columns are copies": (["tGravityAccMag", "Mag-sma()"], 561 - 540),
    "Band names repeat": (["bandsEnergy"], 42 * 3),
    "Some names are misprinted": (["BodyBody", "Mean),"], 39 + 1),
    "`mad()` is a mean": (["mad()"], 33),
    "The gyroscope's drift is removed": (["Gyro"], 213),
    "`entropy()` clips its input": (["entropy()"], 33),
}


def test_each_erratum_touches_the_features_that_it_is_about():
    errata = {erratum.title: erratum for erratum in ERRATA if erratum.touches}
    assert errata.keys() == TOUCHED.keys()
    for title, (parts, count) in TOUCHED.items():
        touched = [feature.published_name for feature in CATALOG if errata[title].touches(feature)]
        assert touched == [name for name in NAMES if any(part in name for part in parts)]
        assert len(touched) == count


def test_the_repeated_band_names_are_counted_rightly():
    repeated = {name for name in NAMES if NAMES.count(name) == 3}
    assert passage("erratum: Band names repeat") == (
        f"features.txt lists {len(repeated)} `bandsEnergy()` names three times each, "
        "for X, Y and Z in turn."
    )
