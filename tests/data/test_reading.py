"""A graph carries how it was read, through the journal and the snapshot."""

import json

import pytest

from cgcolor.data import InputError, load, resolve_one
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


def test_class_lists_of_full_names_are_not_taken_for_edges(tmp_path):
    classes = {"Algebra": "Ada Byron,Ben Ng", "Biology": "Ada Byron,Dev Shah", "Latin": "Ben Ng"}
    path = tmp_path / "classes.txt"
    path.write_text(
        "\n\n".join(f"{exam},{names}" for exam, names in classes.items()).replace(",", "\n")
    )
    with pytest.raises(InputError, match="names of two words"):
        load(resolve_one(str(path)))


@pytest.mark.parametrize("written", ['"a \\" b"', '"a "x b"'])
def test_a_pajek_label_may_hold_a_quotation_mark(written, tmp_path):
    path = tmp_path / "graph.net"
    path.write_text(f'*Vertices 2\n1 {written} 0.0\n2 "c"\n*Edges\n1 2\n')
    assert list(load(resolve_one(str(path))).labels) == [written[1:-1].replace("\\", ""), "c"]


def test_a_long_table_is_read_by_its_ids_though_namesakes_come_late(tmp_path):
    rows = [
        f"S{student},Name {student % 3000},C{(student * step) % 53},Fall"
        for student in range(4000)
        for step in (1, 7, 20)
    ]
    path = tmp_path / "long.csv"
    path.write_text("\n".join(["Student ID,Name,Course,Term", *rows]))
    graph = load(resolve_one(str(path)))
    assert (graph.vertices, len(graph.groups)) == (53, 4000)
