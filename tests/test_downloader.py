import os
import signal
import threading
from pathlib import Path

import pytest
import trustme

import har_tidy as har
from har_tidy.catalog import published
from har_tidy.downloader import find_source
from har_tidy.fetching import cache, mirrors
from har_tidy.support import limits
from tests.helpers import files_in, finish, posix_only, start_cli, unpacked, zipped
from tests.servers import closed_port_url, reply, tls_context


def same_hashes():
    return f"from har_tidy.catalog import published; published.SHA256 = {published.SHA256!r}\n"


def altered(tiny):
    files = tiny.files()
    name = "UCI HAR Dataset/test/y_test.txt"
    return zipped({**files, name: files[name].replace(b"1", b"2")})


FAULTS = {
    "HTTP 404": lambda good, tiny: reply(status=404),
    "HTTP 502": lambda good, tiny: reply(status=502),
    "HTTP 429": lambda good, tiny: reply(status=429, headers={"Retry-After": 86400}),
    "redirects": lambda good, tiny: reply(status=302, headers={"Location": "/again"}),
    "connection closed": lambda good, tiny: reply(good, stop_at=5000),
    "only part of a zip": lambda good, tiny: reply(good, length=False, stop_at=5000),
    "stalled": lambda good, tiny: reply(good, stop_at=5000, then_wait=3),
    "no answer in time": lambda good, tiny: lambda handler: threading.Event().wait(3),
    "HTML page": lambda good, tiny: reply(b"<!DOCTYPE html><title>Sign in</title>"),
    "y_test.txt differs": lambda good, tiny: reply(altered(tiny)),
    "Found no data set": lambda good, tiny: reply(zipped({"notes.txt": b"hello"})),
    "past the limit": lambda good, tiny: reply(good, headers={"Content-Length": 10**12}),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_download_moves_on_from_a_faulty_mirror(cause, good, tiny, servers):
    servers.use(servers.start(FAULTS[cause](good, tiny)), servers.start(reply(good)))
    assert files_in(har.download()) == tiny.files("")


def test_when_all_mirrors_fail_each_cause_is_given_and_nothing_is_cached(
    good, tiny, servers, cli, monkeypatch
):
    monkeypatch.setattr(mirrors, "TRIES_WITHOUT_PROGRESS", 2)  # each stall is waited out
    urls = {cause: servers.start(fault(good, tiny)) for cause, fault in FAULTS.items()}
    urls["certificate"] = servers.start(reply(good), tls=tls_context(trustme.CA()))
    urls["could not connect"] = closed_port_url()
    urls["not a url"] = "not-a-url"
    servers.use(*urls.values())
    result = cli("run", "--quiet")
    assert result.status == 2
    for cause, url in list(urls.items())[:-1]:
        assert any(url in line and cause in line for line in result.err.splitlines()), cause
    assert "--demo" in result.err and "doi.org" in result.err and "not-a-url" in result.err
    assert files_in(cache.cache_folder()) == files_in(".") == {}


def test_a_trusted_certificate_is_accepted(good, tiny, servers, monkeypatch, tmp_path):
    authority = trustme.CA()
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "ca.pem"))
    servers.use(servers.start(reply(good), tls=tls_context(authority)))
    tiny.assert_right(har.averages())


def test_download_follows_a_redirect_to_a_nested_zip_of_unknown_length(good, tiny, servers):
    nested = zipped({"UCI HAR Dataset.names": b"", "UCI HAR Dataset.zip": good})
    target = servers.start(reply(nested, length=False))
    first = servers.start(reply(status=301, headers={"Location": target}))
    servers.use(first)
    tiny.assert_right(har.averages())
    assert servers.requests == [first, target]  # with %2F as it was


@pytest.mark.parametrize("fault", ["HTTP 502", "HTTP 429", "connection closed"])
def test_a_passing_fault_is_retried(fault, good, tiny, servers):
    servers.use(servers.start(FAULTS[fault](good, tiny), reply(good)))
    tiny.assert_right(har.averages())


def test_a_crawling_mirror_gives_way_but_is_used_as_a_last_resort(good, tiny, servers, monkeypatch):
    monkeypatch.setattr(mirrors, "BRISK", mirrors.Pace(10**9, 0.1))
    slow, broken = servers.start(reply(good, pause=0.05)), servers.start(reply(status=404))
    servers.use(slow, broken)
    tiny.assert_right(har.averages())
    assert servers.requests == [slow, broken, slow]


