"""The tests' own list of the features agrees with the data set."""

import pandas as pd

from tests.feature_list import FEATURES


def test_the_list_has_the_names_of_features_txt_in_order(uci):
    lines = [f"{number} {feature.published}" for number, feature in enumerate(FEATURES, start=1)]
    assert lines == (uci / "features.txt").read_text().splitlines()


def test_the_list_spells_the_means_and_deviations_as_the_reference_does(real_data):
    reference = pd.read_csv(real_data / "names.tsv", sep="\t", index_col="column")
    listed = pd.DataFrame(FEATURES, index=range(1, 562)).loc[reference.index, reference.columns]
    is_given = reference.notna()  # it has the angles in three styles only
    assert len(reference) == 86
    assert listed[is_given].to_csv(index=False) == reference.to_csv(index=False)
