import re

import pytest

from har_tidy.catalog import CATALOG
from har_tidy.selector import is_in
from har_tidy.tables.name_claims import claim_of

COMMON = [feature for feature in CATALOG if is_in(feature, "any-mean")]


def rewritten(*rules):
    def style(name):
        for pattern, replacement in rules:
            name = re.sub(pattern, replacement, name)
        return name

    return style


BARE = (r"[-(),]", "")
SPELT_OUT = [
    ("^t", "Time"),
    ("^f", "Frequency"),
    ("Acc", "Accelerometer"),
    ("Gyro", "Gyroscope"),
    ("Mag", "Magnitude"),
]
CLEAR_STYLES = {
    "spelt out": rewritten(*SPELT_OUT, ("std", "StandardDeviation"), ("mean", "Mean"), BARE),
    "one lower-case word": lambda name: rewritten(*SPELT_OUT, BARE)(name).lower(),
    "capitals": lambda name: rewritten(*SPELT_OUT, ("-", "_"))(name).upper(),
    "mean of": lambda name: f"meanOf{name}",
    "averaged": lambda name: f"Avg({name})_mean",
    "numbered": lambda name: f"41 {name}",
    "misspelt": rewritten(("^f", "fequency."), ("^t", "time."), ("Acc", "Acceloremeter")),
    "standart": rewritten(("std", "Standart Deviation")),
    "standar": rewritten(("std", "StandarDeviation")),
    "slips in one word": lambda name: rewritten(
        ("std", "standarfdeviation"), ("Gravity", "gravty"), ("Acc", "linaracc"), BARE
    )(name).lower(),
    "stdev": lambda name: rewritten(("std", "stdev"), BARE)(name).lower(),
    "prose": rewritten(
        (r"^t(.*)-(\w+)\(\)(.*)", r"\2 of \1 in the time domain along \3 axis"),
        ("^f", "FFT of "),
        ("std", "SD"),
    ),
}
LOOSE_STYLES = {
    "every t replaced": rewritten(("t", "time"), ("f", "freq"), BARE),
    "no magnitude": rewritten(("Mag", "")),
    "no domain": rewritten(("^[tf]", "")),
    "domain last": rewritten(("^t(.*)", r"\1.time"), (r"^f(.*\(\))(.*)", r"\1Freq\2")),
    "physics": rewritten(
        ("GyroJerk", "AngularAcceleration"), ("Gyro", "AngularSpeed"), ("AccJerk", "LinearJerk")
    ),
    "own words": rewritten(("^", "average_"), ("std", "spread"), ("Jerk", "Jolt")),
    "initials": rewritten(("[a-z]{2,}", "")),
    "standardised": rewritten(("^", "StandardizedSmartphone")),
    "weighted": rewritten(("meanFreq", "WeightedAverage"), ("std", "Standard"), ("^", "Mean")),
    "t and f misread": rewritten(("^t", "total"), ("^f", "filtered")),
}


@pytest.mark.parametrize("style", CLEAR_STYLES | LOOSE_STYLES)
def test_a_fair_name_never_contradicts_its_feature(style):
    for feature in COMMON:
        name = (CLEAR_STYLES | LOOSE_STYLES)[style](feature.original)
        assert feature in (claim_of(name).features or [feature]), name


@pytest.mark.parametrize("style", CLEAR_STYLES)
def test_a_clear_name_rules_out_every_other_mean_and_std(style):
    required = {feature for feature in CATALOG if is_in(feature, "mean-std")}
    for feature in required:
        name = CLEAR_STYLES[style](feature.original)
        assert claim_of(name).features & required == {feature}, name


@pytest.mark.parametrize("name", ["V41", "NA.3", "Group.1", "mean", "x", "", "activity_id"])
def test_some_names_claim_nothing(name):
    assert not claim_of(name).features
