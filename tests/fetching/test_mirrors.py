"""Slow, broken and guarded connections, each played by a server on loopback."""

import gzip
import re
import time
from email.utils import formatdate
from itertools import cycle
from types import SimpleNamespace

import pytest

import har_tidy as har
from har_tidy.fetching import mirrors
from tests.helpers import zipped
from tests.servers import closed_port_url, reply

GZIP = {"Content-Encoding": "gzip"}


class Ranges:
    """A server that honours Range, and closes each reply after `most` bytes."""

    def __init__(self, body, most, then_wait=0):
        self.body, self.most, self.then_wait, self.starts = body, most, then_wait, []

    def __call__(self, handler):
        asked = re.fullmatch(r"bytes=(\d+)-", handler.headers.get("Range", ""))
        start = int(asked[1]) if asked and handler.headers["If-Range"] == '"v1"' else 0
        self.starts.append(start)
        headers = {"Accept-Ranges": "bytes", "ETag": '"v1"'}
        if start:
            headers["Content-Range"] = f"bytes {start}-{len(self.body) - 1}/{len(self.body)}"
        status = 206 if start else 200
        rest = self.body[start:]
        reply(rest, status, headers, stop_at=self.most, then_wait=self.then_wait)(handler)


def test_a_download_is_resumed_for_as_long_as_it_makes_progress(good, servers, downloads):
    ranges = Ranges(good, most=5000)
    downloads(servers.start(ranges), servers.start(reply(status=404)))
    assert ranges.starts == list(range(0, len(good), 5000)) and len(ranges.starts) > 9
    assert len(servers.requests) == len(ranges.starts)


def test_a_stall_is_resumed(good, servers, downloads):
    ranges = Ranges(good, most=len(good) - 100, then_wait=1)
    downloads(servers.start(ranges))
    assert ranges.starts == [0, len(good) - 100]


@pytest.mark.parametrize("length", [True, False])
def test_a_server_that_ignores_ranges_is_started_again(length, good, servers, downloads):
    cuts = [reply(good, length=length, stop_at=size) for size in (0, 1, 1000, 2000, 3000, 4000)]
    downloads(servers.start(*cuts, reply(good, length=length)))


@pytest.mark.parametrize("fault", ["wrong place", "wrong bytes", "refused", "unknown", "gzipped"])
def test_a_bad_answer_to_a_range_is_started_again(fault, good, servers, downloads):
    def part(start, body, headers=()):
        content_range = f"bytes {start}-{len(good) - 1}/{len(good)}"
        return reply(body, 206, {"Content-Range": content_range, **dict(headers)})

    answers = {
        "wrong place": part(7, good[7:]),
        "wrong bytes": part(5000, bytes(1000) + good[6000:]),
        "refused": reply(status=416),
        "unknown": reply(status=501),
        "gzipped": part(5000, gzip.compress(good)[5000:], GZIP),
    }
    downloads(servers.start(reply(good, stop_at=5000), answers[fault], reply(good)))


def test_a_mirror_that_makes_no_progress_is_given_up(good, servers, failure):
    assert "connection closed" in failure(servers.start(reply(good, stop_at=5000)))
    assert len(servers.requests) == 1 + mirrors.TRIES_WITHOUT_PROGRESS


def in_turn(*replies):
    """Give these replies one after another, over and over."""
    turns = cycle(replies)
    return lambda handler: next(turns)(handler)


