import pytest

import har_tidy as har
from har_tidy.options import CHOICES


@pytest.mark.parametrize(
    ("features", "count"), list(zip(CHOICES["features"], (66, 79, 86, 561), strict=True))
)
def test_each_selection_has_its_size(features, count, tiny):
    assert har.windows(tiny.root, features=features).shape == (37, count + 3)
    assert len(har.variables(features=features)) == count


def test_features_may_be_listed_in_any_style(tiny):
    listed = iter(["angle_z_to_gravity", "tBodyAccStdX", "fBodyAcc-bandsEnergy()-1,8-Y"])
    tiny.assert_right(har.averages(tiny.root, features=listed), [3, 316, 560])
