"""Fetch a catalog graph into the cache. Nothing is kept until its fingerprint is right.

The retries are written out, because urllib3's `Retry` does not cover a streamed body that is cut
off, and urllib3 takes no proxy from the environment.
"""

from __future__ import annotations

import ssl
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from http.client import HTTPException
from urllib.error import HTTPError, URLError
from urllib.parse import urlsplit

from cgcolor.data.atomic import write_atomically
from cgcolor.data.catalog import Entry, Progress
from cgcolor.data.errors import DownloadError, InputError
from cgcolor.data.formats.reading import read
from cgcolor.data.formats.source import Source
from cgcolor.data.graph import Graph

SILENCE_SECONDS = 10.0
TOTAL_SECONDS = 300.0
PAUSES = (0.5, 2.0)  # before the second and the third try
LONGEST_PAUSE = 10.0
LARGEST = 32 << 20  # about ten times the largest file of the catalog
_PASSING = (408, 425, 429, 500, 502, 503, 504)


class _Failure(Exception):
    def __init__(self, cause: str, may_pass: bool = False, wait: float = 0) -> None:
        super().__init__(cause)
        self.may_pass, self.wait = may_pass and wait <= LONGEST_PAUSE, wait


def download(entry: Entry, progress: Progress | None = None) -> tuple[Graph, bool]:
    """The graph, from the first address that has it, and whether the cache could keep it."""
    causes = []
    for address in entry.addresses():
        try:
            data = _get_with_retries(address, progress or (lambda done, total: None))
            return _keep(entry, data, _checked(entry, data))
        except _Failure as failure:
            causes.append(f"{_host(address)}: {failure}")
    raise DownloadError(
        entry.name,
        f"the download failed ({'; '.join(causes)}). Without internet, copy {entry.file_name} "
        "into a folder and set CGCOLOR_INSTANCES to that folder",
    )


def _checked(entry: Entry, data: bytes) -> Graph:
    try:
        graph = read(Source(data))
    except InputError as error:
        raise _Failure(f"it sent something else: {error.cause}") from None
    if not entry.matches(graph):
        raise _Failure("it sent a graph with the wrong fingerprint")
    return graph


def _keep(entry: Entry, data: bytes, graph: Graph) -> tuple[Graph, bool]:
    try:
        entry.cached.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(entry.cached, data)
    except OSError as error:
        warning = f"the download could not be kept as {entry.cached}: {error.strerror}"
        return replace(graph, warnings=(*graph.warnings, warning)), False
    return graph, True


def _get_with_retries(address: str, progress: Progress) -> bytes:
    for pause in PAUSES:
        try:
            return _get(address, progress)
        except _Failure as failure:
            if not failure.may_pass:
                raise
            time.sleep(max(pause, failure.wait))
    return _get(address, progress)


def _get(address: str, progress: Progress) -> bytes:
    progress(0, None)
    deadline, data = time.monotonic() + TOTAL_SECONDS, bytearray()
    with _as_failure():
        request = urllib.request.Request(address, headers={"User-Agent": "cgcolor"})
        # A new opener reads the proxy variables anew.
        response = urllib.request.build_opener().open(request, timeout=SILENCE_SECONDS)
    with response:
        length = response.headers.get("Content-Length", "")
        total = int(length) if length.isdecimal() and len(length) < 20 else None
        while max(total or 0, len(data)) <= LARGEST:
            with _as_failure():
                block = response.read1(1 << 16)
            if not block and len(data) < (total or 0):
                raise _Failure("the transfer was cut off", may_pass=True)
            if not block:
                return bytes(data)
            if time.monotonic() > deadline:
                raise _Failure(f"it took more than {TOTAL_SECONDS:g} s")
            data += block
            progress(len(data), total)
    raise _Failure("it sent far more than this graph takes")


@contextmanager
def _as_failure() -> Iterator[None]:
    try:
        yield
    except HTTPError as error:
        error.close()
        asked = error.headers.get("Retry-After", "")
        wait = float(asked) if asked.isdecimal() else 0
        raise _Failure(f"HTTP {error.code}", error.code in _PASSING, wait) from None
    except (OSError, HTTPException, ValueError) as error:
        reason = error.reason if isinstance(error, URLError) else error
        # No route, no such name or a refusal will be the same in a moment; a broken line may not.
        broke = (TimeoutError, ConnectionResetError, HTTPException, ssl.SSLEOFError)
        never_connected = isinstance(error, URLError) and isinstance(reason, TimeoutError)
        cause = getattr(reason, "strerror", None) or str(reason)
        raise _Failure(cause, isinstance(reason, broke) and not never_connected) from None


def _host(address: str) -> str:
    """The server's name, without a password that the address may hold."""
    try:
        return urlsplit(address).hostname or "the mirror"
    except ValueError:
        return "the mirror"