def test_a_download_of_unknown_length_stops_at_the_limit(good, servers, monkeypatch):
    monkeypatch.setattr(limits, "DOWNLOAD_BYTES", 1000)
    servers.use(servers.start(reply(good, length=False)))
    with pytest.raises(har.HarTidyError, match="past the limit"):
        har.download()


def test_no_zip_entry_is_written_outside_the_cache(good, tiny, servers, tmp_path):
    strays = {"../../stray.txt": b"x", f"{tmp_path}/stray.txt": b"x", "..\\stray.txt": b"x"}
    servers.use(servers.start(reply(zipped({**tiny.files(), **strays}))))
    assert files_in(har.download()) == tiny.files("")
    assert not list(tmp_path.rglob("*stray*"))


def test_a_second_run_uses_no_network_and_hashes_nothing(good, servers, monkeypatch, cli):
    servers.use(servers.start(reply(good)))
    folder = har.download()
    monkeypatch.setattr(cache, "_sha256", lambda file: pytest.fail(f"hashed {file}"))
    assert cli("download").out == f"{folder}\n"
    assert "from the cache" in cli("run").err
    assert len(servers.requests) == 1


@pytest.mark.parametrize(
    "damage",
    [
        Path.unlink,
        lambda path: path.write_bytes(path.read_bytes()[:9000]),
        lambda path: path.write_bytes(path.read_bytes().replace(b"1", b"2")),
    ],
    ids=["missing", "cut off", "same size"],
)
def test_a_damaged_cache_mends_itself(damage, good, tiny, servers):
    servers.use(servers.start(reply(good)))
    damage(har.download() / "train/X_train.txt")
    with pytest.raises(har.HarTidyError, match=r"X_train\.txt missing or damaged"):
        har.download(offline=True)
    assert files_in(har.download()) == tiny.files("")


@pytest.mark.parametrize("stamps", [b"", b"[1, 2]", b'{"features.txt": 3}'])
def test_a_cache_with_damaged_stamps_needs_no_download(stamps, good, tiny):
    unpacked(cache.cache_folder(), {**tiny.files(), "verified.json": stamps})
    assert files_in(har.download(offline=True)) == tiny.files("")


def test_offline_never_asks_a_mirror(good, servers, cli, monkeypatch):
    servers.use(servers.start(reply(good)))
    assert "forbidden by --offline" in cli("run", "--offline").err
    monkeypatch.setenv("HAR_TIDY_OFFLINE", "1")
    assert cli("download").status == 2
    assert not servers.requests


@pytest.mark.parametrize("value", ["0", "false", "No"])
def test_offline_may_be_switched_off_in_words(value, good, tiny, servers, monkeypatch):
    servers.use(servers.start(reply(good)))
    monkeypatch.setenv("HAR_TIDY_OFFLINE", value)
    assert files_in(har.download()) == tiny.files("")


def test_the_published_mirrors_are_used_unless_others_are_set(good, tiny, servers, monkeypatch):
    monkeypatch.setattr(published, "MIRRORS", (servers.start(reply(good)),))
    monkeypatch.delenv("HAR_TIDY_URL")
    tiny.assert_right(har.averages())


def test_each_mirror_is_asked_in_its_turn(good, tiny, servers):
    missing = servers.start(reply(status=404))
    busy = servers.start(reply(status=503))
    cut = reply(good, headers={"Accept-Ranges": "bytes"}, stop_at=5000)
    breaking = servers.start(cut, reply(good))
    servers.use(missing, busy, breaking)
    assert files_in(har.download()) == tiny.files("")
    assert servers.requests == [missing, busy, breaking, breaking]


def test_a_mirror_may_be_slow_at_once_if_no_other_is_left(good, servers, monkeypatch):
    monkeypatch.setattr(mirrors, "BRISK", mirrors.Pace(10**9, -1))  # which nothing can keep
    missing, last = servers.start(reply(status=404)), servers.start(reply(good))
    servers.use(missing, last)
    har.download()
    assert servers.requests == [missing, last]


def test_an_address_is_refused_as_the_source():
    with pytest.raises(har.HarTidyError, match="set HAR_TIDY_URL to it"):
        har.averages(closed_port_url())


def test_an_unwritable_cache_is_named(good, servers, cli):
    servers.use(servers.start(reply(good)))
    cache.cache_folder().write_text("a file in the way")
    result = cli("run")
    assert result.status == 2 and "HAR_TIDY_CACHE" in result.err


@posix_only
@pytest.mark.parametrize("room", [10_000, 200_000], ids=["in the download", "in the unpacking"])
def test_a_full_disk_caches_nothing(room, good, tiny, servers):
    servers.use(servers.start(reply(good)))
    limit = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))"
    result = finish(start_cli("download", prelude=same_hashes() + limit))
    assert result.status == 2 and "free space" in result.err
    assert files_in(cache.cache_folder()) == {}
    tiny.assert_right(har.averages())


