import csv
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from markdown_it import MarkdownIt

from cgcolor.data import InputError
from cgcolor.solver.storage.run import LOG_LENGTH, Run
from cgcolor.tui.report.saving import REPORT_SUFFIXES, save_report
from tests.tui.made_up import HOSTILE, five_cycle_records, five_cycle_run

SHOWN = HOSTILE.replace("\x1b", "")


@pytest.fixture
def saved(tmp_path):
    def save(suffix, runs=None):
        path = tmp_path / f"report{suffix}"
        save_report(path, [five_cycle_run(name=HOSTILE)] if runs is None else runs)
        return path.read_text(encoding="utf-8-sig")

    return save


def test_a_text_report_has_every_part(saved):
    text = saved(".txt")
    for part in ("Initial columns", "SP s", "χ = 3", "seed 0", "cgcolor 9.9", "▁", "┤", "-0.2500"):
        assert part in text
    assert SHOWN in text
    assert "\x1b" not in text


def test_an_ansi_report_is_the_text_report_in_color(saved):
    ansi = saved(".ansi")
    assert "\x1b[" in ansi
    assert re.sub(r"\x1b\[[0-9;]*m", "", ansi).split() == saved(".txt").split()


def test_names_stay_text_in_html_and_svg(saved):
    assert "&lt;b&gt;&amp;amp;" in saved(".html")
    picture = ElementTree.fromstring(saved(".svg"))
    assert SHOWN in "".join(picture.itertext()).replace("\xa0", " ")


def test_names_stay_text_in_markdown(saved):
    tokens = MarkdownIt("commonmark").enable("table").parse(saved(".md"))
    first_cell = tokens[[token.type for token in tokens].index("td_open") + 1]
    assert [(child.type, child.content) for child in first_cell.children] == [("text", SHOWN)]


def test_csv_has_full_numbers_and_no_formula(saved):
    (row,) = csv.DictReader(saved(".csv").splitlines())
    assert row["instance"] == f"'{SHOWN}"
    assert (row["lower_bound"], row["status"], row["fractional_lower"]) == (
        "3",
        "optimal",
        "2.49999",
    )


def test_latex_rows_keep_their_columns(saved):
    text = saved(".tex")
    lines = [line for line in text.splitlines() if line.endswith(r"\\")]
    assert lines
    for header, row in zip(lines[::2], lines[1::2], strict=True):
        assert len(re.findall(r"(?<!\\)&", row)) == header.count("&")
        assert not re.search(r"(?<!\\)[$%_#]", row)


@pytest.mark.parametrize("suffix", REPORT_SUFFIXES)
def test_a_run_can_be_saved_at_any_point_of_its_journal(saved, suffix):
    stored = five_cycle_records()
    runs = [Run.from_records(count, stored[:count]) for count in range(len(stored) + 1)]
    assert saved(suffix, runs).count("ring") >= len(stored)
    assert saved(suffix, [])


def test_the_log_is_whole_although_the_screen_keeps_only_its_end(saved):
    stored = five_cycle_records(iterations=LOG_LENGTH + 50)
    run = Run(1, lambda: stored)
    for record in stored:
        run.apply(record)
    assert saved(".txt", [run]).count("  SCIP    ") == LOG_LENGTH + 50


def test_an_unknown_extension_writes_nothing(tmp_path):
    with pytest.raises(InputError, match=r"\.txt, \.ansi"):
        save_report(tmp_path / "report.pdf", [five_cycle_run()])
    assert not list(tmp_path.iterdir())


def test_reports_need_no_textual():
    code = "import sys, cgcolor.tui.report.saving; sys.exit('textual' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
