"""Fetch the zip from one mirror, in as many tries as it takes.

A try is one request. It costs nothing if it leaves more of the zip on disk than it found. A mirror
is given up after several tries in a row that do not.
"""

import re
import time
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import requests
import urllib3
from urllib3.util import Retry

from har_tidy.errors import HarTidyError
from har_tidy.fetching.connection import (
    REQUEST_ERRORS,
    UnfinishedError,
    UnreachableError,
    explained,
    new_session,
    proxy_fault,
)
from har_tidy.reading.files import File
from har_tidy.support import limits
from har_tidy.support.progress import progress


class Pace(NamedTuple):
    """The least that a mirror must send: `bytes` in every `seconds`."""

    bytes: int
    seconds: float


# UCI's server is known to crawl at 4 to 63 kB/s: too slow for a first choice, fine for a last.
BRISK = Pace(1_000_000, 10)
PATIENT = Pace(100_000, 300)
CONNECT_SECONDS = 4.0
STALL_SECONDS = 15.0
PATIENCE = 4  # a mirror that is tried again gets this many times as long for both
BACKOFF_SECONDS = 0.5  # doubled after each try without progress
LONGEST_WAIT_SECONDS = 5
TRIES_WITHOUT_PROGRESS = 5  # in a row
# These two end a download that makes progress for ever: by losing it again, or in tiny steps.
MOST_SETBACKS = 5
MOST_TRIES = 1000

_BUSY_STATUSES = (408, 429, 500, 502, 503, 504)
_CONTENT_RANGE = re.compile(r"(?i)bytes (?P<start>\d+)-\d+/(?P<total>\d+|\*)")


class TooSlowError(HarTidyError):
    """The mirror fell below the pace that was asked of it."""


class BusyError(UnfinishedError):
    """The mirror cannot serve now. It may have said how many seconds to wait."""

    def __init__(self, message: str, seconds: float = 0) -> None:
        super().__init__(message)
        self.seconds = seconds


@dataclass
class Mirror:
    """An address, the file that its bytes go to, and how its tries have gone."""

    url: str
    file: Path
    causes: list[str] = field(default_factory=list)  # why the tries failed, each reason once
    _tries: int = 0
    _idle_tries: int = 0  # in a row, that left the file no longer than it was
    _setbacks: int = 0  # tries that left the file shorter than it was
    _size_before_try: int = 0
    _next_try_at: float = 0  # by time.monotonic
    _pace: Pace = BRISK
    _takes_ranges: bool = False
    _version: str | None = None  # by which the server can tell that its file has changed
    _was_encoded: bool = False  # then a range would count other bytes than those in the file
    _was_resumed: bool = False
    _is_complete: bool = False

    def fetch(self, *, is_last: bool) -> None:
        """Make one more try at completing the file."""
        time.sleep(max(self._next_try_at - time.monotonic(), 0))
        self._pace = PATIENT if is_last or self._tries > 0 else BRISK
        patience = PATIENCE if self._tries > 0 else 1
        self._tries += 1
        self._size_before_try = self._size
        with self.file.open("ab") as target:
            for chunk in self._chunks(patience):
                target.write(chunk)
        # A server that gives no length can close early without any error, even before the "PK"
        # with which a zip begins.
        begins_as_a_zip = File.on_disk(self.file).head(2) in (b"", b"P", b"PK")
        if begins_as_a_zip and not zipfile.is_zipfile(self.file):
            raise UnfinishedError(f"only part of a zip ({self._size:,} bytes)")
        self._is_complete = True

    def deserves_another_try(self, error: HarTidyError) -> bool:
        """Take note of a try that failed, or whose file proved wrong, and decide."""
        if str(error) not in self.causes:
            self.causes.append(str(error))
        may_be_temporary = self._may_be_temporary(error)
        if self._is_complete:  # and yet it is wrong, so none of it can be kept
            self._start_again()

        self._idle_tries = 0 if self._size > self._size_before_try else self._idle_tries + 1
        if self._size < self._size_before_try:
            self._setbacks += 1
        self._next_try_at = time.monotonic() + self._seconds_to_wait(error)
        return (
            may_be_temporary
            and self._idle_tries < TRIES_WITHOUT_PROGRESS
            and self._setbacks < MOST_SETBACKS
            and self._tries < MOST_TRIES
        )

    def can_go_on_at_once(self, error: HarTidyError) -> bool:
        """To finish a download that was going well is quicker than to start one elsewhere."""
        return isinstance(error, UnfinishedError) and self._takes_ranges and not self._idle_tries

    def _may_be_temporary(self, error: HarTidyError) -> bool:
        """Whether the fault is of a kind that the next try may not meet."""
        if self._is_complete:
            return self._was_resumed  # the pieces may not have belonged together
        if isinstance(error, TooSlowError):
            return self._pace != PATIENT
        if isinstance(error, UnreachableError):
            return self._tries > 1  # the network was there a moment ago
        return isinstance(error, UnfinishedError)

    def _seconds_to_wait(self, error: HarTidyError) -> float:
        if not self._idle_tries:
            return 0
        seconds: float = BACKOFF_SECONDS * 2**self._idle_tries
        if isinstance(error, BusyError) and error.seconds:
            seconds = error.seconds
        return min(seconds, LONGEST_WAIT_SECONDS)

    @property
    def _size(self) -> int:
        return self.file.stat().st_size if self.file.exists() else 0

    def _start_again(self) -> None:
        self.file.write_bytes(b"")
        self._was_resumed = self._is_complete = False

    def _chunks(self, patience: int) -> Iterator[bytes]:
        headers = {"Accept-Encoding": "identity"}  # so that a range counts the zip's own bytes
        asks_for_the_rest = self._size > 0 and not self._was_encoded
        if asks_for_the_rest:
            headers["Range"] = f"bytes={self._size}-"
            if self._version:
                headers["If-Range"] = self._version
        timeout = (CONNECT_SECONDS * patience, STALL_SECONDS * patience)
        try:
            with (
                new_session() as session,
                session.get(self.url, headers=headers, stream=True, timeout=timeout) as reply,
            ):
                if reply.status_code == 407:
                    raise HarTidyError(proxy_fault(self.url, "it wants a name and a password"))
                if reply.status_code in _BUSY_STATUSES:
                    raise _busy(reply)
                if reply.status_code == 200:
                    total = self._accept_whole_file(reply)
                elif not asks_for_the_rest:
                    raise HarTidyError(_status(reply))
                elif reply.status_code == 416 and zipfile.is_zipfile(self.file):
                    self._was_resumed = True
                    return  # there is no rest: the connection broke after the last byte
                else:
                    total = self._accept_the_rest(reply)
                yield from _body(reply, self._size, total, self._pace)
        except REQUEST_ERRORS as error:
            raise explained(error, self.url) from None

    def _accept_whole_file(self, reply: requests.Response) -> int | None:
        """Empty the file for the reply's body, and return the zip's size if it is given."""
        self._was_encoded = _is_encoded(reply)
        # A server that was asked for a part and sends the whole cannot be counted on for ranges.
        offers_ranges = reply.headers.get("Accept-Ranges") == "bytes" and not self._size
        self._takes_ranges = offers_ranges and not self._was_encoded
        self._start_again()
        tag = reply.headers.get("ETag", "")
        self._version = tag if tag.startswith('"') else reply.headers.get("Last-Modified")
        return None if self._was_encoded else reply.raw.length_remaining

    def _accept_the_rest(self, reply: requests.Response) -> int | None:
        """Check that the reply goes on where the file ends, and return the zip's size if given."""
        part = _CONTENT_RANGE.fullmatch(reply.headers.get("Content-Range", ""))
        is_a_part = reply.status_code == 206 and not _is_encoded(reply)
        if not is_a_part or part is None or int(part["start"]) != self._size:
            self._start_again()
            raise UnfinishedError(f"could not go on where it stopped ({_status(reply)})")
        self._takes_ranges = self._was_resumed = True
        return None if part["total"] == "*" else int(part["total"])


