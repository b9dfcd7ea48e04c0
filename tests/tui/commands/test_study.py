"""From a batch's folder to the table and the figures of a paper."""

import csv
import random
import re
import shutil
import subprocess
import sys
from codecs import BOM_UTF8
from pathlib import Path
from xml.etree import ElementTree

import pandas
import pytest

from cgcolor.data import families
from cgcolor.solver.batch import traces
from cgcolor.solver.batch.results import Results
from cgcolor.solver.batch.rows import COLUMNS
from cgcolor.solver.batch.study import Study
from cgcolor.solver.batch.traces import Change
from cgcolor.tui.report import study_plots
from cgcolor.tui.report.columns import BEST
from cgcolor.tui.report.study_table import StudyTable
from tests.tui.commands.support import (
    FAST,
    PENTAGON,
    assert_each_row_has_its_trace,
    rows_of,
    table_in,
)

RELEASES = Path(__file__).parents[2] / "released"
NAMES = ("a_b%c&d", "Łódź ąé α", "граф图" * 12, "=x$y$^{~}\\#[1]--*", "W" * 70)
needs_tex = pytest.mark.skipif(
    not shutil.which("kpsewhich")
    or subprocess.run(
        ["kpsewhich", "pgfplots.sty", "booktabs.sty"], capture_output=True
    ).returncode,
    reason="needs pdflatex with booktabs and pgfplots (Debian's texlive-pictures)",
)


def row(instance, setting, lower, upper, seconds, **more):
    status = "failed" if seconds == "" else "optimal" if lower == upper else "bounded"
    cells = {"instance": instance, "setting": setting, "status": status, "seconds": seconds}
    cells |= {"lower_bound": lower, "upper_bound": upper, "fingerprint": "f" * 64}
    return {
        name: str(cell) for name, cell in (cells | {"id": f"{instance} {setting}"} | more).items()
    }


def made_up_batch(folder, names, settings, seeds):
    """A folder with closed, cut off, uncolored and failed runs."""
    chance, folder = random.Random(1), Path(folder)
    folder.mkdir()
    (folder / "journal.jsonl").touch()
    rows, changes = [], [traces.HEADER.split(",")]
    for name in names:
        for setting in settings:
            for seed in range(seeds):
                lower, upper = chance.randint(8, 10), chance.choice([10, 10, 11, 12, ""])
                seconds = round(10 ** chance.uniform(-2, 3), 6)
                more = {"id": f"r{len(rows):016}", "stop_reason": "time_limit" * (lower != upper)}
                more |= {"status": "unknown"} if upper == "" else {}
                if chance.random() < 0.15:
                    lower, upper, seconds, more = "", "", "", {"id": more["id"]}
                else:
                    changes += [[more["id"], name, seconds / 9, 3, ""]]
                    changes += [[more["id"], name, seconds / 2, lower, upper]]
                words = f"{setting} seed={seed}" if seed else setting
                rows.append(row(name, words, lower, upper, seconds, **more))
    with (folder / "results.csv").open("w", encoding="utf-8") as file:
        writer = csv.DictWriter(file, COLUMNS)
        writer.writeheader()
        writer.writerows(rows)
    with (folder / "traces.csv").open("w", encoding="utf-8") as file:
        csv.writer(file).writerows(changes)


def test_the_summary_agrees_with_pandas(cgcolor):
    made_up_batch(
        "out", [f"g{n}" for n in range(30)], ["method=fast", "goal=exact", "columns=2"], 4
    )
    assert cgcolor("report", "out", "--summary", "--out", "summary.csv").status == 0
    runs = pandas.read_csv("out/results.csv")
    runs["setting"] = runs.setting.str.replace(r" seed=\d+", "", regex=True)
    keys = ["instance", "setting"]
    runs["hit"] = runs.upper_bound == runs.groupby(keys).upper_bound.transform("min")
    wanted = runs.groupby(keys).agg(
        runs=("id", "size"),
        closed=("status", lambda each: (each == "optimal").sum()),
        lower_bound=("lower_bound", "max"),
        upper_bound=("upper_bound", "min"),
        hits=("hit", "sum"),
        median_seconds=("seconds", "median"),
        cut_off=("stop_reason", "count"),
        failed=("status", lambda each: (each == "failed").sum()),
    )
    assert wanted.failed.sum() > 20 and wanted.cut_off.sum() > 20
    ours = pandas.read_csv("summary.csv").set_index(keys).sort_index()
    pandas.testing.assert_frame_equal(ours, wanted, check_dtype=False, rtol=1e-9)


def shown(*rows):
    """The table's lines, with the best cells in stars."""
    table = StudyTable(Study.of(rows))
    cells = [[column.text(line) for column in table.columns] for line in table.lines]
    return [" ".join(f"*{c}*" if c.style == BEST else c.plain for c in line if c) for line in cells]


