"""Downloads, from a server on loopback. The catalog's own addresses are never contacted."""

import os
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import networkx as nx
import pytest

from cgcolor.data import DownloadError, InputError, catalog, download, fetch, load, resolve_one
from tests.data.writing import dimacs

# The catalog's queen5_5 numbers the squares row by row, so it can be made here.
_SQUARES = {5 * r + c + 1: (r, c) for r in range(5) for c in range(5)}
QUEENS = dimacs(
    nx.Graph(
        (u, v)
        for u, (r, c) in _SQUARES.items()
        for v, (s, d) in _SQUARES.items()
        if u < v and (r == s or c == d or abs(r - s) == abs(c - d))
    )
)
BODIES = {"wrong": QUEENS.replace(b"e 1 2\n", b"e 1 8\n"), "page": b"<html>Log in</html>"}


class Handler(BaseHTTPRequestHandler):
    """Answers with the next step of the server's script, and rightly once that has run out."""

    def do_GET(self):
        self.server.asked.append(self.path)
        step = self.server.script.pop(0) if self.server.script else "right"
        body = BODIES.get(step, QUEENS)
        self.send_response(step if isinstance(step, int) else 200)
        self.send_header("Location", "/moved")
        self.send_header("Retry-After", self.server.retry_after)
        self.send_header("Content-Length", 10**12 if step == "huge" else len(body))
        self.end_headers()
        self.wfile.write(body[:100] if step in ("cut", "stall") else body)
        if step == "stall":
            self.server.finished.wait(60)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    monkeypatch.setattr(download, "PAUSES", (0, 0))
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.script, server.asked, server.retry_after = [], [], "0"
        server.finished, server.url = threading.Event(), f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setenv("CGCOLOR_MIRROR", f"{server.url}/first {server.url}/second/")
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.finished.set()
        server.shutdown()


def cached():
    return sorted(path.name for path in catalog.cache_folder().glob("*"))


def test_a_download_is_shown_kept_and_used_again(server):
    seen = []
    assert not resolve_one("queen5_5").on_disk
    assert load(resolve_one("queen5_5"), lambda *step: seen.append(step)).edges == 160
    assert seen[-1] == (len(QUEENS), len(QUEENS))
    assert resolve_one("queen5_5").on_disk
    assert fetch("queen5_5").read_bytes() == QUEENS
    assert (server.asked, cached()) == (["/first/queen5_5.col"], ["queen5_5.col"])


@pytest.mark.parametrize(
    ("script", "asked"),
    [
        ([302], "first moved"),
        ([404], "first second"),
        ([429, 503], "first first first"),
        ([500, 500, 500], "first first first second"),
        (["cut"], "first first"),
        (["wrong"], "first second"),
        (["page"], "first second"),
        (["huge"], "first second"),
    ],
)
def test_what_is_retried_and_what_moves_on(server, script, asked):
    server.script = list(script)
    assert fetch("queen5_5").read_bytes() == QUEENS
    assert [path.split("/")[1] for path in server.asked] == asked.split()


def test_a_long_retry_after_is_not_waited_for(server):
    server.script, server.retry_after = [429], "3600"
    fetch("queen5_5")
    assert server.asked[1].startswith("/second")


@pytest.mark.parametrize(
    ("step", "cause"),
    [(404, "HTTP 404"), ("wrong", "fingerprint"), ("cut", "cut off"), ("stall", "timed out")],
)
def test_a_failure_keeps_nothing_and_says_what_to_do(server, monkeypatch, step, cause):
    if step == "stall":
        monkeypatch.setattr(download, "SILENCE_SECONDS", 0.2)
    server.script = [step] * 6
    with pytest.raises(DownloadError, match=f"{cause}.*CGCOLOR_INSTANCES"):
        fetch("queen5_5")
    assert cached() == []


def test_progress_can_cancel(server):
    def cancel(done, _):
        if done:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        fetch("queen5_5", cancel)
    assert (len(server.asked), cached()) == (1, [])


def test_the_proxy_variable(server, monkeypatch):
    monkeypatch.setenv("http_proxy", server.url)
    fetch("queen5_5")
    assert server.asked == [f"{server.url}/first/queen5_5.col"]  # only a proxy is asked so


def test_a_damaged_copy_is_replaced(server):
    fetch("queen5_5").write_bytes(QUEENS[:200])
    assert fetch("queen5_5").read_bytes() == QUEENS


def test_a_cache_that_cannot_be_written(server, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "file"))
    assert "could not be kept" in load(resolve_one("queen5_5")).warnings[0]
    with pytest.raises(DownloadError, match="could not be kept"):
        fetch("queen5_5")


def test_folders_of_instances_come_first(server, tmp_path, monkeypatch):
    (tmp_path / "sub").mkdir()
    for name in ("queen5_5.col", "myciel3.col", "own.col"):
        (tmp_path / "sub" / name).write_bytes(QUEENS)
    monkeypatch.setenv("CGCOLOR_INSTANCES", f"{tmp_path / 'absent'}{os.pathsep}{tmp_path}")
    assert load(resolve_one("queen5_5")).warnings == ()
    assert "known values do not apply" in load(resolve_one("myciel3")).warnings[0]
    assert load(resolve_one("own")).edges == 160
    with pytest.raises(InputError, match="no graph of this name"):
        fetch("own")
    assert server.asked == []


def test_every_graph_has_a_secure_address(monkeypatch):
    monkeypatch.delenv("CGCOLOR_MIRROR", raising=False)
    for entry in catalog.entries().values():
        assert len(entry.addresses()) == (2 if entry.family == "gcol" else 1)
        assert all(url.startswith("https://") and entry.name in url for url in entry.addresses())