@posix_only
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_a_signal_during_the_download_leaves_no_trace(name, status, good, tiny, servers):
    begun = threading.Event()

    def hang(handler):
        reply(good, stop_at=5000)(handler)
        begun.set()
        threading.Event().wait(10)

    servers.use(servers.start(hang, reply(good)))
    # A test run in the background passes on its deafness to Ctrl-C.
    listen = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    # Python can lose a Ctrl-C that comes during an import, so the progress bar's are done first.
    imports = "from tqdm import tqdm; tqdm(disable=True).close()"
    process = start_cli("download", prelude=f"{listen}\n{imports}\n{same_hashes()}")
    assert begun.wait(60)
    process.send_signal(getattr(signal, name))
    result = finish(process)
    assert result.status == status and "Traceback" not in result.err
    assert not (cache.cache_folder() / published.FOLDER).exists()
    tiny.assert_right(har.averages())


@pytest.mark.parametrize("moves", [5, 9, 11])
def test_a_kill_between_any_two_moves_leaves_whole_files(moves, good, tiny, servers, tmp_path, cli):
    """Nine moves fill the cache, and four more place the outputs."""
    servers.use(servers.start(reply(good)))
    kill = f"""
import os
left = [{moves}]
def die(event, _):
    left[0] -= event == "os.rename"
    left[0] or os._exit(9)
sys.addaudithook(die)"""
    assert finish(start_cli("run", prelude=same_hashes() + kill)).status == 9
    cached = files_in(cache.cache_folder() / published.FOLDER)
    assert cached.items() <= tiny.files("").items()
    written = {name: data for name, data in files_in(".").items() if ".har_tidy-" not in name}
    assert cli("run").status == 0
    assert written.items() <= files_in(".").items()


def test_what_a_kill_left_behind_is_swept_up_later(good, servers):
    servers.use(servers.start(reply(good)))
    old, live = (unpacked(cache.cache_folder() / f".har_tidy-{n}", {"part": b"x"}) for n in "ab")
    for path in (old / "part", old):
        os.utime(path, (0, 0))
    har.download()
    assert live.exists() and not old.exists()


def test_two_runs_at_once_share_a_cache(good, tiny, servers):
    both_asked = threading.Barrier(2, timeout=60)

    def together(handler):
        both_asked.wait()
        reply(good)(handler)

    servers.use(servers.start(together))
    processes = [start_cli("run", "--out", out, prelude=same_hashes()) for out in "ab"]
    assert [finish(process).status for process in processes] == [0, 0]
    assert files_in("a") == files_in("b")
    assert files_in(har.download(offline=True)) == tiny.files("")


@pytest.mark.parametrize(
    "name",
    [
        "UCI HAR Dataset.zip",
        "data/UCI HAR Dataset (1).zip",
        "getdata_projectfiles_UCI HAR Dataset.zip",
        "getdata%2Fprojectfiles%2FUCI%20HAR%20Dataset.zip",
        "human+activity+recognition+using+smartphones.zip",
    ],
)
def test_a_download_in_the_working_directory_is_found(name, tiny):
    unpacked(".", {name: zipped(tiny.files())})
    tiny.assert_right(har.averages())


def test_sources_are_taken_in_order_and_the_run_says_which(tiny, demo, cli, monkeypatch):
    unpacked(".", tiny.files())
    assert "found in the working directory" in cli("run").err
    monkeypatch.setenv("HAR_TIDY_SOURCE", str(demo))
    assert f"{demo} (from HAR_TIDY_SOURCE; SYNTHETIC" in cli("run").err
    assert f"{tiny.root} (as given)" in cli("run", tiny.root).err


def test_an_empty_folder_in_the_working_directory_does_not_hide_the_cache(good, tiny, cli):
    unpacked(cache.cache_folder(), tiny.files())
    Path("UCI HAR Dataset").mkdir()
    Path("UCI HAR Dataset.zip").write_bytes(good[:500])
    result = cli("run", "--offline")
    assert result.status == 0 and "from the cache" in result.err
    assert result.err.count("warning: Passed over UCI HAR Dataset") == 2


def test_our_own_data_set_of_one_split_in_the_working_directory_is_whole(demo):
    files = files_in(demo, "UCI HAR Dataset/")
    unpacked(".", {name: data for name, data in files.items() if "/test/" not in name})
    assert find_source(None).path == Path("UCI HAR Dataset")
