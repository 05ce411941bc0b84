import numpy as np
import pytest

from har_tidy.catalog import CATALOG
from har_tidy.catalog.bounds import denormalize, normalize

# The averages of subject 1 WALKING: the feature's number, as published, and in physical units.
KNOWN = [
    (1, 0.277330758736842, -0.0000504910),
    (4, -0.283740258842105, 0.234133),
    (41, 0.935223201473684, 0.997112),
    (84, -0.113615602435789, 6.72532),
    (124, -0.473535485894737, 0.460148),
    (294, -0.207548374494737, 6.31328),
    (559, -0.729247201052632, 0.269473),
]


def test_known_averages_convert_in_both_directions():
    numbers, normalised, physical = zip(*KNOWN, strict=True)
    features = [CATALOG[number - 1] for number in numbers]
    assert denormalize(np.array(normalised), features) == pytest.approx(physical, rel=1e-5)
    assert normalize(np.array(physical), features) == pytest.approx(normalised, abs=1e-5)
