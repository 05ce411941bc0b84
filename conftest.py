"""Fixtures for the tests and for the examples in docstrings."""

import gc
import hashlib
import os
import shutil
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import settings

import har_tidy as har
from har_tidy.catalog import published
from har_tidy.fetching import mirrors
from tests.guard import sitecustomize
from tests.helpers import NAMES, Tiny, run_main, zipped
from tests.servers import Servers, closed_port_url, reply
from tests.stand_in import write_stand_in

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")

TEST_DATA = (
    os.environ.get("HAR_TIDY_TEST_DATA") and Path(os.environ["HAR_TIDY_TEST_DATA"]).resolve()
)


def pytest_addoption(parser):
    parser.addoption("--repin", action="store_true", help="write the pinned code books again")


def pytest_configure():
    # The workers and their children inherit this. Idle BLAS threads would spin after each product.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)  # the default, 700 new objects, is less than one wide table


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """An empty working directory and cache, and a mirror that is not there."""
    for name in list(os.environ):
        if name.startswith("HAR_TIDY_") or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("HAR_TIDY_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("HAR_TIDY_URL", closed_port_url())
    # So that not even code which ignores HAR_TIDY_URL turns to the real mirrors.
    monkeypatch.setattr(published, "MIRRORS", (closed_port_url(),))
    monkeypatch.setenv("PYTHONPATH", str(Path(sitecustomize.__file__).parent))
    monkeypatch.setenv("MPLBACKEND", "agg")
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")


@pytest.fixture(autouse=True)
def mirror_for_docstrings(request, isolated):
    """The example of `download` gets the tiny data set from a server on this computer."""
    if isinstance(request.node, pytest.DoctestItem) and request.node.name.endswith(".download"):
        servers = request.getfixturevalue("servers")
        servers.use(servers.start(reply(request.getfixturevalue("good"))))


@pytest.fixture(autouse=True)
def demo_for_docstrings(request, monkeypatch):
    """The example of `demo_dataset` generates the demo. The other examples get a copy."""
    node = request.node
    if isinstance(node, pytest.DoctestItem) and not node.name.endswith(".demo_dataset"):
        demo = request.getfixturevalue("demo")
        monkeypatch.setattr(
            "har_tidy.demo.demo_dataset", lambda folder: Path(shutil.copytree(demo, folder))
        )


@pytest.fixture(scope="session")
def whole_demo(tmp_path_factory):
    return har.demo_dataset(tmp_path_factory.mktemp("demo"))


@pytest.fixture(scope="session")
def demo(whole_demo):
    """Some modules of tests/checking put a part of it in its place."""
    return whole_demo


@pytest.fixture
def short_demo(monkeypatch):
    """`demo_dataset` makes one subject for each split, for tests of where it writes."""
    monkeypatch.setattr("har_tidy.demo._SUBJECTS", (1, 3))


@pytest.fixture(scope="session")
def stand_in(tmp_path_factory):
    return write_stand_in(tmp_path_factory.mktemp("stand-in"))


@pytest.fixture(scope="session")
def stand_in_loaded(stand_in):
    return har.load(stand_in, features="mean-std")


@pytest.fixture
def stand_in_windows(stand_in_loaded):
    """The stand-in's 66 features, in a copy that a test may change."""
    return stand_in_loaded.copy()


@pytest.fixture
def tiny(tmp_path):
    return Tiny(tmp_path / "source" / "UCI HAR Dataset")


@pytest.fixture
def narrow(tmp_path):
    """As `tiny` with only the first 12 features, for tests in which the other 549 play no part."""
    return Tiny(tmp_path / "narrow" / "UCI HAR Dataset", NAMES[:12])


@pytest.fixture
def cli(capsys):
    return lambda *arguments: run_main(capsys, arguments)


@pytest.fixture
def servers(monkeypatch):
    with Servers(monkeypatch) as running:
        yield running


@pytest.fixture(scope="session")
def tiny_zip_and_hashes(tmp_path_factory):
    tiny = Tiny(tmp_path_factory.mktemp("tiny"))
    hashes = {name: hashlib.sha256(data).hexdigest() for name, data in tiny.files("").items()}
    return zipped(tiny.files()), hashes


@pytest.fixture
def good(tiny_zip_and_hashes, monkeypatch):
    """The tiny data set's zip, standing in for the published one."""
    archive, hashes = tiny_zip_and_hashes
    monkeypatch.setattr(published, "SHA256", dict(hashes))
    monkeypatch.setattr(mirrors, "STALL_SECONDS", 0.5)
    monkeypatch.setattr(mirrors, "BACKOFF_SECONDS", 0)
    monkeypatch.setattr(mirrors, "LONGEST_WAIT_SECONDS", 0.01)
    return archive


@pytest.fixture(scope="session")
def real_data():
    if not TEST_DATA:
        pytest.skip("needs the real data (HAR_TIDY_TEST_DATA)")
    return TEST_DATA


def pytest_collection_finish():
    """What is imported and collected lives to the end, so the garbage collector may skip it."""
    gc.freeze()


def pytest_terminal_summary(terminalreporter):
    """Sum up the skipped tests in one line, where pytest would list them."""
    skipped = terminalreporter.stats.get("skipped", [])
    reasons = Counter(report.longrepr[2].removeprefix("Skipped: ") for report in skipped)
    if reasons:
        counts = "; ".join(f"{count} x {reason}" for reason, count in reasons.most_common())
        terminalreporter.write_line(f"Skipped: {counts}. See docs/architecture.md#tests.")
