from pathlib import Path

import pytest

import har_tidy as har
from har_tidy.checking.reference import Reference
from tests.checking.students import first_subjects


@pytest.fixture(scope="session")
def references(demo, few_subjects):
    return {str(source): Reference.load(source) for source in (demo, few_subjects)}


@pytest.fixture(autouse=True)
def demo_read_once(references, monkeypatch):
    """To read the demo again would take most of a test's time."""
    load = Reference.load

    def load_once(source, scale):
        is_shared = isinstance(source, str | Path) and str(source) in references and scale is None
        return references[str(source)] if is_shared else load(source, scale)

    monkeypatch.setattr(Reference, "load", load_once)


@pytest.fixture(scope="session")
def few_subjects(demo, tmp_path_factory):
    """For tests that need all 561 features more than they need 30 subjects."""
    return first_subjects(4, demo, tmp_path_factory.mktemp("few-subjects"))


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
