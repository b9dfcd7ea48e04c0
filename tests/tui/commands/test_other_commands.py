import json
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from importlib.metadata import version
from pathlib import Path

import pytest

from cgcolor.solver.storage.history import list_sessions
from tests.shared import instance_path, needs_shared
from tests.tui.commands.support import FAST


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture
def mirror(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("mirror")
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=folder)) as server:
        monkeypatch.setenv("CGCOLOR_MIRROR", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "*")
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield folder
        server.shutdown()


@pytest.fixture
def certificate(cgcolor):
    cgcolor("solve", "mycielski-4", *FAST, "--certificate", "c.json")
    return json.loads(Path("c.json").read_text())


def test_version_help_and_an_unknown_command(cgcolor):
    assert cgcolor("--version").out == f"cgcolor {version('cgcolor')}\n"
    for command in ("solve", "list", "fetch", "report", "sessions", "verify", "batch"):
        assert command in cgcolor("--help").out
        assert cgcolor(command, "--help").out.startswith(f"Usage: cgcolor {command}")
    cgcolor("paint").assert_error(2, "paint")
    assert cgcolor().status == 2


def test_list_keeps_known_values_under_their_own_label(cgcolor):
    listed = {each["name"]: each for each in cgcolor("list", "--json").json["instances"]}
    assert sum(each["kind"] == "catalog" for each in listed.values()) == 162
    gcol1 = listed["gcol1"]
    assert (gcol1["vertices"], gcol1["edges"], gcol1["on_disk"]) == (100, 2487, False)
    assert gcol1["known"]["source"] and "lower_bound" not in gcol1
    header, _, *lines = cgcolor("list").out.splitlines()
    assert "Known χ" in header and [line.split()[0] for line in lines] == list(listed)


@needs_shared
def test_fetch_downloads_once_and_goes_on_past_a_failure(cgcolor, mirror):
    (mirror / "myciel3.col").symlink_to(instance_path("myciel3"))
    ended = cgcolor("fetch", "myciel4", "myciel3")
    assert ended.status == 1 and "CGCOLOR_INSTANCES" in ended.err
    assert Path(ended.out.strip().removeprefix("myciel3: ")).is_file()
    (mirror / "myciel3.col").unlink()
    assert cgcolor("fetch", "myciel[3]", "kneser-5-2").status == 0
    assert cgcolor("solve", "myciel3", "--json", *FAST).json["upper_bound"] == 4


def test_a_download_that_fails_is_a_failure_and_a_wrong_name_is_bad_input(cgcolor, mirror):
    cgcolor("solve", "myciel3").assert_error(1, "myciel3")
    cgcolor("fetch", "nonesuch").assert_error(2, "nonesuch")


def test_report_takes_the_latest_session_or_a_named_one(cgcolor):
    cgcolor("report", "--out", "r.txt").assert_error(2, "no session")
    for name in ("kneser-5-2", "mycielski-4"):
        cgcolor("solve", name, *FAST)
    later, earlier = list_sessions()
    assert cgcolor("sessions").out.index(later.name) < cgcolor("sessions").out.index(earlier.name)
    for session, name in (([], "mycielski-4"), ([earlier.name], "kneser-5-2")):
        for suffix in (".txt", ".ansi", ".html", ".svg", ".md", ".csv", ".tex"):
            assert cgcolor("report", *session, "--out", f"r{suffix}").status == 0
            assert name in Path(f"r{suffix}").read_text()
    cgcolor("report", "nonesuch", "--out", "r.txt").assert_error(2, "nonesuch")
    cgcolor("report", "--out", "r.pdf").assert_error(2, "r.pdf")


def test_verify_accepts_a_certificate_however_it_was_saved(cgcolor, certificate):
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        Path("c.json").write_text(json.dumps(certificate, indent=1), encoding, newline="\r\n")
        ended = cgcolor("verify", "mycielski-4", "c.json")
        assert ended.status == 0 and "3 ≤ χ ≤ 4" in ended.out


def test_verify_rejects_a_false_claim_and_another_graph(cgcolor, certificate):
    cgcolor("verify", "kneser-5-2", "c.json").assert_error(1, "c.json", "rejected")
    cgcolor("verify", "mycielski-4", "c.json", "--complement").assert_error(1, "rejected")
    for change in ({"lower_bound": 4}, {"coloring": dict.fromkeys(certificate["coloring"], 1)}):
        Path("c.json").write_text(json.dumps(certificate | change))
        cgcolor("verify", "mycielski-4", "c.json").assert_error(1, "rejected")


@pytest.mark.parametrize(
    "content",
    [b"", b"{\n,", b"[]", b"{}", b"\xff\xfe\xfd", b"[" * 100_000, b"9" * 10_000, None],
    ids=range(8),
)
def test_verify_refuses_a_malformed_certificate(cgcolor, content):
    if content is not None:
        Path("c.json").write_bytes(content)
    cgcolor("verify", "mycielski-4", "c.json").assert_error(2, "c.json")
