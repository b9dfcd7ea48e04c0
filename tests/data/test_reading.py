"""A graph carries how it was read, through the journal and the snapshot."""

import json

from cgcolor.data import load, resolve_one
from cgcolor.data.formats.tables import read_rows
from cgcolor.solver.storage import records
from cgcolor.solver.storage.run import Run
from cgcolor.solver.storage.snapshot import load_graph, save_graph


def enrollments(folder, **options):
    (folder / "e.csv").write_text("student,exam\nAda,Art\nAda,Bio\nBen,Bio\nBen,Chem\nBen,Bio\n")
    return load(resolve_one(str(folder / "e.csv"), "memberships", **options))


def test_a_stored_run_keeps_the_reading_and_the_memberships(tmp_path):
    graph = enrollments(tmp_path)
    run = Run.from_records(1, [json.loads(json.dumps(records.loaded(graph)))])
    assert run.reading == graph.reading and run.reading.is_memberships
    save_graph(tmp_path / "graph.npz", graph)
    groups = load_graph(tmp_path / "graph.npz", run).groups
    assert [groups.members(s).tolist() for s in range(len(groups))] == [[0, 1], [1, 2]]


def test_an_old_journal_has_no_reading(tmp_path):
    record = records.loaded(enrollments(tmp_path))
    del record["reading"]
    run = Run.from_records(1, [record])
    assert (run.vertices, run.reading) == (3, None)


def test_a_complement_has_no_memberships(tmp_path):
    graph = enrollments(tmp_path, complement=True)
    assert graph.groups is None and not graph.reading.is_memberships
    assert graph.reading.sentence.startswith("the complement of 3 exams")


def test_the_rows_of_a_table_keep_their_lines(tmp_path):
    (tmp_path / "rules.csv").write_bytes("label;colors\n\nÉco; 1 2\n".encode("cp1252"))
    rows = read_rows(str(tmp_path / "rules.csv"))
    assert rows == [(1, ["label", "colors"]), (3, ["Éco", "1 2"])]