def _status(reply: requests.Response) -> str:
    return f"HTTP {reply.status_code} {reply.reason}"


def _busy(reply: requests.Response) -> BusyError:
    """A wait that is too long for us is left to the user, who must therefore hear of it."""
    seconds = _retry_after(reply)
    if seconds <= LONGEST_WAIT_SECONDS:
        return BusyError(_status(reply), seconds)
    wait = reply.headers["Retry-After"].strip()  # either a number of seconds or a date
    when = f"in {int(wait):,} s" if wait.isdigit() else f"after {wait}"
    return BusyError(f"{_status(reply)}, and it asks to be tried again {when}", seconds)


def _is_encoded(reply: requests.Response) -> bool:
    """Whether the server compressed the zip again. Its lengths then count the compressed bytes."""
    return reply.headers.get("Content-Encoding", "").lower() not in ("", "identity")


def _retry_after(reply: requests.Response) -> float:
    """The seconds that a busy server asks us to wait, or 0 if it gives none that can be read."""
    try:
        return Retry().parse_retry_after(reply.headers.get("Retry-After", ""))
    except (urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
        return 0


def _body(
    reply: requests.Response, received: int, total: int | None, pace: Pace
) -> Iterator[bytes]:
    """The reply's bytes as they come, for as long as they keep to the pace and the limit."""
    mark, marked_at = received, time.monotonic()  # when the pace was last found good
    with progress("Downloading", total, "B", done=received) as advance:
        while True:
            if max(received, total or 0) > limits.DOWNLOAD_BYTES:
                limit = limits.in_mib(limits.DOWNLOAD_BYTES)
                raise HarTidyError(f"past the limit of {limit} for a download")
            chunk = _next_chunk(reply, received)
            if not chunk:
                break
            yield chunk
            received += len(chunk)
            advance(len(chunk))
            waited = time.monotonic() - marked_at
            if received - mark >= pace.bytes:
                mark, marked_at = received, time.monotonic()
            elif waited > pace.seconds and received != total:
                raise TooSlowError(f"too slow ({(received - mark) / waited / 1000:.1f} kB/s)")
    if total is not None and received < total:
        raise UnfinishedError(f"connection closed after {received:,} bytes")


def _next_chunk(reply: requests.Response, received: int) -> bytes:
    try:
        # read1 returns what has arrived, where read would hide a crawl by waiting.
        chunk: bytes = reply.raw.read1(2**18, decode_content=True)
    except urllib3.exceptions.ReadTimeoutError as error:
        raise UnfinishedError(f"stalled after {received:,} bytes") from error
    except urllib3.exceptions.DecodeError as error:
        encoding = reply.headers["Content-Encoding"]
        raise HarTidyError(f"its reply is marked as {encoding}, but cannot be unpacked") from error
    except urllib3.exceptions.HTTPError as error:
        raise UnfinishedError(f"connection closed after {received:,} bytes") from error
    return chunk
