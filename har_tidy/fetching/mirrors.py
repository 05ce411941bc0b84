"""Fetch the zip from one mirror, in as many tries as it takes."""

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
from har_tidy.parsing.files import File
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
BACKOFF_SECONDS = 0.5
LONGEST_WAIT_SECONDS = 5
TRIES_WITHOUT_PROGRESS = 3
MOST_TRIES = 1000


class TooSlowError(HarTidyError):
    """The mirror fell below the pace that was asked of it."""


class _Retry(Retry):
    def parse_retry_after(self, retry_after: str) -> float:
        """Another mirror is a better use of a long wait."""
        return min(super().parse_retry_after(retry_after), LONGEST_WAIT_SECONDS)


@dataclass
class Mirror:
    """An address, the file that its bytes go to, and how its tries have gone."""

    url: str
    file: Path
    causes: list[str] = field(default_factory=list)  # why the tries failed, each reason once
    _tries: int = 0
    _idle_tries: int = 0  # in a row, that got no further than an earlier one
    _furthest: int = 0
    _pace: Pace = BRISK
    _takes_ranges: bool = False
    _version: str | None = None  # by which the server can tell that its file has changed
    _was_resumed: bool = False

    def fetch(self, *, is_last: bool) -> None:
        """Make one more try at completing the file."""
        if self._idle_tries:
            time.sleep(BACKOFF_SECONDS * 2**self._idle_tries)
        self._pace = PATIENT if is_last or self._tries > 0 else BRISK
        patience = PATIENCE if self._tries > 0 else 1
        self._tries += 1
        with self.file.open("ab") as target:
            for chunk in self._chunks(patience):
                target.write(chunk)
        # A server that gives no length can close early without any error.
        if File.on_disk(self.file).head(2) == b"PK" and not zipfile.is_zipfile(self.file):
            raise UnfinishedError(f"only part of a zip ({self._size:,} bytes)")

    def deserves_another_try(self, error: HarTidyError) -> bool:
        """Take note of a failed try, and decide."""
        if str(error) not in self.causes:
            self.causes.append(str(error))
        self._idle_tries = 0 if self._size > self._furthest else self._idle_tries + 1
        self._furthest = max(self._furthest, self._size)
        if self._idle_tries >= TRIES_WITHOUT_PROGRESS or self._tries >= MOST_TRIES:
            return False
        if isinstance(error, TooSlowError):
            return self._pace != PATIENT
        if isinstance(error, UnreachableError):
            return self._furthest > 0  # the network was there a moment ago
        if isinstance(error, UnfinishedError):
            return True
        if self._was_resumed:  # the pieces may not belong together
            self._start_again()
            return True
        return False

    def can_go_on_at_once(self, error: HarTidyError) -> bool:
        """To finish a download that was going well is quicker than to start one elsewhere."""
        return isinstance(error, UnfinishedError) and self._takes_ranges and not self._idle_tries

    @property
    def _size(self) -> int:
        return self.file.stat().st_size if self.file.exists() else 0

    def _start_again(self) -> None:
        self.file.write_bytes(b"")
        self._was_resumed = False

    def _chunks(self, patience: int) -> Iterator[bytes]:
        # urllib3 retries only a busy server. With no network, the run should end within seconds.
        retry = _Retry(
            total=2,
            connect=0,
            read=False,
            other=0,
            status_forcelist=(429, 500, 502, 503, 504),
            backoff_factor=BACKOFF_SECONDS,
            raise_on_status=False,
        )
        headers = {"Accept-Encoding": "identity"}  # so that a range counts the zip's own bytes
        if self._size:
            headers["Range"] = f"bytes={self._size}-"
            if self._version:
                headers["If-Range"] = self._version
        timeout = (CONNECT_SECONDS * patience, STALL_SECONDS * patience)
        try:
            with (
                new_session(retry) as session,
                session.get(self.url, headers=headers, stream=True, timeout=timeout) as reply,
            ):
                total = self._accept(reply)
                yield from _body(reply, self._size, total, self._pace)
        except REQUEST_ERRORS as error:
            raise explained(error, self.url) from None

    def _accept(self, reply: requests.Response) -> int | None:
        """Make the file ready for the reply's body, and return the zip's size if it is given."""
        if reply.status_code == 407:
            raise HarTidyError(proxy_fault(self.url, "it wants a name and a password"))
        if reply.status_code in (206, 416) and self._size:
            part = re.fullmatch(r"bytes (\d+)-\d+/(\d+|\*)", reply.headers.get("Content-Range", ""))
            if part is None or int(part[1]) != self._size:
                self._start_again()
                raise UnfinishedError("could not go on where it stopped")
            self._takes_ranges = self._was_resumed = True
            return None if part[2] == "*" else int(part[2])
        if reply.status_code != 200:
            raise HarTidyError(f"HTTP {reply.status_code} {reply.reason}")

        # The server sends the whole file. If it was asked for a part, it does not take ranges.
        self._takes_ranges = reply.headers.get("Accept-Ranges") == "bytes" and not self._size
        self._start_again()
        tag = reply.headers.get("ETag", "")
        self._version = tag if tag.startswith('"') else reply.headers.get("Last-Modified")
        length = reply.headers.get("Content-Length", "")
        return int(length) if length.isdecimal() else None


def _body(
    reply: requests.Response, received: int, total: int | None, pace: Pace
) -> Iterator[bytes]:
    mark, marked_at = received, time.monotonic()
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
    except urllib3.exceptions.HTTPError as error:
        raise UnfinishedError(f"connection closed after {received:,} bytes") from error
    return chunk
