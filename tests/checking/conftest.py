import pytest

import har_tidy as har
from tests.checking.students import checker_for


@pytest.fixture(scope="session")
def check(demo):
    return checker_for(demo)


@pytest.fixture(scope="session")
def all_windows(demo):
    return har.load(demo).astype({"activity": str})


@pytest.fixture
def windows(all_windows):
    return all_windows.filter(regex=r"subject|activity|-mean\(\)|-std\(\)").copy()


@pytest.fixture
def table(windows):
    """The demo's averages, as a student would compute them."""
    return windows.groupby(["subject", "activity"], as_index=False).mean().copy()