def test_a_busy_spell_in_the_middle_loses_nothing(good, servers, downloads):
    ranges = Ranges(good, most=len(good) * 6 // 10)
    downloads(servers.start(ranges, *[reply(status=503)] * 4, ranges))
    assert ranges.starts == [0, ranges.most]


def test_a_moment_without_a_network_loses_nothing(good, servers, downloads):
    ranges = Ranges(good, most=len(good) * 6 // 10)
    unreachable = reply(status=302, headers={"Location": closed_port_url()})
    downloads(servers.start(ranges, unreachable, ranges))
    assert ranges.starts == [0, ranges.most]


def test_progress_wins_back_the_tries_that_were_spent(good, servers, downloads):
    ranges = Ranges(good, most=len(good) // 8)
    downloads(servers.start(in_turn(ranges, *[reply(status=502)] * 4)))
    assert ranges.starts == list(range(0, len(good), ranges.most))


def test_progress_counts_after_the_server_has_started_again(good, servers, downloads):
    most = len(good) // 20
    first = Ranges(good, most=len(good) * 9 // 10)
    from_the_start = reply(good, headers={"ETag": '"v1"'}, stop_at=most)
    ranges = Ranges(good, most)
    downloads(servers.start(first, from_the_start, in_turn(ranges, reply(status=503))))
    assert ranges.starts == list(range(most, len(good), most))


def test_a_mirror_that_is_always_busy_is_asked_five_times(servers, failure):
    assert "HTTP 503" in failure(servers.start(reply(status=503)))
    assert len(servers.requests) == 5


def test_a_mirror_that_keeps_losing_its_progress_is_given_up(good, servers, failure):
    cuts = in_turn(reply(good, stop_at=2000), reply(good, stop_at=1000))
    assert "connection closed" in failure(servers.start(cuts))
    assert len(servers.requests) == 10


def test_a_wrong_file_that_comes_in_pieces_is_given_up(servers, failure):
    wrong = zipped({"notes.txt": b"hello"})
    ranges = Ranges(wrong, most=len(wrong) - 30)
    assert "Found no data set" in failure(servers.start(ranges))
    assert ranges.starts == [0, ranges.most] * 5


def test_a_mirror_that_creeps_has_a_last_try(good, servers, failure, monkeypatch):
    monkeypatch.setattr(mirrors, "MOST_TRIES", 12)
    assert "connection closed" in failure(servers.start(Ranges(good, most=10)))
    assert len(servers.requests) == 12


def without_the_last_chunk(body):
    """Send every byte in chunks, but not the empty chunk that says that there are no more."""
    chunk = b"%x\r\n%b\r\n" % (len(body), body)
    return reply(chunk, headers={"Transfer-Encoding": "chunked"}, length=False)


@pytest.mark.parametrize("gives_the_size", [True, False])
def test_a_whole_zip_is_verified_when_there_is_no_rest(gives_the_size, good, servers, downloads):
    headers = {"Content-Range": f"bytes */{len(good)}"} if gives_the_size else {}
    downloads(servers.start(without_the_last_chunk(good), reply(status=416, headers=headers)))
    assert len(servers.requests) == 2


def test_a_whole_zip_that_proves_wrong_is_fetched_again(good, servers, downloads):
    wrong = without_the_last_chunk(zipped({"notes.txt": b"hello"}))
    downloads(servers.start(wrong, reply(status=416), reply(good)))


@pytest.fixture
def waits(good, monkeypatch):
    """The waits between tries, on a clock that stands still."""
    seconds = []
    monkeypatch.setattr(mirrors, "time", SimpleNamespace(monotonic=lambda: 0, sleep=seconds.append))
    monkeypatch.setattr(mirrors, "BACKOFF_SECONDS", 0.5)
    monkeypatch.setattr(mirrors, "LONGEST_WAIT_SECONDS", 5)
    return seconds


@pytest.mark.parametrize(
    ("asked", "seconds"),
    [
        ("3", 3),
        ("86400", 5),
        (formatdate(time.time() + 10**6, usegmt=True), 5),
        ("Thu, 01 Jan 1970 00:00:00 GMT", 1),
        ("1.5", 1),
        ("-2", 1),
        ("soon", 1),
        ("", 1),
        ("Fri, 31 Dec 99999 23:59:59 GMT", 1),
    ],
    ids=["seconds", "a day", "a date", "past", "fraction", "negative", "word", "empty", "year"],
)
def test_retry_after_is_followed_if_it_can_be_read(asked, seconds, good, servers, downloads, waits):
    downloads(servers.start(reply(status=503, headers={"Retry-After": asked}), reply(good)))
    assert waits == [0, seconds]


@pytest.mark.parametrize(
    ("asked", "told"),
    [("3600", "in 3,600 s"), ("Fri, 31 Dec 2100 23:59:59 GMT", "after Fri, 31 Dec 2100")],
)
def test_a_wait_that_is_too_long_for_us_is_in_the_last_message(asked, told, good, servers):
    servers.use(servers.start(reply(status=429, headers={"Retry-After": asked})))
    with pytest.raises(har.HarTidyError, match=f"HTTP 429.*asks to be tried again {told}"):
        har.download()


def test_the_wait_doubles_until_there_is_progress(good, servers, downloads, waits):
    ranges, busy = Ranges(good, most=len(good) - 100), reply(status=503)
    downloads(servers.start(busy, busy, busy, busy, ranges, busy, ranges))
    assert waits == [0, 1, 2, 4, 5, 0, 1]


@pytest.mark.parametrize("level", [0, 9])  # level 0 makes it longer
def test_a_zip_that_the_server_gzips_is_whole_at_its_own_length(level, good, servers, downloads):
    downloads(servers.start(reply(gzip.compress(good, level), headers=GZIP)))
    assert len(servers.requests) == 1


def test_a_gzipped_reply_that_breaks_off_is_not_resumed(good, servers, downloads):
    packed, asked = gzip.compress(good), []

    def whole(handler):
        asked.append(handler.headers.get("Range"))
        reply(packed, headers=GZIP)(handler)

    cut = reply(packed, headers={**GZIP, "Accept-Ranges": "bytes"}, stop_at=9000)
    downloads(servers.start(cut, whole))
    assert asked == [None]


def test_a_reply_that_is_wrongly_marked_as_gzip_is_named(good, servers, failure):
    assert "is marked as gzip, but cannot" in failure(servers.start(reply(good, headers=GZIP)))


def test_a_long_pause_is_waited_out_on_the_next_try(good, servers, downloads):
    def pausing(handler):
        reply(good, stop_at=5000, then_wait=mirrors.STALL_SECONDS * 1.5)(handler)
        handler.wfile.write(good[5000:])

    downloads(servers.start(pausing))


def test_a_connection_dropped_before_the_headers_is_tried_again(good, servers, downloads):
    downloads(servers.start(lambda handler: None, reply(good)))


def test_with_no_network_each_mirror_is_tried_once(failure):
    assert failure(closed_port_url()).count("Downloading") == 1


@pytest.mark.parametrize("scheme", ["http", "https"])
@pytest.mark.parametrize("is_there", [False, True])
def test_a_proxy_that_fails_is_named(scheme, is_there, servers, failure, monkeypatch):
    host = (servers.start(reply(status=407)) if is_there else closed_port_url()).split("/")[2]
    monkeypatch.setenv(f"{scheme}_proxy", f"http://me:secret@{host}")
    message = failure(closed_port_url().replace("http:", f"{scheme}:"))
    assert f"the proxy http://***@{host} failed" in message and "secret" not in message
