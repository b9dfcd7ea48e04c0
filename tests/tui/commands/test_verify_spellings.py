"""`verify` passes no coloring whose fault is hidden by the way its colors are written."""

import json
from pathlib import Path

import networkx as nx
import pytest

from cgcolor.solver import Rules, solve

SLOTS = ("--slots", "slots.txt")
RULED = (*SLOTS, "--forbidden", "forbidden.csv")


@pytest.fixture
def verify(cgcolor):
    """Checks three colors on the path Art–Bio–Chem, where Art may not be on Monday."""
    Path("path.csv").write_text("from,to\nArt,Bio\nBio,Chem\n")
    Path("slots.txt").write_text("Mon\nTue\nWed\n")
    Path("forbidden.csv").write_text("Art,Mon\n")

    def check(colors, *options, form="bare"):
        by_label = dict(zip(("Art", "Bio", "Chem"), colors.split("|"), strict=True))
        rows = "".join(f'{label},"{color}"\n' for label, color in by_label.items())
        text = {"bare": rows, "headed": f"Exam,Slot\n{rows}", "json": json.dumps(by_label)}[form]
        Path("colors.txt").write_text(text)
        return cgcolor("verify", "path.csv", "colors.txt", *options)

    return check


@pytest.mark.parametrize("form", ["bare", "headed", "json"])
@pytest.mark.parametrize(
    "colors",
    [
        *("1|1.0|TBD", "1|01|2", "1|1.000|2", "1|+1|2", "1.5|1,50|2", "10|1e+1|2", "1|１|2"),
        *("Mon|mon|Tue", "Mon|Monday|Tue", "Mon AM|Mon-am|Tue", "Thurs.|Thu|Fri"),
        *("9:00|09:00:00|10:00", "Slot 1|slot01|Slot 2", "Mon 9:30|mon, 09.30|Tue 9:30"),
    ],
)
def test_two_spellings_of_a_color_clash(verify, colors, form):
    ended = verify(colors, form=form)
    assert ended.status == 1 and 'Clash: "Art" and "Bio"' in ended.out
    assert "also written" in ended.out


@pytest.mark.parametrize("others", ["1|2", "Mon|Tue"])
@pytest.mark.parametrize(
    "placeholder",
    ["NA", "nan", "#N/A", "n.a.", "TBD", "t.b.a.", "#REF!", "??", "(none)", "-1.0", "Unassigned"],
)
def test_a_placeholder_is_no_color(verify, others, placeholder):
    for options in ((), SLOTS):
        ended = verify(f"{others}|{placeholder}", *options)
        assert ended.status == 1 and f'No color: "Chem" has "{placeholder}"' in ended.out


def test_a_word_among_numbers_is_a_question(verify):
    verify("1|2|later").assert_error(2, '"later"', "--slots")


@pytest.mark.parametrize("colors", ["Mon|Tue|0", "1|2|0"])
def test_a_zero_shifts_no_color_past_a_rule(verify, colors):
    ended = verify(colors, *RULED)
    assert ended.status == 1
    assert "Broken rule" in ended.out and 'No color: "Chem"' in ended.out


@pytest.mark.parametrize(
    ("colors", "options", "used"),
    [
        ("0|1|0", (), 2),
        ("0|1|2", SLOTS, 3),
        ("Mon|Tue|mon", (), 2),
        ("A|A-|A+", (), 3),
        ("1.5|1.05|1.25", (), 3),
        ("#0f00f0|#00f0f0|#0f00f0", (), 2),
        ("9:00|9:30|10:00", (), 3),
        ("🔴|🔵|🔴", (), 2),
        ("tue|1|Wed", RULED, 3),
    ],
)
def test_colors_that_differ_stay_apart(verify, colors, options, used):
    ended = verify(colors, *options)
    assert ended.status == 0 and f"χ ≤ {used}" in ended.out, ended


def test_slots_are_what_their_file_says(verify):
    Path("slots.txt").write_text("TBD\nMon\nMonday\n")
    assert verify("Mon|Monday|TBD", *SLOTS).status == 0


def test_a_start_in_python_is_read_in_the_same_way():
    [warning] = solve(nx.path_graph(3), start=[1, 1.0, float("nan")]).warnings
    assert "1 clash and 1 vertex without a color" in warning
    kept = solve(nx.path_graph(3), rules=Rules(allowed={1: [1]}), start=[1, 0, 1])
    assert (kept.coloring, kept.warnings) == ({0: 2, 1: 1, 2: 2}, [])


@pytest.mark.parametrize("rows", ["Art,1\nArt,1.0\n", "Art,1\nArt,TBD\n", "Art,1\nArt,2.0\n"])
def test_spellings_hide_no_fault_of_a_multicoloring(verify, cgcolor, rows):
    Path("demands.csv").write_text("Art,2\n")
    for text, status in ((rows, 1), ("Art,1\nArt,3.0\n", 0)):
        Path("colors.csv").write_text(f"{text}Bio,2\nChem,1\n")
        ended = cgcolor("verify", "path.csv", "colors.csv", "--demands", "demands.csv")
        assert ended.status == status, ended
