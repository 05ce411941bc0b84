import pytest

import har_tidy as har
from har_tidy.checking.reference import Reference


@pytest.fixture(scope="session")
def demo_reference(demo):
    return Reference.load(demo)


@pytest.fixture(autouse=True)
def demo_read_once(demo, demo_reference, monkeypatch):
    """To read the demo again would take most of a test's time."""
    load = Reference.load

    def load_once(source, scale):
        is_the_demo = str(source) == str(demo) and scale is None
        return demo_reference if is_the_demo else load(source, scale)

    monkeypatch.setattr(Reference, "load", load_once)


@pytest.fixture(scope="session")
def check(demo):
    return lambda table: har.check(table, demo)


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