def test_the_table_marks_the_best_the_cut_off_and_the_failed_and_has_totals():
    cut = {"stop_reason": "time_limit"}
    assert shown(
        row("g10", "columns=1", 4, 5, 60, **cut),
        row("g10", "columns=1 seed=1", 3, 6, 50, **cut),
        row("g10", "columns=2", 4, 6, 0.5),
        row("g2", "columns=1", 3, 3, 2),
        row("g2", "columns=2", 3, 3, 1),
        row("g2", "columns=2 seed=1", "", "", ""),
        row("g3", "columns=1", 9, "", 1, status="infeasible"),
        row("g3", "columns=2", "", "", ""),
    ) == [
        "g2 *3* *3* 1/1 2.00 *3* *3* ‡1/2 *1.00*",
        "g3 ∞ ∞ 0/1 *1.00* – – ‡0/1 –",
        "g10 *4* *5* 1/2 †55.0 *4* 6 1/1 0.500",
        "Runs closed 2/4 1/4",
        "Total *7* *8* 2/4 †57.0 *7* 9 ‡2/4 1.50",
    ]


def test_bounds_of_different_problems_are_never_mixed():
    two_graphs = [row("g", "defaults", n, n, 1, fingerprint=str(n) * 64) for n in (3, 5)]
    assert shown(*two_graphs)[:2] == ["g (333333) 3 3 1/1 1.00", "g (555555) 5 5 1/1 1.00"]
    ruled = [row("g", f"capacity={n}", n, n, 1, fingerprint=n, capacity=n) for n in (3, 5)]
    assert shown(*ruled)[0] == "g 3 3 1/1 1.00 5 5 1/1 1.00"


def test_a_known_value_stands_only_beside_the_very_graph():
    real = families.build("mycielski-4").fingerprint()
    assert (
        shown(row("mycielski-4", "", 3, 4, 1, fingerprint=real))[0] == "mycielski-4 4 3 4 1/1 1.00"
    )
    assert shown(row("mycielski-4", "", 3, 4, 1))[0] == "mycielski-4 3 4 1/1 1.00"


def test_the_curves():
    study = Study.of(
        [
            *(row("a", "columns=1", 3, 3, 1), row("a", "columns=2", 3, 3, 4)),
            *(row("b", "columns=1", 3, 4, 0.5), row("b", "columns=2", 3, 3, 2)),
            row("c", "columns=1", 3, 4, 9, stop_reason="time_limit"),
            row("c", "columns=2", "", "", ""),
        ]
    )

    def points(plot):
        return [series.points for series in plot.series]

    assert points(study_plots.cactus(study)) == [[(1, 1), (9, 1)], [(1, 0), (2, 1), (4, 2), (9, 2)]]
    assert points(study_plots.cactus(study, finished=True))[0] == [(0.5, 1), (1, 2), (9, 2)]
    assert points(study_plots.profile(study)) == [
        [(1, 1 / 3), (8, 1 / 3)],
        [(1, 1 / 3), (4, 2 / 3), (8, 2 / 3)],
    ]
    seeds = Study.of(row("a", f"seed={n}", 3, 9, 8, id=n) for n in "123")
    kept = {
        "1": [Change(1, 2, 9), Change(2, 5, 5)],
        "2": [Change(3, 3, 7), Change(6, 4, 6)],
        "3": [Change(4, 2, None)],
    }
    plot = study_plots.bounds(seeds, "a", kept)
    upper, lower = map(plot.drawable, plot.series)
    assert (upper, lower) == ([(3, 7), (4, 7), (6, 6), (8, 6)], [(3, 3), (4, 3), (6, 4), (8, 4)])


def test_a_real_batch_keeps_its_traces_its_summary_and_how_to_run_it_again(cgcolor):
    Path("Łódź.col").write_text(PENTAGON)
    options = ("--sweep", "seed=1..2", "--out", "out", "--jobs", "1", *FAST)
    assert cgcolor("batch", "mycielski-4", *options).status == 0
    assert Path("out/results.csv").read_bytes().isascii()
    assert cgcolor("batch", ".", "absent.col", *options).status == 1
    for name in ("results", "traces", "summary"):
        assert Path(f"out/{name}.csv").read_bytes().count(BOM_UTF8) == 1
        assert Path(f"out/{name}.csv").read_bytes().startswith(BOM_UTF8)
    assert cgcolor("batch", "Łódź.col", *options, "--json").json["skipped"] == 2
    assert_each_row_has_its_trace("out")
    wanted = [("mycielski-4", "2", "0", "4"), ("Łódź", "2", "2", "3")]
    columns = ("instance", "runs", "closed", "upper_bound")
    assert [tuple(map(each.get, columns)) for each in table_in("out/summary.csv")] == wanted

    for flags, name in (((), "all.md"), ((), "all.tex"), (("--summary",), "summary.tex")):
        assert cgcolor("report", "out", *flags, "--out", name).status == 0
        text = Path(name).read_text()
        assert "Command: cgcolor batch mycielski-4 --sweep seed=1..2 --out out" in text
        assert f"CPU: {rows_of('out')[0]['cpu']}; threads a run: 1" in text and "highspy" in text
    cgcolor("report", "out", "--out", "all.csv")
    first = table_in("all.csv")[0]
    assert first["command"] == "cgcolor solve mycielski-4 --method fast --seed 1 --threads 1"
    again = cgcolor(*first["command"].split()[1:], "--json").json
    assert again["iterations"] == int(first["iterations"])
    assert cgcolor("plot", "--out", "session.tex").status == 0
    assert "title={mycielski-4}" in Path("session.tex").read_text()


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_an_old_folder_gets_a_summary_and_has_no_traces(cgcolor, release):
    shutil.copytree(RELEASES / release / "batch", "old")
    assert cgcolor("report", "old", "--summary", "--out", "summary.csv").status == 0
    assert sum(int(each["runs"]) for each in table_in("summary.csv")) == len(rows_of("old"))
    assert cgcolor("plot", "old", "--kind", "cactus", "--out", "cactus.tex").status == 0
    cgcolor("plot", "old", "--kind", "bounds", "--out", "b.tex").assert_error(2, "no traces")


