import numpy as np
import pytest

from har_tidy.catalog import CATALOG
from har_tidy.catalog.fingerprints import fingerprints, published_fingerprints
from tests.helpers import MEAN_STD
from tests.stand_in import PUBLISHED_COUNTS, TEST_SUBJECTS, committed_averages


def test_the_three_means_are_plain_then_by_activity_then_by_subject():
    values = np.array([[1.0], [4.0], [100.0]])
    subjects, codes, rows = np.array([3, 1, 9]), np.array([1, 2, 6]), np.array([True, True, False])
    assert fingerprints(values, subjects, codes, rows)[:, 0] == pytest.approx([2.5, 3, 1.75])


@pytest.mark.parametrize("split", ["train", "test", "all"])
def test_the_stored_means_agree_with_the_committed_averages(split):
    table = committed_averages()
    subjects, codes = table["subject"].to_numpy(), np.tile([1, 2, 3, 4, 5, 6], 30)
    windows = np.ravel(list(PUBLISHED_COUNTS.values()))
    if split != "all":
        windows = windows * (np.isin(subjects, TEST_SUBJECTS) == (split == "test"))
    expected = [np.average(table.iloc[:, 2:], 0, windows * by) for by in (1, codes, subjects)]
    averages = table.iloc[:, 2:][windows > 0]
    expected += [averages.mean(), averages.std(ddof=0)]
    stored = published_fingerprints([CATALOG[position] for position in MEAN_STD], split)
    np.testing.assert_allclose(stored[:5], expected, rtol=0, atol=1e-5)
