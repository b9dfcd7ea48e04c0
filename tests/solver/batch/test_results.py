import csv
import io

import pytest

from cgcolor.data import InputError
from cgcolor.solver import Params
from cgcolor.solver.batch import sweep
from cgcolor.solver.batch.results import Results
from cgcolor.solver.batch.study import Study
from cgcolor.solver.batch.summary import summarize
from tests.solver.storage.test_journal import SAMPLES

SAMPLE = SAMPLES / "1" / "batch" / "results.csv"
ROWS = list(csv.DictReader(SAMPLE.read_text().splitlines()))
IDS = [row["id"] for row in ROWS if row["status"] != "failed"]


def test_results_cut_at_any_byte_keep_exactly_the_whole_rows(tmp_path, monkeypatch):
    monkeypatch.setattr("os.fsync", lambda _: None)  # a thousand of them take a while
    path, content = tmp_path / "results.csv", SAMPLE.read_bytes()
    for length in range(len(content) + 1):
        path.write_bytes(content[:length])
        whole = [each for each in IDS if each.encode() in content[:length]]
        assert Results(path).reopen() == set(whole)
        assert list(csv.DictReader(path.read_text().splitlines())) == ROWS[: len(whole)]


@pytest.mark.parametrize(("delimiter", "encoding"), [(";", "cp1252"), (",", "utf-8-sig")])
def test_results_that_a_spreadsheet_saved_go_on_in_its_dialect(tmp_path, delimiter, encoding):
    saved = io.StringIO()
    writer = csv.DictWriter(saved, [*ROWS[0], "note"], delimiter=delimiter)
    writer.writeheader()
    writer.writerows(row | {"note": "première\nnote"} for row in ROWS[:2])
    path = tmp_path / "results.csv"
    path.write_bytes(saved.getvalue().rstrip().encode(encoding))
    results = Results(path)
    assert results.reopen() == set(IDS)
    with path.open("ab") as file:
        file.write(results.encode(ROWS[2]))
    with path.open(encoding=encoding) as file:
        rows = list(csv.DictReader(file, delimiter=delimiter))
    assert [row["id"] for row in rows] == [row["id"] for row in ROWS]
    assert rows[1]["note"] == "première\nnote"


def test_another_file_of_that_name_is_left_alone(tmp_path):
    path = tmp_path / "results.csv"
    path.write_text("student,grade\nA,1\n")
    with pytest.raises(InputError, match="not the results of a batch"):
        Results(path)


def test_the_summary_by_setting():
    def row(setting, lower, upper, seconds):
        values = {"lower_bound": lower, "upper_bound": upper, "seconds": seconds}
        status = "optimal" if lower == upper else "bounded"
        return {"id": "r", "instance": "g", "setting": setting, "status": status, **values}

    study = Study.of(
        [
            row("seed=3", "4", "4", "1"),
            row("seed=3", "4", "7", "7"),
            row("method=fast seed=3", "2", "2", "0,5"),
            row("method=fast seed=3", "", "", "") | {"status": "failed"},
            row("seed=3", "four", "4", "1"),
        ]
    )
    fast, default = summarize(study)
    assert (default.label, default.closed, default.mean_gap) == ("method=standard", 1, 1.5)
    assert default.mean_seconds == pytest.approx(3)  # the root of 2 × 8, less the shift
    assert (fast.label, fast.mean_seconds, fast.failed) == ("method=fast", pytest.approx(0.5), 1)
    (stored,) = summarize(Study.of(Results(SAMPLE).rows()))
    assert (stored.solved, stored.closed, stored.failed) == (2, 1, 1)


def test_local_jobs_never_make_more_threads_than_cores(monkeypatch):
    monkeypatch.setattr(sweep, "available_cores", lambda: 8)
    settings = sweep.sweep(Params(), {"threads": [1, 3, 3], "seed": [0, 1]})
    assert len(settings) == 4
    assert [sweep.local_jobs(asked, settings) for asked in (None, 1, 5)] == [2, 1, 2]
    assert [sweep.local_jobs(asked, [Params()]) for asked in (None, 3, 99)] == [8, 3, 8]