def test_a_users_own_files_in_the_folder_are_left_alone(cgcolor):
    Path("out").mkdir()
    for name in ("summary", "traces"):
        Path(f"out/{name}.csv").write_text("mine\n")
    ended = cgcolor("batch", "mycielski-3", "--out", "out", *FAST)
    assert ended.status == 0 and ended.err.count("left as it is") == 2
    assert Path("out/summary.csv").read_text() == Path("out/traces.csv").read_text() == "mine\n"


def test_results_in_a_code_page_get_no_byte_order_mark(cgcolor):
    assert cgcolor("batch", "mycielski-3", "--out", "out", *FAST).status == 0
    path = Path("out/results.csv")
    path.write_bytes(path.read_text().replace("mycielski-3", "café", 1).encode("cp1252"))
    assert cgcolor("batch", "mycielski-4", "--out", "out", *FAST).status == 0
    assert path.read_bytes().startswith(b"instance") and len(list(Results(path).rows())) == 2


@pytest.mark.filterwarnings("error", "ignore::DeprecationWarning")  # old matplotlibs give those
def test_pictures_have_labeled_axes_whatever_the_names(cgcolor):
    made_up_batch("out", NAMES, ["method=fast", "sizes=/a/$b_c.csv"], 2)
    for kind, suffix, start in (
        ("bounds", "svg", b"<?xml"),
        ("cactus", "png", b"\x89PNG"),
        ("profile", "pdf", b"%PDF"),
    ):
        assert cgcolor("plot", "out", "--kind", kind, "--out", f"plot.{suffix}").status == 0
        assert Path(f"plot.{suffix}").read_bytes().startswith(start)
    ElementTree.parse("plot.svg")
    for words in ("seconds, log scale", "bounds on χ", "method=fast", "a_b%c&amp;d"):
        assert words in Path("plot.svg").read_text()


def test_what_plot_refuses(cgcolor, monkeypatch):
    made_up_batch("out", ["a", "b"], ["method=fast"], 1)
    cgcolor("plot", "out", "--out", "plot.jpg").assert_error(2, ".pdf, .png, .svg, .tex")
    cgcolor("plot", "gone", "--out", "plot.tex").assert_error(2, "no such session")
    cgcolor("plot", "out", "--instance", "z*", "--out", "plot.tex").assert_error(2, "no run of z*")
    cgcolor("report", "out", "--summary", "--out", "s.html").assert_error(2, ".tex, .md, .csv")
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    cgcolor("plot", "out", "--out", "plot.pdf").assert_error(2, "pip install 'cgcolor[plots]'")
    assert cgcolor("plot", "out", "--out", "plot.tex").status == 0


def assert_compiles(name):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", name]
    ended = subprocess.run(command, capture_output=True, errors="replace")
    log = Path(name).with_suffix(".log").read_text(errors="replace")
    assert ended.returncode == 0, ended.stdout
    assert not re.findall("Overfull.*|Missing character.*|Float too large.*", log)


@needs_tex
def test_each_tex_file_compiles_and_fits_the_page(cgcolor):
    settings = [f"columns={n} sizes=/a/{'b_%é' * 12 * n}.csv" for n in range(5)]
    made_up_batch("out", [*NAMES, *(f"z{n}" for n in range(60))], settings, 2)
    assert cgcolor("report", "out", "--summary", "--out", "summary.tex").status == 0
    for kind in ("bounds", "cactus"):
        assert cgcolor("plot", "out", "--kind", kind, "--out", f"{kind}.tex").status == 0
    assert cgcolor("plot", "out", "--instance", "[гŁ]*", "--out", "two.tex").status == 0
    for name in NAMES:
        Path(f"{name}.col").write_text(PENTAGON)
    assert cgcolor("batch", "*.col", "--out", "real", "--report", "runs.tex", *FAST).status == 0
    for name in ("summary.tex", "bounds.tex", "runs.tex"):
        assert_compiles(name)
    inputs = r"\input{runs}\begin{figure}\input{cactus}\end{figure}\input{two}\input{summary} END"
    preamble = r"\documentclass{article}\usepackage{booktabs,pgfplots}"
    Path("paper.tex").write_text(
        rf"{preamble}\begin{{document}}{inputs}\typeout{{AT END}}\end{{document}}"
    )
    assert_compiles("paper.tex")
    assert "AT END" in Path("paper.log").read_text(errors="replace")
