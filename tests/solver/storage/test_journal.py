import json
import os
import shutil
from pathlib import Path

from cgcolor.solver.certificate import verify
from cgcolor.solver.storage import journal
from cgcolor.solver.storage.history import open_store
from cgcolor.solver.storage.session import Session
from tests.solver.workers.support import assert_proper

SAMPLES = Path(__file__).with_name("samples")


def test_a_line_counts_only_once_it_is_whole(tmp_path):
    path, line = tmp_path / "journal", journal.encode({"type": "Note"})
    follower = journal.Follower(path)
    assert list(follower.read()) == []
    path.write_bytes(line + line[:5])
    assert len(list(follower.read())) == 1
    path.write_bytes(line + line)
    assert [len(list(follower.read())) for _ in range(2)] == [1, 0]


def test_writing_goes_on_after_a_torn_line_or_the_zeros_of_a_power_cut(tmp_path):
    path = tmp_path / "journal"
    path.write_bytes(b'{"type":"a"}\n\0\0\0\0\n[1]\n{"type":"b","te')
    journal.append(path, {"type": "c"})
    assert [record["type"] for record in journal.read(path)] == ["a", "c"]


def test_a_journal_cut_at_any_byte_opens_up_to_its_last_whole_event(tmp_path):
    content = (SAMPLES / "1" / "session" / "000001.jsonl").read_bytes()
    (tmp_path / "000001.jsonl").write_bytes(content)
    for length in reversed(range(len(content) + 1)):
        os.truncate(tmp_path / "000001.jsonl", length)
        (run,) = Session(tmp_path).refresh()
        whole = [json.loads(line) for line in content[:length].split(b"\n")[:-1]]
        kinds = [record["type"] for record in whole]
        assert run.state == ("done" if "done" in kinds else "interrupted")
        assert len(run.curve) == kinds.count("Iteration")
        latest = dict(zip(kinds, whole, strict=True))
        assert run.lower_bound == latest.get("LowerBound", {}).get("value")
        assert run.colors == latest.get("UpperBound", {}).get("colors", [])


def test_a_session_of_format_1_opens_whole():
    session = open_store(SAMPLES / "1" / "session")
    done, failed, interrupted = session.runs
    assert (done.name, done.vertices, done.edges) == ("mycielski-4", 11, 20)
    assert (done.params.method, done.result.stop_reason) == ("fast", "converged")
    assert done.fractional.lower <= 2.9 <= done.fractional.upper and done.curve
    graph = session.graph(done)
    assert_proper(graph, done.colors, 4)
    verdict = verify(graph, session.certificate(done))
    assert (verdict.lower_bound, verdict.upper_bound) == (3, 4)
    assert failed.state == "failed" and "line 2" in failed.cause
    assert (interrupted.state, list(interrupted.coloring)) == ("interrupted", ["007", "7", "é"])
    assert_proper(session.graph(interrupted), interrupted.colors, 3)


def test_a_batch_of_format_1_opens_whole():
    batch = open_store(SAMPLES / "1" / "batch")
    assert [(run.name, run.lower_bound, run.upper_bound, run.state) for run in batch.runs] == [
        ("mycielski-4", 3, 4, "done"),
        ("kneser-5-2", 3, 3, "done"),
        ("absent.col", None, None, "failed"),
    ]
    assert_proper(batch.graph(batch.runs[1]), batch.runs[1].colors, 3)


def test_a_damaged_copy_of_the_graph_is_replaced_by_its_source(tmp_path):
    folder = shutil.copytree(SAMPLES / "1" / "session", tmp_path / "session")
    copy = folder / "000001.npz"
    content = copy.read_bytes()
    session = open_store(folder)
    for length in range(0, len(content), 37):
        copy.write_bytes(content[:length])
        assert session.graph(session.runs[0]).edges == 20
